"""Turns common-cause groups into independent events, one for each set of members that can fail together.

The shares are those of Mosleh, Rasmuson and Marshall, “Guidelines on Modeling Common-Cause Failures
in Probabilistic Risk Assessment” (NUREG/CR-5485), with non-staggered testing for alpha factors.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from math import comb
from typing import Any, Self

from reliagui.model.laws import BaseLaw, Fixed
from reliagui.model.model import Model, Parameter
from reliagui.model.nodes import CommonCause, Component, Gate, Node
from reliagui.model.quantity import REST, Domain, Quantity, Slot, quantity_text
from reliagui.model.quantity_parser import reference_text
from reliagui.model.state_laws import Prior

MAX_EVENTS = 5000


class Share(BaseLaw, frozen=True):
    """A share of another law's failure probability. It is never stored in a model."""

    law: BaseLaw
    share: Quantity

    TITLE = "Common-cause share"
    HELP = "A share of the failure probability of the group's members."

    def slots(self) -> list[Slot]:
        return [*self.law.slots(), Slot("Share", self.share, Domain.PROBABILITY)]

    def with_quantities(self, quantities: Iterator[Quantity]) -> Self:
        return self.replace(law=self.law.with_quantities(quantities), share=next(quantities))

    def probabilities(self, values: Sequence[Any], time: Any, state_count: int = 2) -> list[Any]:
        working, failed = self.law.probabilities(values[:-1], time)
        return [(1.0 - values[-1]) + values[-1] * working, values[-1] * failed]

    @property
    def TIMED(self) -> bool:  # type: ignore[override]
        return self.law.TIMED

    @property
    def LIFETIME(self) -> bool:  # type: ignore[override]
        return self.law.LIFETIME

    @property
    def MONOTONE(self) -> bool:  # type: ignore[override]
        return self.law.MONOTONE


def event_count(group: CommonCause) -> int:
    return sum(comb(len(group.inputs), size) for size in _sizes(group))


def expand(model: Model) -> Model:
    """Each member becomes an OR gate of events named like “[A]” and “[A, B]”. The groups must be valid."""
    groups = [node for node in model.nodes.values() if isinstance(node, CommonCause)]
    if not groups:
        return model
    nodes, parameters = dict(model.nodes), dict(model.parameters)
    for group in groups:
        del nodes[group.name]
        _expand_group(group, nodes, parameters)
    return model.replace(nodes=nodes, parameters=parameters)


def joint_events(model: Model) -> list[str]:
    """The events of the expanded model that fail more than one member."""
    nodes = expand(model).nodes
    members = [name for node in model.nodes.values() if isinstance(node, CommonCause) for name in node.inputs]
    return [
        name for name, count in Counter(one for member in members for one in nodes[member].inputs).items() if count > 1
    ]


def _expand_group(group: CommonCause, nodes: dict[str, Node], parameters: dict[str, Parameter]) -> None:
    def shared(label: str, quantity: Quantity) -> Quantity:
        """An uncertain number of the group has one value in all its events."""
        if not isinstance(quantity, str) or quantity == REST:
            return quantity
        name = _unused(f"{group.name}: {label}", parameters)
        parameters[name] = Parameter(name, quantity)
        return reference_text(name)

    members = [node for name in group.inputs if isinstance(node := nodes[name], Component)]
    law = members[0].plain_law()
    if isinstance(law, Prior):
        working, failed = law.row
        follows = failed == REST or (isinstance(failed, str) and not isinstance(working, str))
        law = Fixed(f"1 - ({quantity_text(working)})" if follows else failed)
    law = law.with_quantities(shared(slot.label, slot.quantity) for slot in law.slots())
    factors = [quantity_text(shared(slot.label, slot.quantity)) for slot in group.slots()]
    dormancies = {one.name: one.dormancy and shared(f"Dormancy of {one.name}", one.dormancy) for one in members}
    causes: dict[str, list[str]] = {name: [] for name in group.inputs}
    for size in _sizes(group):
        share: Any = Share(law, _share(group, factors, size))
        for together in combinations(group.inputs, size):
            name = _unused(f"[{', '.join(together)}]", nodes)
            label = f"Common cause of {', '.join(together)}" if size > 1 else f"{together[0]} alone"
            # The members that state a dormancy agree on it. One that states none is no waiting spare.
            stated = [dormancies[member] for member in together]
            dormancy = None if None in stated else stated[0]
            nodes[name] = Component(name, label=label, law=share, dormancy=dormancy)
            for member in together:
                causes[member].append(name)
    for one in members:
        inputs = tuple(causes[one.name])
        nodes[one.name] = Gate(one.name, inputs, one.label, states=one.states, failure_states=one.failure_states)


def _sizes(group: CommonCause) -> Sequence[int]:
    if group.method == "beta":
        return (1, len(group.inputs))
    return range(1, len(group.factors) + (2 if group.method == "mgl" else 1))


def _share(group: CommonCause, factors: list[str], size: int) -> str:
    """The share of a member's probability that goes to one particular set of `size` members."""
    sets_with_member = comb(len(group.inputs) - 1, size - 1)
    if group.method == "beta":
        return f"1 - {factors[0]}" if size == 1 else factors[0]
    if group.method == "mgl":
        stop = [f"(1 - {factors[size - 1]})"] if size <= len(factors) else []
        return f"{' * '.join(factors[: size - 1] + stop)} / {sets_with_member}"
    if group.method == "alpha":
        total = " + ".join(f"{number} * {factor}" for number, factor in enumerate(factors, 1))
        return f"{size} * {factors[size - 1]} / ({total}) / {sets_with_member}"
    if factors[size - 1] == REST:
        return " - ".join(["1", *(factor for factor in factors if factor != REST)])
    return factors[size - 1]


def _unused(name: str, taken: dict[str, Any]) -> str:
    while name in taken:
        name += "'"
    return name
