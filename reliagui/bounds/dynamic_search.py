"""Branch and bound over the uncertain rates of a dynamic module that is not provably monotone in them.

The likelihood of a history is a product of rates and chances, times exp(−hazard). Differentiating it twice bounds
how far a probability can bend away from the straight lines between the corners of a cell. Where a formula takes the
rates themselves off those lines, the first derivative bounds what that adds. A cell is halved for as long as this
leaves room, at some time, for a value beyond the best one found.
"""

import time
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliagui.bounds.dynamic_box import ModuleBox, exposures, spread, strength_bounds, strengths
from reliagui.engines.dynamic.exploration import HIT
from reliagui.engines.dynamic.lifetimes import Answer
from reliagui.engines.interface import Floats, Indices

TOLERANCE = 1e-6
_MOST_POINTS = 20_000
_MOST_VALUES = 8_000_000
_PAIR_CORNERS_AT_ONCE = 200_000


class Goal(NamedTuple):
    state: int
    sense: int
    """1 for the most, -1 for the least."""


class _Pairs(NamedTuple):
    """Cells, and the times at which each is still open."""

    starts: Floats
    widths: Floats
    cells: Indices
    times: Indices


class _Change(NamedTuple):
    """[free number, cell, event]: the change in an event's rate and chance, and in any of its weights for its size."""

    rate: Floats
    chance: Floats
    ratio: Floats

    @classmethod
    def of(cls, amounts: Floats, least: Floats) -> "_Change":
        return cls(amounts[..., :HIT].max(axis=-1), amounts[..., HIT], (amounts / least).max(axis=-1))

    def take(self, cells: Indices) -> "_Change":
        return _Change._make(array[:, cells] for array in self)


