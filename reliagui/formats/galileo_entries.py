"""The elements of a dynamic fault tree, as both Galileo and Storm's JSON have them, and the model they make."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from reliagui.ambiguities import COLD_RESERVE, MISSING_DORM
from reliagui.formats.numbers import read_number
from reliagui.formats.readings import Readings
from reliagui.formats.wording import sentences, shortened
from reliagui.model.dynamic_spares import SpareModules
from reliagui.model.errors import FileError, ModelError
from reliagui.model.graph import CycleError, inputs_first
from reliagui.model.laws import BinaryLaw, Erlang, Exponential, Fixed, Lognormal, Weibull
from reliagui.model.model import Model, Omission, Parameter, TimeAxis
from reliagui.model.nodes import Component, DynamicGate, Gate, Node, Restriction, Trigger
from reliagui.model.quantity import Quantity
from reliagui.model.quantity_parser import parse, reference_text
from reliagui.model.validation import problems

EVENT = "be"
SPARES: dict[str, Any] = {"csp": "cold-spare", "wsp": "warm-spare", "hsp": "hot-spare", "spare": "warm-spare"}
DEPENDENCIES = ("fdep", "pdep", "seq", "mutex")
KINDS = (EVENT, "and", "or", "vot", "pand", "por", *SPARES, *DEPENDENCIES)
LAWS: dict[tuple[str, ...], Callable[..., BinaryLaw]] = {
    ("prob",): Fixed,
    ("lambda",): Exponential,
    ("lambda", "phases"): Erlang,
    ("rate", "shape"): Weibull,  # Storm's “rate” is the scale
    ("mean", "stddev"): Lognormal,
}
"""Each law by its attributes, in the order of its slots."""
NO_VALUE = ""
"""That of a parameter which the file only declares."""
UNIT_TIME = TimeAxis(unit="", mission=1.0)

# What each means, and the value with which it changes nothing.
_UNSUPPORTED = {
    "repair": ("repair", 0.0),
    "cov": ("imperfect coverage", 1.0),
    "res": ("restoration", 0.0),
    "repl": ("replication", 1.0),
    "interval": ("inspection", 0.0),
}
_WORDS = re.compile(r"(?<![\w.])[^\W\d]\w*")


@dataclass
class Entry:
    name: str
    kind: str
    children: list[str] = field(default_factory=list)
    values: dict[str, str] = field(default_factory=dict)
    """An event's attributes by their Galileo names, or the `prob` of a PDEP."""
    k: int = 0
    exclusive: bool = False
    label: str = ""


@dataclass
class Listing:
    top: str
    entries: list[Entry]
    parameters: list[str] = field(default_factory=list)
    time: TimeAxis = UNIT_TIME


def to_model(
    listing: Listing, source: str, line_of: Callable[[int], int], readings: Readings | None = None
) -> tuple[Model, list[str]]:
    """`line_of` finds an entry by its position, and the naming of the top for -1.

    Without `readings` a missing “dorm” has Storm's meaning, as in the format that only Storm reads.
    """
    builder = _Builder(listing)
    nodes: dict[str, Node] = {}
    for position, entry in enumerate(listing.entries):
        try:
            if entry.name in nodes:
                raise ModelError("it is defined twice")
            nodes[entry.name] = builder.node(entry)
        except ModelError as error:
            raise FileError(f"“{shortened(entry.name)}”: {error}", source, line_of(position)) from None
    if builder.kinds.get(listing.top, "seq") in DEPENDENCIES:
        cause = "is a dependency, which cannot fail" if listing.top in nodes else "is not defined"
        raise FileError(f"the top “{shortened(listing.top)}” {cause}", source, line_of(-1))
    parameters = {name: Parameter(name, NO_VALUE) for name in listing.parameters}
    lasting = sentences(
        ("The attribute “transient” is not supported: a failure of {} is taken to last.", builder.transients)
    )
    omissions = tuple(Omission(text, tuple(builder.transients)) for text in lasting)
    model = Model(nodes=nodes, parameters=parameters, tops=(listing.top,), time=listing.time, omissions=omissions)
    try:
        inputs_first(model)
    except CycleError as error:
        raise FileError(str(error), source, line_of(list(nodes).index(error.cycle[0]))) from None
    with_values = model.replace(parameters={name: Parameter(name, 1.0) for name in parameters}) if parameters else model
    for problem in problems(with_values):
        # What rests on a parameter can be judged only once that has its value.
        if problem.severity == "error" and problem.node not in builder.parametric:
            raise FileError(str(problem), source, line_of(list(nodes).index(problem.node) if problem.node else -1))
    dormant = SpareModules(model).owners if builder.without_dormancy else {}
    spares = list(filter(dormant.get, builder.without_dormancy))
    if readings and readings.take(MISSING_DORM, spares) is COLD_RESERVE:
        model = model.with_nodes(*(nodes[name].replace(dormancy=0.0) for name in spares))
    return model, sentences(
        ("The file declares {} with no value: set one before solving.", parameters),
        ("No “dorm” is given for {}, so the full rate holds in reserve too.", () if readings else spares),
        ("There is no support for {}, but the values in this file change nothing.", builder.idle_attributes),
    )


