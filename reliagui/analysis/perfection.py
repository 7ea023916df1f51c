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
    if event in model.nodes.keys() - influences(model, [*query.targets, *model.evidence]):
        return prepare(model, query, [event]), event  # It bears on nothing here, so to see it is to set it.
    if any(isinstance(node, CommonCause) and event in node.inputs for node in model.nodes.values()):
        switch = unused_name(f"{event} (imperfect)", model.nodes)
        prepared, event = prepare(model, query, rewrite=lambda expanded: _gated(expanded, event, switch)), switch
    else:
        prepared = prepare(model, query)
    if module := module_of(prepared, event):
        return _with_twin(prepared, module, event)
    # An event that a dependency can fail is a gate here, over its triggers and a component of its own.
    own = (name for name, node in prepared.static.nodes.items() if isinstance(node, Component))
    return prepared, next((name for name in own if prepared.origins.get(name) == event), event)


def _gated(expanded: Model, member: str, switch: str) -> Model:
    """The member of a common-cause group fails only if the switch has, which it has from the start."""
    gate = expanded.nodes[member]
    causes = Gate(unused_name(f"{member} (causes)", expanded.nodes), gate.inputs)
    return expanded.with_nodes(
        Component(switch, law=Fixed(1.0)), causes, gate.replace(inputs=(switch, causes.name), op="and")
    )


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
