"""Picks the most probable cut sets, and counts and sums them all."""

import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import islice, takewhile
from typing import NamedTuple

import numpy as np

from reliagui.analysis.cutset_family import CutSetFamily
from reliagui.analysis.cutset_results import Order
from reliagui.engines.interface import Floats
from reliagui.model.errors import SolveError

_ROUNDING = 1 - 1e-12
"""0.1 × 0.7 must not fall below a limit of 0.07."""
_FREE_SETS, _MOST_SETS = 2000, 50_000
"""So many are all worked out for the sums: the first whatever the budget, the second if it allows."""
_AT_ONCE = 250


class Limits(NamedTuple):
    order: int | None
    probability: float
    most: int


class _Solved(NamedTuple):
    faults: list[int]
    probability: float


class Ranking:
    """Sets come by the product of their faults' chances. That bounds the probability, so it tells when to stop."""

    def __init__(self, family: CutSetFamily, limits: Limits, deadline: float) -> None:
        self._family, self._limits, self._deadline = family, limits, deadline
        self._solved: list[_Solved] = []
        self._counts = self._by_order(np.ones_like(family.chances))
        self.is_sure = True
        """Whether no set that is left out can be more probable than one that is listed."""
        self.has_all = False
        """Whether each set was worked out."""
        if (family.has_surplus or not family.is_product) and self._counts.sum() <= _MOST_SETS:
            self.has_all = self._solve_all()
        if not self.has_all:
            self._solve_the_best()
        self._listed = self._best()
        self.sets = [one.faults for one in self._listed]

    def _batches(self, sets: Iterator[list[int]]) -> Iterator[list[_Solved]]:
        while batch := list(islice(sets, _AT_ONCE)):
            yield list(map(_Solved, batch, self._family.probabilities(batch).tolist()))

    def _is_late(self, free: int) -> bool:
        return len(self._solved) > free and time.monotonic() > self._deadline

    def _solve_all(self) -> bool:
        for batch in self._batches(self._family.minimal()):
            if self._is_late(_FREE_SETS):
                return False
            self._solved += batch
        return True

    def _solve_the_best(self) -> None:
        family, limits = self._family, self._limits
        self._solved, floor = [], limits.probability * _ROUNDING
        sets = takewhile(lambda faults: family.chances[faults].prod() >= floor, family.minimal(limits.order))
        for batch in self._batches(islice(sets, limits.most) if family.is_product or not limits.most else sets):
            self._solved += batch
            if family.is_product:
                continue
            ceiling = family.chances[batch[-1].faults].prod() * _ROUNDING
            if sum(one.probability >= max(ceiling, floor) for one in self._solved) >= limits.most:
                return
            if self._is_late(limits.most + _FREE_SETS):
                self.is_sure = False
                return

    def _best(self) -> list[_Solved]:
        order, least, most = self._limits
        within = [
            one
            for one in self._solved
            if one.probability >= least * _ROUNDING and (order is None or self._family.order(one.faults) <= order)
        ]
        return sorted(within, key=lambda one: -float(f"{one.probability:.12e}"))[:most]

    def _by_order(self, weights: Floats) -> Floats:
        sums = self._family.listing.by_order(weights)
        if not np.isfinite(sums.sum()):
            raise SolveError("there are more than 1e308 cut sets, too many to count")
        return sums

    def _class_of(self, faults: list[int]) -> int | None:
        return self._family.order(faults) if self._family.is_known[faults].all() else None

    def tally(self) -> tuple[tuple[Order, ...], int, float]:
        """The orders; and the number of the sets that are left out, with the sum of their probabilities."""
        family, listed = self._family, Counter(self._class_of(one.faults) for one in self._listed)
        counts = Counter(self._class_of(one.faults) for one in self._solved)
        sums, rest = defaultdict[int | None, float](float), 0.0
        is_listed = set(map(id, self._listed))
        for one in self._solved:
            sums[self._class_of(one.faults)] += one.probability
            rest += 0.0 if id(one) in is_listed else one.probability
        # Order by order, so that a tiny rest is not lost in the rounding of the whole.
        for order, (count, bound) in () if self.has_all else self._bounds().items():
            if count > counts[order]:
                solved = (one.faults for one in self._solved if self._class_of(one.faults) == order)
                unsolved = max(0.0, bound - sum(family.chances[faults].prod() for faults in solved))
                counts[order], sums[order], rest = count, sums[order] + unsolved, rest + unsolved
        known = [order for order in counts if order is not None]
        orders = range(min([1, *known]), max(known, default=0) + 1)
        tallies = tuple(Order(order, counts[order], float(sums[order]), listed[order]) for order in orders)
        return tallies, counts.total() - len(self._listed), float(rest)

    def _bounds(self) -> dict[int | None, tuple[int, float]]:
        """The number of sets and the sum of their products, by order; None for those with a module as a whole."""
        family = self._family
        counts = self._counts if family.is_known.all() else self._by_order(family.is_known * 1.0)
        sums = self._by_order(family.chances * family.is_known)
        found: dict[int | None, tuple[int, float]] = {
            order: (int(count), sums[order]) for order, count in enumerate(counts)
        }
        if not family.is_known.all():
            found[None] = int((self._counts - counts).sum()), (self._by_order(family.chances) - sums).sum()
        return found
