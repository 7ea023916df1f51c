"""Branch and bound for the least and the greatest value of an objective, in all columns at once.

Each round tries one point of each box, which gives an inner bound, and encloses the value and the
slopes over the box, which gives an outer one. A direction whose slope keeps its sign is settled at
its better end; only a box that this does not shrink is split.
"""

import time
from collections import deque
from typing import Any, NamedTuple

import numpy as np

from reliagui.bounds import spans
from reliagui.bounds.boxes import Boxes, join, leaning_signs, narrowed, slopes_of_signs
from reliagui.bounds.branching import Brancher
from reliagui.bounds.ellipsoid import Ellipsoid
from reliagui.bounds.enclosure import enclosed
from reliagui.bounds.objective import EnclosingReader, Leaning, Objective, Reader
from reliagui.bounds.space import Space
from reliagui.bounds.spans import Span
from reliagui.engines.interface import Floats, Indices

TOLERANCE = 1e-6
"""A band is exact when each outer edge is within this share of a value that is reached."""

_CLOSED_AT_VERTICES, _CLOSED = 1e-10, 1e-7
_SLOW_LOOK_SECONDS = 0.1
_CELLS_PER_ROUND = 400_000
_CELLS_IN_QUEUE = 20_000_000


class Extent(NamedTuple):
    """For each column: the nominal value, outer bounds, and values that are reached."""

    nominal: Floats
    lower: Floats
    upper: Floats
    inner_lower: Floats
    inner_upper: Floats

    @classmethod
    def exactly(cls, nominal: Floats, lower: Floats | None = None, upper: Floats | None = None) -> "Extent":
        ends = (nominal, nominal) if lower is None or upper is None else (lower, upper)
        return cls(nominal, *ends, *ends)

    def is_open(self) -> Any:
        if self.lower is self.inner_lower and self.upper is self.inner_upper:
            return np.False_
        with np.errstate(invalid="ignore"):
            return (self.inner_lower - self.lower > TOLERANCE * np.abs(self.inner_lower) + 1e-300) | (
                self.upper - self.inner_upper > TOLERANCE * np.abs(self.inner_upper) + 1e-300
            ) | (np.isinf(self.inner_lower) & (self.lower < self.inner_lower))  # fmt: skip


def root_boxes(space: Space, leaning: Leaning | None = None) -> Boxes:
    """The whole space for both edges of each column, settled as far as the leaning goes."""
    arrays = (space.lower, space.upper, space.number_lower, space.number_upper)
    doubled = [np.concatenate((array, array), axis=1) for array in arrays]
    problems = np.arange(2 * len(space.columns))
    weights = np.zeros_like(doubled[0]), np.zeros_like(doubled[2])
    boxes = Boxes(problems, np.full(len(problems), np.inf), *doubled, *weights)  # type: ignore[call-arg]
    if not leaning:
        return boxes
    with np.errstate(all="ignore"):
        slopes = slopes_of_signs(leaning_signs(space, leaning)[:, None] * _sides(space, problems))
        couplings = space.follow(problems % len(space.columns), boxes.numbers, boxes.lower, boxes.upper)
        return narrowed(space, boxes, slopes, space.number_slopes(slopes, couplings))


def are_points(space: Space, boxes: Boxes) -> Any:
    same_numbers = (boxes.number_lower == boxes.number_upper).all(axis=0)
    return same_numbers & ~space.polytopes.widths(boxes.lower, boxes.upper).any(axis=0)


def corner_cells(space: Space, points: Boxes) -> Floats:
    cells = points.lower.copy()
    with np.errstate(all="ignore"):
        space.follow(points.problem % len(space.columns), spans.point(points.number_lower), cells, cells)
    return cells


def _sides(space: Space, problems: Indices) -> Floats:
    return np.where(problems < len(space.columns), -1.0, 1.0)


def _signed(span: Span, sides: Floats) -> Span:
    return np.where(sides > 0, span[0], -span[1]), np.where(sides > 0, span[1], -span[0])


