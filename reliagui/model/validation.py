"""Lists all that is wrong or doubtful in a model."""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from reliagui.model.corners import corner_values
from reliagui.model.dynamic_checks import dynamic_links, dynamic_problems
from reliagui.model.errors import Problem
from reliagui.model.experts import outside_every_opinion
from reliagui.model.graph import CycleError, inputs_first, reachable
from reliagui.model.laws import Experts, Formula, Points
from reliagui.model.model import Model, Parameter, TimeAxis
from reliagui.model.nodes import (
    CommonCause,
    Component,
    Dependency,
    DynamicGate,
    Event,
    Gate,
    Node,
    NoisyGate,
    Row,
    Table,
)
from reliagui.model.quantity import REST, Domain, Quantity, Slot
from reliagui.model.quantity_parser import is_placeholder
from reliagui.model.reach_checks import reach_problems
from reliagui.model.row_ranges import RowRanges
from reliagui.model.shape_checks import shape_fault
from reliagui.model.state_laws import Modes, PerState, Prior
from reliagui.model.tables import input_sizes, rule_grid
from reliagui.model.value_checks import ValueChecker, has_text, row_name

_TIME_STEPS = 256
_MOST_NAMED = 20
_MOST_ROWS_NAMED = 3
_RARE = 0.1
_SMALL_TABLE = 10_000


class _LastCheck:
    """An edit leaves most nodes as they were, so their problems are kept from the last check."""

    settings: object = None
    nodes: dict[str, tuple[Node, tuple[Node | None, ...], list[Problem]]] = {}  # noqa: RUF012 (replaced whole)
    whole: tuple[Model | None, list[Problem]] = (None, [])


_last = _LastCheck()


def problems(model: Model) -> list[Problem]:
    """Errors first."""
    global _last
    last = _last
    if last.whole[0] is model:
        return list(last.whole[1])
    now = _LastCheck()
    now.settings, now.nodes = (model.parameters, model.time), {}
    known = last.nodes if last.settings == now.settings else {}
    checker = ValueChecker(model.parameters)
    found = list(_model_problems(model))
    for name, node in model.nodes.items():
        inputs = tuple(map(model.nodes.get, node.inputs))
        entry = known.get(name)
        if not (entry and entry[0] is node and entry[1] == inputs):
            entry = (node, inputs, list(_node_problems(model, node, checker)))
        now.nodes[name] = entry
        found += entry[2]
    found += _graph_problems(model)
    found.sort(key=lambda problem: ("error", "warning", "note").index(problem.severity))
    now.whole = (model, found)
    if len(model.nodes) > 1:  # The preview of one law must not make a large model be checked anew.
        _last = now
    return list(found)


def quantity_fault(model: Model, slot: Slot) -> str | None:
    """Why a value cannot stand in a slot. One that is wrong only later in time is accepted, and flagged."""
    if slot.quantity == REST:
        return None if slot.domain is Domain.PROBABILITY else f"“{REST}” belongs in a row of probabilities"
    return next((fault.cause for fault in ValueChecker(model.parameters).slot_faults(slot)), None)


def row_fault(model: Model, row: Row) -> str | None:
    return next((fault.cause for fault in ValueChecker(model.parameters).row_faults(row)), None)


def row_doubt(model: Model, row: Row, states: tuple[str, ...]) -> str:
    """For a valid row whose sum leaves little or nothing of a cell's range."""
    if not has_text([row]) or len(row) != len(states) or row_fault(model, row):
        return ""
    return RowRanges(model.parameters).doubt(row, states)


def quantity_range(model: Model, quantity: Quantity, time: float = 0.0) -> tuple[float, float, float]:
    """Lower, nominal and upper; a distribution stands at its mean. Raises ModelError."""
    (values,), _ = corner_values(model.parameters, [quantity], time)
    return float(values.min()), float(values[0, 0]), float(values.max())


def can_fail_in_time(node: Node) -> bool:
    """Whether its law can be valid at one time and not at another."""
    return isinstance(node, Component) and isinstance(node.law, Formula | PerState)


def first_fault_in_time(model: Model, node: Node, asked: Any) -> tuple[float, Problem] | None:
    """When a law stops being valid, up to the last of the times asked, with a warning that says so."""
    return _first_fault(node, tuple(model.parameters.values()), model.time, np.asarray(asked, np.float64).tobytes())


