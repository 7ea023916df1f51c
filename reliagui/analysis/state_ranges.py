"""The range of the probability that a node is in some of its states, given the evidence."""

from collections.abc import Sequence
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np

from reliagui.analysis.audit import Traits
from reliagui.analysis.evidence import EvidenceCheck
from reliagui.analysis.study import Study
from reliagui.bounds import logic
from reliagui.bounds.edges import EdgeValues, edge_values
from reliagui.bounds.enclosure import share
from reliagui.bounds.objective import Leaning, Objective
from reliagui.bounds.polytopes import Polytopes, summing_to_one
from reliagui.bounds.schedule import run_searches
from reliagui.bounds.search import Extent, Search, are_points, corner_cells, root_boxes
from reliagui.bounds.space import Space
from reliagui.engines.interface import Floats, Posteriors
from reliagui.engines.quality import Quality
from reliagui.model.errors import LimitError
from reliagui.model.nodes import RuleGate
from reliagui.model.rules import read_rules

_MOST_FIRST_SEARCHES = 150
_SAFE_TO_SUBTRACT = 0.9


class Outcome(NamedTuple):
    node: str
    states: tuple[int, ...]


class StateRanges:
    """An `Evaluate` for a study."""

    def __init__(self, study: Study, outcomes: Sequence[Outcome]) -> None:
        self._study = study
        self._model = study.prepared.structure.model
        self._outcomes = outcomes
        self.evidence = EvidenceCheck(study)
        self._relevant = cache(self._find_relevant)
        known = set(outcomes)
        self.traits = Traits({one: other for one in outcomes if (other := self._opposite(one)) in known})

    def __call__(self, space: Space, deadline: float) -> dict[Outcome, Extent]:
        study = self._study
        found = _for_every_column(space, study.engine.posteriors(space.inputs(space.centres), study.control))
        possible = self.evidence.possible(space, found.possible)
        nominal = {one: _total(found.nodes, one) for one in study.control.checking(self._outcomes)}
        if not possible.all():
            nominal = {one: np.where(possible, values, np.nan) for one, values in nominal.items()}
        if space.is_precise:
            return {one: _of_engine(nominal[one], one, found, found) for one in self._outcomes}
        if study.query.method == "interval-arithmetic":
            return self._by_interval_arithmetic(space, nominal)
        known = self._from_corners(space, nominal)
        rest = [one for one in study.control.checking(self._outcomes) if one not in known or known[one].is_open().any()]
        if study.engine_quality is not Quality.EXACT:
            if any(one not in known for one in rest):
                raise LimitError(f"these ranges need an exact engine, but the model is solved by {study.engine.name}")
            return known
        self.evidence.check_allowed_values(space, possible, deadline)
        if len(study.prepared.targets) > 1:
            known = self._from_envelopes(space, nominal, rest) | known
        return known | self._by_search(space, nominal, rest, known, deadline)

    def objective(self, outcome: Outcome) -> Objective:
        study, model = self._study, self._model
        polynomial = study.engine.polynomial(*outcome, study.control)
        observed = study.prepared.likelihoods
        groups = partial(logic.groups, model, (outcome.node, *observed))
        relevant = self._relevant(outcome.node)
        if not observed:
            return Objective(
                lambda read: read.probability(polynomial),
                leaning=self._leaning(outcome),
                relevant=relevant,
                groups=groups,
            )
        other = study.engine.polynomial(*self._opposite(outcome), study.control)
        return Objective(
            lambda read: share(read.probability(polynomial), read.probability(other)), relevant=relevant, groups=groups
        )

    def edges(self, space: Space, outcome: Outcome, deadline: float) -> EdgeValues:
        """Where the outcome is least and most likely, in a space of one column."""
        if space.is_precise:
            return edge_values(space, np.tile(space.nominal, 2), np.tile(space.number_nominal, 2))
        posteriors = self._study.engine.posteriors(space.inputs(space.nominal), self._study.control)
        search = self._search(space, outcome, _total(posteriors.nodes, outcome), None)
        search.run(deadline)
        return edge_values(space, search.best_cells, search.best_numbers)

    def _opposite(self, outcome: Outcome) -> Outcome:
        every = range(len(self._model.event(outcome.node).states))
        return Outcome(outcome.node, tuple(state for state in every if state not in outcome.states))

    def _side(self, outcome: Outcome) -> int:
        """1 for the node's failure, -1 for its success, else 0."""
        failed = self._model.event(outcome.node).failure_indices()
        return 1 if outcome.states == failed else -1 if self._opposite(outcome).states == failed else 0

    def _leaning(self, outcome: Outcome) -> Leaning:
        return logic.leaning(self._model, outcome.node, self._side(outcome))

    def _find_relevant(self, node: str) -> set[str]:
        likelihoods = self._study.prepared.likelihoods
        hard = {name for name, weights in likelihoods.items() if np.count_nonzero(weights) == 1}
        return logic.requisite(self._model, [node], hard, likelihoods.keys() - hard)

    @cached_property
    def _coherent(self) -> tuple[set[str], Leaning]:
        return logic.coherent(self._model)

    def _from_corners(self, space: Space, nominal: dict[Outcome, Floats]) -> dict[Outcome, Extent]:
        """Two evaluations bound every coherent node at once."""
        study, (coherent, leaning) = self._study, self._coherent
        outcomes = study.control.checking(self._outcomes)
        sides = {one: side for one in outcomes if one.node in coherent and (side := self._side(one))}
        if space.likelihoods or not sides:
            return {}
        boxes = root_boxes(space, leaning)
        is_reached = are_points(space, boxes).all()
        cells = corner_cells(space, boxes) if is_reached else _relaxed_corners(space, leaning)
        if cells is None:
            return {}
        ends = [study.engine.posteriors(space.inputs(half), study.control) for half in np.hsplit(cells, 2)]
        found = {
            one: _of_engine(nominal[one], one, *ends[::side]) for one, side in study.control.checking(sides.items())
        }
        if is_reached:
            return found
        return {
            one: extent._replace(inner_lower=nominal[one], inner_upper=nominal[one]) for one, extent in found.items()
        }

    def _from_envelopes(
        self, space: Space, nominal: dict[Outcome, Floats], outcomes: list[Outcome]
    ) -> dict[Outcome, Extent]:
        """Outer bounds on all targets from one pass, where the engine offers that."""
        envelopes = getattr(self._study.engine, "envelopes", None) if outcomes else None
        found = envelopes and envelopes(*map(space.inputs, space.cell_hull()), self._study.control)
        if not found:
            return {}
        ends = [{name: both[end] for name, both in found.items()} for end in (0, 1)]
        return {
            one: Extent(nominal[one], _total(ends[0], one), _total(ends[1], one), nominal[one], nominal[one])
            for one in outcomes
        }

    def _by_search(
        self,
        space: Space,
        nominal: dict[Outcome, Floats],
        outcomes: list[Outcome],
        known: dict[Outcome, Extent],
        deadline: float,
    ) -> dict[Outcome, Extent]:
        uncertain = set(space.owners)
        found, starters, fallbacks, opposites = {}, {}, dict(known), {}
        for one in sorted(outcomes, key=lambda one: np.nan_to_num(nominal[one]).max()):
            opposite = self._opposite(one)
            if not one.states or not opposite.states or uncertain.isdisjoint(self._relevant(one.node)):
                found[one] = Extent.exactly(nominal[one])
            elif opposite in starters and np.nan_to_num(nominal[opposite]).max() < _SAFE_TO_SUBTRACT:
                opposites[one] = opposite
            else:
                starters[one] = partial(self._search, space, one, nominal[one], known.get(one))
                if len(starters) > _MOST_FIRST_SEARCHES and one not in known:
                    fallbacks[one] = Extent(
                        nominal[one], nominal[one] * 0, nominal[one] * 0 + 1, nominal[one], nominal[one]
                    )
        found |= run_searches(starters, fallbacks, deadline, self._study.control)
        again = {}
        for one, opposite in opposites.items():
            other = found[opposite]
            found[one] = Extent(
                nominal[one], 1 - other.upper, 1 - other.lower, 1 - other.inner_upper, 1 - other.inner_lower
            )
            if np.any(other.inner_upper > _SAFE_TO_SUBTRACT):
                again[one] = partial(self._search, space, one, nominal[one], None)
        return found | run_searches(again, {}, deadline, self._study.control)

    def _search(self, space: Space, outcome: Outcome, nominal: Floats, known: Extent | None) -> Search:
        return Search(space, self.objective(outcome), nominal, known and (known.lower, known.upper))

    def _by_interval_arithmetic(self, space: Space, nominal: dict[Outcome, Floats]) -> dict[Outcome, Extent]:
        """Sums and products of intervals of 0 or more are those of their ends, in any order."""
        study = self._study
        ends = [space.inputs(cells) for cells in space.cell_hull()]

        @cache
        def joint(node: str, state: int) -> Floats:
            polynomial = study.engine.polynomial(node, (state,), study.control)
            return np.array([polynomial.value(end) for end in ends])

        def marginal(node: str, state: int) -> Floats:
            gate = self._model.event(node)
            others = [joint(node, other) for other in range(len(gate.states)) if other != state]
            if space.likelihoods:
                return joint(node, state) / (joint(node, state) + sum(others))[::-1]
            if isinstance(gate, RuleGate) and state == read_rules(self._model, gate).otherwise:
                return 1 - np.sum(others, axis=0)[::-1]
            return joint(node, state)

        with np.errstate(all="ignore"):
            totals = {
                one: sum((marginal(one.node, state) for state in one.states), np.zeros((2, 1))) for one in nominal
            }
        return {one: Extent.exactly(nominal[one], *np.clip(totals[one] + 0 * nominal[one], 0, 1)) for one in nominal}


