"""What is wrong or doubtful about dynamic gates, triggers and restrictions."""

from collections.abc import Iterator

from reliagui.model.dynamic_inputs import NoFailureTime, as_logic, is_binary
from reliagui.model.dynamic_spares import SpareModules
from reliagui.model.errors import Problem, ReliaError
from reliagui.model.graph import inputs_first, reachable
from reliagui.model.model import Model
from reliagui.model.nodes import Component, DynamicGate, Event, Node, Restriction, Trigger
from reliagui.model.shape_checks import shape_fault

MOST_SPARE_INPUTS = 1000


def is_dynamic(node: Node) -> bool:
    return isinstance(node, DynamicGate | Trigger | Restriction)


def timed_inputs(node: Node) -> tuple[str, ...]:
    """The inputs of a dynamic node whose moment of failure matters."""
    return node.inputs[:1] if isinstance(node, Trigger) else node.inputs


def dynamic_links(model: Model) -> Iterator[tuple[str, str]]:
    """Nodes, each with a spare gate that can wake it or a restriction that can hold it back, however far above."""
    spares = SpareModules(model)
    for name, owners in spares.owners.items():
        yield from ((name, gate.name) for owner in owners for gate in spares.claimants[owner])
    restrictions = [node for node in model.nodes.values() if isinstance(node, Restriction)]
    below = {name: list(node.inputs) for name, node in model.nodes.items()} if restrictions else {}
    for node in restrictions:
        yield from ((name, node.name) for name in reachable(node.inputs, below))


def dynamic_problems(model: Model) -> list[Problem]:
    """The model may be half built, but has no cycle."""
    dynamic = [node for node in model.nodes.values() if is_dynamic(node)]
    if not dynamic:
        return []
    causes = _without_failure_time(model, dynamic)
    found = [Problem("error", fault, node.name) for node in dynamic for fault in _faults(model, node, causes)]
    return found + list(_spare_problems(model, SpareModules(model)))


def _without_failure_time(model: Model, dynamic: list[Node]) -> dict[str, str]:
    """For each node below a dynamic one that has no moment of failure: which node is to blame, and why."""
    causes: dict[str, str] = {}
    for name in inputs_first(model, (name for node in dynamic for name in timed_inputs(node))):
        node = model.nodes[name]
        if inherited := next((causes[below] for below in node.inputs if below in causes), None):
            causes[name] = inherited
        elif isinstance(node, Event):
            try:
                as_logic(model, node)
            except NoFailureTime as reason:
                causes[name] = f"“{name}” {reason}"
            except (ReliaError, ValueError, IndexError):
                # Such a node is reported on its own.
                if not any(shape_fault(model, model.nodes[one]) for one in (name, *node.inputs) if one in model.nodes):
                    raise
    return causes


def _faults(model: Model, node: Node, causes: dict[str, str]) -> Iterator[str]:
    count = len(node.inputs)
    if isinstance(node, Trigger):
        if count < 2:
            yield "a dependency needs a trigger and at least one event that it makes fail"
        for name in node.inputs[1:]:
            dependent = model.nodes.get(name)
            if isinstance(dependent, Event) and not is_binary(dependent):
                yield f"it can only fail a node with two states, the second being the failure, and not “{name}”"
    elif isinstance(node, Restriction):
        if count < 2:
            yield f"a {node.op.upper()} needs at least two inputs"
    elif not count:
        yield "the gate has no inputs yet"
    elif count > MOST_SPARE_INPUTS:
        yield f"a dynamic gate can have up to {MOST_SPARE_INPUTS:,} inputs"
    if cause := next((causes[name] for name in timed_inputs(node) if name in causes), None):
        yield f"no engine can solve this: all below it must fail at one moment and stay failed, but {cause}"


def _spare_problems(model: Model, spares: SpareModules) -> Iterator[Problem]:
    for gate in spares.gates:
        if len(gate.inputs) == 1:
            message = f"it has no spare, so it fails as soon as “{gate.inputs[0]}” does: add a spare as a further input"
            yield Problem("warning", message, gate.name)
    for names in spares.overlaps:
        message = (
            f"the spare modules of {_listed(names)} overlap, so it is not clear when their shared part is dormant; "
            "let a dependency (FDEP) carry a failure that they have in common"
        )
        gates = dict.fromkeys(gate.name for name in names for gate in spares.claimants[name])
        yield from (Problem("error", message, gate) for gate in gates)
    for name, claimants in spares.claimants.items():
        firsts = [gate.name for gate in claimants if gate.inputs[0] == name]
        if len(firsts) > 1:
            message = f"“{name}” is the primary of {_listed(firsts)}, but only one gate can use it"
            yield from (Problem("error", message, gate) for gate in firsts)
        elif not firsts and not spares.members[name] and _would_rest(model, spares, name):
            message = f"the spare “{name}” is also joined to the top by other gates, so it is never dormant"
            yield Problem("warning", message, claimants[0].name)
    if not spares.overlaps:
        yield from _dormancy_problems(model, spares)


def _would_rest(model: Model, spares: SpareModules, spare: str) -> bool:
    is_hot = all(gate.op == "hot-spare" for gate in spares.claimants[spare])
    events = [node for name in spares.under(spare) if isinstance(node := model.nodes[name], Component)]
    return any(event.dormancy != 1 and not (event.dormancy is None and is_hot) for event in events)


def _dormancy_problems(model: Model, spares: SpareModules) -> Iterator[Problem]:
    claims = {gate.name: [one for name in gate.inputs for one in spares.members.get(name, ())] for gate in spares.gates}
    can_wake = reachable((name for name in claims if name not in spares.owners), claims)
    for name, node in model.nodes.items():
        if name not in spares.owners or not isinstance(node, Component) or not (node.law and node.law.TIMED):
            continue
        dormancy, owner = spares.dormancy(node), spares.owners[name][0]
        keepers = list(spares.keepers(name))
        if dormancy is None:
            gates = _listed([gate.name for gate in keepers])
            yield Problem("error", f"as a spare of {gates} it needs a dormancy factor, from 0 (cold) to 1 (hot)", name)
        elif dormancy != 1 and name not in can_wake:
            message = (
                f"it stays dormant for ever, because the module of “{owner}” holds the spare gate that would wake "
                "it; results may be far too low. Give it the dormancy factor 1 if it is in use from the start"
            )
            yield Problem("warning", message, name)
        elif dormancy != 1 and name not in spares.under(owner):
            yield Problem("warning", f"a gate joins it to the spare “{owner}”, so it is dormant as long as that", name)
        elif any(gate.op == "cold-spare" and dormancy != 0 for gate in keepers):
            yield Problem("warning", "its dormancy factor is not 0, so it ages even under a cold spare gate", name)
        elif any(gate.op == "hot-spare" and dormancy != 1 for gate in keepers):
            yield Problem("warning", "its dormancy factor is not 1, and counts even under a hot spare gate", name)


def _listed(names: list[str]) -> str:
    return " and ".join(f"“{name}”" for name in dict.fromkeys(names))
