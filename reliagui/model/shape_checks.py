"""Checks of how a node is put together, apart from its numbers."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from reliagui.model.common_cause import MAX_EVENTS, event_count
from reliagui.model.errors import ModelError
from reliagui.model.experts import fuse
from reliagui.model.laws import BaseLaw, Experts, Points, WeibullLife
from reliagui.model.model import Model
from reliagui.model.nodes import (
    CommonCause,
    Component,
    DynamicGate,
    Event,
    Gate,
    Node,
    NoisyGate,
    RankGate,
    RuleGate,
    Table,
)
from reliagui.model.rules import read_rules
from reliagui.model.state_laws import Competing, Modes, Observed, Prior, Transitions
from reliagui.model.tables import ANY, input_sizes, rule_grid, rule_patterns

_SMALL_TABLE = 1_000_000
_MOST_COVER_STEPS = 200_000


def shape_fault(model: Model, node: Node) -> str | None:
    """The first thing that is wrong, since later checks rest on earlier ones."""
    try:
        return next(_faults(model, node), None)
    except ModelError as error:
        return str(error)


def _faults(model: Model, node: Node) -> Iterator[str]:
    if not node.name.strip():
        yield "a node needs a name"
    for name in node.inputs:
        model.event(name)
    if len(set(node.inputs)) < len(node.inputs):
        yield f"“{Counter(node.inputs).most_common(1)[0][0]}” is an input twice"
    if isinstance(node, Event):
        yield from _state_faults(node)
    if isinstance(node, Component):
        if node.inputs:
            yield "an event cannot have inputs"
        if node.law is None:
            yield "it has no law yet"
        else:
            yield from _law_faults(node.law, node.states)
    elif isinstance(node, Gate | RankGate):
        yield from _gate_faults(model, node)
    elif isinstance(node, RuleGate):
        read_rules(model, node)
    elif isinstance(node, Table | NoisyGate):
        yield from _table_faults(model, node)
    elif isinstance(node, CommonCause):
        yield from _common_cause_faults(model, node)


def _state_faults(node: Event) -> Iterator[str]:
    if not node.states or not all(node.states):
        yield "it needs states, each with a name"
    if len(set(node.states)) < len(node.states):
        yield f"two states are named “{Counter(node.states).most_common(1)[0][0]}”"
    if isinstance(node, Gate | DynamicGate) and len(node.states) != 2:
        yield "this kind of gate has two states; for more, use worst-of, rules or a table"
    for state in node.failure_states:
        if state not in node.states:
            yield f"“{state}” counts as failed, but is not one of its states"


def _gate_faults(model: Model, gate: Gate | RankGate) -> Iterator[str]:
    count = len(gate.inputs)
    if not count:
        yield "the gate has no inputs yet"
    if gate.op == "not" and count != 1:
        yield f"a NOT gate takes one input, not {count}"
    if gate.op == "inhibit" and count < 2:
        yield "an inhibit gate needs an input and a condition"
    if gate.op == "atleast" and not 1 <= gate.k <= count:
        yield f"k is {gate.k}, but must be from 1 to the number of inputs, {count}"
    if isinstance(gate, RankGate):
        for name in gate.inputs:
            model.ranks(gate, name)


def _law_faults(law: BaseLaw, states: tuple[str, ...]) -> Iterator[str]:
    count = len(states)
    if isinstance(law, Prior):
        if len(law.row) != count:
            yield f"it has {count} states, but {len(law.row)} probabilities"
    elif count < 2:
        yield "it needs at least two states"
    elif isinstance(law, Modes):
        if len(law.laws) != count - 1:
            yield f"it needs a law for each of its {count - 1} faulty states, and has {len(law.laws)}"
        for state, mode in zip(states[1:], law.laws, strict=True):
            if isinstance(law, Competing) and not (mode.LIFETIME and mode.TIMED):
                yield f"state {state}: a competing mode needs a lifetime law, not “{mode.TITLE}”"
            yield from (f"state {state}: {fault}" for fault in _law_faults(mode, states[:2]))
    elif isinstance(law, Transitions):
        for rate in law.rates:
            if rate.source not in states or rate.target not in states or rate.source == rate.target:
                yield f"the rate {rate.source} → {rate.target} must join two of its states"
    elif count != 2 and not isinstance(law, Observed):
        yield f"the law “{law.TITLE}” is for two states, and it has {count}"
    elif isinstance(law, WeibullLife):
        if not 0 < law.life95 < law.life50 * (1 - 1e-6) < math.inf:
            yield "the life that 95 % reach must be above 0 and below the life that 50 % reach"
    elif isinstance(law, Points):
        times = [time for time, _ in law.points]
        if not times or not all(map(math.isfinite, times)) or any(one >= two for one, two in pairwise(times)):
            yield "the table needs points at rising times"
    elif isinstance(law, Experts):
        fuse(law.opinions, law.fusion)


def _table_faults(model: Model, node: Table | NoisyGate) -> Iterator[str]:
    sizes = input_sizes(model, node.inputs)
    if isinstance(node, NoisyGate) and tuple(map(len, node.effects)) != sizes:
        yield "it needs a row for each state of each input"
    if set(map(len, node.rows())) - {len(node.states)}:
        yield f"each row needs a probability for each of the {len(node.states)} states"
    if isinstance(node, Table) and (case := _uncovered_case(model, node, sizes)) is not None:
        named = [f"{name} = {model.event(name).states[at]}" for name, at in zip(node.inputs, case, strict=True)]
        yield f"the table has no row for {', '.join(named)}" if named else "the table has no row yet"


def _uncovered_case(model: Model, table: Table, sizes: tuple[int, ...]) -> list[int] | None:
    if math.prod(sizes) <= _SMALL_TABLE and len(sizes) <= 30:
        grid = rule_grid(model, table)
        return list(map(int, np.unravel_index(grid.argmin(), sizes))) if grid.min() < 0 else None
    stack: list[tuple[NDArray[np.int64], dict[int, int]]] = [(rule_patterns(model, table), {})]
    for _ in range(_MOST_COVER_STEPS):
        if not stack:
            return None
        patterns, chosen = stack.pop()
        if not len(patterns):
            return [chosen.get(position, 0) for position in range(len(sizes))]
        asks = patterns != ANY
        asks[:, list(chosen)] = False
        if asks.any(axis=1).all():
            position = int(asks.sum(axis=0).argmax())
            for state in range(sizes[position]):
                stack.append((patterns[np.isin(patterns[:, position], (ANY, state))], chosen | {position: state}))
    raise ModelError("the rules are too many to tell whether they cover every case: add a last rule for any inputs")


def _common_cause_faults(model: Model, group: CommonCause) -> Iterator[str]:
    size = len(group.inputs)
    if size < 2:
        yield "a common-cause group needs at least two members"
    members = [model.nodes[name] for name in group.inputs]
    laws = [member.law for member in members if isinstance(member, Component) and len(member.states) == 2]
    if len(laws) < size:
        yield "the members of a common-cause group must be events with two states"
    if any(isinstance(member, Event) and member.failure_indices() != (1,) for member in members):
        yield "a common cause puts its members in their second state, so that must be the failed one"
    for member, law in zip(members, laws, strict=True):
        if law != laws[0]:
            yield f"members must have the same law, but “{member.name}” differs from “{members[0].name}”"
    if len({member.dormancy for member in members if isinstance(member, Component)} - {None}) > 1:
        yield "members that have a dormancy factor must have the same one"
    most = {"beta": 1, "mgl": size - 1}.get(group.method, size)
    if not 1 <= len(group.factors) <= most:
        yield f"with {size} members it takes {'1 factor' if most == 1 else f'1 to {most} factors'}"
    if group.method == "alpha" and all(factor == 0 for factor in group.factors):
        yield "the alpha factors are all 0"
    if event_count(group) > MAX_EVENTS:
        yield f"it would make more than {MAX_EVENTS:,} common-cause events: use fewer factors or the beta factor"
