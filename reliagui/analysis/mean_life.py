"""Mean time to failure: the area under the reliability curve."""

import math
import time
from dataclasses import replace
from itertools import product

import numpy as np

from reliagui.analysis.banding import simpson_weights
from reliagui.analysis.prepare import Prepared, prepare, targets_of
from reliagui.analysis.query import Query
from reliagui.analysis.results import Band, MeanLife
from reliagui.analysis.state_ranges import Outcome, StateRanges
from reliagui.analysis.study import Study, deadline_of
from reliagui.bounds.points import seeded_positions
from reliagui.bounds.schedule import share_of_time
from reliagui.bounds.search import TOLERANCE
from reliagui.engines.control import Control
from reliagui.engines.interface import Floats
from reliagui.engines.quality import Quality, weakest
from reliagui.model.dynamic_inputs import COHERENT
from reliagui.model.errors import SolveError
from reliagui.model.model import Model
from reliagui.model.nodes import CommonCause, Component, Gate
from reliagui.model.state_laws import Competing, Observed, Prior, Transitions

_DECADES = ((-40, 80),)
_DYNAMIC_DECADES = ((-12, 15), (-25, 30))
_NEGLIGIBLE, _NOISE = 1e-10, 1e-12
_LEAST_STEPS, _STEPS_PER_DECADE = 1024, 48
_QUADRATURE_ERROR = 1e-5
_QUICKLY_CHECKED = 200
_FIRST_POINTS, _STEPS = 6, (0.25, 0.1, 0.03, 0.01, 0.003, 0.001)


def mean_life(model: Model, query: Query, control: Control | None = None) -> MeanLife:
    """Of the query's first target."""
    control = control or Control()
    target = targets_of(model, replace(query, partial=False))[0]
    query = replace(query, targets=(target,), times=(), sweep=None, alphas=(0.0,))
    prepared = prepare(model, query)
    _check(prepared)
    deadline = deadline_of(query.budget)
    probes, rough = _survey(model, query, bool(prepared.modules), control)
    # A dynamic engine's reliability ends in rounding noise, not in 0.
    noise = _NEGLIGIBLE if prepared.modules else 0.0
    lasts = [_is_level(own) and own[-1] > noise for own in (rough.lower, rough.nominal, rough.upper)]
    if all(lasts):
        quality = Quality.EXACT if rough.quality is Quality.OUTER else rough.quality
        return MeanLife(math.inf, math.inf, math.inf, quality, prepared.notices)
    ending = [own for own, goes_on in zip((rough.lower, rough.nominal, rough.upper), lasts, strict=True) if not goes_on]
    curve = _Curve(model, query, _grid(probes, ending, noise), control)
    band = curve.band(share_of_time(deadline, 2))
    if np.any(np.diff(band.nominal) > 1e-9) and band.quality is not Quality.SIMULATED:
        raise SolveError(f"“{target}” can stop being failed, so it has no mean time to failure")
    curves = zip((band.lower, band.nominal, band.upper), lasts, strict=True)
    areas = [math.inf if goes_on else _area(curve.times, own) for own, goes_on in curves]
    coarse = _area(curve.times[::2], band.nominal[::2])
    qualities = [band.quality, rough.quality] if math.isinf(areas[2]) else [band.quality]
    if band.percentiles or (math.isfinite(areas[1]) and abs(coarse - areas[1]) > _QUADRATURE_ERROR * areas[1]):
        qualities.append(Quality.APPROXIMATE)
    elif areas[0] < areas[2] and band.quality in (Quality.EXACT, Quality.OUTER, Quality.INNER):
        # The edges of the band may each follow different values at different times. Their areas are then not reached.
        if band.quality is Quality.INNER:
            least, most = curve.reached_areas(band, areas[1], deadline)
            areas = [least, areas[1], areas[2] if math.isinf(areas[2]) else most]
        else:
            qualities[0] = Quality.EXACT if curve.reaches(band, areas[::2], deadline) else Quality.OUTER
    return MeanLife(areas[0], areas[1], areas[2], weakest(qualities), tuple(curve.study.notices))