@lru_cache(maxsize=4096)
def _first_fault(
    node: Node, parameters: tuple[Parameter, ...], axis: TimeAxis, packed_times: bytes
) -> tuple[float, Problem] | None:
    asked = np.frombuffer(packed_times)
    times = np.union1d(np.linspace(0.0, np.max(asked), _TIME_STEPS), asked)
    found = None
    for _ in range(3):
        faults = ValueChecker({one.name: one for one in parameters}, times).node_faults(node)
        firsts = [(int(np.argmax(np.broadcast_to(fault.where, times.shape))), fault.cause) for fault in faults]
        if not firsts:
            break
        index, cause = min(firsts)
        moment = axis.moment(float(f"{times[index]:.4g}"))
        found = float(times[index]), Problem("warning", f"{cause} from {moment}, so results end there", node.name)
        times = np.linspace(times[max(index - 1, 0)], times[index], _TIME_STEPS)
    return found


def _model_problems(model: Model) -> Iterator[Problem]:
    if not 0 < model.time.mission < math.inf:
        yield Problem("error", "the mission time must be more than 0")
    checker = ValueChecker(model.parameters)
    for name, parameter in model.parameters.items():
        for fault in checker.slot_faults(Slot(name, parameter.value, Domain.REAL, timed=True)):
            yield Problem("warning", fault.cause, parameter=name)
        if is_placeholder(parameter.value):
            yield Problem("warning", "a number with “?” is only a placeholder: replace it", parameter=name)
    for name in model.tops:
        if not isinstance(model.nodes.get(name), Event):
            yield Problem("error", f"the top node “{name}” does not exist")
    for name, seen in model.evidence.items():
        node = model.nodes.get(name)
        if not isinstance(node, Event):
            yield Problem("error", f"there is evidence on “{name}”, but no such node")
        elif isinstance(seen, str):
            if seen not in node.states:
                yield Problem(
                    "error", f"the evidence “{seen}” is not one of its states: {', '.join(node.states)}", name
                )
        elif len(seen) != len(node.states) or not all(0 <= one < math.inf for one in seen) or not any(seen):
            yield Problem("error", "soft evidence needs a likelihood of 0 or more for each state, not all 0", name)
    for omission in model.omissions:
        yield Problem("warning", omission.text)


def _node_problems(model: Model, node: Node, checker: ValueChecker) -> Iterator[Problem]:
    if fault := shape_fault(model, node):
        yield Problem("error", fault, node.name)
        return
    causes = [fault.cause for fault in checker.node_faults(node)]
    if isinstance(node, CommonCause) and _has_trimmed_row(model, node):
        causes.append(f"the sum of its members' row cuts their ranges: write “{REST}” in one of its cells")
    yield from (Problem("error", cause, node.name) for cause in causes[:_MOST_NAMED])
    if causes:
        return
    if can_fail_in_time(node) and (late := first_fault_in_time(model, node, model.time.mission)):
        yield late[1]
    yield from (Problem("warning", doubt, node.name) for doubt in _doubts(model, node))


def _doubts(model: Model, node: Node) -> Iterator[str]:
    if made_up := next(filter(is_placeholder, _quantities_in_use(model, node)), None):
        yield f"“{made_up}” is only a placeholder: replace each number that has a question mark"
    if isinstance(node, Gate) and node.op == "xor" and len(node.inputs) > 2:
        yield "with more than two inputs, XOR fails when an odd number of them fail"
    if isinstance(node, CommonCause) and _member_probability(model, node) > _RARE:
        yield (
            f"its members' failure probability passes {_RARE:g} within the mission; common-cause models suppose "
            "rare failures, and beyond that they understate each member's"
        )
    if isinstance(node, Table | NoisyGate) and has_text(node.rows()):
        yield from _row_doubts(model, node)
    if not isinstance(node, Component):
        return
    if isinstance(node.law, Prior) and (doubt := RowRanges(model.parameters).doubt(node.law.row, node.states)):
        yield doubt
    for law in node.law.laws if isinstance(node.law, Modes) else [node.law]:
        if isinstance(law, Points) and law.points[-1][0] < model.time.mission:
            yield f"its table ends at {law.points[-1][0]:g}, before the mission time; the last value is kept"
        if isinstance(law, Experts) and outside_every_opinion(law.opinions, law.fusion):
            yield "the fused probability lies outside every expert's own range: see the weighted mean and the envelope"


