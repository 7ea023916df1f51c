"""Runs an evaluation over all that a query spans (x axis, α-levels, samples) and gathers it into bands."""

import time
from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from reliagui.analysis.audit import FAULT_WARNING, report
from reliagui.analysis.banding import Grid, banded
from reliagui.analysis.engine_cache import cached_engine
from reliagui.analysis.prepare import Prepared, dynamic_options, x_and_times
from reliagui.analysis.results import Band, Part
from reliagui.analysis.spot_checks import Evaluate, SpotChecks
from reliagui.analysis.tied_numbers import MOST_QUICK_NUMBERS, Extents, TiedNumbers, tied_numbers, unreached
from reliagui.analysis.validity import clipped_samples, valid_columns
from reliagui.bounds.columns import Columns
from reliagui.bounds.ellipsoid import sampled_extents
from reliagui.bounds.schedule import share_of_time
from reliagui.bounds.search import Extent
from reliagui.bounds.space import Space
from reliagui.engines.control import Control
from reliagui.engines.interface import Engine
from reliagui.engines.quality import Quality, weakest
from reliagui.model.errors import Problem
from reliagui.model.quantity import FUZZY_KINDS, RANGE_KINDS

FIRST_BAND_SECONDS = 0.08
_CELLS_PER_CHUNK = 1_500_000
_SAMPLES, _SLOW_SAMPLES, _FIRST_SAMPLES = 2000, 500, 100
_ELLIPSOID_SAMPLES = 10_000


