"""Builds a model from Open-PSA files."""

from collections.abc import Iterable
from typing import Any

from reliagui.formats.mef import vocabulary as words
from reliagui.formats.mef.catalogue import Catalogue, Definition, content
from reliagui.formats.mef.documents import Documents
from reliagui.formats.mef.expressions import Expressions
from reliagui.formats.mef.formulas import Formulas
from reliagui.formats.mef.groups import read_group
from reliagui.formats.mef.omissions import not_imported
from reliagui.formats.names import UniqueNames
from reliagui.formats.numbers import read_number
from reliagui.formats.readings import Readings
from reliagui.formats.wording import sentences
from reliagui.formats.xml_text import Element
from reliagui.model.errors import ModelError
from reliagui.model.graph import CycleError, inputs_first
from reliagui.model.laws import BinaryLaw, Fixed
from reliagui.model.model import Model, Omission, Parameter, TimeAxis
from reliagui.model.nodes import CommonCause, Component, Gate, Node

_AXES = {"hours": TimeAxis(), "years": TimeAxis(unit="years", mission=1.0)}


def read_together(files: Iterable[tuple[str, str]], readings: Readings | None = None) -> tuple[Model, list[str]]:
    """`files` are the text and the path of each. Raises FileError."""
    documents = Documents()
    roots = [documents.open(text, source) for text, source in files]
    return _Reader(Catalogue(documents, roots), roots, readings or Readings()).read()


def _label(element: Element) -> str:
    return " ".join(element.findtext("label", "").split())


