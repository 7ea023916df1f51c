"""Finds the nodes and dependencies that bear on no top, and so on no result that the user is after."""

from collections.abc import Iterator

from reliagui.model.dynamic_spares import is_spare_gate
from reliagui.model.errors import Problem
from reliagui.model.graph import users
from reliagui.model.model import Model
from reliagui.model.nodes import (
    CommonCause,
    Component,
    Dependency,
    DynamicGate,
    Event,
    Gate,
    Node,
    NoisyGate,
    Restriction,
    Table,
    Trigger,
)

_MOST_NAMED = 20


def reach_problems(model: Model) -> Iterator[Problem]:
    """The model may be half built, but has no cycle."""
    nodes, used_by, is_network = model.nodes, users(model), _is_network(model)
    # Any node of a network may be asked about, and an observation bears on all that it rests on.
    results = [name for name in (nodes if is_network else model.evidence) if _is_event_with_inputs(nodes.get(name))]
    bearing = _bearing(model, used_by, [*model.top_nodes(), *results])
    if len(bearing) == len(nodes):
        return
    # A trigger needs no gate. If its dependency does nothing, it is that which gets the warning.
    triggers = [name for node in nodes.values() if isinstance(node, Trigger) for name in node.inputs[:1]]
    excused = _bearing(model, used_by, triggers)
    found = []
    for name, node in nodes.items():
        if isinstance(node, Dependency):
            if name not in bearing and len(node.inputs) > 1:
                which = "dependents" if isinstance(node, Trigger) else "inputs"
                found.append(Problem("warning", f"it changes no result: none of its {which} reaches a top", name))
        elif name not in bearing and name not in excused and (used_by[name] or not is_network):
            found.append(Problem("warning", _hanging(model, used_by[name]), name))
    found.sort(key=lambda problem: not isinstance(nodes[problem.node or ""], Dependency))
    yield from found[:_MOST_NAMED]
    if len(found) > _MOST_NAMED:
        yield Problem("warning", f"{len(found) - _MOST_NAMED:,} more nodes do not reach the top")


def _is_event_with_inputs(node: Node | None) -> bool:
    return isinstance(node, Event) and bool(node.inputs)


def _is_network(model: Model) -> bool:
    """One that is built by a script, or saved while its tree was on show, is still a network."""
    kinds = set(map(type, model.nodes.values()))
    if kinds.isdisjoint((Table, NoisyGate)):
        return False
    return model.view == "network" or (not model.tops and kinds.isdisjoint((Gate, DynamicGate)))


def _hanging(model: Model, its_users: list[str]) -> str:
    if not its_users:
        return "it does not reach the top: make it an input of a gate, or delete it"
    if any(isinstance(model.nodes[user], Event) for user in its_users):
        return "it does not reach the top"
    return f"it does not reach the top: “{its_users[0]}” passes no failure upward, so make it an input of a gate too"


def _bearing(model: Model, used_by: dict[str, list[str]], starts: list[str]) -> set[str]:
    """The nodes that can change one of `starts`. A dependency acts on some of its inputs, through some others."""
    nodes = model.nodes
    has_ties = any(isinstance(node, Dependency | DynamicGate) for node in nodes.values())
    found: set[str] = set()
    above: set[str] = set()
    pending = list(starts)
    while pending:
        if (name := pending.pop()) in found or name not in nodes:
            continue
        found.add(name)
        pending += _acting_inputs(nodes[name])
        if not has_ties or isinstance(nodes[name], Dependency):
            continue
        for user in map(nodes.__getitem__, used_by[name]):
            if isinstance(user, CommonCause) or (isinstance(user, Trigger) and user.inputs[0] != name):
                pending.append(user.name)
        # A spare gate wakes, and a restriction holds back, all that is under its inputs.
        rising = [name]
        while rising:
            if (below := rising.pop()) in above:
                continue
            above.add(below)
            for user in map(nodes.__getitem__, used_by[below]):
                if isinstance(user, Restriction):
                    pending += _restricting(model, user, below)
                elif is_spare_gate(user):
                    pending.append(user.name)
                if isinstance(user, Event):
                    rising.append(user.name)
    return found


def _acting_inputs(node: Node) -> tuple[str, ...]:
    if isinstance(node, Trigger):
        return node.inputs[:1]
    return () if isinstance(node, Dependency) else node.inputs


def _restricting(model: Model, restriction: Restriction, member: str) -> list[str]:
    """The restriction, and its inputs that can hold `member` back. In a SEQ the later events cannot."""
    inputs, place = restriction.inputs, restriction.inputs.index(member)
    later = inputs[place:]
    if restriction.op == "seq":
        later = tuple(name for name in later if not isinstance(model.nodes.get(name), Component))
    return [restriction.name, *inputs[:place], *later]
