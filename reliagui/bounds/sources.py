"""Where each row's numbers come from, and which rows move with the columns or are uncertain."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any

import numpy as np

from reliagui.bounds.state_enclosures import enclose_law
from reliagui.engines.control import Control
from reliagui.engines.dynamic.split import Module
from reliagui.engines.interface import Floats, Structure
from reliagui.model.evaluator import Evaluator
from reliagui.model.laws import BaseLaw
from reliagui.model.model import Parameter
from reliagui.model.nodes import Component, Node, NoisyGate, Table
from reliagui.model.quantity import RANGE_KINDS, REST, Slot, within
from reliagui.model.state_laws import PerState, Prior
from reliagui.model.unknowns import Place, UnknownId
from reliagui.model.usage import Usage, UsageFinder
from reliagui.model.value_checks import ValueChecker


@dataclass(frozen=True, eq=False)
class Source:
    """One row: a component's law, a table's row (as a `Prior`), or the states of a dynamic module."""

    owner: str
    start: int
    """Its first cell among the varying ones."""
    size: int
    usage: Usage
    law: BaseLaw | None = None
    first_slot: int = 0
    module: Module | None = None
    coupled: bool = False
    """Its range is not a free interval for each cell, so a search moves its uncertain numbers themselves."""

    @property
    def cells(self) -> slice:
        return slice(self.start, self.start + self.size)

    @cached_property
    def ranged(self) -> list[UnknownId]:
        """Its intervals and fuzzy numbers."""
        return [key for key, kind in self.usage.unknowns.items() if kind in RANGE_KINDS]

    @cached_property
    def slots(self) -> list[Slot]:
        return self.law.slots() if self.law else []

    @property
    def is_sampled(self) -> bool:
        return len(self.ranged) < len(self.usage.unknowns)

    @property
    def is_narrowed(self) -> bool:
        """Whether its cells are free ranges, of which only the choices that sum to 1 are allowed."""
        return isinstance(self.law, Prior) and bool(self.ranged) and not self.coupled

    def raw_values(self, evaluator: Evaluator) -> list[Any]:
        """One for each slot; None for `rest`."""
        return [
            None if slot.quantity == REST else evaluator.value(slot.quantity, Place(self.owner, number))
            for number, slot in enumerate(self.slots, self.first_slot)
        ]

    def values(self, evaluator: Evaluator) -> list[Any]:
        values = self.raw_values(evaluator)
        if not self.is_sampled:
            return values
        return [None if one is None else within(one, slot.domain) for one, slot in zip(values, self.slots, strict=True)]

    def probabilities(self, values: Sequence[Any], time: Any, enclose: bool = False) -> list[Any]:
        cells = self._cells(values, time, enclose)
        if self.is_sampled and isinstance(self.law, Prior | PerState) and self.size > 2 and not self.ranged:
            cells = [np.maximum(cell, 0.0) for cell in cells]
            return [cell / np.maximum(sum(cells), 1.0) for cell in cells]
        return cells

    def overflows(self, values: Sequence[Any], time: Any) -> Any:
        """Where sampled cells leave less than nothing for the rest."""
        return reduce(np.minimum, self._cells(values, time, False)) < -1e-12

    def _cells(self, values: Sequence[Any], time: Any, enclose: bool) -> list[Any]:
        assert self.law is not None
        if isinstance(self.law, Prior):
            rest = 1.0 - sum(value for value in values if value is not None)
            return [rest if value is None else value for value in values]
        if enclose:
            return list(enclose_law(self.law, values, time, self.size))
        return self.law.probabilities(values, time, self.size)


class Sources:
    """Rows that are the same in every column are worked out here, once, into `fixed`."""

    def __init__(
        self,
        structure: Structure,
        fixed: Floats,
        parameters: Mapping[str, Parameter],
        modules: Sequence[Module] = (),
        swept: str | None = None,
        vary_components: bool = False,
        ellipsoid: bool = False,
        control: Control | None = None,
    ) -> None:
        self.parameters = parameters
        self.fixed = fixed.copy()
        self._finder = UsageFinder(parameters)
        self._modules = {module.stand_in.name: module for module in modules}
        evaluator = Evaluator(parameters)
        rows: list[Source] = []
        varying: list[int] = []
        for name, offset in (control or Control()).checking(structure.offsets.items()):
            node = structure.model.nodes[name]
            for source in self._sources_of(node, offset):
                forced = swept in source.usage.parameters or (vary_components and isinstance(node, Component))
                if forced or source.usage.unknowns or is_timed(source):
                    rows.append(replace(source, start=len(varying)))
                    varying += range(source.start, source.start + source.size)
                else:
                    self.fixed[source.cells] = source.probabilities(source.values(evaluator), 0.0)
        self.varying = np.array(varying, np.int64)
        self.unknowns = {key: kind for row in rows for key, kind in row.usage.unknowns.items()}
        self.ellipsoid = self._ellipsoid_members(rows) if ellipsoid else set()
        """The intervals that the ellipsoid binds."""
        self.uses = Counter(key for row in rows for key in row.ranged)
        self.rows = [replace(row, coupled=True) if self._is_coupled(row) else row for row in rows]
        self.timed = any(map(is_timed, rows))

    def in_box(self) -> "Sources":
        """The same without the ellipsoid."""
        other = copy(self)
        other.ellipsoid = set()
        other.rows = [replace(row, coupled=other._is_coupled(row)) for row in self.rows]
        return other

    def _sources_of(self, node: Node, offset: int) -> Iterator[Source]:
        """Here `start` counts among all cells."""
        if isinstance(node, Component):
            size = len(node.states)
            if module := self._modules.get(node.name):
                yield Source(node.name, offset, size, self._module_usage(module), module=module)
            else:
                law = node.plain_law()
                yield Source(node.name, offset, size, self._usage(node.name, law.slots()), law)
        elif isinstance(node, Table | NoisyGate):
            size, rows = len(node.states), node.rows()
            has_text = np.isnan(self.fixed[offset : offset + size * len(rows)]).reshape(-1, size).any(axis=1)
            for number in map(int, np.flatnonzero(has_text)):
                law, first = Prior(rows[number]), number * size
                yield Source(node.name, offset + first, size, self._usage(node.name, law.slots(), first), law, first)

    def _usage(self, owner: str, slots: Sequence[Slot], first_slot: int = 0) -> Usage:
        usage = Usage()
        for number, slot in enumerate(slots, first_slot):
            if isinstance(slot.quantity, str):
                usage.add(self._finder.usage(slot.quantity, Place(owner, number)))
        return usage

    def _module_usage(self, module: Module) -> Usage:
        usage = Usage(timed=True)
        for node in module.model.nodes.values():
            usage.add(self._usage(node.name, solved_slots(node)))
        return usage

    def _ellipsoid_members(self, rows: Sequence[Source]) -> set[UnknownId]:
        """An interval in a dynamic module, or in a row that its sum narrows, stays in its box."""
        members = {key for key, kind in self.unknowns.items() if kind == "interval"}
        checker = ValueChecker(self.parameters)
        for row in rows:
            if row.module or (isinstance(row.law, Prior) and any(checker.row_faults(row.law.row, strict=True))):
                members.difference_update(row.usage.unknowns)
        return members

    def _is_coupled(self, row: Source) -> bool:
        if row.law is None or not row.ranged:
            return False
        laws = row.law.laws if isinstance(row.law, PerState) else (row.law,)
        alone = all(self.uses[key] == 1 and key not in self.ellipsoid for key in row.ranged)
        return not (alone and row.usage.tight and all(law.MONOTONE for law in laws))


def is_timed(source: Source) -> bool:
    return source.law is None or source.law.TIMED


def solved_slots(node: Node) -> list[Slot]:
    """The slots as solvers number them: those of the plain law, and no test cost."""
    if isinstance(node, Component):
        return node.replace(law=node.law and node.plain_law(), test_cost=None).slots()
    return node.slots()
