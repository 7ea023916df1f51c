"""A model's inputs as tables, with every quantity as it was entered."""

from collections.abc import Iterator

from reliagui.model.failure_states import failed_names
from reliagui.model.laws import BaseLaw, Experts, WeibullLife
from reliagui.model.model import Model
from reliagui.model.nodes import (
    TWO_STATES,
    CommonCause,
    Component,
    Dependency,
    DynamicGate,
    Event,
    Gate,
    Node,
    NoisyGate,
    RankGate,
    Restriction,
    RuleGate,
    Trigger,
)
from reliagui.model.nodes import Table as TableNode
from reliagui.model.quantity import Quantity, format_number, quantity_text
from reliagui.model.state_laws import Modes, Prior
from reliagui.report.numbers import number_text
from reliagui.report.table import Cell, Table

_FUSIONS = {"dempster": "Dempster's rule", "mean": "the weighted mean", "envelope": "the envelope"}


def _listed(quantities: tuple[Quantity, ...]) -> str:
    return "; ".join(map(quantity_text, quantities))


def _law_values(law: BaseLaw, states: tuple[str, ...]) -> str:
    if isinstance(law, Modes):
        return "\n".join(
            f"{state}: {one.TITLE}, {_law_values(one, TWO_STATES)}"
            for state, one in zip(states[1:], law.laws, strict=False)
        )
    if isinstance(law, Prior):
        return "; ".join(f"{state}: {quantity_text(cell)}" for state, cell in zip(states, law.row, strict=False))
    if isinstance(law, WeibullLife):
        return f"95 % life = {format_number(law.life95)}; 50 % life = {format_number(law.life50)}"
    if isinstance(law, Experts):
        opinions = (
            f"{one.name}: failed {format_number(one.failed)}, working {number_text(one.working, 12)}, "
            f"unsure {format_number(one.unsure)}, weight {format_number(one.weight)}"
            for one in law.opinions
        )
        return "\n".join([*opinions, f"Fused by {_FUSIONS[law.fusion]}."])
    return "; ".join(f"{slot.label} = {quantity_text(slot.quantity)}" for slot in law.slots())


def _states(node: Event) -> str:
    if node.failure_states_guessed:
        return f"{', '.join(node.states)} (failed, as a guess: {', '.join(failed_names(node))})"
    if node.states == TWO_STATES and not node.failure_states:
        return ""
    return ", ".join(node.states) + (f" (failed: {', '.join(node.failure_states)})" if node.failure_states else "")


def _component_row(node: Component) -> tuple[Cell, ...]:
    law = (node.law.TITLE if node.law else "none") + ("" if node.role == "basic" else f" ({node.role})")
    values = _law_values(node.law, node.states) if node.law else ""
    extras = ("" if one is None else quantity_text(one) for one in (node.dormancy, node.test_cost))
    return node.name, node.label, _states(node), law, values, *extras


def _logic(node: Node) -> str:
    match node:
        case Gate(op="atleast") | RankGate(op="atleast"):
            return f"at least {node.k} of {len(node.inputs)}"
        case Gate() | Restriction():
            return node.op.upper()
        case RankGate():
            return f"{node.op} of"
        case RuleGate():
            return "\n".join(node.rules)
        case DynamicGate():
            name = node.op.replace("-", " ") if "spare" in node.op else node.op.upper()
            return name + (", exclusive" if node.exclusive else "")
        case NoisyGate():
            return f"noisy gate, {node.op} wins (below)"
        case Trigger():
            return "FDEP" if node.probability == 1 else f"PDEP, probability {quantity_text(node.probability)}"
        case CommonCause():
            return f"common cause, {node.method}: {_listed(node.factors)}"
    return "table (below)"


def _cells(model: Model, node: TableNode | NoisyGate) -> Table:
    results = tuple(f"P({state})" for state in node.states)
    rows: list[tuple[Cell, ...]]
    if isinstance(node, TableNode):
        rows = [
            (*("any" if state is None else state for state in rule.when), *map(quantity_text, rule.then))
            for rule in node.rules
        ]
        has_wildcard = any(None in rule.when for rule in node.rules)
        notes = ("The first row that matches holds.",) if has_wildcard else ()
        return Table(f"Table of {node.name}", (*node.inputs, *results), rows, notes)
    rows = [
        (name, state, *map(quantity_text, row))
        for name, effect in zip(node.inputs, node.effects, strict=False)
        if isinstance(parent := model.nodes.get(name), Event)
        for state, row in zip(parent.states, effect, strict=False)
    ]
    rows.append(("(leak)", "", *map(quantity_text, node.leak)))
    return Table(f"Effects on {node.name}", ("Input", "State", *results), rows)


def input_tables(model: Model) -> Iterator[Table]:
    nodes = model.nodes.values()
    gates = [node for node in nodes if isinstance(node, Event) and not isinstance(node, Component)]
    tables = (
        Table(
            "Shared parameters",
            ("Name", "Value", "Unit", "Description"),
            [(one.name, quantity_text(one.value), one.unit, one.description) for one in model.parameters.values()],
        ),
        Table(
            "Components",
            ("Name", "Label", "States", "Law", "Values", "Dormancy", "Test cost"),
            [_component_row(node) for node in nodes if isinstance(node, Component)],
        ),
        Table(
            "Gates",
            ("Name", "Label", "States", "Logic", "Inputs, in order"),
            [(node.name, node.label, _states(node), _logic(node), ", ".join(node.inputs)) for node in gates],
        ),
        Table(
            "Dependencies",
            ("Name", "Label", "Kind", "Members, in order"),
            [(one.name, one.label, _logic(one), ", ".join(one.inputs)) for one in nodes if isinstance(one, Dependency)],
        ),
        Table(
            "Descriptions", ("Node", "Description"), [(one.name, one.description) for one in nodes if one.description]
        ),
    )
    yield from (table for table in tables if table.rows)
    yield from (_cells(model, node) for node in gates if isinstance(node, TableNode | NoisyGate))
