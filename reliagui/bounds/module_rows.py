"""The rows that dynamic modules give, for a batch of columns."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from reliagui.bounds.columns import Columns
from reliagui.bounds.sources import Source
from reliagui.engines.control import Control
from reliagui.engines.dynamic.options import Options
from reliagui.engines.interface import Floats, Indices
from reliagui.model.quantity import FUZZY_KINDS
from reliagui.model.unknowns import Unknown

if TYPE_CHECKING:
    from reliagui.bounds.dynamic import ModuleRange


class ModuleRow(NamedTuple):
    nominal: Floats
    lower: Floats
    upper: Floats
    runs: list["ModuleRange"]


def module_row(source: Source, columns: Columns, options: Options, control: Control) -> ModuleRow:
    """Columns that differ only in time share one run."""
    from reliagui.bounds.dynamic import module_range  # a static model need not load the dynamic engines

    assert source.module is not None
    nominal, lower, upper = np.empty((3, source.size, len(columns)))
    row = ModuleRow(nominal, lower, upper, [])
    for members in _alike(source, columns):
        control.check()
        first = columns.take(members[0])
        times, back = np.unique(columns.time[members], return_inverse=True)

        def box(unknown: Unknown, first: Columns = first) -> tuple[float, float]:
            lower, upper = first.range_of(unknown)
            return float(lower), float(upper)

        given = {name: float(value) for name, value in first.given.items()}
        run = module_range(source.module, box, times, given, options, control)
        row.runs.append(run)
        for whole, part in zip(row[:3], (run.nominal, run.lower, run.upper), strict=True):
            whole[:, members] = part[:, back]
    return row


def _alike(source: Source, columns: Columns) -> list[Indices]:
    unknowns = source.usage.unknowns
    traits: list[Any] = [values for name, values in columns.given.items() if name in source.usage.parameters]
    traits += [columns.pins[key] for key in unknowns if key in columns.pins]
    traits += [end for key in unknowns if key in columns.shrunk for end in columns.shrunk[key].T]
    if source.is_sampled and columns.strata:
        traits.append(columns.sample)
    if any(kind in FUZZY_KINDS for kind in unknowns.values()):
        traits.append(columns.alpha)
    if not traits:
        return [np.arange(len(columns))]
    _, group = np.unique(np.nan_to_num(traits, nan=-2.0), axis=1, return_inverse=True)
    return np.split(np.argsort(group.ravel(), kind="stable"), np.cumsum(np.bincount(group.ravel()))[:-1])
