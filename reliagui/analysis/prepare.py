"""Checks a model for a query, and reduces it to the static structure that the engines take."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliagui.analysis.guesses import guess_notices, logic_inputs
from reliagui.analysis.query import METHODS, Query
from reliagui.bounds.sources import Sources
from reliagui.engines.control import Control
from reliagui.engines.dynamic.options import Options
from reliagui.engines.dynamic.split import Module, split
from reliagui.engines.interface import Floats, Structure
from reliagui.engines.structure import lay_out
from reliagui.model.common_cause import expand
from reliagui.model.errors import ModelError, Problem, SolveError
from reliagui.model.model import Model
from reliagui.model.nodes import Component, Dependency, Event
from reliagui.model.state_laws import Prior
from reliagui.model.validation import influenced, influences, problems

_MOST_ERRORS_SHOWN = 5
_MOST_EXPLAINED = 20


@dataclass(frozen=True, eq=False)
class Prepared:
    model: Model
    """What bears on the targets, as the user drew it."""
    static: Model
    """With common causes expanded, and a stand-in for each dynamic module."""
    modules: tuple[Module, ...]
    origins: dict[str, str]
    """For nodes that were made up on the way, the user's node that each stands for."""
    query: Query
    targets: tuple[str, ...]
    likelihoods: dict[str, Floats]
    assumed: dict[str, Component]
    """Components with hard evidence. In `static` they are simply in that state, which is the same and quicker."""
    notices: tuple[Problem, ...]
    is_incomplete: bool
    """An import left out something that could change the targets."""

    @cached_property
    def _layout(self) -> tuple[Structure, Floats]:
        return lay_out(self.static, self.targets, self.likelihoods)

    @property
    def structure(self) -> Structure:
        return self._layout[0]

    def sources(self, control: Control, vary_components: bool) -> Sources:
        query = self.query
        ellipsoid = self.model.joint == "ellipsoid" or query.method == "sampled-ellipsoid"
        return Sources(
            *self._layout, self.static.parameters, self.modules, query.swept, vary_components, ellipsoid, control
        )


def x_and_times(model: Model, query: Query) -> tuple[Floats, Floats]:
    """The x axis, and the time at each place along it."""
    times = np.array(query.times or (model.time.mission,), np.float64)
    if not query.sweep:
        return times, times
    return np.array(query.sweep.values, np.float64), np.full(len(query.sweep.values), times[0])


def dynamic_options(query: Query) -> Options:
    return Options(query.method, query.samples, query.seed, query.slice, query.constant_slice_probability, query.budget)


def targets_of(model: Model, query: Query) -> tuple[str, ...]:
    targets = tuple(dict.fromkeys(query.targets or model.top_nodes()))
    if not targets and not query.partial:
        raise ModelError("the model has no nodes yet")
    return targets


def state_indices(node: Event, states: Collection[str]) -> tuple[int, ...]:
    """The node's failure states unless some are given."""
    for state in states:
        if state not in node.states:
            raise ModelError(f"“{node.name}” has no state “{state}”; it has {', '.join(node.states)}")
    return tuple(at for at, state in enumerate(node.states) if state in states) or node.failure_indices()


def obstacles(model: Model, targets: Collection[str]) -> dict[str, str]:
    """For each target that cannot be solved, why."""
    errors = [problem for problem in problems(model) if problem.severity == "error"]
    found = {name: f"there is no node “{name}”" for name in targets if name not in model.nodes}
    found |= {
        name: f"“{name}” is a dependency, which has no states"
        for name in targets
        if isinstance(model.nodes.get(name), Dependency)
    }
    if not errors:
        return found
    general = [error for error in errors if error.node is None]
    hit = influenced(model, [error.node for error in errors if error.node])
    everywhere = bool(general) or not hit.isdisjoint(model.evidence)
    blocked = [name for name in targets if name not in found and (everywhere or name in hit)]
    for name in blocked[:_MOST_EXPLAINED]:
        bearing = influences(model, [name, *model.evidence])
        found[name] = _listed(general or [error for error in errors if error.node in bearing])
    return found | dict.fromkeys(blocked[_MOST_EXPLAINED:], "it rests on a node that has an error")


def _listed(errors: list[Problem]) -> str:
    more = len(errors) - _MOST_ERRORS_SHOWN
    return "; ".join(map(str, errors[:_MOST_ERRORS_SHOWN])) + (f"; and {more} more" if more > 0 else "")


def prepare(
    model: Model, query: Query, observe: Collection[str] = (), rewrite: Callable[[Model], Model] = lambda model: model
) -> Prepared:
    """`observe` are nodes to treat as if they had evidence, so that their states can be picked out later.

    `rewrite` may change the model once its common causes are expanded.
    """
    _check_query(model, query)
    targets = targets_of(model, query)
    # A common cause is no node of the user's model.
    drawn = [name for name in observe if name in model.nodes]
    if blocked := obstacles(model, (*targets, *drawn)):
        raise ModelError(next(iter(blocked.values())))
    notices = tuple(problem for problem in problems(model) if problem.severity != "note")
    wanted = tuple(dict.fromkeys((*targets, *model.evidence, *observe)))
    bearing = influences(model, wanted)
    whole = model
    model = model.replace(nodes={name: node for name, node in model.nodes.items() if name in bearing}, tops=targets)
    notices = (*guess_notices(model, [*(targets if query.top_as_rate else ()), *logic_inputs(model)]), *notices)
    parts = split(rewrite(expand(model)), wanted, dynamic_options(query), whole=whole)
    static = parts.static
    likelihoods, assumed = {}, {}
    for name in dict.fromkeys((*model.evidence, *observe)):
        node, seen = static.event(name), model.evidence.get(name)
        if isinstance(seen, str) and isinstance(node, Component) and node.law and name not in observe:
            assumed[name] = node
            static = static.with_nodes(node.replace(law=Prior(tuple(_likelihoods(node, seen)))))
        else:
            likelihoods[name] = np.array(_likelihoods(node, seen))
    incomplete = any(not one.affects or not bearing.isdisjoint(one.affects) for one in model.omissions)
    return Prepared(
        model, static, parts.modules, parts.origins, query, targets, likelihoods, assumed, notices, incomplete
    )


def _likelihoods(node: Event, seen: str | tuple[float, ...] | None) -> list[float]:
    if isinstance(seen, tuple):
        return [one / max(seen) for one in seen]
    return [float(seen in (None, state)) for state in node.states]


def _check_query(model: Model, query: Query) -> None:
    if query.method not in METHODS:
        raise SolveError(f"there is no method “{query.method}”; there are {', '.join(METHODS)}")
    if not all(0 <= time < math.inf for time in query.times):
        raise SolveError("a time must be a finite number, 0 or more")
    if query.samples is not None and query.samples < 2:
        raise SolveError("the number of samples must be at least 2")
    if not query.alphas or query.alphas[0] != 0 or query.alphas[-1] > 1 or np.any(np.diff(query.alphas) <= 0):
        raise SolveError("the α-levels must rise from 0 to at most 1")
    if query.sweep and query.sweep.parameter not in model.parameters:
        raise SolveError(f"there is no shared parameter “{query.sweep.parameter}” to sweep")
    if query.sweep and not (query.sweep.values and all(map(math.isfinite, query.sweep.values))):
        raise SolveError("a sweep needs finite values")
