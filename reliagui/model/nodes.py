"""The kinds of node. States run from best to worst."""

from collections.abc import Iterator
from typing import Literal, Self, TypeAlias

from reliagui.model.laws import BaseLaw
from reliagui.model.quantity import Domain, Quantity, Slot
from reliagui.model.record import Field, Record
from reliagui.model.state_laws import Chain, Law, Transitions

TWO_STATES = ("working", "failed")

Row: TypeAlias = tuple[Quantity, ...]
"""A probability for each state. They sum to 1; one cell may be `rest`."""


class BaseNode(Record, frozen=True, tag_field="kind"):
    """`name` is the identifier; `label` is the text of its box."""

    name: str
    inputs: tuple[str, ...] = ()
    label: str = ""
    description: str = ""
    attributes: tuple[tuple[str, str], ...] = ()


class Event(BaseNode, frozen=True):
    """A node that has states, and so can be an input, a target or evidence."""

    states: tuple[str, ...] = TWO_STATES
    failure_states: tuple[str, ...] = ()
    """What logic gates and reliability curves count as failed; the last state unless given."""
    failure_states_guessed: bool = False
    """An import chose them, and nobody has confirmed it. Results that rest on them say so."""

    def failure_indices(self) -> tuple[int, ...]:
        if not self.failure_states:
            return (len(self.states) - 1,)
        return tuple(index for index, state in enumerate(self.states) if state in self.failure_states)


class Component(Event, frozen=True, tag="component"):
    """Has no inputs. A house event has the law `Fixed(0)` or `Fixed(1)`."""

    law: Law | None = None
    role: Literal["basic", "undeveloped", "house", "condition"] = "basic"
    dormancy: Quantity | None = None
    """How fast it ages as an unclaimed spare. Unless given: 0 under a cold spare gate, 1 under a hot one."""
    test_cost: Quantity | None = None
    """For diagnosis: a quantity, or one of `COST_WORDS`."""

    def plain_law(self) -> BaseLaw:
        assert self.law is not None
        return Chain(self.law.rates, self.states) if isinstance(self.law, Transitions) else self.law.plain()

    def slots(self) -> list[Slot]:
        slots = self.law.slots() if self.law else []
        if self.dormancy is not None:
            slots.append(Slot("Dormancy factor", self.dormancy, Domain.NON_NEGATIVE))
        if self.test_cost is not None and self.test_cost not in COST_WORDS:
            slots.append(Slot("Test cost", self.test_cost, Domain.POSITIVE))
        return slots

    def with_quantities(self, quantities: Iterator[Quantity]) -> Self:
        return self.replace(
            law=self.law and self.law.with_quantities(quantities),
            dormancy=None if self.dormancy is None else next(quantities),
            test_cost=self.test_cost if self.test_cost in (None, *COST_WORDS) else next(quantities),
        )


COST_WORDS = ("very low", "low", "moderate", "high", "very high")

LogicOperator: TypeAlias = Literal["and", "or", "atleast", "not", "xor", "nand", "nor", "inhibit"]


class Gate(Event, frozen=True, tag="gate"):
    """Two states. XOR fails on an odd number of failed inputs; inhibit is AND with its condition last."""

    op: LogicOperator = "or"
    k: int = 0


class RankGate(Event, frozen=True, tag="rank"):
    """The state of the worst input, the best, or the k-th worst. `Model.ranks` matches up the states."""

    op: Literal["worst", "best", "atleast"] = "worst"
    k: int = 0


class RuleGate(Event, frozen=True, tag="rules"):
    """Lines of text that `model.rules` reads; the first rule that holds gives the state."""

    rules: tuple[str, ...] = ()


class DynamicGate(Event, frozen=True, tag="dynamic"):
    """Two states; the order of inputs matters. A spare gate's first input is its primary."""

    op: Literal["pand", "por", "cold-spare", "warm-spare", "hot-spare"] = "pand"
    exclusive: bool = False
    """For PAND and POR: simultaneous failures do not count as in order."""


class TableRule(Record, frozen=True):
    """`when` has a state for each input of the table, or None for any."""

    when: tuple[str | None, ...]
    then: Row


class Table(Event, frozen=True, tag="table"):
    """A CPT or T-S gate. The first rule that matches holds; its row is one row, however many cases it covers."""

    rules: tuple[TableRule, ...] = ()

    def rows(self) -> list[Row]:
        return [rule.then for rule in self.rules]

    def slots(self) -> list[Slot]:
        return _row_slots(self.rows())

    def with_quantities(self, quantities: Iterator[Quantity]) -> Self:
        return self.replace(rules=tuple(rule.replace(then=_refill(rule.then, quantities)) for rule in self.rules))


class NoisyGate(Event, frozen=True, tag="noisy"):
    """Noisy-OR and noisy-MAX: each input and the leak draw a state on their own, and the worst wins.

    `effects[i][s]` is the row drawn from while input i is in its state s.
    """

    effects: tuple[tuple[Row, ...], ...] = ()
    leak: Row = ()
    op: Literal["worst", "best"] = "worst"

    def rows(self) -> list[Row]:
        return [*(row for effect in self.effects for row in effect), self.leak]

    def slots(self) -> list[Slot]:
        return _row_slots(self.rows())

    def with_quantities(self, quantities: Iterator[Quantity]) -> Self:
        effects = tuple(tuple(_refill(row, quantities) for row in effect) for effect in self.effects)
        return self.replace(effects=effects, leak=_refill(self.leak, quantities))


def _row_slots(rows: list[Row]) -> list[Slot]:
    return [
        Slot(f"Row {number}, cell {column}", cell, Domain.PROBABILITY)
        for number, row in enumerate(rows, 1)
        for column, cell in enumerate(row, 1)
    ]


def _refill(row: Row, quantities: Iterator[Quantity]) -> Row:
    return tuple(next(quantities) for _ in row)


class Dependency(BaseNode, frozen=True):
    """Ties its inputs together. It has no states and is no node's input."""


class Trigger(Dependency, frozen=True, tag="fdep"):
    """When the first input fails, so do the others: always (FDEP), or with a probability (PDEP)."""

    probability: Quantity = 1.0

    FIELDS = (Field("probability", "Probability", Domain.PROBABILITY, "The chance that the failure spreads."),)


class Restriction(Dependency, frozen=True, tag="restriction"):
    """SEQ: the inputs can fail only from left to right. MUTEX: at most one of them can fail."""

    op: Literal["seq", "mutex"] = "seq"


class CommonCause(Dependency, frozen=True, tag="common-cause"):
    """The inputs are components with one and the same law, which gives each one's total probability.

    For n members, `factors` are: beta, one; MGL, β, γ, … (up to n − 1); alpha and phi, one for each
    size of group from 1 up (up to n).
    """

    method: Literal["beta", "mgl", "alpha", "phi"] = "beta"
    factors: tuple[Quantity, ...] = ()

    def slots(self) -> list[Slot]:
        return [Slot(f"Factor {number}", one, Domain.PROBABILITY) for number, one in enumerate(self.factors, 1)]

    def with_quantities(self, quantities: Iterator[Quantity]) -> Self:
        return self.replace(factors=_refill(self.factors, quantities))


Node: TypeAlias = (
    Component | Gate | RankGate | RuleGate | DynamicGate | Table | NoisyGate | Trigger | Restriction | CommonCause
)  # fmt: skip
