"""Changes a node's inputs or states, and keeps every number that still has a place."""

import re
from collections.abc import Sequence
from typing import TypeVar

from reliagui.model.errors import ModelError
from reliagui.model.laws import BinaryLaw, Exponential, Fixed
from reliagui.model.model import Model
from reliagui.model.nodes import (
    Component,
    DynamicGate,
    Event,
    Gate,
    Node,
    NoisyGate,
    RankGate,
    Row,
    RuleGate,
    Table,
    TableRule,
)
from reliagui.model.quantity import REST
from reliagui.model.rules import rename_in_rules, rule_word
from reliagui.model.state_laws import Competing, Law, Observed, PerState, Prior, Transitions
from reliagui.model.tokens import quoted

AnyNode = TypeVar("AnyNode", bound=Node)
States = tuple[str, ...]


def with_inputs(model: Model, node: AnyNode, inputs: Sequence[str]) -> AnyNode:
    """A new input of a table or noisy gate has no effect yet; a removed one is taken to be in its first state."""
    inputs = tuple(inputs)
    changes: dict[str, object] = {"inputs": inputs}
    if isinstance(node, Table):
        changes["rules"] = _rules_over(model, node, inputs)
    elif isinstance(node, NoisyGate):
        effects = dict(zip(node.inputs, node.effects, strict=False))
        changes["effects"] = tuple(
            effects.get(name) or (no_effect(node),) * len(model.event(name).states) for name in inputs
        )
        changes["leak"] = node.leak or no_effect(node)
    return node.replace(**changes)  # type: ignore[return-value]


def no_effect(gate: NoisyGate) -> Row:
    """The row that never wins."""
    zeros = (0.0,) * (len(gate.states) - 1)
    return (REST, *zeros) if gate.op == "worst" else (*zeros, REST)


def _rules_over(model: Model, table: Table, inputs: States) -> tuple[TableRule, ...]:
    position = {name: index for index, name in enumerate(table.inputs)}
    kept = [position.get(name) for name in inputs]
    healthy = {
        index: model.event(name).states[0]
        for name, index in position.items()
        if name not in inputs and name in model.nodes
    }
    rules: dict[tuple[str | None, ...], TableRule] = {}
    for rule in table.rules:
        if len(rule.when) != len(table.inputs):
            raise ModelError(f"a rule of “{table.name}” does not name a state for each input")
        if all(rule.when[index] in (None, state) for index, state in healthy.items()):
            when = tuple(None if index is None else rule.when[index] for index in kept)
            rules.setdefault(when, rule.replace(when=when))
    return tuple(rules.values())


def with_states(model: Model, name: str, states: Sequence[str]) -> Model:
    """Adds, removes and reorders states, matched by name.

    A new state has probability 0, and tables and logic gates treat it like the state before it.
    """
    node, states = model.event(name), tuple(states)
    if states == node.states:
        return model
    _check_states(states)
    twins = _twins(node.states, states)
    changed = [_own_states(node, states, twins)]
    for user in model.nodes.values():
        if name in user.inputs and isinstance(user, Table | NoisyGate):
            changed.append(_input_states(user, user.inputs.index(name), node.states, twins))
    evidence = model.evidence.get(name)
    if isinstance(evidence, str) and evidence not in states:
        raise ModelError(f"“{evidence}” is the evidence on “{name}”: clear that first")
    if isinstance(evidence, tuple):
        weights = tuple(evidence[node.states.index(twin)] for twin in twins.values())
        model = model.replace(evidence=model.evidence | {name: weights})
    after = model.with_nodes(*changed)
    if set(states) != set(node.states):
        _check_ranks_kept(model, after, name)
    return after


def _rank_links(model: Model) -> list[tuple[str, str]]:
    return [
        (node.name, source) for node in model.nodes.values() if isinstance(node, RankGate) for source in node.inputs
    ]