class Study:
    def __init__(self, prepared: Prepared, control: Control, vary_components: bool = False) -> None:
        self.prepared, self.control, self.query = prepared, control, prepared.query
        control.check()
        self.sources = prepared.sources(control, vary_components)
        control.check()
        self.x, self.times = x_and_times(prepared.model, self.query)
        sweep = self.query.sweep
        columns = Columns(self.times, np.zeros(len(self.x)), {sweep.parameter: self.x} if sweep else {})
        self._valid, notices = valid_columns(prepared, columns)
        self.notices: list[Problem] = [*prepared.notices, *notices]
        self.columns = columns.take(self._valid if sweep or self.sources.timed else slice(1))
        """One for each valid x, or one for all if nothing moves."""
        self.can_tighten = False
        self._floors = {Quality.APPROXIMATE} if prepared.is_incomplete else set()
        self._module_parts: dict[str, Part] = {}
        self._sampled = [key for key, kind in self.sources.unknowns.items() if kind not in RANGE_KINDS]
        self._apply_joint_constraint()
        method = "diagram" if self.query.method == "interval-arithmetic" else self.query.method
        self.engine: Engine = cached_engine(prepared.structure, method, control, self.query.samples, self.query.seed)
        self.engine_quality = getattr(self.engine, "quality", Quality.EXACT)
        self.checks = SpotChecks(prepared, self.sources, control, self.engine_quality is Quality.EXACT)

    @property
    def parts(self) -> tuple[Part, ...]:
        static = Part(self.engine.name, self.prepared.targets, self.engine.detail, self.engine_quality)
        return (static, *self._module_parts.values())

    @property
    def is_sampled(self) -> bool:
        return bool(self._sampled)

    def note(self, *problems: Problem) -> None:
        self.notices += [problem for problem in problems if problem not in self.notices]

    def space(self, columns: Columns) -> Space:
        space = Space(self.sources, columns, self.prepared.likelihoods, dynamic_options(self.query), self.control)
        for name, found in space.modules.items():
            module, runs = space.rows[name].module, found.runs
            assert module is not None
            earlier = [self._module_parts[name].quality] if name in self._module_parts else []
            # Ranges of joint states, each on its own, allow more than the module can reach.
            is_loose = len(module.outputs) > 1 and np.any(found.upper - found.lower > 1e-9 * found.upper)
            quality = weakest([Quality.OUTER if is_loose else Quality.EXACT, *earlier, *(run.quality for run in runs)])
            self._module_parts[name] = Part(runs[0].method, tuple(module.outputs), runs[0].detail, quality)
            self.note(*(notice for run in runs for notice in run.notices))
            self.checks.module_efforts[name] = runs[0].effort
        if np.any(space.nominal_radius > 1 + 1e-9):
            message = "the stated nominal values lie outside the ellipsoid, so they are drawn in as far as its surface"
            self.note(Problem("warning", message))
        return space

    def bands(
        self, evaluate: Evaluate, deadline: float, columns: Columns | None = None, corners_first: bool = False
    ) -> dict[Any, Band]:
        """Along x, or along `columns` if given.

        With `corners_first`, a first band over a module's tied numbers comes from their corners alone.
        """
        base = columns or self.columns
        grid, spread = self._spread(base)
        nominals = self._run(evaluate, base, 0.0) if self._sampled else None
        extents, inner = self._extents(evaluate, spread, deadline, corners_first and not self.query.budget)
        # That a module gave outer bounds shows in each band's own gap.
        parts = {self.engine_quality, *self._floors, *(part.quality for part in self._module_parts.values())}
        floor = weakest([self.engine_quality, *(parts - {Quality.OUTER})])
        bounded = extents.keys() - inner if floor in (Quality.EXACT, Quality.OUTER) else ()
        if extents and (fault := self.checks.fault(evaluate, spread, grid.width - 1, extents, bounded)):
            report(fault)
            self.note(FAULT_WARNING)
            extents, inner = self.checks.reached(evaluate, spread, extents), set(extents)
        found = {}
        for key, extent in self.control.checking(extents.items()):
            self.can_tighten |= (key in inner or bool(extent.is_open().any())) and self.engine_quality is Quality.EXACT
            own_floor = weakest([floor, Quality.INNER]) if key in inner else floor
            found[key] = banded(
                extent, grid, own_floor, nominals[key].nominal if nominals else None, None if columns else self._valid
            )
            if found[key].quality is Quality.SIMULATED and self.engine_quality is Quality.EXACT:
                self._note_behind_samples(grid.samples, bool(extent.is_open().any()), key in inner)
        self.can_tighten |= Quality.INNER in parts
        return found

    def _extents(
        self, evaluate: Evaluate, columns: Columns, deadline: float, corners_alone: bool
    ) -> tuple[Extents, set[Hashable]]:
        """With the keys whose extents are only inner ones."""
        tied = [] if self._boxed else tied_numbers(self.sources)
        has_few_tied, tighten_until = 0 < len(tied) <= MOST_QUICK_NUMBERS, deadline if self.query.budget else None
        refiner = TiedNumbers(self.sources, tied, columns, partial(self._try, evaluate, deadline))
        if corners_alone and has_few_tied and (reached := refiner.reached(None)):
            return reached, set(reached)
        extents = self._run(evaluate, columns, 0.0 if has_few_tied else deadline)
        qualities = {part.quality for part in self._module_parts.values()}
        if tied and not qualities <= {Quality.EXACT, Quality.OUTER}:
            # Such ranges of the states are no bounds, and together they are not reached either.
            reached = refiner.reached(tighten_until) if Quality.INNER in qualities else {}
            return reached or unreached(extents), set(reached)
        if tied or self._boxed or Quality.OUTER in qualities:
            return refiner.refine(extents, tighten_until)
        return extents, set()

    def _note_behind_samples(self, samples: int, is_outer: bool, is_inner: bool) -> None:
        """The label `simulated` alone would hide these."""
        if is_inner or (samples and is_outer):
            effect = (
                "reached values only, so the band may be too narrow"
                if is_inner
                else "outer bounds, so the band is too wide"
            )
            self.note(Problem("note", f"the ranges within the samples are {effect}"))
        if samples == _FIRST_SAMPLES and not self.query.samples:
            self.note(Problem("note", f"these are first percentiles, from {samples} samples"))

    def _apply_joint_constraint(self) -> None:
        sources, query = self.sources, self.query
        self._boxed = []
        intervals = [key for key, kind in sources.unknowns.items() if kind == "interval"]
        if query.method == "sampled-ellipsoid":
            extents = sampled_extents(len(intervals), query.samples or _ELLIPSOID_SAMPLES, query.seed)
            ends = zip(intervals, np.repeat(np.reshape(extents, (-1, 1, 2)), len(self.columns), axis=1), strict=True)
            bound = {key: own for key, own in ends if key in sources.ellipsoid}
            self.columns = replace(self.columns, shrunk=bound)
            self.sources = sources.in_box()
        if query.method in ("sampled-ellipsoid", "interval-arithmetic"):
            self._floors.add(Quality.APPROXIMATE)
        if self.prepared.model.joint == "ellipsoid" and len(intervals) > 1:
            self._boxed = [key for key in intervals if key not in sources.ellipsoid]
            for owner in dict.fromkeys(place.owner for place, _ in self._boxed):
                message = (
                    "the ellipsoid cannot bind intervals under dynamic gates, or in a row that they may take past 1 "
                    "or that has no “rest”; they keep their box, so the band is an outer one"
                )
                self.note(Problem("warning", message, owner if owner in self.prepared.model.nodes else None))

    def _spread(self, base: Columns) -> tuple[Grid, Columns]:
        """Each column for each α-level and each sample."""
        query, sources = self.query, self.sources
        fuzzy = any(kind in FUZZY_KINDS for kind in sources.unknowns.values())
        samples = self._sample_count() if self._sampled else 1
        grid = Grid(query.alphas if fuzzy else (), samples if self._sampled else 0, len(base))
        alphas = np.array(grid.alphas or (0.0,))
        columns = base.take(np.tile(np.arange(len(base)), len(alphas) * samples))
        generator = np.random.default_rng(query.seed)
        # A Latin hypercube: each distribution is sampled once in each of `samples` equally likely strata.
        strata = {
            key: (generator.permutation(samples) + generator.uniform(1e-9, 1 - 1e-9, samples)) / samples
            for key in self._sampled
        }
        if strata:
            ends = base.take(np.full(samples, np.argmax(base.time)))
            self.note(*clipped_samples(sources, replace(ends, strata=strata)))
        sample = np.tile(np.repeat(np.arange(samples), len(base)), len(alphas))
        family = np.tile(np.arange(samples * len(base)), len(alphas))
        columns = replace(columns, alpha=np.repeat(alphas, samples * len(base)))
        return grid, replace(columns, strata=strata, sample=sample, family=family)

    def _sample_count(self) -> int:
        if self.query.samples:
            return self.query.samples
        if self.query.budget == 0:
            self.can_tighten = True
            return _FIRST_SAMPLES
        rows = self.sources.rows
        return _SLOW_SAMPLES if any(row.ranged or (row.module and row.is_sampled) for row in rows) else _SAMPLES

    def _run(self, evaluate: Evaluate, columns: Columns, deadline: float) -> Extents:
        size = max(256, _CELLS_PER_CHUNK // max(1, len(self.sources.varying)))
        starts = range(0, len(columns), size)
        pieces = []
        for done, start in enumerate(starts):
            self.control.report("Solving", done / len(starts))
            space = self.space(columns.take(slice(start, start + size)))
            pieces.append(evaluate(space, share_of_time(deadline, len(starts) - done)))
        if len(pieces) == 1:
            return dict(pieces[0])
        return {
            key: Extent(*map(np.concatenate, zip(*(piece[key] for piece in pieces), strict=True))) for key in pieces[0]
        }

    def _try(self, evaluate: Evaluate, deadline: float, columns: Columns) -> tuple[Extents, Quality]:
        """With the modules' weakest label in these columns. The study's parts take it only if that is `exact`."""
        parts, self._module_parts = self._module_parts, {}
        extents = self._run(evaluate, columns, share_of_time(deadline, 2))
        quality = weakest(part.quality for part in self._module_parts.values())
        if parts and quality is not Quality.EXACT:
            self._module_parts = parts
        return extents, quality


def deadline_of(budget: float) -> float:
    return time.monotonic() + max(budget, FIRST_BAND_SECONDS)