class _Curve:
    def __init__(self, model: Model, query: Query, times: Floats, control: Control) -> None:
        self.times = times
        self.study = Study(prepare(model, replace(query, times=tuple(times))), control)
        node = model.event(query.targets[0])
        self._outcome = Outcome(node.name, tuple(sorted(set(range(len(node.states))) - set(node.failure_indices()))))
        self._ranges = StateRanges(self.study, [self._outcome])

    def band(self, deadline: float) -> Band:
        return self.study.bands(self._ranges, deadline)[self._outcome]

    def reaches(self, band: Band, areas: list[float], deadline: float) -> bool:
        """Whether the values that make the band widest give the least and the most area too."""
        if len(self.study.checks.ranged) > _QUICKLY_CHECKED and time.monotonic() > deadline:
            return False
        reached = map(self._area_at, self._edge_positions(band, deadline).T)
        return all(
            math.isinf(area) or abs(own - area) <= TOLERANCE * area for own, area in zip(reached, areas, strict=True)
        )

    def reached_areas(self, band: Band, nominal: float, deadline: float) -> tuple[float, float]:
        """The least and the most that some values give, by a compass search from the best of a few."""
        count = len(self.study.checks.ranged)
        points = np.hstack((self._edge_positions(band, deadline), seeded_positions(count, _FIRST_POINTS))).T
        tried = {tuple(point): self._area_at(point) for point in points}

        def best(sign: int) -> Floats:
            return np.array(max(tried, key=lambda point: np.nan_to_num(sign * tried[point], nan=-np.inf)))

        for step, sign in product(_STEPS, (-1, 1)):
            start = np.full(count, np.nan)
            while time.monotonic() < deadline and not np.array_equal(start, start := best(sign)):
                for move in np.concatenate((np.eye(count), -np.eye(count))) * step:
                    point = np.clip(best(sign) + move, 0.0, 1.0).round(9)
                    if tuple(point) not in tried and time.monotonic() < deadline:
                        tried[tuple(point)] = self._area_at(point)
        areas = [nominal, *tried.values()]
        return float(np.nanmin(areas)), float(np.nanmax(areas))

    def _edge_positions(self, band: Band, deadline: float) -> Floats:
        """[ranged number, edge], at the time that adds most to the width of the area."""
        study = self.study
        middle = int(np.argmax((band.upper - band.lower) * self.times)) if len(study.columns) > 1 else 0
        edges = self._ranges.edges(study.space(study.columns.take([middle])), self._outcome, deadline)
        return np.array([edges.positions[key] for key in study.checks.ranged]).reshape(-1, 2)

    def _area_at(self, position: Floats) -> float:
        """Of one precise model; NaN if it is not solved exactly, or outlasts the times."""
        columns = self.study.columns
        found = self.study.checks.values(self._ranges, columns, np.tile(position[:, None], len(columns)))
        reliability = np.broadcast_to(found.get(self._outcome, np.nan), self.times.shape)
        area = _area(self.times, reliability)
        return area if reliability[-1] * self.times[-1] <= _QUADRATURE_ERROR * area else math.nan


def _survey(model: Model, query: Query, is_dynamic: bool, control: Control) -> tuple[Floats, Band]:
    """The reliability at each power of ten, from before it starts to fall until it is level or negligible."""
    for first, last in _DYNAMIC_DECADES if is_dynamic else _DECADES:
        probes = model.time.mission * 10.0 ** np.arange(first, last + 1)
        rough = _Curve(model, replace(query, budget=0.0), probes, control).band(0.0)
        curves = (rough.lower, rough.nominal, rough.upper)
        is_spent = [own[-1] * probes[-1] <= _NEGLIGIBLE * np.max(own * probes) for own in curves]
        has_ended = all(
            spent or _is_level(own) or (is_dynamic and own[-1] < _NOISE)
            for own, spent in zip(curves, is_spent, strict=True)
        )
        has_started = all(own[0] * probes[0] <= _NEGLIGIBLE**0.5 * np.max(own * probes) for own in curves)
        if has_ended and has_started:
            return probes, rough
    raise SolveError(f"the life of “{query.targets[0]}” spans too many powers of ten for its mean to be found")


def _is_level(reliability: Floats) -> bool:
    return bool(reliability[-2] - reliability[-1] <= 1e-12 * reliability[-1])


def _grid(probes: Floats, curves: list[Floats], noise: float) -> Floats:
    """Evenly spaced in the logarithm, from before anything has changed until nothing is left that counts."""
    masses = [np.where(own > min(noise, 10 * own[-1]), own * probes, 0.0) for own in curves]
    counts = np.flatnonzero(np.max([own > _NEGLIGIBLE * own.max() for own in masses], axis=0))
    changed = np.flatnonzero(np.max([own < own[0] * (1 - 1e-7) for own in curves], axis=0))
    # The area before a time is at most that time.
    too_early = int(np.searchsorted(probes, 1e-8 * min(own.max() for own in masses)))
    first = max(int(changed[0]) if len(changed) else 0, too_early, 1) - 1
    last = min(max(counts[-1] if len(counts) else 0, first) + 1, len(probes) - 1)
    return np.geomspace(probes[first], probes[last], 1 + max(_LEAST_STEPS, _STEPS_PER_DECADE * (last - first)))


def _area(times: Floats, reliability: Floats) -> float:
    """Simpson's rule in the logarithm of time."""
    weights = simpson_weights(len(times)) / 3
    return float(times[0] * reliability[0] + math.log(times[1] / times[0]) * (weights * times * reliability).sum())


def _check(prepared: Prepared) -> None:
    model, target = prepared.model, prepared.targets[0]
    refusal = f"“{target}” has no mean time to failure"
    if model.evidence:
        raise SolveError(f"{refusal} under evidence, which holds for one time only")
    if prepared.query.method == "evidential":
        raise SolveError("the mean time to failure is not offered with time slices")
    for node in model.nodes.values():
        if isinstance(node, Gate) and node.op not in COHERENT:
            raise SolveError(f"{refusal}: with the NOT logic of “{node.name}”, a failure need not last")
        if isinstance(node, CommonCause):
            raise SolveError(f"{refusal}: the common-cause shares of “{node.name}” hold only while failures are rare")
        if isinstance(node, Component) and not _only_degrades(node):
            assert node.law is not None
            raise SolveError(f"{refusal}: the law of “{node.name}” ({node.law.TITLE}) is not that of a lifetime")


def _only_degrades(component: Component) -> bool:
    law, position = component.law, component.states.index
    if isinstance(law, Transitions):
        return all(position(rate.source) < position(rate.target) for rate in law.rates)
    return isinstance(law, Competing | Prior | Observed) or (law is not None and law.LIFETIME)