def _check_ranks_kept(before: Model, after: Model, name: str) -> None:
    """Where a rank gate matches states by position, one more or less would shift the others."""

    def matches(model: Model, gate: str, source: str) -> dict[str, str]:
        ranks = _ranks(model, gate, source) or ()
        return {
            state: model.event(gate).states[rank]
            for state, rank in zip(model.event(source).states, ranks, strict=False)
        }

    for gate, source in (link for link in _rank_links(before) if name in link and link[1] in before.nodes):
        now = matches(after, gate, source)
        for state, rank in matches(before, gate, source).items():
            if now.get(state, rank) != rank and rank in after.event(gate).states:
                raise ModelError(
                    f"“{gate}” would then take “{state}” of “{source}” for “{now[state]}” instead of “{rank}”: "
                    "give their states the same names first"
                )


def with_failure_states(node: Event, failed: Sequence[str]) -> Node:
    chosen = tuple(state for state in node.states if state in failed)
    return node.replace(failure_states=() if chosen == node.states[-1:] else chosen)  # type: ignore[return-value]


def _check_states(states: States) -> None:
    if len(states) < 2:
        raise ModelError("a node needs at least two states")
    if not all(state.strip() for state in states):
        raise ModelError("a state needs a name")
    if len(set(states)) < len(states):
        raise ModelError(f"there is already a state “{next(one for one in states if states.count(one) > 1)}”")


def _twins(old: States, new: States) -> dict[str, str]:
    """For each new state, the old one that it behaves like."""
    twin = next((state for state in new if state in old), None)
    if twin is None:
        raise ModelError("keep at least one state, or rename them one by one")
    twins = {}
    for state in new:
        twin = twins[state] = state if state in old else twin
    return twins


def _own_states(node: Event, states: States, twins: dict[str, str]) -> Node:
    old = node.states
    failed = {old[index] for index in node.failure_indices()}
    if isinstance(node, Gate | DynamicGate):
        node = _as_rank_gate(node, states)
    elif isinstance(node, Component) and node.law is not None:
        node = node.replace(law=_law_over(node.law, old, states), role="basic" if node.role == "house" else node.role)
    elif isinstance(node, Table):
        node = node.replace(rules=tuple(rule.replace(then=_row_over(rule.then, old, states)) for rule in node.rules))
    elif isinstance(node, NoisyGate):
        effects = tuple(tuple(_row_over(row, old, states) for row in effect) for effect in node.effects)
        node = node.replace(effects=effects, leak=_row_over(node.leak, old, states))
    return with_failure_states(node.replace(states=states), [state for state in states if twins[state] in failed])


def _as_rank_gate(gate: Gate | DynamicGate, states: States) -> RankGate:
    if isinstance(gate, DynamicGate) or gate.op not in ("or", "and", "atleast") or len(states) == 2:
        raise ModelError("this gate has two states, in this order: make it a rule gate or a table to change them")
    op = {"or": "worst", "and": "best"}.get(gate.op, gate.op)
    ranked = RankGate(gate.name, gate.inputs, gate.label, gate.description, gate.attributes, op=op, k=gate.k)  # type: ignore[arg-type]
    return ranked.replace(failure_states_guessed=gate.failure_states_guessed)


def _row_over(row: Row, old: States, new: States) -> Row:
    cells = dict(zip(old, row, strict=False))
    return tuple(cells.get(state, 0.0) for state in new)


def _law_over(law: Law, old: States, new: States) -> Law:
    if isinstance(law, Observed):
        return law
    if isinstance(law, Fixed) and new[0] != old[0]:
        law = Prior((REST, law.probability))
    if isinstance(law, Prior):
        return Prior(_row_over(law.row, old, new))
    if new[0] != old[0] and old[0] in new:
        raise ModelError(f"under this law the component starts in “{old[0]}”, so that state must stay first")
    if isinstance(law, Transitions):
        return Transitions(tuple(one for one in law.rates if one.source in new and one.target in new))
    known = dict(zip(old[1:], law.laws if isinstance(law, PerState | Competing) else (law,), strict=False))
    never: BinaryLaw = Exponential(0.0) if isinstance(law, Competing) else Fixed(0.0)
    laws = tuple(known.get(state, never) for state in new[1:])
    if len(laws) == 1:
        return laws[0]
    return Competing(laws) if isinstance(law, Competing) else PerState(laws)


