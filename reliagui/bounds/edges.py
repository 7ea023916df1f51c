"""The values of the uncertain numbers at which a search found its edges."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from reliagui.bounds.columns import Columns
from reliagui.bounds.sources import Source, solved_slots
from reliagui.bounds.space import Space
from reliagui.engines.interface import Floats
from reliagui.model.corners import corner_sides
from reliagui.model.evaluator import Evaluator
from reliagui.model.model import Parameter
from reliagui.model.unknowns import Place, Unknown, UnknownId


class EdgeValues(NamedTuple):
    """Each array has the value at the lower edge of a band, and that at the upper."""

    numbers: dict[UnknownId, Floats]
    """Of every interval and fuzzy number. One that does not matter is nominal."""
    positions: dict[UnknownId, Floats]
    """The same, from 0 at the lower end of its range to 1 at the upper."""
    cells: dict[Place, Floats]
    """Of the cells of rows that their sum narrows. It can hold a cell inside its own range."""


def edge_values(space: Space, cells: Floats, numbers: Floats) -> EdgeValues:
    """For a space of one column, from the cells and the coupled numbers [..., edge] that a search found."""
    sides = [_values_at(space, cells[:, side], numbers[:, side]) for side in (0, 1)]
    found = EdgeValues({}, {}, {})
    for key, unknown in _unknowns_of(space).items():
        if not unknown.is_distribution:
            lower, upper = unknown.cut()
            found.numbers[key] = values = np.array([side.get(key, unknown.nominal()) for side in sides])
            found.positions[key] = np.clip((values - lower) / (upper - lower or 1.0), 0.0, 1.0)
    for row in space.sources.rows:
        if row.is_narrowed and not row.is_sampled:
            found.cells.update(
                (Place(row.owner, slot), own) for slot, own in enumerate(cells[row.cells], row.first_slot)
            )
    return found


def _unknowns_of(space: Space) -> dict[UnknownId, Unknown]:
    """At the first column's time."""
    found: dict[UnknownId, Unknown] = {}
    first = space.columns.take(0)
    evaluator = Evaluator(
        space.sources.parameters, first.time, lambda one: found.setdefault(one.id, one).nominal(), first.given
    )
    for row in space.sources.rows:
        row.raw_values(evaluator)
        for node in row.module.model.nodes.values() if row.module else ():
            for number, slot in enumerate(solved_slots(node)):
                evaluator.value(slot.quantity, Place(node.name, number))
    return found


def _values_at(space: Space, cells: Floats, numbers: Floats) -> dict[UnknownId, float]:
    values = {key: float(numbers[at]) for key, at in space.numbers.items()}
    for row in space.free:
        own = cells[row.cells]
        if row.module:
            run = space.modules[row.owner].runs[0]
            ends = run.at_upper if own[-1] > space.nominal[row.cells][-1, 0] else run.at_lower
            values = {key: float(np.ravel(value)[0]) for key, value in ends.items()} | values
        else:
            values |= _matching_values(row, own, space.sources.parameters, space.columns.take(0))
    return values


def _matching_values(
    row: Source, cells: Floats, parameters: Mapping[str, Parameter], column: Columns
) -> dict[UnknownId, float]:
    """The corner of the row's numbers that comes nearest to the cells."""
    sides = dict(zip(row.ranged, corner_sides(len(row.ranged)), strict=True))
    tried: dict[UnknownId, Any] = {}

    def choose(unknown: Unknown) -> Any:
        lower, upper = column.range_of(unknown)
        if unknown.id not in sides:
            return lower
        tried[unknown.id] = np.where(sides[unknown.id], upper, lower)
        return tried[unknown.id]

    values = row.values(Evaluator(parameters, column.time, choose, column.given))
    with np.errstate(all="ignore"):
        outcomes = row.probabilities(values, column.time)
        misses = sum(
            np.abs(outcome - cell) / (outcome + cell + 1e-300) for outcome, cell in zip(outcomes, cells, strict=True)
        )
    found = {key: float(own[np.argmin(misses)]) for key, own in tried.items()}
    if row.is_narrowed:
        # The sum of a row can hold a cell inside its interval.
        for key in found:
            cell = key[0].slot - row.first_slot
            if key[0].slot >= 0 and np.array_equal(tried[key], values[cell]):
                found[key] = float(cells[cell])
    return found
