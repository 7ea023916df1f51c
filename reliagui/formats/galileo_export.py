"""Turns a model into the elements that Galileo and Storm's JSON have, and says what is lost."""

import re

from reliagui.formats.exporting import guess_losses, refuse_errors, settings_losses
from reliagui.formats.galileo_entries import EVENT, LAWS, NO_VALUE, SPARES, Entry, Listing
from reliagui.formats.names import UniqueNames, changed, legal_names
from reliagui.formats.wording import sentences
from reliagui.model.dynamic_inputs import NoFailureTime, as_logic
from reliagui.model.dynamic_spares import SpareModules
from reliagui.model.errors import ModelError
from reliagui.model.evaluator import Evaluator
from reliagui.model.laws import Weibull
from reliagui.model.model import Drawing, Model
from reliagui.model.nodes import (
    TWO_STATES,
    CommonCause,
    Component,
    DynamicGate,
    Event,
    Gate,
    Node,
    Restriction,
    Trigger,
)
from reliagui.model.quantity import Quantity, format_number
from reliagui.model.unknowns import Place
from reliagui.model.usage import UsageFinder

_SPARE_KINDS = {op: kind for kind, op in reversed(SPARES.items())}


class Export:
    """Raises ModelError for what would change the results if it were left out."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._open = [name for name, one in model.parameters.items() if one.value == NO_VALUE]
        filled = {name: model.parameters[name].replace(value=1.0) for name in self._open}
        self._parameters = model.parameters | filled
        refuse_errors(model.replace(parameters=self._parameters))
        self._finder = UsageFinder(self._parameters)
        self._uncertain: list[str] = []
        plain = model.replace(nodes={one.name: one for one in self._plain_nodes()}, tops=model.top_nodes())
        self._spares = SpareModules(plain)
        self._names = legal_names(plain.nodes, lambda name: re.sub(r'["“”;=\\\x00-\x1f]|/[/*]|\*/', "_", name))
        entries = [self._entry(node) for node in plain.nodes.values()]
        self.listing = Listing(self._names[plain.tops[0]], entries, self._open, model.time)

    def losses(self, keeps_labels: bool) -> list[str]:
        model = self._model
        events = [node for node in model.nodes.values() if isinstance(node, Event)]
        triggers = [node for node in model.nodes.values() if isinstance(node, Trigger)]
        dependents = [name for node in triggers for name in node.inputs[1:] if model.nodes[name].inputs]
        texts = (node for node in model.nodes.values() if node.description or node.attributes)
        losses = sentences(
            ("The uncertain numbers of {} are written as their nominal values.", self._uncertain),
            ("The shared parameters {} are replaced by their values.", sorted(model.parameters.keys() - self._open)),
            ("The format has one top, so nothing marks {} as such.", model.top_nodes()[1:]),
            (
                "The states of {} become “working” and “failed”.",
                (one.name for one in events if one.states != TWO_STATES),
            ),
            ("AND and OR gates stand for {}.", (one.name for one in events if _is_rewritten(one))),
            ("Basic events stand for {}.", (one.name for one in events if getattr(one, "role", "basic") != "basic")),
            ("Storm refuses a dependency that fails a gate, such as {}.", dependents),
            ("These names are changed: {}.", changed(self._names)),
            (
                "The labels of {} are left out.",
                (one.name for one in model.nodes.values() if one.label and not keeps_labels),
            ),
            ("The descriptions and attributes of {} are left out.", (one.name for one in texts)),
        )
        if model.name or model.description:
            losses.append("The name and the description of the model are left out.")
        if model.tree != Drawing() or model.network != Drawing():
            losses.append("Positions and notes are left out.")
        return losses + guess_losses(model) + settings_losses(model)

    def _plain_nodes(self) -> list[Node]:
        nodes: list[Node] = []
        names = UniqueNames(self._model.nodes)
        for node in self._model.nodes.values():
            if isinstance(node, CommonCause):
                raise ModelError(f"this format has no common-cause groups, such as “{node.name}”")
            try:
                nodes += as_logic(self._model, node, names.claim) if isinstance(node, Event) else [node]  # type: ignore[arg-type]
            except NoFailureTime as reason:
                raise ModelError(f"this format holds only what fails for good, but “{node.name}” {reason}") from None
        return nodes

    def _entry(self, node: Node) -> Entry:
        entry = Entry(self._names[node.name], EVENT, [self._names[name] for name in node.inputs], label=node.label)
        if isinstance(node, Component):
            entry.values = self._attributes(node)
        elif isinstance(node, Gate):
            entry.kind, entry.k = {"atleast": "vot", "inhibit": "and"}.get(node.op, node.op), node.k
        elif isinstance(node, DynamicGate):
            entry.kind, entry.exclusive = _SPARE_KINDS.get(node.op, node.op), node.exclusive
        elif isinstance(node, Restriction):
            entry.kind = node.op
        elif isinstance(node, Trigger):
            entry.kind = "fdep" if node.probability == 1 else "pdep"
            entry.values = {"prob": self._number(node.name, node.probability)} if entry.kind == "pdep" else {}
        return entry

    def _attributes(self, event: Component) -> dict[str, str]:
        law = event.plain_law()
        keys = next((keys for keys, kind in LAWS.items() if type(law) is kind), None)
        if keys is None:
            raise ModelError(f"this format has no law “{law.TITLE}”, as “{event.name}” has")
        numbers = [self._number(event.name, slot.quantity) for slot in law.slots()]
        if isinstance(law, Weibull) and numbers.pop() != "0":
            raise ModelError(f"this format has no Weibull law with an offset, as “{event.name}” has")
        dormancy = self._spares.dormancy(event) if event.dormancy is None else event.dormancy
        written = self._number(event.name, 1.0 if dormancy is None else dormancy)
        return {**dict(zip(keys, numbers, strict=True)), "dorm": written}

    def _number(self, owner: str, quantity: Quantity) -> str:
        usage = self._finder.usage(quantity, Place(owner, 0))
        if usage.parameters.intersection(self._open):
            if usage.unknowns or not usage.parameters <= set(self._open):
                raise ModelError(f"“{owner}” mixes a parameter that has no value with others: give it one")
            return re.sub(r'[\s"]', "", str(quantity))
        if usage.unknowns:
            self._uncertain.append(owner)
        return format_number(Evaluator(self._parameters).value(quantity))


def _is_rewritten(node: Event) -> bool:
    return node.op == "inhibit" if isinstance(node, Gate) else not isinstance(node, Component | DynamicGate)
