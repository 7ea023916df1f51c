"""Checks of a node's numbers. Each runs on a batch of times or swept values, and says where it fails."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from reliagui.model.corners import corner_values
from reliagui.model.errors import ModelError
from reliagui.model.model import Parameter
from reliagui.model.nodes import CommonCause, Component, Node, NoisyGate, Row, Table
from reliagui.model.quantity import RANGE_KINDS, REST, Domain, Slot
from reliagui.model.state_laws import Observed, PerState, Prior
from reliagui.model.unknowns import Place
from reliagui.model.usage import Usage, UsageFinder

SUM_TOLERANCE = 1e-9
_ROUNDING = 1e-12


class Fault(NamedTuple):
    where: Any
    """A flag, or one for each column."""
    cause: str


def _inside(value: Any, domain: Domain) -> Any:
    if domain is Domain.PROBABILITY:
        return (value >= 0) & (value <= 1 + _ROUNDING)
    if domain is Domain.NON_NEGATIVE:
        return (value >= 0) & (value < math.inf)
    if domain is Domain.POSITIVE:
        return (value > 0) & (value < math.inf)
    return (value >= 1) & (value < math.inf) if domain is Domain.COUNT else abs(value) < math.inf


def row_name(node: Table | NoisyGate, number: int) -> str:
    """How messages call a row; `number` counts from 0."""
    if isinstance(node, Table):
        when = zip(node.inputs, node.rules[number].when, strict=False)
        case = ", ".join(f"{name} = {state}" for name, state in when if state is not None)
        return f"row {number + 1} ({case or 'any inputs'})"
    for name, effect in zip(node.inputs, node.effects, strict=False):
        if number < len(effect):
            return f"the row for state {number + 1} of {name}"
        number -= len(effect)
    return "the leak"


class ValueChecker:
    def __init__(
        self, parameters: Mapping[str, Parameter], time: Any = 0.0, given: Mapping[str, Any] | None = None
    ) -> None:
        self._parameters = parameters
        self._time = time
        self._given = given
        self._finder = UsageFinder(parameters)

    def node_faults(self, node: Node) -> Iterator[Fault]:
        if isinstance(node, Table | NoisyGate):
            rows = node.rows()
            for number in _doubtful_rows(rows):
                yield from _named(row_name(node, number), self.row_faults(rows[number]))
            return
        slots = node.slots()
        if isinstance(node, Component) and isinstance(node.law, Prior):
            yield from self.row_faults(node.law.row)
            slots = slots[len(node.law.row) :]
        elif isinstance(node, CommonCause) and node.method == "phi":
            yield from _named("the phi factors", self.row_faults(node.factors, strict=True))
            return
        faults = [fault for slot in slots for fault in _named(slot.label, self.slot_faults(slot))]
        yield from faults
        if isinstance(node, Component) and not any(np.all(fault.where) for fault in faults):
            yield from (fault for fault in self._law_faults(node) if np.any(fault.where))

    def slot_faults(self, slot: Slot) -> Iterator[Fault]:
        quantity, domain = slot.quantity, slot.domain
        if not isinstance(quantity, str):
            if not _inside(quantity, domain) or (domain is Domain.COUNT and quantity % 1):
                yield Fault(True, f"it must be {domain.value}, not {quantity:g}")
            return
        try:
            usage = self._finder.usage(quantity, Place("", 0))
            if usage.timed and not slot.timed:
                raise ModelError("only the law “Formula of time” can use the time t")
            if usage.unknowns and slot.precise:
                raise ModelError("it cannot be uncertain")
            (values,), unknowns = corner_values(self._parameters, [quantity], self._time, self._given)
        except ModelError as error:
            yield Fault(True, str(error))
            return
        broken: Any = False
        for where, cause in (unknown.fault() for unknown in unknowns):
            if np.any(where):
                broken = broken | where
                yield Fault(where, cause)
        outside = ~_inside(values, domain)
        if domain is Domain.COUNT:
            outside = outside | (values % 1 != 0) & (np.arange(len(values)) >= len(values) - 2)[:, None]
        outside = outside & ~np.asarray(broken)
        if outside.any():
            first = outside.any(axis=0).argmax()
            wrong = np.broadcast_to(values, outside.shape)[outside[:, first], first]
            worst = wrong[np.abs(wrong - 0.5).argmax()]
            verb = "reaches" if unknowns or np.size(values) > 1 else "is"
            yield Fault(outside.any(axis=0), f"it must be {domain.value}, but {verb} {worst:.6g}")

    def row_faults(self, row: Row, strict: bool = False) -> Iterator[Fault]:
        """`strict`: every allowed value must sum to 1, rather than the sum narrowing the intervals."""
        cells = [cell for cell in row if cell != REST]
        if len(cells) < len(row) - 1:
            yield Fault(True, f"only one cell can be “{REST}”")
            return
        faults = [
            fault
            for number, cell in enumerate(row, 1)
            if cell != REST
            for fault in _named(f"cell {number}", self.slot_faults(Slot("", cell, Domain.PROBABILITY)))
        ]
        yield from faults
        if not any(np.all(fault.where) for fault in faults):
            sums = self._sum_faults(cells, len(cells) < len(row), strict)
            yield from (fault for fault in sums if np.any(fault.where))

    def _sum_faults(self, cells: list[Any], has_rest: bool, strict: bool) -> Iterator[Fault]:
        usage = Usage()
        for slot, cell in enumerate(cells):
            usage.add(self._finder.usage(cell, Place("", slot)))
        strict = strict or not sum_narrows_cells(usage)
        totals = sum(corner_values(self._parameters, cells, self._time, self._given, 0.0 if strict else 1.0).values)
        totals = np.atleast_2d(totals)
        least, most = totals.min(axis=0), totals.max(axis=0)
        if not usage.unknowns:
            wrong = (least > 1 + SUM_TOLERANCE) | (not has_rest) & (most < 1 - SUM_TOLERANCE)
            yield Fault(wrong, f"the probabilities sum to {least[np.argmax(wrong)]:.10g}, not 1")
        elif strict and has_rest:
            yield Fault(most > 1 + SUM_TOLERANCE, f"the probabilities can sum to {most.max():.6g}, which is past 1")
        elif strict:
            drawn = any(kind not in RANGE_KINDS for kind in usage.unknowns.values())
            wrong = drawn and not usage.has_uncertain_parameter
            wrong = wrong | (most > 1 + SUM_TOLERANCE) | (least < 1 - SUM_TOLERANCE)
            yield Fault(wrong, f"the probabilities do not always sum to 1: put “{REST}” in one cell")
        else:
            wrong = (least > 1 + SUM_TOLERANCE) | (not has_rest) & (most < 1 - SUM_TOLERANCE)
            yield Fault(wrong, f"the probabilities cannot sum to 1, only to {least.min():.6g} to {most.max():.6g}")

    def _law_faults(self, component: Component) -> Iterator[Fault]:
        if not isinstance(component.law, Observed | PerState):
            return
        law, count = component.plain_law(), len(component.states)
        values = corner_values(self._parameters, [slot.quantity for slot in law.slots()], self._time, self._given)[0]
        if isinstance(law, Observed):
            most = 0.5 / (count - 1)
            cause = f"with {count} states the support radius can be at most {most:g}"
            yield Fault(values[1].max(axis=0) > most + _ROUNDING, cause)
        else:
            with np.errstate(all="ignore"):
                first = law.probabilities(values, self._time, count)[0]
            yield Fault(first.min(axis=0) < -_ROUNDING, "its faulty states add up to more than 1")


def sum_narrows_cells(usage: Usage) -> bool:
    """Whether a row's cells are free intervals, of which only choices that sum to 1 are allowed."""
    free = all(kind in RANGE_KINDS for kind in usage.unknowns.values())
    return free and usage.tight and not usage.has_uncertain_parameter


def has_text(rows: list[Row]) -> bool:
    try:
        sum(map(sum, rows))  # type: ignore[arg-type]
    except TypeError:
        return True
    return False


def _doubtful_rows(rows: list[Row]) -> list[int]:
    """Most tables hold plain numbers that are plainly right."""
    doubtful = []
    for number, row in enumerate(rows):
        try:
            fine = abs(sum(row) - 1) <= SUM_TOLERANCE and min(row) >= 0  # type: ignore[arg-type, operator]
        except TypeError:
            fine = False
        if not fine:
            doubtful.append(number)
    return doubtful


def _named(place: str, faults: Iterator[Fault]) -> Iterator[Fault]:
    return (Fault(fault.where, f"{place}: {fault.cause}") for fault in faults)
