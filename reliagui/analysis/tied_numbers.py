"""Ranges where a dynamic module's numbers tie several cells together.

A module gives a range for each of its states. If it has several outputs, or shares a parameter with the
rest, those ranges together allow more than it can reach. Holding its numbers at points removes that
slack. Where the result is smooth in them, a Chebyshev series through a grid of points shows where the
extremes lie. Elsewhere a grid proves nothing, so the ranges are cut into pieces, each with bounds of its own.
"""

import time
from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from reliagui.bounds import chebyshev
from reliagui.bounds.columns import NOMINAL, Columns
from reliagui.bounds.search import Extent
from reliagui.bounds.smoothness import is_fine_enough, is_smooth
from reliagui.bounds.sources import Sources
from reliagui.engines.interface import Floats
from reliagui.engines.quality import Quality
from reliagui.model.corners import corner_sides
from reliagui.model.unknowns import UnknownId

Extents: TypeAlias = dict[Hashable, Extent]

MOST_QUICK_NUMBERS = 4
_MOST_POINTS, _MOST_PIECES = 800, 400
_ORDERS = (5, 9, 17)
_USELESSLY_WIDE = 3.0


def tied_numbers(sources: Sources) -> list[UnknownId]:
    """Those of the modules that have several outputs, or share one with the rest."""
    rows = [row for row in sources.rows if row.module]
    tied = [row for row in rows if row.size > 2 or any(sources.uses[key] > 1 for key in row.ranged)]
    return list(dict.fromkeys(key for row in tied for key in row.ranged))


def unreached(extents: Extents) -> Extents:
    """Of values found over more than the model allows, only the nominal one is known to be reached."""
    return {key: one._replace(inner_lower=one.nominal, inner_upper=one.nominal) for key, one in extents.items()}