def _input_states(user: Table | NoisyGate, position: int, old: States, twins: dict[str, str]) -> Node:
    if isinstance(user, NoisyGate):
        rows = dict(zip(old, user.effects[position], strict=False))
        effect = tuple(rows.get(twin, no_effect(user)) for twin in twins.values())
        return user.replace(effects=(*user.effects[:position], effect, *user.effects[position + 1 :]))
    rules = []
    for rule in user.rules:
        asked = rule.when[position]
        if asked is None:
            rules.append(rule)
        rules += [_asking(rule, position, state) for state, twin in twins.items() if twin == asked]
    return user.replace(rules=tuple(rules))


def _asking(rule: TableRule, position: int, state: str) -> TableRule:
    return rule.replace(when=(*rule.when[:position], state, *rule.when[position + 1 :]))


def rename_state(model: Model, name: str, old: str, new: str) -> Model:
    """Rank gates match states by name, so where that match would change, the other side is renamed too."""
    if old == new:
        return model
    links = _rank_links(model)
    renamed, pending, after = {name}, [name], model
    while pending:
        current = pending.pop()
        after = _rename_state(after, current, old, new)
        for link in links:
            if current in link and _ranks(model, *link) not in (None, _ranks(after, *link)):
                other = link[0] if link[1] == current else link[1]
                if other not in renamed and old in after.event(other).states:
                    renamed.add(other)
                    pending.append(other)
    for gate, source in links:
        if renamed & {gate, source} and _ranks(model, gate, source) not in (None, _ranks(after, gate, source)):
            raise ModelError(f"that name would change how “{gate}” ranks the states of “{source}”")
    return after


def _ranks(model: Model, gate: str, source: str) -> tuple[int, ...] | None:
    try:
        return model.ranks(model.nodes[gate], source)  # type: ignore[arg-type]
    except ModelError:
        return None


def _rename_state(model: Model, name: str, old: str, new: str) -> Model:
    def swap(state: str) -> str:
        return new if state == old else state

    node = model.event(name)
    node = node.replace(states=tuple(map(swap, node.states)), failure_states=tuple(map(swap, node.failure_states)))
    _check_states(node.states)
    if isinstance(node, Component) and isinstance(node.law, Transitions):
        rates = tuple(one.replace(source=swap(one.source), target=swap(one.target)) for one in node.law.rates)
        node = node.replace(law=Transitions(rates))
    elif isinstance(node, RuleGate):
        node = rename_in_rules(node, name, old, new)
    changed: list[Node] = [node]  # type: ignore[list-item]
    for user in model.nodes.values():
        if name in user.inputs and isinstance(user, Table):
            at = user.inputs.index(name)
            rules = tuple(_asking(rule, at, new) if rule.when[at] == old else rule for rule in user.rules)
            changed.append(user.replace(rules=rules))
        elif name in user.inputs and isinstance(user, RuleGate):
            spelt_out = _without_any(model, _without_any(model, user, old), new)
            changed.append(rename_in_rules(spelt_out, name, old, new))
    if model.evidence.get(name) == old:
        model = model.replace(evidence=model.evidence | {name: new})
    return model.with_nodes(*changed)


def _without_any(model: Model, gate: RuleGate, state: str) -> RuleGate:
    """Spells out `any STATE`, whose members would change when one input's state is renamed."""
    members = ", ".join(
        f"{rule_word(name)} = {rule_word(state)}"
        for name in gate.inputs
        if name in model.nodes and state in model.event(name).states
    )
    if not members:
        return gate
    pattern = re.compile(rf'(?<![\w."-])any\s+(?:{re.escape(quoted(state))}|{re.escape(state)})(?![\w."-])')
    return gate.replace(rules=tuple(pattern.sub(lambda _: members, line) for line in gate.rules))
