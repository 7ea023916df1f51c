"""The range of each cell of a row whose uncertain numbers appear nowhere else."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from reliagui.bounds import spans
from reliagui.bounds.columns import Columns
from reliagui.bounds.enclosure import Enclosure, enclosed
from reliagui.bounds.sources import Source
from reliagui.bounds.spans import Span
from reliagui.engines.interface import Floats
from reliagui.model.evaluator import Evaluator
from reliagui.model.laws import BaseLaw, Points
from reliagui.model.model import Parameter
from reliagui.model.quantity import REST
from reliagui.model.row_centres import fitted_to_one
from reliagui.model.state_laws import PerState, Prior
from reliagui.model.unknowns import Unknown


def range_evaluator(parameters: Mapping[str, Parameter], columns: Columns) -> Evaluator:
    def choose(unknown: Unknown) -> Any:
        span = columns.range_of(unknown)
        return span[0] if spans.is_point(span) else Enclosure(span)

    return Evaluator(parameters, columns.time, choose, columns.given)


def cell_ranges(source: Source, evaluator: Evaluator, time: Any) -> list[Span]:
    law = source.law
    assert law is not None
    values = source.values(evaluator)
    if isinstance(law, Prior):
        return [enclosed(cell).value for cell in source.probabilities(values, time)]
    if isinstance(law, PerState):
        modes = [_monotone_ranges(mode, own, time) for mode, own in law.split(values)]
        first = modes[0][0]
        for _, failed in modes[1:]:
            first = spans.subtract(first, failed)
        return [first, *(failed for _, failed in modes)]
    return _monotone_ranges(law, values, time)


def narrowed_ranges(source: Source, parameters: Mapping[str, Parameter], columns: Columns, ranges: Evaluator) -> Span:
    """[cell, column] for a row that its sum narrows, before that is done. `ranges` is the columns' range evaluator.

    A cell that is pinned at its nominal value takes the one that it has in the row, which the sum may have moved.
    """

    def stacked(evaluator: Evaluator) -> Floats:
        found = np.empty((2, source.size, len(columns)))
        for cell, span in enumerate(cell_ranges(source, evaluator, columns.time)):
            found[0, cell], found[1, cell] = span
        return np.fmin(np.fmax(found, 0.0), 1.0)

    lower, upper = stacked(ranges)
    if columns.pins.keys().isdisjoint(source.ranged):
        return lower, upper
    unpinned = replace(columns, pins={key: pin for key, pin in columns.pins.items() if key not in source.ranged})
    whole = stacked(range_evaluator(parameters, unpinned))
    stated = stacked(Evaluator(parameters, columns.time, unpinned.centre_of, columns.given))[0]
    nominal = fitted_to_one(stated, *whole)
    shift = nominal - np.clip(nominal, lower, upper)
    is_rest = np.array([slot.quantity == REST for slot in source.slots])[:, None]
    return np.where(is_rest, whole[0], lower + shift), np.where(is_rest, whole[1], upper + shift)


def _monotone_ranges(law: BaseLaw, values: Sequence[Any], time: Any) -> list[Span]:
    ends = [spans.ends(enclosed(value).value) for value in values]
    # A table of points rises with each of its values, and may have many.
    corners = [[own[side] for own in ends] for side in (0, -1)] if isinstance(law, Points) else product(*ends)
    outcomes = [law.probabilities(corner, time) for corner in corners]
    return [spans.hull(list(state)) for state in zip(*outcomes, strict=True)]
