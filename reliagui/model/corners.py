"""Values that quantities really take: at the corners of their uncertain numbers, and at some points between."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from reliagui.model.evaluator import Evaluator
from reliagui.model.model import Parameter
from reliagui.model.quantity import Quantity
from reliagui.model.unknowns import Place, Unknown, UnknownId

_MOST_CORNERS_BITS = 8
_POINTS_INSIDE = 31


class Corners(NamedTuple):
    values: list[Any]
    """For each quantity, [point, column]: the nominal one first and the corners last. Either axis may have length 1."""
    unknowns: list[Unknown]


def corner_values(
    parameters: Mapping[str, Parameter],
    quantities: Sequence[Quantity],
    time: Any = 0.0,
    given: Mapping[str, Any] | None = None,
    alpha: float = 0.0,
) -> Corners:
    """Every corner for up to eight uncertain numbers, else a seeded choice with both extremes.

    The points inside are for formulas that turn, and so have their extremes there.
    """
    unknowns: dict[UnknownId, Unknown] = {}

    def note(unknown: Unknown) -> Any:
        return unknowns.setdefault(unknown.id, unknown).nominal()

    def evaluate(evaluator: Evaluator) -> list[Any]:
        return [np.atleast_2d(evaluator.value(one, Place("", slot))) for slot, one in enumerate(quantities)]

    nominal = evaluate(Evaluator(parameters, time, note, given))
    if not unknowns:
        return Corners(nominal, [])
    positions = dict(zip(unknowns, _positions(len(unknowns)), strict=True))

    def spread(unknown: Unknown) -> Any:
        lower, upper = unknown.cut(alpha)
        position = positions[unknown.id]
        inside = np.where(position == 1, upper, np.where(position == 0, lower, lower + position * (upper - lower)))
        return np.where(position < 0, unknown.nominal(), inside)

    return Corners(evaluate(Evaluator(parameters, time, spread, given)), list(unknowns.values()))


@lru_cache(maxsize=16)
def _positions(count: int) -> Any:
    """[number, point, 1]: −1 for the nominal value, else from 0 to 1. Inside, even steps in a seeded order."""
    steps = np.tile(np.linspace(0, 1, _POINTS_INSIDE + 2)[1:-1], (count, 1))
    inside = np.random.default_rng(0).permuted(steps, axis=1)
    return np.hstack((np.full((count, 1), -1.0), inside, corner_sides(count)))[:, :, None]


def corner_sides(count: int) -> Any:
    """[number, corner]: 0 for the lower end and 1 for the upper."""
    if count <= _MOST_CORNERS_BITS:
        return (np.arange(2**count) >> np.arange(count)[:, None]) & 1
    sides = np.random.default_rng(0).integers(2, size=(count, 2**_MOST_CORNERS_BITS))
    sides[:, 0], sides[:, -1] = 0, 1
    return sides
