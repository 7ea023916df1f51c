"""Turns numerical expressions into quantities and laws."""

from reliagui.ambiguities import BIN_VALUES, HISTOGRAM
from reliagui.formats.limits import MAX_PARAMETER_CHAIN
from reliagui.formats.mef.catalogue import Catalogue
from reliagui.formats.mef.histograms import bin_widths, drawn_values, mean_value
from reliagui.formats.mef.vocabulary import BUILT_IN_LAWS, DEVIATES, FUNCTION_NAMES, OPERATORS
from reliagui.formats.numbers import read_number
from reliagui.formats.readings import Readings
from reliagui.formats.xml_text import Element
from reliagui.model.errors import ModelError
from reliagui.model.functions import FUNCTIONS
from reliagui.model.graph import CycleError, inputs_first, reachable, users
from reliagui.model.laws import BinaryLaw, Fixed, Formula
from reliagui.model.model import Model
from reliagui.model.nodes import Gate
from reliagui.model.quantity import Quantity, format_number
from reliagui.model.quantity_parser import parse, reference_text

_CONSTANTS = ("float", "int", "bool")
_NEVER = {
    "extern-function": "calls an external library, and those are never loaded",
    "test-initiating-event": "asks about an event tree, and those are not imported",
    "test-functional-event": "asks about an event tree, and those are not imported",
}


