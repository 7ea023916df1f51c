"""Which component of a failed system to test next."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import NamedTuple, TypeAlias

import numpy as np

from reliagui.analysis import vikor
from reliagui.analysis.guesses import guess_notices, joined
from reliagui.analysis.importance import importance
from reliagui.analysis.query import Query
from reliagui.analysis.ranking import rank
from reliagui.analysis.results import Band, Importance, Part
from reliagui.analysis.solve import solve
from reliagui.engines.control import Control
from reliagui.engines.interface import Floats
from reliagui.engines.quality import Quality, weakest
from reliagui.model.errors import ModelError, Problem, SolveError
from reliagui.model.model import Model
from reliagui.model.nodes import COST_WORDS, Component
from reliagui.model.validation import quantity_range

Range: TypeAlias = tuple[float, float]

CRITERIA = ("DIF", "Birnbaum", "HIV")
WORD_COSTS: Mapping[str, Range] = dict(
    zip(COST_WORDS, ((0.1, 0.3), (0.3, 0.5), (0.5, 0.7), (0.7, 0.9), (0.9, 1.0)), strict=True)
)
DEFAULT_COST = "moderate"


class Suspect(NamedTuple):
    name: str
    rank: int
    dif: Range
    """P(it has failed | the system has failed, and the tests so far)."""
    birnbaum: Range
    cost: Range
    hiv: Range
    """DIF over cost."""
    s: Range
    r: Range
    q: Range
    """Less is better."""
    undecided_with: tuple[str, ...]
    """The suspects whose Q overlaps this one's."""


@dataclass(frozen=True)
class Diagnosis:
    target: str
    time: float
    suspects: tuple[Suspect, ...]
    """In the order of testing. Tested components are left out."""
    tested: Mapping[str, bool]
    """True for those found failed."""
    weights: tuple[Range, ...]
    """For each of `CRITERIA`."""
    quality: Quality
    """Of DIF and Birnbaum importance."""
    parts: tuple[Part, ...] = ()
    notices: tuple[Problem, ...] = ()


def diagnose(
    model: Model, query: Query, tested: Mapping[str, bool] = MappingProxyType({}), control: Control | None = None
) -> Diagnosis:
    """For the query's first target and time. `tested` is True for a component found failed, False for a good one."""
    targets = query.targets[:1] or model.top_nodes()[:1]
    if not targets:
        raise SolveError("the model has no top node to diagnose")
    (target,), time = targets, (query.times or (model.time.mission,))[0]
    query = replace(query, targets=targets, times=(time,), sweep=None, partial=False, top_as_rate=False)
    model = _after_tests(model, target, tested)
    notices = _check_failure(model, query, tested, control)
    dif, birnbaum = (importance(model, query, measure, control=control) for measure in ("diagnostic", "birnbaum"))
    names = [name for name in dif.components if name not in tested and _is_testable(model, name)]
    notices += [*dif.notices, *birnbaum.notices, *_cost_notices(model, names)]
    notices += guess_notices(model, [target, *names, *tested])
    difs, birnbaums = _ranges(dif, names), _ranges(birnbaum, names)
    costs = np.array([_cost(model, name) for name in names]).reshape(-1, 2)
    hivs = difs / costs[:, ::-1]
    suspects: tuple[Suspect, ...] = ()
    weights = _stated_weights(model, notices)
    if names:
        table = vikor.normalise(np.stack([difs, birnbaums, hivs], axis=1))
        if model.diagnosis.weighting == "entropy":
            weights = np.repeat(vikor.entropy_weights(table)[:, None], 2, axis=1)
        scores = vikor.scores(table, weights, model.diagnosis.compromise)
        suspects = _in_order(names, np.stack([difs, birnbaums, costs, hivs, *scores], axis=1))
    quality = weakest(measure.components[name].quality for measure in (dif, birnbaum) for name in names)
    return Diagnosis(target, time, suspects, dict(tested), _pairs(weights), quality, dif.parts, joined(notices))


def _pairs(ends: Floats) -> tuple[Range, ...]:
    return tuple((lower, upper) for lower, upper in ends.tolist())


def _in_order(names: list[str], columns: Floats) -> tuple[Suspect, ...]:
    rows = dict(zip(names, map(_pairs, columns), strict=True))
    suspects = []
    for one in rank({name: (-row[-1][1], -row[-1][0]) for name, row in rows.items()}, "possibility"):
        dif, birnbaum, cost, hiv, s, r, q = rows[one.name]
        suspects.append(Suspect(one.name, one.rank, dif, birnbaum, cost, hiv, s, r, q, one.undecided_with))
    return tuple(suspects)