class _Reader:
    def __init__(self, catalogue: Catalogue, roots: list[Element], readings: Readings) -> None:
        self._catalogue = catalogue
        self._documents = catalogue.documents
        self._roots = roots
        self._unique = UniqueNames((one.name for one in catalogue.events.definitions), " ")
        self._formulas = Formulas(catalogue, self._unique)
        self._expressions = Expressions(catalogue, readings)
        self._nodes: dict[str, Node] = {}
        self._elements: dict[str, Element] = {}

    def read(self) -> tuple[Model, list[str]]:
        catalogue = self._catalogue
        parameters = {one.name: self._parameter(one) for one in catalogue.parameters.definitions}
        self._read_nodes()
        omissions, left_out = not_imported(catalogue, self._nodes)
        spreadless = sentences(
            (
                "The histogram in {} has expressions for values, and stands at their mean: its spread is left out.",
                self._expressions.averaged,
            )
        )
        labels = (_label(element) for element in (*self._roots, *catalogue.containers))
        model = Model(
            name=next((one.get("name") for one in (self._roots[0], *catalogue.containers) if one.get("name")), ""),
            description="\n".join(filter(None, labels)),
            time=self._time_axis(),
            parameters=parameters,
            nodes=self._nodes,
            omissions=(*omissions, *map(Omission, spreadless)),
        )
        self._check(model)
        return model, [*self._documents.notices, *self._formulas.notices(), *left_out, *spreadless, *_remarks(model)]

    def _read_nodes(self) -> None:
        laws: dict[Definition, BinaryLaw] = {}
        groups: list[tuple[Node, Element]] = []
        for group in self._catalogue.groups:
            node, law = read_group(group, self._documents, self._expressions)
            for member in group.members:
                if member in laws:
                    self._documents.fail(group.element, f"“{member.name}” is a member of common-cause groups twice")
                laws[member] = law
            texts = self._texts(group.element, group.scope)
            groups.append((node.replace(name=self._unique.claim(node.name), **texts), group.element))
        for one in self._catalogue.events.definitions:
            self._nodes[one.name] = self._gate(one) if one.kind == "gate" else self._component(one, laws.get(one))
            self._elements[one.name] = one.element
        for helper, element in (*self._formulas.helpers, *groups):
            self._nodes[helper.name], self._elements[helper.name] = helper, element
        for name, gate in self._nodes.items():
            if gate.attributes and isinstance(gate, Gate):
                self._nodes[name] = self._as_inhibit(gate)

    def _body(self, definition: Definition, what: str, required: bool) -> Element | None:
        found = content(definition.element)
        if len(found) > 1:
            self._documents.fail(found[1], f"“{definition.name}” has more than one {what}")
        if required and not found:
            self._documents.fail(definition.element, f"“{definition.name}” has no {what}")
        return found[0] if found else None

    def _attributes(self, element: Element) -> list[tuple[str, str]]:
        found = element.iterfind("attributes/attribute")
        return [(self._documents.attribute(one, "name"), one.get("value", "").strip()) for one in found]

    def _texts(self, element: Element, scope: str) -> dict[str, Any]:
        """The label, description and attributes of a node."""
        container = [(words.CONTAINER, scope[:-1])] if scope and len(self._catalogue.containers) > 1 else []
        if len(element) == 1 and element[0].tag not in ("label", "attributes"):
            return {"attributes": tuple(container)}
        attributes = self._attributes(element)
        return {
            "label": _label(element),
            "description": "\n".join(value for name, value in attributes if name == words.DESCRIPTION),
            "attributes": tuple(pair for pair in (*attributes, *container) if pair[0] != words.DESCRIPTION),
        }

    def _gate(self, definition: Definition) -> Gate:
        logic = self._formulas.read(definition, self._body(definition, "formula", required=True))
        texts = self._texts(definition.element, definition.scope)
        return Gate(definition.name, logic.inputs, op=logic.op, k=logic.k, **texts)

    def _as_inhibit(self, gate: Gate) -> Gate:
        flavour = (words.FLAVOUR, "inhibit")
        if flavour not in gate.attributes or gate.op != "and" or len(gate.inputs) != 2:
            return gate
        inputs = sorted(gate.inputs, key=lambda name: getattr(self._nodes[name], "role", "") == "condition")
        attributes = tuple(pair for pair in gate.attributes if pair != flavour)
        return gate.replace(op="inhibit", inputs=tuple(inputs), attributes=attributes)

    def _component(self, definition: Definition, law: BinaryLaw | None) -> Component:
        texts = self._texts(definition.element, definition.scope)
        body = self._body(definition, "value", required=False)
        if definition.kind == "house-event":
            if body is not None and body.tag not in ("constant", "bool"):
                self._documents.fail(body, f"the house event “{definition.name}” must be a <constant>")
            law = Fixed(float(body is not None and self._documents.truth(body)))
            return Component(definition.name, law=law, role="house", **texts)
        if body is not None:
            law = law or self._expressions.law(body, definition.scope)
        for pair in texts["attributes"]:
            if pair[0] == words.FLAVOUR and pair[1] in words.ROLES:
                texts |= {
                    "role": words.ROLES[pair[1]],
                    "attributes": tuple(p for p in texts["attributes"] if p != pair),
                }
        return Component(definition.name, law=law, **texts)

    def _parameter(self, definition: Definition) -> Parameter:
        element = definition.element
        value = self._expressions.quantity(self._body(definition, "value", required=True), definition.scope)
        return Parameter(definition.name, value, element.get("unit", "").strip(), _label(element))

    def _time_axis(self) -> TimeAxis:
        units = self._expressions.time_units
        unit = next(iter(units), "hours")
        for other, element in units.items():
            if other != unit or other not in _AXES:
                self._documents.fail(element, f"the mission time must be in hours throughout, or in years, not {other}")
        stated, axis = dict(self._attributes(self._roots[0])), _AXES[unit]
        try:
            mission = read_number(stated.get(words.MISSION, str(axis.mission)))
        except ModelError as error:
            self._documents.fail(self._roots[0], f"in the attribute {words.MISSION}, {error}")
        return TimeAxis(stated.get(words.TIME_NAME, axis.name), stated.get(words.TIME_UNIT, axis.unit), mission)

    def _check(self, model: Model) -> None:
        try:
            inputs_first(model)
        except CycleError as error:
            self._documents.fail(self._elements[error.cycle[0]], str(error))
        # Gates are sound by now. Validation gets only what it can still fault, as most trees have none of it.
        members = {name for node in model.nodes.values() if isinstance(node, CommonCause) for name in node.inputs}
        doubtful = {name: node for name, node in model.nodes.items() if name in members or _is_doubtful(node)}
        if not doubtful and model.time.mission > 0:
            return
        from reliagui.model.validation import problems

        for problem in problems(model.replace(nodes=doubtful)):
            if problem.severity == "error":
                self._documents.fail(self._elements.get(problem.node or "", self._roots[0]), str(problem))


def _is_doubtful(node: Node) -> bool:
    if not isinstance(node, Component):
        return isinstance(node, CommonCause)
    if isinstance(node.law, Fixed) and isinstance(node.law.probability, float):
        return not 0 <= node.law.probability <= 1
    return node.law is not None


def _remarks(model: Model) -> list[str]:
    foreign = ("hours", "hours-1", "fit") if model.time.unit == "years" else ("years", "years-1", "fit")
    remarks = sentences(
        (
            "The file gives no probability for {}. What rests on them is not solved until they have one.",
            (name for name, node in model.nodes.items() if isinstance(node, Component) and node.law is None),
        ),
        (
            f"As in SCRAM, units are not converted, and the time is in {model.time.unit}. "
            "Check that the file's own formulas convert {}.",
            (f"{one.name} ({one.unit})" for one in model.parameters.values() if one.unit in foreign),
        ),
    )
    return remarks if model.nodes else [*remarks, "The file has no fault tree."]
