"""Rows whose cells each lie in an interval and sum to 1. A *pair* is the move of mass between two cells."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from reliagui.engines.interface import Floats, Indices

ROUNDING = 1e-15


class _SameSize(NamedTuple):
    cells: Indices  # [cell of the row, row]
    pairs: Indices  # [pair of the row, row]


class Polytopes:
    """`rows` are (first cell, size) within arrays of [cell, column]."""

    def __init__(self, rows: Sequence[tuple[int, int]]) -> None:
        self.rows = rows
        pairs: list[tuple[int, int, int]] = []
        by_size = defaultdict(list)
        for number, (start, size) in enumerate(rows):
            by_size[size].append((start, len(pairs)))
            pairs += [(start + one, start + two, number) for one, two in combinations(range(size), 2)]
        self.source, self.target, self.row_of_pair = np.array(pairs, np.int64).reshape(-1, 3).T
        self._groups = []
        for size, firsts in by_size.items():
            first_cell, first_pair = np.array(firsts).T
            count = size * (size - 1) // 2
            self._groups.append(
                _SameSize(first_cell + np.arange(size)[:, None], first_pair + np.arange(count)[:, None])
            )

    def narrow(self, lower: Floats, upper: Floats, rises: Any, falls: Any) -> tuple[Floats, Floats]:
        """Keeps a best point, given [pair, column] where moving mass to the target never loses, or never gains."""
        lower, upper = lower.copy(), upper.copy()
        for cells, pairs in self._groups:
            narrow = _narrow_two if len(cells) == 2 else _narrow_many
            lower[cells], upper[cells] = narrow(lower[cells], upper[cells], rises[pairs], falls[pairs])
        return lower, upper

    def vertex(self, lower: Floats, upper: Floats, weights: Floats) -> Floats:
        """The point that is best for a weight on each cell."""
        rises = weights[self.target] > weights[self.source]
        return self.narrow(lower, upper, rises, ~rises)[0]

    def tighten(self, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
        """Cuts each interval to what a sum of 1 allows."""
        lower, upper = lower.copy(), upper.copy()
        for cells, pairs in self._groups:
            unknown = np.zeros((*pairs.shape, 1), bool)
            lower[cells], upper[cells] = _narrow_many(lower[cells], upper[cells], unknown, unknown)
        return lower, upper

    def room(self, lower: Floats, upper: Floats, at: Floats) -> tuple[Floats, Floats]:
        """[pair, column]: how much mass can move from a point, backwards (as a negative) and forwards."""
        # A cell near 1 cannot show that it has room for 1e-20.
        down, up = at - lower + ROUNDING * at, upper - at + ROUNDING * at
        return -np.minimum(down[self.target], up[self.source]), np.minimum(down[self.source], up[self.target])

    def widths(self, lower: Floats, upper: Floats) -> Floats:
        """[pair, column]; 0 where neither cell can move."""
        width = upper - lower
        moves = width > 4 * ROUNDING * upper
        width = width + ROUNDING * upper
        return np.minimum(width[self.source], width[self.target]) * (moves[self.source] | moves[self.target])


def _narrow_two(lower: Floats, upper: Floats, rises: Any, falls: Any) -> tuple[Floats, Floats]:
    falls = falls & ~rises
    at_top, at_bottom = np.concatenate((falls, rises)), np.concatenate((rises, falls))
    return np.where(at_top, upper, lower), np.where(at_bottom, lower, upper)


def _narrow_many(lower: Floats, upper: Floats, rises: Any, falls: Any) -> tuple[Floats, Floats]:
    size = len(lower)
    largest = upper.argmax(axis=0)
    # outranks[i][j]: cell i is filled before cell j.
    outranks: dict[tuple[int, int], Any] = {}
    for pair, (source, target) in enumerate(combinations(range(size), 2)):
        outranks[target, source], outranks[source, target] = rises[pair], falls[pair] & ~rises[pair]
    new_lower, new_upper = np.empty_like(lower), np.empty_like(upper)
    for cell in range(size):
        most, least = np.ones_like(lower[0]), np.ones_like(lower[0])
        below_largest, above_largest = np.zeros(largest.shape, bool), np.zeros(largest.shape, bool)
        for other in set(range(size)) - {cell}:
            most -= np.where(outranks[other, cell], upper[other], lower[other])
            least -= np.where(outranks[cell, other], lower[other], upper[other])
            below_largest |= outranks[other, cell] & (largest == other)
            above_largest |= outranks[cell, other] & (largest == other)
        new_upper[cell] = _snap(most, lower[cell], upper[cell], ~below_largest)
        new_lower[cell] = np.minimum(_snap(least, lower[cell], upper[cell], above_largest), new_upper[cell])
    return new_lower, new_upper


def _snap(value: Floats, lower: Floats, upper: Floats, prefer_upper: Any) -> Floats:
    """Clips a value found by subtracting from 1. That cannot tell the ends of a tiny cell apart, so its rank does."""
    at_lower, at_upper = value <= lower + ROUNDING, value >= upper - ROUNDING
    return np.where(at_upper & (prefer_upper | ~at_lower), upper, np.where(at_lower, lower, value))


def summing_to_one(lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """Bounds [state, column] on a row of two states, mended so that each of its two vertices sums to 1.

    Bounds that were found for each state apart need not, and an engine that is given such a vertex bounds nothing.
    The smaller cell decides, as it has more digits.
    """
    lower, upper = lower.copy(), upper.copy()
    for low, high in ((lower[0], upper[1]), (lower[1], upper[0])):
        is_off, low_decides = np.abs(low + high - 1.0) > 1e-12, low <= high
        np.subtract(1.0, low, out=high, where=is_off & low_decides)
        np.subtract(1.0, high, out=low, where=is_off & ~low_decides)
    return lower, upper


def greatest_product(lower: Floats, upper: Floats, weights: Floats) -> Floats:
    """The most that a row along the last axis can give when multiplied into weights of one sign."""
    order = np.argsort(-weights, axis=-1)
    room = np.take_along_axis(np.broadcast_to(upper - lower, weights.shape), order, -1)
    # The doubt about what the row has left to give goes to the side of a greater product.
    free = 1.0 + ROUNDING * np.sign(weights.sum(axis=-1, keepdims=True)) - lower.sum(axis=-1, keepdims=True)
    taken = np.clip(free - (np.cumsum(room, axis=-1) - room), 0.0, room)
    return (lower * weights).sum(axis=-1) + (taken * np.take_along_axis(weights, order, -1)).sum(axis=-1)
