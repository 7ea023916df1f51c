"""Precise models that a study's ranges allow: chosen, solved, and held against its bands."""

from collections.abc import Callable, Collection, Hashable, Mapping
from typing import Any, TypeAlias

import numpy as np

from reliagui.analysis.audit import Audit, Traits
from reliagui.analysis.prepare import Prepared, dynamic_options
from reliagui.analysis.tied_numbers import Extents
from reliagui.bounds.columns import Columns
from reliagui.bounds.points import Points, seeded_positions, within_ellipsoid
from reliagui.bounds.search import Extent
from reliagui.bounds.sources import Sources
from reliagui.bounds.space import Space
from reliagui.engines.control import Control
from reliagui.engines.interface import Floats
from reliagui.model.errors import SolveError
from reliagui.model.quantity import RANGE_KINDS

Evaluate: TypeAlias = Callable[[Space, float], Mapping[Any, Extent]]
"""From a space and a deadline to an extent for each key. It may have `traits` for the audit."""

_FEWEST_POINTS, _MOST_POINTS, _AUDITED_COLUMNS = 3, 32, 4
_FIRST_EFFORT, _EFFORT = 3_000, 50_000
"""The microseconds that dynamic modules may add to the audit of a first band, and of a tightened one."""


class SpotChecks:
    def __init__(self, prepared: Prepared, sources: Sources, control: Control, has_exact_engine: bool) -> None:
        self._prepared, self._sources, self._control = prepared, sources, control
        self._has_exact_engine = has_exact_engine
        self.ranged = [key for key, kind in sources.unknowns.items() if kind in RANGE_KINDS]
        """The intervals and fuzzy numbers."""
        is_joined = prepared.model.joint == "ellipsoid"
        self._joined = {key for key, kind in sources.unknowns.items() if is_joined and kind == "interval"}
        self.module_efforts: dict[str, float] = {}
        """What one solve of each dynamic module costs, in microseconds."""

    def values(self, evaluate: Evaluate, columns: Columns, positions: Floats) -> dict[Any, Floats]:
        """The results of precise models, or nothing if they cannot be had exactly.

        `positions` [ranged number, column] run from 0 to 1 across the ranges.
        """
        held = dict(zip(self.ranged, within_ellipsoid(positions, self.ranged, self._joined), strict=True))
        likelihoods, options = self._prepared.likelihoods, dynamic_options(self._prepared.query)
        try:
            points = Points(self._sources, columns, held, likelihoods, options, self._control)
            return {key: one.nominal for key, one in evaluate(points, 0.0).items()} if points.is_exact else {}
        except SolveError:  # A limit that only these points pass is no reason to refuse the model.
            return {}

    def fault(
        self, evaluate: Evaluate, columns: Columns, widest: int, extents: Extents, bounded: Collection[Hashable]
    ) -> str | None:
        """What is wrong with the extents, if anything. `widest` is the last column of the widest band."""
        traits: Traits = getattr(evaluate, "traits", Traits())
        is_dynamic = bool(self.module_efforts)
        noise = (1e-6 if is_dynamic else 1e-12) if traits.subtracts else 1e-12 if is_dynamic else 1e-250
        audit = Audit(extents, [key for key in extents if key in bounded], noise)
        if (fault := audit.fault(traits.complements)) or not (bounded and (count := self._point_count())):
            return fault
        # Corners are tried in that column, and the points between them at some other columns too.
        at = np.full(count, widest)
        at[2::2] = np.resize(np.random.default_rng(0).integers(len(columns), size=_AUDITED_COLUMNS), len(at[2::2]))
        values = self.values(evaluate, columns.take(at), seeded_positions(len(self.ranged), count))
        return audit.missed(values, at) if values else None

    def reached(self, evaluate: Evaluate, columns: Columns, extents: Extents) -> Extents:
        """In place of extents that cannot be trusted: the nominal values, and those of the audit's points."""
        found = {key: Extent.exactly(one.nominal) for key, one in extents.items()}
        count = self._point_count()
        for position in seeded_positions(len(self.ranged), count).T if count else ():
            for key, values in self.values(evaluate, columns, np.tile(position[:, None], len(columns))).items():
                one = found[key]
                found[key] = Extent.exactly(one.nominal, np.fmin(one.lower, values), np.fmax(one.upper, values))
        return found

    def _point_count(self) -> int:
        """How many precise models the audit can afford; none if there is nothing to vary, or no exact answer."""
        effort = sum(self.module_efforts.values())
        if not self.ranged or effort == np.inf or not self._has_exact_engine:
            return 0
        allowed = _EFFORT if self._prepared.query.budget else _FIRST_EFFORT
        return int(np.clip(allowed / max(effort, 1), _FEWEST_POINTS, _MOST_POINTS))
