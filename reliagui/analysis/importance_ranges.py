"""The ranges of one measure for several components of one study."""

from collections.abc import Mapping, Sequence
from functools import cache, cached_property, partial
from typing import Any

import numpy as np

from reliagui.analysis import measures
from reliagui.analysis.audit import Traits
from reliagui.analysis.evidence import EvidenceCheck
from reliagui.analysis.measures import Subject
from reliagui.analysis.prepare import Prepared
from reliagui.analysis.study import Study
from reliagui.bounds import logic, spans
from reliagui.bounds.enclosure import Enclosure
from reliagui.bounds.objective import Objective, Reader
from reliagui.bounds.schedule import run_searches
from reliagui.bounds.search import Extent, Search
from reliagui.bounds.space import Space
from reliagui.bounds.spans import Span
from reliagui.engines.interface import DiagramExtras, Floats, Inputs, Polynomial
from reliagui.model.graph import inputs_first
from reliagui.model.laws import Fixed
from reliagui.model.nodes import Component


class _AllAtOnce(Reader):
    """Serves every component from the same reverse passes."""

    def __init__(self, space: Space) -> None:
        super().__init__(space, spans.point(space.centres))
        self._passes: dict[Any, Floats] = {}

    def probability(self, polynomial: Polynomial, node: str | None = None, state: int = 0) -> Any:
        if node is None or node in self.space.likelihoods:
            return super().probability(polynomial, node, state)
        row = self.space.rows[node]
        if isinstance(polynomial, DiagramExtras):
            return self._pass(polynomial, "conditionals")[row.start + state]
        slopes, whole = self._pass(polynomial, "slopes")[row.cells], super().probability(polynomial)
        found = whole + (self.cells[0][row.cells] * (slopes[state] - slopes)).sum(axis=0)
        # Too many digits cancel where the state nearly rules the top out.
        return super().probability(polynomial, node, state) if np.any(found < 1e-4 * whole) else found

    def gain(self, polynomial: Polynomial, component: str, state: int, first: int) -> Any:
        slopes = self._pass(polynomial, "slopes")[self.space.rows[component].cells]
        return slopes[state] - slopes[first]

    def _pass(self, polynomial: Polynomial, name: str) -> Floats:
        if (polynomial, name) not in self._passes:
            self._passes[polynomial, name] = getattr(polynomial, name)(self.space.inputs(self.cells[0]))
        return self._passes[polynomial, name]