def _for_every_column(space: Space, found: Posteriors) -> Posteriors:
    if len(space.widest) == len(space.columns):
        return found
    at = space.family
    bounds = found.bounds and {name: (lower[:, at], upper[:, at]) for name, (lower, upper) in found.bounds.items()}
    return Posteriors({name: states[:, at] for name, states in found.nodes.items()}, found.possible[at], bounds)


def _total(nodes: dict[str, Floats], outcome: Outcome) -> Floats:
    states = nodes[outcome.node]
    return np.minimum(
        states[outcome.states[0]] if len(outcome.states) == 1 else states[list(outcome.states)].sum(axis=0), 1.0
    )


def _of_engine(nominal: Floats, outcome: Outcome, least: Posteriors, most: Posteriors) -> Extent:
    if least.bounds and most.bounds:
        lower = _total({outcome.node: least.bounds[outcome.node][0]}, outcome)
        upper = _total({outcome.node: most.bounds[outcome.node][1]}, outcome)
        return Extent(nominal, lower, upper, nominal, nominal)
    if least is most:
        return Extent.exactly(nominal)
    return Extent.exactly(nominal, _total(least.nodes, outcome), _total(most.nodes, outcome))


def _relaxed_corners(space: Space, leaning: Leaning) -> Floats | None:
    """The corners as if coupled rows were free of each other."""
    if any(row.size > 2 for row in space.coupled):
        return None
    weights = np.zeros((len(space.nominal), 1))
    for row in (*space.free, *space.coupled):
        weights[row.cells, 0] = leaning.get(row.owner, 0.0)
    lower, upper = space.cell_hull()
    for row in space.coupled:
        lower[row.cells], upper[row.cells] = summing_to_one(lower[row.cells], upper[row.cells])
    rows = Polytopes([(row.start, row.size) for row in (*space.free, *space.coupled)])
    return np.concatenate([rows.vertex(lower, upper, side * weights) for side in (-1, 1)], axis=1)