def _row_doubts(model: Model, node: Table | NoisyGate) -> Iterator[str]:
    ranges, rows = RowRanges(model.parameters), node.rows()
    doubts = {row: ranges.doubt(row, node.states) for row in set(rows)}
    numbers = [number for number, row in enumerate(rows) if doubts[row]]
    named = numbers[:_MOST_ROWS_NAMED] if len(numbers) > _MOST_ROWS_NAMED + 1 else numbers
    yield from (f"{row_name(node, number)}: {doubts[rows[number]]}" for number in named)
    if more := len(numbers) - len(named):
        yield f"in {more:,} more rows the sum leaves little or nothing of a cell's range; the editor marks them"


def _quantities_in_use(model: Model, node: Node) -> list[Quantity]:
    if isinstance(node, Table | NoisyGate) and not has_text(node.rows()):
        return []
    if isinstance(node, Table) and math.prod(input_sizes(model, node.inputs)) <= _SMALL_TABLE:
        return [cell for number in np.unique(rule_grid(model, node)) for cell in node.rules[number].then]
    return [slot.quantity for slot in node.slots()]


def _has_trimmed_row(model: Model, group: CommonCause) -> bool:
    """A group shares out the second cell, and cannot follow what a range in the first does to that."""
    law = getattr(model.nodes[group.inputs[0]], "law", None)
    if not isinstance(law, Prior) or not all(isinstance(cell, str) for cell in law.row) or row_fault(model, law.row):
        return False
    return any(one.column == 1 for alpha in (0.0, 1.0) for one in RowRanges(model.parameters).narrowed(law.row, alpha))


def _member_probability(model: Model, group: CommonCause) -> float:
    member = model.nodes[group.inputs[0]]
    assert isinstance(member, Component)
    if member.law is None or shape_fault(model, member) or any(ValueChecker(model.parameters).node_faults(member)):
        return 0.0
    law, mission = member.plain_law(), model.time.mission
    quantities = [slot.quantity for slot in law.slots()]
    if REST in quantities:
        return 0.0
    return float(np.max(law.probabilities(corner_values(model.parameters, quantities, mission).values, mission)[1]))


def _graph_problems(model: Model) -> Iterator[Problem]:
    try:
        inputs_first(model)
    except CycleError as error:
        yield Problem("error", str(error))
        yield Problem("error", "it is part of a cycle", error.cycle[0])
        return
    groups: dict[str, str] = {}
    for node in model.nodes.values():
        for name in node.inputs if isinstance(node, CommonCause) else ():
            if groups.setdefault(name, node.name) != node.name:
                yield Problem("error", f"it is in two common-cause groups, {groups[name]} and {node.name}", name)
    yield from dynamic_problems(model)
    yield from reach_problems(model)


def _influence_links(model: Model) -> dict[str, list[str]]:
    """What bears directly on each node: its inputs, its dependencies, and the gates that may claim it as a spare."""
    inputs = {name: list(node.inputs) for name, node in model.nodes.items()}
    if not any(isinstance(node, Dependency | DynamicGate) for node in model.nodes.values()):
        return inputs
    links = {name: list(own) for name, own in inputs.items()}
    for name, node in model.nodes.items():
        if isinstance(node, Dependency) or (isinstance(node, DynamicGate) and node.op.endswith("spare")):
            # Claiming a spare wakes all that is under it.
            below = reachable(node.inputs, inputs) if isinstance(node, DynamicGate) else node.inputs
            for member in below:
                links.setdefault(member, []).append(name)
    for name, other in dynamic_links(model):
        links.setdefault(name, []).append(other)
    return links


def influenced(model: Model, names: Iterable[str]) -> set[str]:
    """The nodes and all that they can bear on."""
    links: dict[str, list[str]] = {}
    for name, others in _influence_links(model).items():
        for other in others:
            links.setdefault(other, []).append(name)
    return reachable(names, links)


def influences(model: Model, names: Iterable[str]) -> set[str]:
    """The nodes and all that can bear on them."""
    return reachable(names, _influence_links(model)) & model.nodes.keys()
