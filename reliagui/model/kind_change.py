"""Changes the kind of a node in place, keeping all that the new kind can hold."""

from typing import Any

from reliagui.model.errors import ModelError
from reliagui.model.laws import Fixed
from reliagui.model.model import Model
from reliagui.model.nodes import (
    Component,
    Dependency,
    DynamicGate,
    Event,
    Gate,
    Node,
    NoisyGate,
    RankGate,
    RuleGate,
    Table,
)
from reliagui.model.reshape import with_states
from reliagui.model.rules import rule_word
from reliagui.model.state_laws import Prior
from reliagui.model.table_edits import as_noisy, as_table


def change_kind(model: Model, name: str, template: Node) -> Model:
    """A gate that becomes an event lets go of its inputs; they stay in the model."""
    node = model.nodes[name]
    if isinstance(node, Dependency) != isinstance(template, Dependency):
        raise ModelError("a dependency cannot become an event or a gate, nor the other way round")
    if isinstance(node, Event) and isinstance(template, Table):
        return model.with_nodes(as_table(model, node))
    if isinstance(node, Event) and isinstance(template, NoisyGate):
        return model.with_nodes(as_noisy(model, node))
    if _fails_second(template) and _fails_first(node):
        model = with_states(model, name, model.event(name).states[::-1])
        node = model.nodes[name]
    kept: dict[str, Any] = {field: getattr(node, field) for field in ("name", "label", "description", "attributes")}
    if not isinstance(template, Component):
        kept["inputs"] = node.inputs
    if isinstance(node, Event):
        kept |= _kept_of_event(node, template)
    return model.with_nodes(template.replace(**kept))


def root_as_table(model: Model, name: str) -> Model:
    """Lets a network's root take a parent, where its probabilities can stay as they are."""
    node = model.nodes[name]
    is_root = isinstance(node, Component) and isinstance(node.law, Prior | Fixed)
    return model.with_nodes(as_table(model, model.event(name))) if is_root else model


def _fails_second(kind: Node) -> bool:
    """The kinds that have two states, of which the second is the failed one."""
    return isinstance(kind, Gate | DynamicGate) or (isinstance(kind, Component) and kind.role == "house")


def _fails_first(node: Node) -> bool:
    """As many nodes of imported networks do."""
    has_rows = isinstance(node, Table | NoisyGate) or (isinstance(node, Component) and isinstance(node.law, Prior))
    return has_rows and isinstance(node, Event) and len(node.states) == 2 and node.failure_indices() == (0,)


def _kept_of_event(node: Event, template: Node) -> dict[str, Any]:
    kept: dict[str, Any] = {
        field: getattr(node, field) for field in ("states", "failure_states", "failure_states_guessed")
    }
    house = isinstance(template, Component) and template.role == "house"
    if _fails_second(template):
        if len(node.states) > 2:
            raise ModelError(f"“{node.name}” has {len(node.states)} states, and that kind has two: remove some first")
        kept["failure_states"] = ()
    if isinstance(template, Component) and isinstance(node, Component):
        kept |= {"dormancy": node.dormancy, "test_cost": node.test_cost}
        if not house or node.law == Fixed(1.0):
            kept["law"] = node.law
    elif isinstance(template, Component) and len(node.states) > 2:
        kept["law"] = None
    elif isinstance(template, Gate | RankGate) and template.op == "atleast":
        kept["k"] = getattr(node, "k", 0) or template.k
    elif isinstance(template, DynamicGate) and template.op in ("pand", "por"):
        kept["exclusive"] = getattr(node, "exclusive", False)
    elif isinstance(template, RuleGate):
        best, worst = rule_word(node.states[0]), rule_word(node.states[-1])
        fresh = (f"{worst} if count(any {worst}) >= 1", f"otherwise {best}")
        kept["rules"] = node.rules if isinstance(node, RuleGate) else fresh
    return kept
