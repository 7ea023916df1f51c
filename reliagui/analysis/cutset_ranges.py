"""The probability of a cut set: that its members have happened, and the top holds."""

import math
import time
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from reliagui.bounds.objective import Objective, Reader
from reliagui.bounds.schedule import run_searches
from reliagui.bounds.search import Extent, Search
from reliagui.bounds.space import Space
from reliagui.engines.diagram.pinned import Pinned
from reliagui.engines.diagram.polynomial import DiagramPolynomial
from reliagui.engines.interface import Floats, Inputs

_CELLS_AT_ONCE = 1_000_000
_MOST_TERMS = 16
_SURE = 1 - 1e-12


class Member(NamedTuple):
    """What a member of a set says about one row of the top's polynomial."""

    row: range
    ways: dict[int, int]
    """For each cell that the row may then be in, the cell with the probability of both. For a plain fault, itself."""


class Subject(NamedTuple):
    members: Sequence[Member]
    is_enough: bool
    """Its members bring about the top, whatever else happens."""


class Top:
    """`size` is the number of cells that the polynomial knows. Those of sequences come after them."""

    def __init__(self, polynomial: DiagramPolynomial, size: int) -> None:
        self.polynomial, self.size = polynomial, size

    def given(self, sets: Sequence[Sequence[Member]], cells: Floats, hull: Sequence[Floats] = (), end: int = 0) -> Any:
        """[set, column]: the top given the members, weighed as in `cells`. With a hull, its lower or upper bound."""
        step = max(_CELLS_AT_ONCE // max(self.size * cells.shape[1], 1), 1)
        found = [np.zeros(0)]
        for start in range(0, len(sets), step):
            inputs = [self._pinned(sets[start : start + step], cells, others) for others in hull or [cells]]
            found.append(self.polynomial.enclose(*inputs)[0][end] if hull else self.polynomial.value(*inputs))
        return np.concatenate(found).reshape(len(sets), cells.shape[1])

    def _pinned(self, sets: Sequence[Sequence[Member]], cells: Floats, others: Floats) -> Inputs:
        values = np.repeat(others[: self.size, None], len(sets), axis=1)
        for at, members in enumerate(sets):
            for row, ways in members:
                values[row.start : row.stop, at] = 0.0
                weights = cells[list(ways.values())]
                weights += ~weights.any(axis=0)
                values[list(ways), at] = weights / weights.sum(axis=0)
        flat = values.reshape(self.size, len(sets) * cells.shape[1])
        return Inputs(np.zeros(self.size), np.arange(self.size), flat, {})


def all_cells(space: Space, varying: Floats) -> Floats:
    cells = np.repeat(space.sources.fixed[:, None], varying.shape[1], axis=1)
    cells[space.sources.varying] = varying
    return cells


def _happened(members: Sequence[Member], cells: Floats) -> Floats:
    found = np.ones(cells.shape[1:])
    for member in members:
        found *= sum(cells[cell] for cell in member.ways.values())
    return found


class SetRanges:
    """An `Evaluate` for a study; its keys are the places of the sets.

    With `is_capped` no set passes the top. Only the noise of a simulation or a loose bound could make it.
    """

    def __init__(self, subjects: Sequence[Subject], top: Top, is_capped: bool) -> None:
        self._subjects, self._top, self._is_capped = subjects, top, is_capped

    def __call__(self, space: Space, deadline: float) -> dict[int, Extent]:
        ends = [all_cells(space, cells) for cells in (space.nominal, *space.cell_hull(), *_corners(space))]
        stacked, found = np.stack(ends, axis=1), {}
        for at, subject in enumerate(self._subjects):
            nominal, lower, upper, *corners = _happened(subject.members, stacked)
            reached = [nominal, *corners]
            found[at] = Extent(nominal, lower, upper, np.min(reached, axis=0), np.max(reached, axis=0))
        found |= self._with_top(space, deadline, ends[0], ends[1:3], found)
        if self._is_capped:
            centre, most = self._top.given([[]], ends[0])[0], self._top.given([[]], ends[2], ends[1:3], 1)[0]
            caps = centre, centre, most, centre, most
            found |= {at: Extent(*map(np.minimum, found[at], caps)) for at in found if self._subjects[at].members}
        return found

    def _with_top(
        self, space: Space, deadline: float, centre: Floats, hull: list[Floats], happened: dict[int, Extent]
    ) -> dict[int, Extent]:
        places = [at for at, subject in enumerate(self._subjects) if not subject.is_enough]
        sets = [self._subjects[at].members for at in places]
        shares = self._top.given(sets, centre)
        if np.array_equal(hull[0], hull[1]):
            return {at: Extent.exactly(happened[at].nominal * share) for at, share in zip(places, shares, strict=True)}
        found, starters = {}, {}
        bounds = [self._top.given(sets, hull[end], hull, end) for end in (0, 1)]
        for at, members, share, least, most in zip(places, sets, shares, *bounds, strict=True):
            own, terms = happened[at], math.prod(len(member.ways) for member in members)
            if terms == 1 and least.min() >= _SURE:
                continue
            nominal = own.nominal * share
            found[at] = Extent(nominal, own.lower * least, own.upper * most, nominal, nominal)
            # The states of one module need not reach their extremes together, so a search would not show them.
            if terms == 1 or (terms <= _MOST_TERMS and _has_precise_ways(members, hull)):
                starters[at] = partial(
                    Search, space, Objective(partial(self._formula, members)), nominal, found[at][1:3]
                )
        if time.monotonic() >= deadline:
            return found
        return found | run_searches(starters, found, deadline, space.control)

    def _formula(self, members: Sequence[Member], read: Reader) -> Any:
        rows, total = [member.row for member in members], 0.0
        for ways in product(*(member.ways.items() for member in members)):
            term = read.probability(Pinned(self._top.polynomial, self._top.size, rows, [cell for cell, _ in ways]))
            for _, cell in ways:
                term = term * _cell(read, cell)
            total = term + total
        return total


def _has_precise_ways(members: Sequence[Member], hull: list[Floats]) -> bool:
    cells = [cell for member in members if len(member.ways) > 1 for cell in member.ways.values()]
    return np.array_equal(hull[0][cells], hull[1][cells])


def _cell(read: Reader, cell: int) -> Any:
    sources = read.space.sources
    at = int(np.searchsorted(sources.varying, cell))
    if at == len(sources.varying) or sources.varying[at] != cell:
        return sources.fixed[cell]
    # A reader counts cells from the row of a component, but a leak is no component's.
    owner, row = next(iter(read.space.rows.items()))
    return read.cell(owner, at - row.start)


def _corners(space: Space) -> Iterator[Floats]:
    """A product of cells is least where each is. Shared numbers may not allow that, so their corners are tried."""
    for free, corner in ((space.lower, space.number_lower), (space.upper, space.number_upper)):
        numbers, cells = np.where(space.in_ellipsoid[:, None], space.number_nominal, corner), free.copy()
        with np.errstate(all="ignore"):
            space.follow(np.arange(len(space.columns)), (numbers, numbers), cells, cells)
        yield cells
