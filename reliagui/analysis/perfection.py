"""Sets a model beside itself with one event made perfect, so that the gain can be bounded as one function.

A perfect event never fails by its own law, nor by a common cause, which is a share of that law. A trigger still
fails it. Seeing that an event has not failed is another matter: that also tells of the events it depends on.
"""

from dataclasses import replace

from reliagui.analysis.prepare import Prepared, prepare
from reliagui.analysis.query import Query
from reliagui.engines.dynamic.split import Module
from reliagui.model.edits import unused_name
from reliagui.model.laws import Exponential, Fixed
from reliagui.model.model import Model
from reliagui.model.nodes import CommonCause, Component, Dependency, DynamicGate, Gate, Table, TableRule
from reliagui.model.table_edits import certain
from reliagui.model.validation import influences


def leading_measure(model: Model, target: str) -> str:
    """The one to show first. Birnbaum's would make a cold spare look like a single point of failure."""
    tying = {name for name, node in model.nodes.items() if isinstance(node, Dependency | DynamicGate)}
    return "improvement" if tying and not tying.isdisjoint(influences(model, [target])) else "birnbaum"


def module_of(prepared: Prepared, event: str) -> Module | None:
    return next((module for module in prepared.modules if event in module.model.nodes), None)


def with_switch(model: Model, query: Query, event: str) -> tuple[Prepared, str]:
    """With the name of an independent component. While that is working, the event is perfect."""
    switch = Component(unused_name(f"{event} (imperfect)", model.nodes), law=Fixed(1.0))
    is_member = any(isinstance(node, CommonCause) and event in node.inputs for node in model.nodes.values())
    prepared = prepare(
        model, query, rewrite=lambda expanded: _gated(expanded, event, switch) if is_member else expanded
    )
    own = switch.name if is_member else event
    if module := module_of(prepared, own):
        return _with_twin(prepared, module, own)
    # An event that a dependency can fail is a gate here, over its triggers and a component of its own.
    for name, node in prepared.structure.model.nodes.items():
        if isinstance(node, Component) and prepared.origins.get(name, name) == own:
            return prepared, name
    # It cannot change the target, and nor can this switch.
    static = prepared.static.with_nodes(switch)
    return replace(prepared, static=static, targets=(*query.targets, switch.name)), switch.name


def _gated(expanded: Model, member: str, switch: Component) -> Model:
    """The member of a common-cause group fails only if the switch has, which it has from the start."""
    if (gate := expanded.nodes.get(member)) is None:
        return expanded
    causes = Gate(unused_name(f"{member} (causes)", expanded.nodes), gate.inputs)
    return expanded.with_nodes(switch, causes, gate.replace(inputs=(switch.name, causes.name), op="and"))


def _with_twin(prepared: Prepared, module: Module, event: str) -> tuple[Prepared, str]:
    """The switch chooses between the module and its twin with the perfect event. They share all other numbers."""
    joint, taken = module.stand_in, prepared.static.nodes
    number, old = next((number, node) for number, node in module.tree.events.items() if node.name == event)
    perfect = Component(event, law=Exponential(0.0) if old.plain_law().TIMED else Fixed(0.0))
    real = replace(module, stand_in=joint.replace(name=unused_name(f"{joint.name} (as it is)", taken)))
    twin = replace(
        module,
        stand_in=joint.replace(name=unused_name(f"{joint.name} (improved)", taken)),
        model=module.model.with_nodes(perfect),
        tree=replace(module.tree, events=module.tree.events | {number: perfect}),
    )
    switch = Component(unused_name(f"{joint.name} (imperfect)", taken), law=Fixed(1.0))
    rules = tuple(
        TableRule(when, certain(at, len(joint.states)))
        for at, state in enumerate(joint.states)
        for when in (("failed", state, None), ("working", None, state))
    )
    inputs = (switch.name, real.stand_in.name, twin.stand_in.name)
    choice = Table(joint.name, inputs, states=joint.states, failure_states=joint.failure_states, rules=rules)
    static = prepared.static.with_nodes(switch, real.stand_in, twin.stand_in, choice)
    modules = (*(one for one in prepared.modules if one is not module), real, twin)
    return replace(prepared, static=static, modules=modules), switch.name
