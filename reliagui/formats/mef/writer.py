"""Writes a fault tree in the part of Open-PSA that every reader knows."""

import re
from collections.abc import Iterable, Sequence

from reliagui.formats import exporting
from reliagui.formats.mef import vocabulary as words
from reliagui.formats.mef.expression_writer import ExpressionWriter
from reliagui.formats.mef.groups import first_level
from reliagui.formats.names import ascii_identifier, changed, legal_names
from reliagui.formats.wording import sentences, some
from reliagui.formats.xml_text import Element, add, xml_text
from reliagui.model.errors import ModelError
from reliagui.model.laws import Fixed
from reliagui.model.model import Drawing, Model, TimeAxis
from reliagui.model.nodes import TWO_STATES, CommonCause, Component, Event, Gate, Node
from reliagui.model.quantity import REST, Domain, Quantity, format_number, quantity_text
from reliagui.model.validation import problems

_LETTER = "A-Za-z_À-ÖØ-öø-ÿΑ-ΡΣ-Ωα-ωА-яぁ-んァ-ヶ一-龥가-힣"
_IDENTIFIER = re.compile(f"[{_LETTER}][{_LETTER}0-9]*(-[{_LETTER}0-9]+)*")
_MOST_CONTAINER_DEPTH = 50


def _identifier(name: str) -> str:
    if _IDENTIFIER.fullmatch(name):
        return name
    joined = re.sub(r"[\W_]+", "_", name).strip("_")
    return joined if _IDENTIFIER.fullmatch(joined) else ascii_identifier(name)


def _is_house(node: Node) -> bool:
    return isinstance(node, Component) and node.role == "house" and node.law in (Fixed(0.0), Fixed(1.0))