class _Builder:
    def __init__(self, listing: Listing) -> None:
        self.kinds = {entry.name: entry.kind for entry in listing.entries}
        self._parameters = set(listing.parameters)
        self.without_dormancy: list[str] = []
        self.idle_attributes: list[str] = []
        self.transients: list[str] = []
        self.parametric: set[str] = set()

    def node(self, entry: Entry) -> Node:
        if not entry.name.strip():
            raise ModelError("a name cannot be empty")
        if self._parameters and self._parameters.intersection(_WORDS.findall(" ".join(entry.values.values()))):
            self.parametric.add(entry.name)
        if entry.kind == EVENT:
            return self._event(entry)
        name, kind, inputs, label = entry.name, entry.kind, self._inputs(entry), entry.label
        if kind in ("fdep", "pdep"):
            return Trigger(name, inputs, label, probability=self._quantity("pdep", entry.values.get("prob", "1")))
        if kind == "seq" or kind == "mutex":
            return Restriction(name, inputs, label, op=kind)  # type: ignore[arg-type]
        if kind == "vot":
            return Gate(name, inputs, label, op="atleast", k=entry.k)
        if kind in ("and", "or"):
            return Gate(name, inputs, label, op="and" if kind == "and" else "or")
        return DynamicGate(name, inputs, label, op=SPARES.get(kind, kind), exclusive=entry.exclusive)

    def _inputs(self, entry: Entry) -> tuple[str, ...]:
        for child in entry.children:
            if child not in self.kinds:
                hint = ": is a semicolon missing?" if child.lower() in KINDS else ""
                raise ModelError(f"its input “{shortened(child)}” is not defined{hint}")
            if entry.kind in DEPENDENCIES and self.kinds[child] in DEPENDENCIES:
                raise ModelError(f"its input “{shortened(child)}” is a dependency, which cannot fail")
        # Files hang dependencies under a gate only to draw them there.
        inputs = [child for child in entry.children if self.kinds[child] not in DEPENDENCIES]
        if not inputs:
            raise ModelError("it has no inputs that can fail")
        if entry.kind == "vot" and not 1 <= entry.k <= len(inputs):
            raise ModelError(f"it cannot need {entry.k} of {len(inputs)} inputs")
        distinct = tuple(dict.fromkeys(inputs))
        if len(distinct) < len(inputs) and entry.kind not in ("and", "or", "fdep", "pdep"):
            raise ModelError(f"“{shortened(_first_repeated(inputs))}” is an input twice")
        return distinct

    def _event(self, entry: Entry) -> Component:
        values = {key: self._quantity(key, text) for key, text in entry.values.items()}
        for key in [key for key in values if key in _UNSUPPORTED]:
            meaning, idle = _UNSUPPORTED[key]
            if values.pop(key) != idle:
                raise ModelError(f"“{key}” ({meaning}) is not supported, and results without it would be wrong")
            self.idle_attributes.append(key)
        if values.pop("transient", 0.0) != 0:
            self.transients.append(entry.name)
        dormancy = values.pop("dorm", None)
        for key in values:
            if not any(key in keys for keys in LAWS):
                raise ModelError(f"the attribute “{shortened(key)}” is not supported")
        keys = next((keys for keys in LAWS if set(keys) == values.keys()), None)
        if keys is None:
            known = "; ".join(" and ".join(keys) for keys in LAWS)
            raise ModelError(f"an event needs just one of these: {known}. It has {', '.join(values) or 'none'}")
        law = LAWS[keys](*(values[key] for key in keys))
        if dormancy is None and law.TIMED and values.get("lambda") != 0:
            self.without_dormancy.append(entry.name)
        return Component(entry.name, label=entry.label, law=law, dormancy=1.0 if dormancy is None else dormancy)

    def _quantity(self, key: str, text: str) -> Quantity:
        def reference(word: re.Match[str]) -> str:
            if word[0] not in self._parameters:
                raise ModelError(f"“{shortened(word[0])}” is neither a number nor a declared parameter")
            return reference_text(word[0])

        try:
            if not re.fullmatch(r"[\w.+\-*/^() ]+", text) or not re.search(r"[*/^(]|(?<![\w.])[^\W\d]", text):
                return read_number(text)
            formula = _WORDS.sub(reference, text)
            parse(formula)
        except ModelError as error:
            raise ModelError(f"{shortened(key)}: {error}") from None
        return formula


def _first_repeated(names: Iterable[str]) -> str:
    seen: set[str] = set()
    for name in names:
        if name in seen:
            break
        seen.add(name)
    return name