class Search:
    """`inner`, `outer` and `best` (a row of `points`) are [goal, time]; the first two are signed to be maximised."""

    def __init__(self, box: ModuleBox, base: Floats, free: list[int], goals: list[Goal]) -> None:
        self._box, self._base, self._free = box, base, free
        self._states, self._senses = (np.array(column) for column in zip(*goals, strict=True))
        self._corners = (np.arange(2 ** len(free))[:, None] >> np.arange(len(free))) & 1
        self._numbers: dict[bytes, int] = {}
        self.answers: list[Answer] = []
        self.points = np.zeros((0, len(base)))
        shape = (len(goals), len(box.times))
        self.inner, self.outer, self.best = np.full(shape, -np.inf), np.full(shape, -np.inf), np.zeros(shape, np.int64)
        batch = box.batch(base[None])
        self._spans, self._phases = exposures(batch, box.times)
        self._strengths = np.zeros((0, len(batch.lives), 4))
        self._is_straight = not strength_bounds(box, base, free).bows.any()
        self._values = np.zeros((0, len(box.times), 2, 2 ** len(box.module.outputs)))

    def run(self, deadline: float) -> None:
        size, count = len(self._free), len(self._box.times)
        pairs = _Pairs(np.zeros((1, size)), np.ones((1, size)), np.zeros(count, np.int64), np.arange(count))
        while True:
            corners = self._evaluated(pairs.starts[:, None] + pairs.widths[:, None] * self._corners)
            bounds, excess = self._bounds(pairs, corners)
            inner = self.inner[:, pairs.times].T
            slack = 0.9 * TOLERANCE * np.abs(inner) + 1e-290
            is_open = (bounds - inner > slack).any(axis=1)
            coming = len(np.unique(pairs.cells[is_open])) * len(self._corners) // 2
            seconds = coming * self.answers[0].effort * 1e-6
            most = min(_MOST_POINTS, _MOST_VALUES // self._values[0].size)
            if time.monotonic() + seconds >= deadline or len(self.points) + coming > most:
                is_open[:] = False
            np.maximum.at(self.outer.T, pairs.times[~is_open], bounds[~is_open])
            if not is_open.any():
                self.outer = np.maximum(self.outer, self.inner)
                return
            pairs = _halved(pairs, is_open, excess)

    def _evaluated(self, places: Floats) -> Indices:
        """The row of each of [cell, corner, free number], solving those that are new."""
        flat = places.reshape(-1, places.shape[-1])
        known = len(self._numbers)
        rows = np.array([self._numbers.setdefault(place.tobytes(), len(self._numbers)) for place in flat])
        points = np.tile(self._base, (len(self._numbers) - known, 1))
        points[(rows[rows >= known] - known)[:, None], self._free] = flat[rows >= known]
        if len(points):
            batch = self._box.batch(points)
            answer = self._box.solve(batch)
            self.answers.append(answer)
            values = np.stack([answer.lower, answer.upper], axis=1).transpose(0, 3, 1, 2)
            self.points = np.concatenate([self.points, points])
            self._strengths = np.concatenate([self._strengths, strengths(batch)])
            self._values = np.concatenate([self._values, values])
            signed = self._signed(values)
            self.best = np.where(self.inner < signed.max(axis=0).T, known + signed.argmax(axis=0).T, self.best)
            self.inner = np.maximum(self.inner, signed.max(axis=0).T)
        return rows.reshape(places.shape[:-1])

    def _signed(self, values: Floats) -> Floats:
        """[..., least or most, state] to [..., goal]"""
        return values[..., (self._senses + 1) // 2, self._states] * self._senses

    def _bounds(self, pairs: _Pairs, corners: Indices) -> tuple[Floats, Floats]:
        """[pair, goal]: the most that it can be. [pair, free number]: how much of that each one's curvature adds."""
        step = max(_PAIR_CORNERS_AT_ONCE // (len(self._corners) * self._values.shape[-1]), 1)
        steps, bows, spreads = self._changes(pairs, corners)
        parts = []
        for start in range(0, len(pairs.cells), step):
            self._box.control.check()
            cells, times = pairs.cells[start : start + step], pairs.times[start : start + step]
            values = self._values[corners[cells].T, times]
            with np.errstate(over="ignore", invalid="ignore"):
                highest = values[:, :, 1].max(axis=0)
                ceiling = np.fmin(highest * spreads[cells, None], 1.0)
                bends = self._bends(steps.take(cells), bows.take(cells), times, highest, ceiling)
            bends = bends[:, :, self._states]
            signed = self._signed(values)
            excess = np.empty_like(bends)
            for at in range(len(self._free)):
                sides = signed.reshape(-1, 2, 2**at, *signed.shape[1:])
                slopes = sides[:, 1] - sides[:, 0]
                slope = np.maximum(np.maximum(slopes.min(axis=(0, 1)), -slopes.max(axis=(0, 1))), 0.0)
                room = np.maximum(bends[at] - slope, 0.0)
                excess[at] = room * (room / (4 * bends[at] + 1e-300))
            top = signed.max(axis=0)
            shares = excess / (excess.sum(axis=0) + np.abs(top) + 1e-300)
            most = np.where(self._senses > 0, ceiling[:, self._states], 0.0)
            parts.append((np.minimum(top + excess.sum(axis=0), most), shares.max(axis=2).T))
        bounds, excesses = zip(*parts, strict=True)
        return np.concatenate(bounds), np.concatenate(excesses)

    def _changes(self, pairs: _Pairs, corners: Indices) -> tuple[_Change, _Change, Floats]:
        """The steps of the strengths from corner to corner, their bows between the corners, and a spread [cell].

        No history in a cell is likelier by more than the spread than at its slowest corner, however long the time.
        """
        weights = self._strengths[corners.T]
        sides = [weights.reshape(-1, 2, 2**at, *weights.shape[1:]) for at in range(len(self._free))]
        steps = np.array([np.abs(own[:, 1] - own[:, 0]).max(axis=(0, 1)) for own in sides])
        least, most, bows = weights.min(axis=0), weights.max(axis=0), np.zeros_like(steps)
        if not self._is_straight:
            inside = strength_bounds(self._box, self._base, self._free, pairs.starts, pairs.widths)
            least = np.where(inside.least < least * (1 - 1e-12), np.maximum(inside.least, 0.0), least)
            most, bows = np.maximum(most, inside.most), inside.bows
        has_slowest = (weights == least)[..., :HIT].all(axis=(2, 3)).any(axis=0)
        spreads = np.where(has_slowest, spread(least, most, self._phases), np.inf)
        least = np.maximum(least, 1e-60 * most + 1e-300)
        return _Change.of(steps, least), _Change.of(bows, least), spreads

    def _bends(self, steps: _Change, bows: _Change, times: Indices, highest: Floats, ceiling: Floats) -> Floats:
        """[free number, pair, state]: at the share u across a cell, it is within u(1 − u) times this of a line."""
        phases, tosses, ratios = self._phases, steps.chance, steps.ratio
        hazards, bowed_hazards = (change.rate * self._spans[:, times].T for change in (steps, bows))
        jumps = ratios * phases
        two_jumps = 2 * (jumps[..., 1:] * np.cumsum(jumps, axis=-1)[..., :-1]).sum(axis=-1)
        two_jumps += (jumps * ratios * (phases - 1)).sum(axis=-1)
        # However long the time, the hazard that an event has met is no more than its life, which has a thin tail.
        rarity = -np.log(np.maximum(highest, 1e-300))[:, :, None]
        lives = np.where(phases > 1, 2 * (rarity + phases + 1), rarity + 2)
        met = np.minimum(hazards[:, :, None], ratios[:, :, None] * lives).sum(axis=-1)
        relative = two_jumps[..., None] + met * (2 * jumps.sum(axis=-1)[..., None] + met)
        bowed = np.minimum(bowed_hazards[:, :, None], bows.ratio[:, :, None] * lives).sum(axis=-1)
        relative += 2 * ((bows.ratio * phases).sum(axis=-1)[..., None] + bowed)
        swell = relative.sum(axis=0) / 8
        bends = relative * np.fmin(np.where(swell < 1, highest / np.maximum(1 - swell, 1e-9), 1.0), ceiling)
        absolute = 4 * ((hazards + tosses).sum(axis=-1) ** 2 - (tosses**2).sum(axis=-1))
        absolute = np.maximum(absolute, 0.0) + 2 * (bowed_hazards + bows.chance).sum(axis=-1)
        bends = np.fmin(np.fmin(bends, absolute[..., None]), 1e100)
        if bends.shape[-1] == 2:
            bends[:] = bends.min(axis=-1, keepdims=True)
        return bends / 2


def _halved(pairs: _Pairs, is_open: NDArray[np.bool_], excess: Floats) -> _Pairs:
    kept, cells = np.unique(pairs.cells[is_open], return_inverse=True)
    blame = np.zeros((len(kept), excess.shape[1]))
    np.add.at(blame, cells, excess[is_open])
    along = np.eye(excess.shape[1])[(blame + 1e-30 * pairs.widths[kept]).argmax(axis=1)]
    starts, widths = pairs.starts[kept], pairs.widths[kept] * (1 - along / 2)
    return _Pairs(
        np.concatenate([starts, starts + along * widths]),
        np.concatenate([widths, widths]),
        np.concatenate([cells, cells + len(kept)]),
        np.tile(pairs.times[is_open], 2),
    )
