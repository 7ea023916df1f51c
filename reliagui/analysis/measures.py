"""The importance measures, each written once as a formula that runs on precise values and on enclosures."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from reliagui.bounds.enclosure import share
from reliagui.bounds.objective import Reader
from reliagui.engines.interface import Polynomial
from reliagui.model.nodes import Event

INFINITE = float("inf")


def failed_state(node: Event) -> int:
    """The worst state that counts as failed."""
    return max(node.failure_indices())


def working_state(node: Event) -> int:
    """The best state that does not."""
    return min(set(range(len(node.states))) - set(node.failure_indices()), default=0)


@dataclass(frozen=True, eq=False)
class Subject:
    """A component, and the top that it is measured against."""

    node: Event
    is_row: bool
    """Its state is a row of its own, not a consequence of other nodes."""
    is_coherent: bool
    """Its failure never makes the top less likely."""
    top: Polynomial
    other: Polynomial | None
    """The target's other states; None where the two must add up to 1."""
    cut_sets: Callable[[], Polynomial] | None = None

    @property
    def failed(self) -> int:
        return failed_state(self.node)

    @property
    def working(self) -> int:
        return working_state(self.node)

    @property
    def states(self) -> range:
        return range(len(self.node.states))

    @property
    def faulty(self) -> list[int]:
        return [state for state in self.states if state != self.working]

    def chance(self, read: Reader, state: int | None = None) -> Any:
        """Of the top; with a state, given that the component is in it."""
        where = () if state is None else (self.node.name, state)
        top = read.probability(self.top, *where)
        return top if self.other is None else share(top, read.probability(self.other, *where))

    def gain(self, read: Reader, state: int) -> Any:
        if self.other is None:
            return read.gain(self.top, self.node.name, state, self.working)
        return self.chance(read, state) - self.chance(read, self.working)

    def with_top(self, read: Reader, state: int) -> Any:
        """P(the state, the top and the evidence)."""
        found = read.probability(self.top, self.node.name, state)
        return read.cell(self.node.name, state) * found if self.is_row else found


def _excess(one: Subject, read: Reader) -> Any:
    """P(top) − P(top | working)."""
    if one.other is not None:
        return one.chance(read) - one.chance(read, one.working)
    return sum(read.cell(one.node.name, state) * one.gain(read, state) for state in one.faulty)


def _criticality(one: Subject, read: Reader) -> Any:
    if one.other is not None:
        return 1.0 - one.chance(read, one.working) / one.chance(read)
    if one.is_coherent:
        # The same value, but the component's own part stands only once, so its enclosure is tighter.
        return share(_excess(one, read), one.chance(read, one.working))
    return _excess(one, read) / one.chance(read)


def _reduction(one: Subject, read: Reader) -> Any:
    if one.is_coherent:
        return 1.0 + _excess(one, read) / one.chance(read, one.working)
    return one.chance(read) / one.chance(read, one.working)


def _diagnostic(one: Subject, read: Reader) -> Any:
    failed = one.node.failure_indices()
    healthy = [state for state in one.states if state not in failed]
    return share(*(sum(one.with_top(read, state) for state in states) for states in (failed, healthy)))


def _fussell_vesely(one: Subject, read: Reader) -> Any:
    if one.cut_sets is None:
        return _criticality(one, read)
    return read.probability(one.cut_sets()) / read.probability(one.top)


FORMULAS: dict[str, Callable[[Subject, Reader], Any]] = {
    "birnbaum": lambda one, read: one.gain(read, one.failed),
    "improvement": _excess,
    "criticality": _criticality,
    "fussell-vesely": _fussell_vesely,
    "diagnostic": _diagnostic,
    "achievement": lambda one, read: one.chance(read, one.failed) / one.chance(read),
    "reduction": _reduction,
    "state": _excess,
}


def limits(measure: str, one: Subject) -> tuple[float, float]:
    if measure in ("achievement", "reduction"):
        return float(one.is_coherent), INFINITE
    if one.is_coherent or measure == "diagnostic" or (measure == "fussell-vesely" and one.cut_sets):
        return 0.0, 1.0
    return (-1.0, 1.0) if measure in ("birnbaum", "improvement", "state") else (-INFINITE, 1.0)


def first_bounds(measure: str, one: Subject, top: Any, cells: list[Any], gains: list[Any]) -> Any:
    """Quick outer bounds, from enclosures of the top, the component's cells, and each state's gain over the first."""

    def gain(state: int, other: int) -> Any:
        return gains[state] if other == 0 else -gains[other] if state == 0 else gains[state] - gains[other]

    def lift(state: int) -> Any:
        """P(top | state) / P(top), less 1."""
        return sum(cells[other] * gain(state, other) for other in one.states if other != state) / top

    if measure == "birnbaum":
        return gain(one.failed, one.working)
    if measure in ("improvement", "state"):
        return sum(cells[state] * gain(state, one.working) for state in one.faulty)
    if measure == "diagnostic":
        return sum(cells[state] * (1.0 + lift(state)) for state in one.node.failure_indices())
    if measure == "achievement":
        return 1.0 + lift(one.failed)
    if measure == "reduction":
        return 1.0 / np.maximum(1.0 + lift(one.working), 0.0)
    return -lift(one.working)
