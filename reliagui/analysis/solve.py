"""The probability of each state of some nodes, over time or a swept parameter."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from reliagui.analysis.banding import mapped
from reliagui.analysis.prepare import dynamic_options, obstacles, prepare, targets_of, x_and_times
from reliagui.analysis.query import Query
from reliagui.analysis.results import NodeResult, Part, Result
from reliagui.analysis.state_ranges import Outcome, StateRanges
from reliagui.analysis.study import Study, deadline_of
from reliagui.analysis.unavailability import unavailability_notes
from reliagui.bounds.schedule import share_of_time
from reliagui.engines.control import Control
from reliagui.engines.dynamic.split import target_groups
from reliagui.engines.interface import Floats
from reliagui.model.common_cause import expand
from reliagui.model.errors import ModelError, Problem, SolveError
from reliagui.model.model import Model
from reliagui.model.nodes import TWO_STATES, Event
from reliagui.model.validation import can_fail_in_time, first_fault_in_time, influenced, influences


def solve(model: Model, query: Query, control: Control | None = None) -> Result:
    """Raises ReliaError with the reason, or Cancelled."""
    control = control or Control()
    targets = targets_of(model, query)
    unsolved = obstacles(model, targets) if query.partial else {}
    waiting = [name for name in targets if name not in unsolved]
    x, times = x_and_times(model, query)
    nodes: dict[str, NodeResult] = {}
    parts: list[Part] = []
    notices: list[Problem] = []
    can_tighten = False
    deadline = deadline_of(query.budget)
    control.check()
    groups = _groups(model, query, waiting, times, control)
    for done, group in enumerate(control.checking(groups)):
        try:
            study = Study(prepare(model, replace(query, targets=group)), control)
            nodes |= _solve_batch(study, share_of_time(deadline, len(groups) - done))
        except SolveError as error:
            if not query.partial:
                raise
            unsolved |= dict.fromkeys(group, str(error))
            continue
        parts += study.parts
        notices += study.notices
        can_tighten |= study.can_tighten
    if query.top_as_rate:
        nodes = {name: _as_rate(model.event(name), result, times) for name, result in nodes.items()}
        notices.append(Problem("note", "each failure probability is read as a constant rate λ, giving 1 − exp(−λt)"))
    ordered = {name: nodes[name] for name in targets if name in nodes}
    if not query.partial:
        notices += unavailability_notes(model, query, ordered)
    return Result(x, times, ordered, tuple(dict.fromkeys(parts)), tuple(dict.fromkeys(notices)), unsolved, can_tighten)


def _groups(model: Model, query: Query, targets: list[str], times: Floats, control: Control) -> list[tuple[str, ...]]:
    """Targets that are solved together. A law that overflows ends only the curves that rest on it."""
    if len(targets) < 2:
        return [tuple(targets)] if targets else []
    if blocked := obstacles(model, targets):
        raise ModelError(next(iter(blocked.values())))
    control.check()
    bearing = influences(model, [*targets, *model.evidence])
    whole = model
    model = model.replace(nodes={name: node for name, node in model.nodes.items() if name in bearing})
    ending = [
        name for name, node in model.nodes.items() if can_fail_in_time(node) and first_fault_in_time(model, node, times)
    ]
    ended = [influenced(model, [name]) for name in ending]
    by_ends = defaultdict(list)
    for name in control.checking(targets):
        by_ends[tuple(name in hit for hit in ended)].append(name)
    expanded, options = expand(model), dynamic_options(query)
    return [
        group
        for own in by_ends.values()
        for group in target_groups(expanded, own, list(model.evidence), options, whole=whole)
    ]


def _solve_batch(study: Study, deadline: float) -> dict[str, NodeResult]:
    wanted = {}
    for name in study.control.checking(study.prepared.targets):
        node = study.prepared.model.event(name)
        failed, every = node.failure_indices(), range(len(node.states))
        sets = [*((state,) for state in every), failed, tuple(state for state in every if state not in failed)]
        wanted[name] = node.states, [Outcome(name, states) for states in sets]
    ranges = StateRanges(study, list(dict.fromkeys(one for _, outcomes in wanted.values() for one in outcomes)))
    bands = study.bands(ranges, deadline)
    ranges.evidence.finish()
    return {
        name: NodeResult(
            dict(zip(states, map(bands.__getitem__, outcomes), strict=False)), *map(bands.__getitem__, outcomes[-2:])
        )
        for name, (states, outcomes) in study.control.checking(wanted.items())
    }


def _as_rate(node: Event, result: NodeResult, times: Floats) -> NodeResult:
    failure = mapped(result.failure, True, lambda rate: -np.expm1(-rate * times))
    success = mapped(result.failure, False, lambda rate: np.exp(-rate * times))
    names = node.states if len(node.states) == 2 and node.failure_indices() == (1,) else TWO_STATES
    return NodeResult(dict(zip(names, (success, failure), strict=True)), failure, success)