class TiedNumbers:
    """`run` gives the extents of some columns, with the weakest label that a module had in them."""

    def __init__(
        self,
        sources: Sources,
        numbers: list[UnknownId],
        columns: Columns,
        run: Callable[[Columns], tuple[Extents, Quality]],
    ) -> None:
        self._sources, self._numbers, self._columns, self._run = sources, numbers, columns, run

    def refine(self, outer: Extents, deadline: float | None) -> tuple[Extents, set[Hashable]]:
        """The tighter extents, and the keys for which they are only inner ones. No deadline means corners alone."""
        count = len(self._numbers)
        found = unreached(outer)
        if not count or (count > MOST_QUICK_NUMBERS and deadline is None):
            return found, set()
        corners = self._at(self._corners())
        if not corners:
            return found, set()
        found = {key: _with_reached(one, corners[key]) for key, one in found.items()}
        if deadline and count <= MOST_QUICK_NUMBERS and _any_open(found):
            found = self._by_series(found, deadline) or self._by_halving(found, deadline)
        inner = {key for key, one in found.items() if _is_uselessly_wide(one)}
        return found | {key: _reached_part(found[key]) for key in inner}, inner

    def reached(self, deadline: float | None) -> Extents:
        """What the nominal values and the corners reach, and with time in hand a grid. Nothing if that is not known."""
        count = len(self._numbers)
        positions = [np.full((count, 1), NOMINAL), self._corners()]
        orders = [order for order in _ORDERS if order**count <= _MOST_POINTS // 8]
        if orders and deadline and time.monotonic() < deadline:
            positions.append(chebyshev.grid(orders[-1], count))
        points = self._at(np.concatenate(positions, axis=1))
        return {key: _reached_part(_with_reached(Extent.exactly(own.nominal[0]), own)) for key, own in points.items()}

    def _corners(self) -> Floats:
        sides = corner_sides(len(self._numbers))
        return sides[:, np.unique(np.linspace(0, sides.shape[1] - 1, 2**MOST_QUICK_NUMBERS).astype(int))]

    def _by_series(self, found: Extents, deadline: float) -> Extents:
        """Nothing if no grid can be trusted."""
        sources, numbers, count, better = self._sources, self._numbers, len(self._numbers), Extents()
        for order in _ORDERS if is_smooth(sources, numbers, self._columns) else ():
            if order**count > _MOST_POINTS or time.monotonic() > deadline or not _any_open(better or found):
                break
            columns = self._held(chebyshev.grid(order, count))
            if is_fine_enough(sources, numbers, columns, order) and (on_grid := self._extents(columns, Quality.EXACT)):
                better = {key: _shown(one, on_grid[key], order, count) for key, one in (better or found).items()}
        return better

    def _by_halving(self, found: Extents, deadline: float) -> Extents:
        """Halves each piece that may hold a value beyond those reached. Positions run from −1 to 1 here."""
        count, tried, seconds = len(self._numbers), 0, 0.0
        centres, radii = np.zeros((count, 1)), np.ones((count, 1))
        settled = {key: Extent.exactly(one.nominal) for key, one in found.items()}
        while centres.size and tried < _MOST_PIECES and (started := time.monotonic()) + 2 * seconds < deadline:
            step = radii / 2 * (np.arange(count)[:, None] == radii.argmax(axis=0))
            centres, radii = np.hstack((centres - step, centres + step)), np.tile(radii - step, 2)
            pieces = self._extents(self._cut(centres, radii), Quality.OUTER)
            middles = self._extents(self._cut(centres, 0 * radii), Quality.EXACT)
            if not (pieces and middles):
                break
            is_open = np.zeros(centres.shape[1], bool)
            for key, one in found.items():
                found[key] = one = _with_reached(one, middles[key])
                is_open |= one._replace(lower=pieces[key].lower, upper=pieces[key].upper).is_open().any(axis=1)
            for key, one in found.items():
                whole = _hull(settled[key], pieces[key], slice(None))
                found[key] = one._replace(lower=np.fmax(one.lower, whole.lower), upper=np.fmin(one.upper, whole.upper))
                settled[key] = _hull(settled[key], pieces[key], ~is_open)
            centres, radii = centres[:, is_open], radii[:, is_open]
            tried, seconds = tried + len(is_open), time.monotonic() - started
        return found

    def _at(self, positions: Floats) -> Extents:
        return self._extents(self._held(positions), Quality.INNER)

    def _extents(self, columns: Columns, will_do: Quality) -> Extents:
        """Of [point, column]; nothing unless the modules' label is `exact`, or one that `will_do` too."""
        extents, quality = self._run(columns)
        if quality not in (Quality.EXACT, will_do):
            return {}
        return {key: Extent(*(array.reshape(-1, len(self._columns)) for array in one)) for key, one in extents.items()}

    def _repeated(self, times: int) -> Columns:
        return replace(self._columns.take(np.tile(np.arange(len(self._columns)), times)), family=None)

    def _held(self, positions: Floats) -> Columns:
        columns = self._repeated(positions.shape[1])
        pins = dict(columns.pins)
        for key, own in zip(self._numbers, positions, strict=True):
            held = np.repeat(own.astype(np.float64), len(self._columns))
            pins[key] = np.where(np.isnan(pins[key]), held, pins[key]) if key in pins else held
        return replace(columns, pins=pins)

    def _cut(self, centres: Floats, radii: Floats) -> Columns:
        columns = self._repeated(centres.shape[1])
        ends = np.repeat(np.stack((centres - radii, centres + radii), axis=-1), len(self._columns), axis=1)
        return replace(columns, shrunk={**columns.shrunk, **dict(zip(self._numbers, ends, strict=True))})


def _any_open(extents: Extents) -> bool:
    return any(one.is_open().any() for one in extents.values())


def _reached_part(extent: Extent) -> Extent:
    return Extent.exactly(extent.nominal, extent.inner_lower, extent.inner_upper)


def _with_reached(extent: Extent, points: Extent) -> Extent:
    return extent._replace(
        inner_lower=np.fmin(extent.inner_lower, np.fmin.reduce(points.inner_lower)),
        inner_upper=np.fmax(extent.inner_upper, np.fmax.reduce(points.inner_upper)),
    )


def _hull(extent: Extent, pieces: Extent, chosen: slice | NDArray[np.bool_]) -> Extent:
    """A piece whose nominal point has no value has no bounds either, and then nor has the hull."""
    return extent._replace(
        lower=np.minimum(extent.lower, pieces.lower[chosen].min(axis=0, initial=np.inf)),
        upper=np.maximum(extent.upper, pieces.upper[chosen].max(axis=0, initial=-np.inf)),
    )


def _shown(extent: Extent, points: Extent, order: int, count: int) -> Extent:
    if not extent.is_open().any():
        return extent
    extent = _with_reached(extent, points)
    closed = ~np.broadcast_to(points.is_open(), points.lower.shape).any(axis=0)
    least, lower_is_shown = chebyshev.greatest(-points.lower, order, count)
    most, upper_is_shown = chebyshev.greatest(points.upper, order, count)
    lower, upper = closed & lower_is_shown, closed & upper_is_shown
    return Extent(
        extent.nominal,
        np.where(lower, -least, extent.lower),
        np.where(upper, most, extent.upper),
        np.where(lower, -least, extent.inner_lower),
        np.where(upper, most, extent.inner_upper),
    )


def _is_uselessly_wide(extent: Extent) -> bool:
    with np.errstate(invalid="ignore"):
        too_wide = extent.upper - extent.lower > _USELESSLY_WIDE * (extent.inner_upper - extent.inner_lower)
        crosses_zero = (extent.lower < 0) & (extent.inner_lower >= 0)
    return bool((extent.is_open() & (too_wide | crosses_zero)).any())