class Writer:
    """Raises ModelError for a model that is not a static fault tree."""

    def __init__(self, model: Model) -> None:
        _refuse_other_kinds(model)
        # Open-PSA allows an event that has no probability yet.
        groups = [node for node in model.nodes.values() if isinstance(node, CommonCause)]
        self._members = {name: None for group in groups for name in group.inputs}
        blank = (name for name, node in model.nodes.items() if isinstance(node, Component) and node.law is None)
        exporting.refuse_errors(model, (name for name in blank if name not in self._members))
        self._model = model
        self._names = legal_names(model.nodes, _identifier)
        # A broken parameter that is in use has been refused with its user.
        self._broken = dict.fromkeys(one.parameter for one in problems(model) if one.parameter)
        self._parameter_names = legal_names((one for one in model.parameters if one not in self._broken), _identifier)
        self._expressions = ExpressionWriter(model, self._parameter_names)
        self._root = add(None, "opsa-mef", name=_identifier(model.name or "Model"))
        self._containers: dict[tuple[str, ...], Element] = {}
        self._write()

    def text(self) -> str:
        return xml_text(self._root)

    def losses(self) -> list[str]:
        model, expressions = self._model, self._expressions
        mission = exporting.mission_text(model)
        events = [node for node in model.nodes.values() if isinstance(node, Event)]
        members = [node for node in events if node.name in self._members]
        losses = sentences(
            ("The intervals and fuzzy numbers of {} become their nominal values.", expressions.made_nominal),
            (f"The laws of {{}} become their nominal probabilities at {mission}.", expressions.made_fixed),
            (
                "The states of {} become “working” and “failed”.",
                (one.name for one in events if one.states != TWO_STATES),
            ),
            ("Names are made legal: {}.", (*changed(self._names), *changed(self._parameter_names))),
            (
                "The labels of the common-cause members {} are left out.",
                (one.name for one in members if one.label or one.description),
            ),
            ("The unused parameters {} have errors, and are left out.", self._broken),
            (
                "The units of {} are not Open-PSA's, and are left out.",
                (one.name for one in model.parameters.values() if one.unit and one.unit not in words.UNITS),
            ),
        )
        if model.time != TimeAxis() and self._root.find(".//system-mission-time") is not None:
            losses.append(f"Other programs must be told that the mission ends at {mission}.")
        if model.tree != Drawing() or model.network != Drawing():
            losses.append("Positions, pages and the notes on the canvas are left out.")
        return losses + exporting.guess_losses(model) + exporting.settings_losses(model)

    def _write(self) -> None:
        model, axis = self._model, self._model.time
        settings = (
            (words.TIME_NAME, axis.name),
            (words.TIME_UNIT, axis.unit),
            (words.MISSION, format_number(axis.mission)),
        )
        _describe(self._root, model.description, settings if axis != TimeAxis() else ())
        data = add(None, "model-data")
        for node in model.nodes.values():
            if isinstance(node, Gate):
                self._formula(self._define(self._container(node), "define-gate", node), node)
            elif isinstance(node, CommonCause):
                self._group(node)
            elif isinstance(node, Component) and node.name not in self._members:
                self._component(self._container(node) if words.CONTAINER in dict(node.attributes) else data, node)
        for name, legal in self._parameter_names.items():
            parameter = model.parameters[name]
            unit = {"unit": parameter.unit} if parameter.unit in words.UNITS else {}
            element = add(data, "define-parameter", name=legal, **unit)
            _describe(element, parameter.description, ())
            self._expressions.quantity(element, parameter.value, name)
        if len(data):
            self._root.append(data)

    def _container(self, node: Node) -> Element:
        stated = dict(node.attributes).get(words.CONTAINER)
        path = tuple(map(_identifier, stated.split(".") if stated else [self._root.get("name")]))[
            :_MOST_CONTAINER_DEPTH
        ]
        parent = self._root
        for depth, name in enumerate(path, 1):
            if path[:depth] not in self._containers:
                self._containers[path[:depth]] = add(
                    parent, "define-component" if depth > 1 else "define-fault-tree", name=name
                )
            parent = self._containers[path[:depth]]
        return parent

    def _define(self, parent: Element, tag: str, node: Node) -> Element:
        element = add(parent, tag, name=self._names[node.name])
        attributes = [pair for pair in node.attributes if pair[0] != words.CONTAINER]
        attributes += [(words.DESCRIPTION, node.description)]
        attributes += [(words.FLAVOUR, word) for word, role in words.ROLES.items() if getattr(node, "role", "") == role]
        # SCRAM checks that such a gate has two inputs, and that just one is a condition.
        roles = [getattr(self._model.nodes[name], "role", "") for name in node.inputs[:3] if name not in self._members]
        if getattr(node, "op", "") == "inhibit" and len(node.inputs) == 2 and roles.count("condition") == 1:
            attributes.append((words.FLAVOUR, "inhibit"))
        _describe(element, node.label or ("" if self._names[node.name] == node.name else node.name), attributes)
        return element

    def _component(self, parent: Element, node: Component) -> None:
        if _is_house(node):
            add(self._define(parent, "define-house-event", node), "constant", value=str(node.law == Fixed(1.0)).lower())
            return
        element = self._define(parent, "define-basic-event", node)
        if node.law is not None:
            self._expressions.law(element, node)

    def _formula(self, parent: Element, gate: Gate) -> None:
        """SCRAM wants two inputs or more under a connective, two under XOR, and a vote that is neither AND nor OR."""
        count, op = len(gate.inputs), "and" if gate.op == "inhibit" else str(gate.op)
        if op == "atleast" and gate.k in (1, count):
            op = "or" if gate.k == 1 else "and"
        if op == "xor":
            self._parity(parent, gate.inputs)
            return
        if count > 1:
            parent = add(parent, op, **({"min": str(gate.k)} if op == "atleast" else {}))
        elif op in ("not", "nand", "nor"):
            parent = add(parent, "not")
        for name in gate.inputs:
            self._reference(parent, name)

    def _parity(self, parent: Element, inputs: Sequence[str]) -> None:
        if len(inputs) == 1:
            self._reference(parent, inputs[0])
            return
        element, half = add(parent, "xor"), len(inputs) // 2
        self._parity(element, inputs[:half])
        self._parity(element, inputs[half:])

    def _reference(self, parent: Element, name: str) -> None:
        node = self._model.nodes[name]
        is_house = _is_house(node) and name not in self._members
        add(
            parent,
            "gate" if isinstance(node, Gate) else "house-event" if is_house else "basic-event",
            name=self._names[name],
        )

    def _group(self, group: CommonCause) -> None:
        element = self._define(self._container(group), "define-CCF-group", group)
        element.set("model", next(word for word, method in words.GROUP_METHODS.items() if method == group.method))
        members = add(element, "members")
        for name in group.inputs:
            self._reference(members, name)
        member = self._model.nodes[group.inputs[0]]
        assert isinstance(member, Component)
        self._expressions.law(add(element, "distribution"), member)
        factors = add(element, "factors")
        for level, factor in enumerate(_without_rest(group.factors), first_level(group.method, len(group.inputs))):
            self._expressions.quantity(add(factors, "factor", level=str(level)), factor, group.name, Domain.PROBABILITY)


def _without_rest(factors: Sequence[Quantity]) -> list[Quantity]:
    rest = " - ".join(["1", *(f"({quantity_text(factor)})" for factor in factors if factor != REST)])
    return [rest if factor == REST else factor for factor in factors]


def _describe(element: Element, label: str, attributes: Iterable[tuple[str, str]]) -> None:
    if label.strip():
        add(element, "label", label)
    if filled := {name: value for name, value in attributes if value.strip()}:
        listed = add(element, "attributes")
        for name, legal in legal_names(filled, _identifier).items():
            add(listed, "attribute", name=legal, value=filled[name])


def _refuse_other_kinds(model: Model) -> None:
    exporting.refuse_dynamics(model)
    events = [node for node in model.nodes.values() if isinstance(node, Event)]
    if others := [one.name for one in events if not isinstance(one, Gate | Component) or len(one.states) != 2]:
        raise ModelError(
            f"Open-PSA has only logic gates and events of two states, so it cannot hold {some(others)}. "
            "The network formats, such as .xdsl, can"
        )
    if others := [one.name for one in events if one.failure_indices() != (1,)]:
        raise ModelError(f"in Open-PSA the second state is the failed one, which is not so for {some(others)}")