class Expressions:
    def __init__(self, catalogue: Catalogue, readings: Readings) -> None:
        self.time_units: dict[str, Element] = {}
        """The units that the mission time is asked for in."""
        self.averaged: list[str] = []
        """The definitions in which a histogram's mean stands for it."""
        self._readings = readings
        self._documents = catalogue.documents
        self._parameters = catalogue.parameters
        elements = {one.name: one.element for one in self._parameters.definitions}
        # Parameters use each other as gates do, so the same walks serve.
        graph = Model.of(
            Gate(one.name, tuple(self._used_parameters(one.element, one.scope))) for one in self._parameters.definitions
        )
        try:
            order = inputs_first(graph)
        except CycleError as error:
            loop = " → ".join([*error.cycle, error.cycle[0]])
            self._documents.fail(elements[error.cycle[0]], f"these parameters form a cycle: {loop}")
        depths: dict[str, int] = {}
        for name in order:
            depths[name] = 1 + max(map(depths.__getitem__, graph.nodes[name].inputs), default=0)
            if depths[name] > MAX_PARAMETER_CHAIN:
                self._documents.fail(
                    elements[name], f"parameters build on each other past the limit of {MAX_PARAMETER_CHAIN}"
                )
        timed = (name for name, element in elements.items() if element.find(".//system-mission-time") is not None)
        self._timed = reachable(timed, users(graph))

    def quantity(self, element: Element, scope: str) -> Quantity:
        if element.tag in _CONSTANTS:
            return self._constant(element)
        text = self._text(element, scope, 0)
        try:
            parse(text)
        except ModelError as error:
            self._documents.fail(element, str(error))
        return text

    def law(self, element: Element, scope: str) -> BinaryLaw:
        """A built-in at the mission time becomes its own law, which has a form and can be a lifetime."""
        if element.tag in _CONSTANTS:
            return Fixed(self._constant(element))
        law, fields = BUILT_IN_LAWS.get(element.tag, (Fixed, ()))
        if fields and len(element) == len(fields) + 1:
            *arguments, time = element
            if self._is_time(time, scope) and not any(self._is_timed(one, scope) for one in arguments):
                self._text(time, scope, 0)
                return law(**{field: self.quantity(one, scope) for field, one in zip(fields, arguments, strict=True)})
        return (Formula if self._is_timed(element, scope) else Fixed)(self.quantity(element, scope))

    def _used_parameters(self, element: Element, scope: str) -> list[str]:
        found = (self._parameters.find(one.get("name", "").strip(), scope) for one in element.iter("parameter"))
        return [one.name for one in found if one]

    def _is_timed(self, element: Element, scope: str) -> bool:
        if next(element.iter("system-mission-time"), None) is not None:
            return True
        return not self._timed.isdisjoint(self._used_parameters(element, scope))

    def _is_time(self, element: Element, scope: str) -> bool:
        if element.tag == "parameter" and (found := self._parameters.find(element.get("name", "").strip(), scope)):
            return found.element.find("system-mission-time") is not None
        return element.tag == "system-mission-time"

    def _constant(self, element: Element) -> float:
        self._arguments(element, (0,))
        if element.tag == "bool":
            return float(self._documents.truth(element))
        try:
            return read_number(self._documents.attribute(element, "value"))
        except ModelError as error:
            self._documents.fail(element, str(error))

    def _arguments(self, element: Element, counts: tuple[int, ...] = ()) -> list[Element]:
        if len(element) not in counts if counts else not len(element):
            wanted = " or ".join(map(str, counts)) or "1 or more"
            self._documents.fail(element, f"<{element.tag}> takes {wanted} values, not {len(element)}")
        return list(element)

    def _text(self, element: Element, scope: str, depth: int) -> str:
        self._documents.check_depth(element, 2 * depth)
        tag = element.tag

        def texts(parent: Element = element, counts: tuple[int, ...] = ()) -> list[str]:
            return [self._text(one, scope, depth + 1) for one in self._arguments(parent, counts)]

        if tag in _CONSTANTS:
            return format_number(self._constant(element))
        if tag in ("parameter", "system-mission-time", "pi"):
            self._arguments(element, (0,))
            return self._name(element, scope)
        if tag in OPERATORS:
            bare = ("mul", "div") if tag in ("add", "sub") else ()
            parts = zip(element, texts(), strict=True)
            return f" {OPERATORS[tag]} ".join(
                f"({text})" if one.tag in OPERATORS and one.tag not in bare else text for one, text in parts
            )
        if tag == "mod":
            whole = [text if text.lstrip("-").isdigit() else f"floor({text})" for text in texts(element, (2,))]
            return f"mod({', '.join(whole)})"  # Open-PSA's is for whole numbers
        if function := FUNCTION_NAMES.get(tag):
            return f"{function}({', '.join(texts(element, FUNCTIONS[function].argument_counts))})"
        if tag == "df":
            return f"not(eq({', '.join(texts(element, (2,)))}))"
        if tag == "lognormal-deviate":
            return _lognormal(texts(element, (2, 3)))
        if tag in ("histogram", "switch"):
            children = self._arguments(element)
            single, part = (children.pop(0), "bin") if tag == "histogram" else (children.pop(), "case")
            if stray := [one for one in children if one.tag != part]:
                self._documents.fail(stray[0], f"expected <{part}>, but found <{stray[0].tag}>")
            text, pairs = self._text(single, scope, depth + 1), [texts(one, (2,)) for one in children]
            if tag == "histogram":
                return self._histogram(element, text, pairs)
            return "".join(f"if({condition}, {value}, " for condition, value in pairs) + text + ")" * len(pairs)
        if tag not in DEVIATES:
            self._documents.fail(element, f"<{tag}> {_NEVER.get(tag, 'is not a numerical expression')}")
        return f"{DEVIATES[tag]}({', '.join(texts(element, (2,)))})"

    def _histogram(self, element: Element, start: str, bins: list[list[str]]) -> str:
        owner = next((one.get("name").strip() for one in element.iterancestors() if one.get("name")), "the file")
        if self._readings.take(HISTOGRAM, [owner]) is not BIN_VALUES:
            return f"histogram({', '.join([start, *map(', '.join, bins)])})"
        bounds, values = _numbers([start, *(bound for bound, _ in bins)]), [value for _, value in bins]
        try:
            if bounds is None:
                raise ModelError("in the Open-PSA standard, the bounds of a histogram are plain numbers")
            widths = bin_widths(bounds)
        except ModelError as error:
            self._documents.fail(element, str(error))
        if numbers := _numbers(values):
            return drawn_values(numbers, widths)
        self.averaged.append(owner)
        return mean_value(values, widths)

    def _name(self, element: Element, scope: str) -> str:
        unit = element.get("unit", "").strip()
        if element.tag == "pi":
            return "pi"
        if element.tag == "system-mission-time":
            self.time_units.setdefault(unit or "hours", element)
            return "t"
        found = self._parameters.find(element.get("name", "").strip(), scope)
        if found is None:
            self._parameters.undefined(element, "parameter")
        if unit and unit != (own := found.element.get("unit", unit).strip()):
            self._documents.fail(element, f"the parameter “{found.name}” is used in {unit}, but defined in {own}")
        return reference_text(found.name)


def _numbers(texts: list[str]) -> list[float] | None:
    try:
        return list(map(read_number, texts))
    except ModelError:
        return None


def _lognormal(values: list[str]) -> str:
    if len(values) == 2:
        return f"lognormal(mu={values[0]}, sigma={values[1]})"
    level = "" if values[2] == "0.95" else f", level={values[2]}"
    return f"lognormal({values[0]}, ef={values[1]}{level})"