class ImportanceRanges:
    """An `Evaluate` for a study. Its keys are names; for the measure "given", (name, state or None)."""

    traits = Traits(subtracts=True)

    def __init__(self, study: Study, measure: str, states: tuple[int, ...], names: Sequence[str]) -> None:
        self._study, self._measure, self._states = study, measure, states
        prepared = study.prepared
        self._model, self._target = prepared.structure.model, prepared.targets[0]
        self.evidence = EvidenceCheck(study)
        target = self._model.event(self._target)
        others = tuple(state for state in range(len(target.states)) if state not in states)
        top = study.engine.polynomial(self._target, states, study.control)
        other = study.engine.polynomial(self._target, others, study.control) if prepared.likelihoods else None
        is_failure = states == target.failure_indices() and not prepared.likelihoods
        self._leaning = logic.leaning(self._model, self._target) if is_failure else {}
        self._subjects = {name: self._subject(name, top, other) for name in names}

    @property
    def without_cut_sets(self) -> list[str]:
        return [name for name, one in self._subjects.items() if one.cut_sets is None]

    def _is_coherent(self, name: str) -> bool:
        """Two failures that both rise with independent events go together (Harris's inequality)."""
        prepared = self._study.prepared
        if name not in prepared.likelihoods:
            return max(self._leaning.get(name, [0.0])) > 0
        is_failure = self._states == self._model.event(self._target).failure_indices()
        return is_failure and not prepared.model.evidence and {name, self._target} <= logic.coherent(self._model)[0]

    def _subject(self, name: str, top: Polynomial, other: Polynomial | None) -> Subject:
        study = self._study
        is_row = name not in study.prepared.likelihoods
        union = getattr(study.engine, "cut_set_union", None) if other is None else None
        cut_sets = union and partial(union, self._target, self._states, name, study.control, self._constants)
        return Subject(
            self._model.event(name),
            is_row,
            self._is_coherent(name),
            top,
            other,
            cut_sets and cache(cut_sets),
        )

    @cached_property
    def _constants(self) -> dict[str, int]:
        return constant_states(self._study.prepared)

    def __call__(self, space: Space, deadline: float) -> Mapping[Any, Extent]:
        possible = np.ones(len(space.columns), bool)
        if self._study.prepared.model.evidence:
            possible = self._study.engine.posteriors(space.inputs(space.nominal), space.control).possible
        possible = self.evidence.possible(space, possible)
        self.evidence.check_allowed_values(space, possible, deadline)
        blank = np.where(possible, 0.0, np.nan)
        objectives, read = self._objectives, _AllAtOnce(space)
        with np.errstate(all="ignore"):
            nominal = {
                key: np.clip(one.formula(read), *one.limits)[space.family] + blank
                for key, one in space.control.checking(objectives.items())
            }
            if space.is_precise:
                return {key: Extent.exactly(values) for key, values in nominal.items()}
            first = self._first_bounds(space, nominal)
        starters = {
            key: partial(Search, space, objectives[key], nominal[key], first[key][1:3] if key in first else None)
            for key in sorted(nominal, key=lambda key: -np.abs(np.nan_to_num(nominal[key][-1])))
            if key not in first or first[key].is_open().any()
        }
        if self._study.query.budget == 0:
            starters = {key: start for key, start in starters.items() if key not in first}
        return first | run_searches(starters, first, deadline, space.control)

    @cached_property
    def _objectives(self) -> dict[Any, Objective]:
        found: dict[Any, Objective] = {}
        observed = self._study.prepared.likelihoods
        behind_evidence = set(inputs_first(self._model, observed))
        for name, one in self._subjects.items():
            groups = partial(logic.groups, self._model, (self._target, name, *observed))
            if self._measure == "given":
                for state in (None, *one.states):
                    found[name, state] = Objective(partial(one.chance, state=state), groups=groups)
                continue
            found[name] = Objective(
                partial(measures.FORMULAS[self._measure], one),
                measures.limits(self._measure, one),
                curved=() if self._measure == "diagnostic" else behind_evidence,
                # Cut sets tell the members of a group apart, so a group is more than its probability.
                groups=tuple if one.cut_sets and self._measure == "fussell-vesely" else groups,
            )
        return found

    def _first_bounds(self, space: Space, nominal: Mapping[Any, Floats]) -> dict[Any, Extent]:
        subjects = list(self._subjects.values())
        if not subjects or subjects[0].other is not None or self._measure == "given":
            return {}
        hull = tuple(end[:, space.widest] for end in space.cell_hull())
        ends = list(map(space.inputs, hull))
        top, gains = _value_and_gains(space, subjects[0].top, *ends)
        found = {}
        for name, one in self._subjects.items():
            space.control.check()
            cells = range(space.rows[name].start, space.rows[name].start + len(one.states))
            parts = ([Enclosure((span[0][cell], span[1][cell])) for cell in cells] for span in (hull, gains))
            if self._measure == "fussell-vesely" and one.cut_sets:
                union = _value_and_gains(space, one.cut_sets(), *ends)[0]
                bounds = Enclosure(union) / Enclosure(top)
            else:
                bounds = measures.first_bounds(self._measure, one, Enclosure(top), *parts)
            least, most = self._objectives[name].limits
            lower, upper = np.fmax(bounds.value[0], least)[space.family], np.fmin(bounds.value[1], most)[space.family]
            found[name] = Extent(nominal[name], lower, np.maximum(upper, least), nominal[name], nominal[name])
        return found


def _value_and_gains(space: Space, polynomial: Polynomial, lower: Inputs, upper: Inputs) -> tuple[Span, Span]:
    """Bounds on the value, and on each cell's gain over its row's first."""
    if isinstance(polynomial, DiagramExtras):
        return polynomial.enclose(lower, upper)
    (least, gentle), (most, steep) = polynomial.gradient(lower), polynomial.gradient(upper)
    first = np.repeat([row.start for row in space.sources.rows], [row.size for row in space.sources.rows])
    return (least, np.minimum(most, 1.0)), (gentle - steep[first], steep - gentle[first])


def constant_states(prepared: Prepared) -> dict[str, int]:
    """House events and components with hard evidence are settings, not members of cut sets."""
    found = {}
    for name, node in prepared.structure.model.nodes.items():
        if name in prepared.assumed:
            found[name] = prepared.assumed[name].states.index(str(prepared.model.evidence[name]))
        elif isinstance(node, Component) and node.role == "house" and node.law in (Fixed(0.0), Fixed(1.0)):
            found[name] = int(node.law == Fixed(1.0))
    return found