def _after_tests(model: Model, target: str, tested: Mapping[str, bool]) -> Model:
    """The target's own evidence goes: the measures suppose its failure, and Birnbaum's would all be 0 with it."""
    evidence = {name: seen for name, seen in model.evidence.items() if name != target}
    for name, failed in tested.items():
        node = model.event(name)
        if name == target:
            raise SolveError(f"“{name}” is the failed system itself, not a part to test")
        allowed = [(index in node.failure_indices()) == failed for index in range(len(node.states))]
        evidence[name] = node.states[allowed.index(True)] if sum(allowed) == 1 else tuple(map(float, allowed))
    return model.replace(evidence=evidence)


def _check_failure(model: Model, query: Query, tested: Mapping[str, bool], control: Control | None) -> list[Problem]:
    (target,) = query.targets
    solved = solve(model, replace(query, budget=0.0), control)
    result = solved.nodes[target]
    if np.isnan(result.failure.upper[0]):
        raise SolveError(f"“{target}” has no value at {query.times[0]:g}: {'; '.join(map(str, solved.notices))}")
    if result.failure.upper[0] == 0:
        after = " with these test results" if tested else ""
        raise SolveError(f"“{target}” cannot have failed at {query.times[0]:g}{after}, so there is nothing to find")
    if result.success.upper[0] == 0 and any(tested.values()):
        return [Problem("note", "the faults found so far explain the failure; more tests only look for others", target)]
    return []


def _is_testable(model: Model, name: str) -> bool:
    node = model.nodes.get(name)
    return isinstance(node, Component) and node.role != "house" and not isinstance(model.evidence.get(name), str)


def _ranges(measure: Importance, names: list[str]) -> Floats:
    """A measure has no value for a component that cannot fail, or cannot work; it then counts as 0."""
    bands: list[Band] = [measure.components[name] for name in names]
    return np.nan_to_num(np.array([(band.lower[0], band.upper[0]) for band in bands]).reshape(-1, 2))


def _stated_cost(model: Model, name: str) -> float | str | None:
    node = model.nodes[name]
    return node.test_cost if isinstance(node, Component) else None


def _cost(model: Model, name: str) -> Range:
    cost = _stated_cost(model, name)
    if cost is None or cost in WORD_COSTS:
        return WORD_COSTS[str(cost or DEFAULT_COST)]
    lower, _, upper = quantity_range(model, cost)
    if not 0 < lower <= upper < np.inf:
        raise ModelError(f"{name}: the test cost must be more than 0")
    return lower, upper


def _cost_notices(model: Model, names: list[str]) -> list[Problem]:
    missing = [name for name in names if _stated_cost(model, name) is None]
    costs = [_cost(model, name) for name in names]
    notices = []
    if missing:
        which = ", ".join(missing) if len(missing) <= 5 else f"{len(missing)} components"
        notices.append(Problem("note", f"no test cost is given for {which}: “{DEFAULT_COST}” is used"))
    if any(upper > 1 for _, upper in costs) and any(cost in WORD_COSTS.values() for cost in costs):
        notices.append(Problem("warning", "costs in words run from 0.1 to 1, and are mixed here with larger numbers"))
    return notices


def _stated_weights(model: Model, notices: list[Problem]) -> Floats:
    settings = model.diagnosis
    if not 0 <= settings.compromise <= 1:
        raise ModelError("the compromise v of the diagnosis must be between 0 and 1")
    if settings.weighting != "own":
        return np.full((len(CRITERIA), 2), 1 / len(CRITERIA))
    if len(settings.weights) != len(CRITERIA):
        raise ModelError(f"the diagnosis needs a weight for each of {', '.join(CRITERIA)}")
    weights = np.array([quantity_range(model, weight)[::2] for weight in settings.weights], np.float64)
    least, most = weights.sum(axis=0)
    if not (np.all(weights[:, 0] >= 0) and np.all(weights[:, 0] <= weights[:, 1]) and 0 < most < np.inf):
        raise ModelError("the weights of the diagnosis must be 0 or more, lower end first, and not all 0")
    if least > 1 + 1e-9 or most < 1 - 1e-9:
        notices.append(Problem("note", "the weights cannot add up to 1 as they are given, so they were scaled"))
        return weights / ((least + most) / 2)
    return weights