class Search:
    """`known` are outer bounds from elsewhere. `best_cells` and `best_numbers` are where the inner edges lie."""

    def __init__(self, space: Space, objective: Objective, nominal: Floats, known: Span | None = None) -> None:
        self._space, self._objective, self._nominal = space, objective, nominal
        self._brancher = Brancher(space, objective)
        self._count = count = len(space.columns)
        self._matters = np.array(
            [objective.relevant is None or name in objective.relevant for name in space.owners], bool
        )
        self._has_ellipsoid = bool(space.in_ellipsoid.any())
        is_curved = space.coupled or any(row.owner in objective.curved for row in space.free)
        self._tolerance = _CLOSED if is_curved else _CLOSED_AT_VERTICES
        self._batch = max(16, _CELLS_PER_ROUND // max(1, len(space.nominal), len(space.source)))
        self.best_cells = np.concatenate((space.nominal, space.nominal), axis=1)
        self.best_numbers = np.concatenate((space.number_nominal, space.number_nominal), axis=1)
        self._best = np.nan_to_num(np.concatenate((-nominal, nominal)), nan=-np.inf, posinf=np.inf, neginf=-np.inf)
        self._dropped = np.full(2 * count, -np.inf)
        """The best bound of the boxes that are done with."""
        least, most = known or objective.limits
        lower, upper = np.fmax(objective.limits[0], least), np.fmin(objective.limits[1], most)
        self._known = bound = np.concatenate((np.broadcast_to(-lower, count), np.broadcast_to(upper, count)))
        root = self._freeze_irrelevant(root_boxes(space, objective.leaning))._replace(bound=bound)
        self._root: Boxes | None = root.take(~np.isnan(nominal[root.problem % count]))
        self._queue: deque[Boxes] = deque()

    @property
    def is_done(self) -> bool:
        return self._root is None and not self._queue

    def run(self, deadline: float) -> Extent:
        """Goes on until it is done or `time.monotonic()` passes the deadline, but always looks at the whole once."""
        with np.errstate(all="ignore"):
            if self._root is not None:
                root, self._root = self._root, None
                self._start(root, deadline)
            while self._queue and time.monotonic() < deadline:
                self._space.control.check()
                self._queue.extend(self._round(self._next_boxes()))
        return self.extent()

    def extent(self) -> Extent:
        outer = np.maximum(self._best, self._dropped)
        for boxes in self._queue:
            np.maximum.at(outer, boxes.problem, boxes.bound)
        count, nominal = self._count, self._nominal
        inner = np.where(self._best == -np.inf, np.concatenate((-nominal, nominal)), self._best)
        # A known bound that a point has passed is wrong. It is kept, so that the audit sees that.
        outer = np.minimum(np.where(outer == -np.inf, inner, outer), self._known)
        return Extent(nominal, 0.0 - outer[:count], outer[count:], 0.0 - inner[:count], inner[count:])

    def _freeze_irrelevant(self, boxes: Boxes) -> Boxes:
        space = self._space
        pairs = np.flatnonzero(~self._matters[: space.free_pairs])
        cells = np.union1d(space.source[pairs], space.target[pairs])
        boxes.lower[cells] = boxes.upper[cells] = self.best_cells[cells]
        return boxes

    def _start(self, boxes: Boxes, deadline: float) -> None:
        space, started = self._space, time.monotonic()
        boxes = self._settle_points(boxes)
        if len(boxes.problem):
            boxes = self._settle_points(self._narrow_by_family(boxes))
        if not len(boxes.problem):
            return
        if time.monotonic() > max(deadline, started + _SLOW_LOOK_SECONDS):
            self._queue.append(boxes)
            return
        at = space.widest
        centre = self._try(at, space.nominal[:, at], space.number_nominal[:, at])
        sides, family = _sides(space, boxes.problem), space.family[boxes.problem % self._count]
        boxes = boxes._replace(weights=sides * centre[1][:, family], number_weights=sides * centre[2][:, family])
        for start in range(0, len(sides), self._batch):
            space.control.check()
            self._queue.extend(self._round(boxes.take(slice(start, start + self._batch))))

    def _settle_points(self, boxes: Boxes) -> Boxes:
        """Evaluates the boxes that are single points, and gives back the others."""
        space, chosen = self._space, are_points(self._space, boxes)
        if chosen.any():
            points = boxes.take(chosen)
            cells = corner_cells(space, points)
            values = _sides(space, points.problem) * self._objective.formula(Reader(space, spans.point(cells)))
            self._record(points.problem, values, cells, points.number_lower)
        return boxes.take(~chosen)

    def _narrow_by_family(self, boxes: Boxes) -> Boxes:
        """One look at the widest column of a family serves both edges of all its columns, and is often enough."""
        space, at = self._space, self._space.widest
        lower, upper = space.lower[:, at], space.upper[:, at]
        couplings = space.follow(at, (space.number_lower[:, at], space.number_upper[:, at]), lower, upper)
        value, slopes = self._read((lower, upper))
        sides, family = _sides(space, boxes.problem), space.family[boxes.problem % self._count]
        value, slopes, number_slopes = (
            _signed((span[0][..., family], span[1][..., family]), sides)
            for span in (value, slopes, space.number_slopes(slopes, couplings))
        )
        return narrowed(space, boxes._replace(bound=np.fmin(boxes.bound, value[1])), slopes, number_slopes)

    def _next_boxes(self) -> Boxes:
        """Oldest first, which tightens all columns evenly; newest first when the queue is large."""
        queue = self._queue
        crowded = sum(part.lower.size for part in queue) > _CELLS_IN_QUEUE
        parts, count = [], 0
        while queue and count < self._batch:
            parts.append(queue.pop() if crowded else queue.popleft())
            count += len(parts[-1].problem)
        boxes = join(parts)
        if count > 2 * self._batch:
            (queue.append if crowded else queue.appendleft)(boxes.take(slice(self._batch, None)))
            return boxes.take(slice(self._batch))
        return boxes

    def _try(self, at: Indices, cells: Floats, numbers: Floats) -> tuple[Floats, Floats, Floats]:
        """The value at a point, and its slopes as weights on cells and numbers. Fills in the coupled cells."""
        space = self._space
        couplings = space.follow(at, spans.point(numbers), cells, cells)
        value, slopes = self._read(spans.point(cells))
        middle = np.nan_to_num((slopes[0] + slopes[1]) / 2, posinf=1e300, neginf=-1e300)
        weights = np.zeros_like(cells)
        from_first = np.isin(space.source[: space.free_pairs], [row.start for row in space.free])
        weights[space.target[: space.free_pairs][from_first]] = middle[: space.free_pairs][from_first]
        lower, upper = space.number_slopes((middle, middle), couplings)
        return value[0], weights, np.clip(lower, -1e150, 1e150) + np.clip(upper, -1e150, 1e150)

    def _read(self, cells: Span) -> tuple[Span, Span]:
        space = self._space
        result = enclosed(self._objective.formula(EnclosingReader(space, cells)))
        shape = (len(space.source), cells[0].shape[1])
        lower, upper = (np.broadcast_to(end, shape) for end in result.slopes or (0.0, 0.0))
        matters = self._matters[:, None]
        slopes = np.where(matters, np.fmax(lower, -np.inf), 0.0), np.where(matters, np.fmin(upper, np.inf), 0.0)
        return (np.broadcast_to(result.value[0], shape[1]), np.broadcast_to(result.value[1], shape[1])), slopes

    def _record(self, problems: Indices, values: Floats, cells: Floats, numbers: Floats) -> None:
        better = np.flatnonzero(values > self._best[problems])
        better = better[np.argsort(values[better])]
        np.maximum.at(self._best, problems[better], values[better])
        self.best_cells[:, problems[better]] = cells[:, better]
        self.best_numbers[:, problems[better]] = numbers[:, better]

    def _drop_closed(self, boxes: Boxes, also: Any = False) -> Any:
        """Which boxes are still worth work."""
        best = self._best[boxes.problem]
        closed = also | (boxes.bound <= best) | (boxes.bound <= best + self._tolerance * np.abs(best))
        np.maximum.at(self._dropped, boxes.problem[closed], boxes.bound[closed])
        return ~closed

    def _round(self, boxes: Boxes) -> list[Boxes]:
        space = self._space
        boxes = boxes.take(self._drop_closed(boxes))
        if not len(boxes.problem):
            return []
        at, sides = boxes.problem % self._count, _sides(space, boxes.problem)
        ellipsoid = Ellipsoid(space, at) if self._has_ellipsoid else None
        cells = space.polytopes.vertex(boxes.lower, boxes.upper, boxes.weights)
        numbers = np.where(boxes.number_weights > 0, boxes.number_upper, boxes.number_lower)
        if ellipsoid:
            numbers = ellipsoid.best_point(numbers, boxes.numbers, boxes.number_weights)
        value, weights, number_weights = self._try(at, cells, numbers)
        value = sides * value
        self._record(boxes.problem, value, cells, numbers)
        boxes = boxes._replace(weights=sides * weights, number_weights=sides * number_weights)

        pair_widths, number_widths = space.polytopes.widths(boxes.lower, boxes.upper), boxes.number_widths()
        reach = np.minimum(boxes.number_lower, numbers), np.maximum(boxes.number_upper, numbers)
        couplings = space.follow(at, reach, boxes.lower, boxes.upper)
        enclosure, slopes = self._read((boxes.lower, boxes.upper))
        slopes = _signed(slopes, sides)
        number_slopes = space.number_slopes(slopes, couplings)
        free_slopes = slopes[0][: space.free_pairs], slopes[1][: space.free_pairs]

        room = space.polytopes.room(boxes.lower, boxes.upper, cells)
        gain = np.where(pair_widths > 0, spans.multiply(free_slopes, room)[1], 0.0).sum(axis=0)
        steps = boxes.number_lower - numbers, boxes.number_upper - numbers
        gain += spans.multiply(number_slopes, steps)[1][~space.in_ellipsoid].sum(axis=0)
        if ellipsoid:
            gain += ellipsoid.gain(numbers, boxes.numbers, number_slopes)
        bound = np.fmin(boxes.bound, np.fmin(_signed(enclosure, sides)[1], value + gain))
        is_point = ~(pair_widths.any(axis=0) | number_widths.any(axis=0))
        # A box too thin to split may still hold a jump of a law, so only a true point has just its value.
        is_vertex = is_point & (boxes.number_lower == boxes.number_upper).all(axis=0)
        bound = np.where(is_vertex, np.fmax(value, -np.inf), bound)

        boxes = narrowed(space, boxes._replace(bound=bound), slopes, number_slopes)
        if ellipsoid:
            (lower, upper), alive = ellipsoid.contract(boxes.numbers, number_slopes)
            boxes = boxes._replace(number_lower=lower, number_upper=upper, bound=np.where(alive, bound, -np.inf))
        still_open = self._drop_closed(boxes, is_point)
        new_pairs, new_numbers = space.polytopes.widths(boxes.lower, boxes.upper), boxes.number_widths()
        shrank = (new_pairs < 0.9 * pair_widths).any(axis=0) | (new_numbers < 0.7 * number_widths).any(axis=0)
        stuck = still_open & ~shrank
        parts = [boxes.take(still_open & shrank)]
        if stuck.any():
            spread = np.where(space.number_upper > space.number_lower, space.number_upper - space.number_lower, 1.0)
            doubts = (
                _doubt(free_slopes, new_pairs, new_pairs),
                _doubt(number_slopes, new_numbers, new_numbers / spread[:, at]),
            )
            parts += self._brancher.split(boxes.take(stuck), doubts[0][:, stuck], doubts[1][:, stuck])
        return [part for part in parts if len(part.problem)]


def _doubt(slopes: Span, widths: Floats, relative_widths: Floats) -> Floats:
    """How much a direction may add to the gap. Among unbounded slopes, the widest direction counts most."""
    doubt = (slopes[1] - slopes[0]) * widths
    return np.where(widths > 0, np.where(np.isfinite(doubt), doubt + 1e-300, 1e200 * relative_widths), 0.0)
