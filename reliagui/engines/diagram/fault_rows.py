"""The part that each row of a structure plays in cut sets.

A component's row has a healthy state and faults. So has a *leak*: a row of a table or noisy gate that is drawn from
while nothing has failed. Every other row is *chance*: it only passes faults on, so its outcomes are in no cut set.
"""

from bisect import bisect_right
from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np

from reliagui.engines.diagram.circuit import AND, AT_LEAST, CHOICE, TEST, VARIABLE
from reliagui.engines.diagram.lowering import Lowered
from reliagui.engines.diagram.zbdd import FAULT, HEALTHY, NEVER
from reliagui.engines.interface import Structure
from reliagui.model.nodes import NoisyGate, Table
from reliagui.model.tables import ANY, rule_patterns


class Rows:
    """A row goes by its first cell. `healthy` has the state of the components in which that is not the best one."""

    def __init__(self, structure: Structure, lowered: Lowered, healthy: Mapping[str, int]) -> None:
        self._structure, self._lowered, self._healthy = structure, lowered, healthy
        self._names = list(structure.offsets)
        self._offsets = list(structure.offsets.values())

    def locate(self, cell: int) -> tuple[str, int, int]:
        """The node, the number of the row, and the state."""
        index = bisect_right(self._offsets, cell) - 1
        name = self._names[index]
        return name, *divmod(cell - self._offsets[index], len(self._structure.model.event(name).states))

    def around(self, cell: int) -> range:
        """The cells of its row."""
        name, _, state = self.locate(cell)
        return range(cell - state, cell - state + len(self._structure.model.event(name).states))

    def parts(self, first_cell: int) -> list[int]:
        """The healthy state is the best that can occur. If the first state is a failure, the best is the last."""
        node = self._structure.model.event(self.locate(first_cell)[0])
        zero = self._structure.zero[first_cell : first_cell + len(node.states)].tolist()
        failures = node.failure_indices()
        possible = [state for state in range(len(zero)) if not zero[state]][:: -1 if 0 in failures else 1]
        healthy = self._healthy.get(node.name, min(possible, key=failures.__contains__))
        return [HEALTHY if state == healthy else NEVER if zero[state] else FAULT for state in range(len(zero))]

    def is_chance(self, first_cell: int) -> bool:
        node = self._structure.model.nodes[self.locate(first_cell)[0]]
        return bool(node.inputs) and first_cell not in self.leaks

    @cached_property
    def leaks(self) -> set[int]:
        model = self._structure.model
        nodes = [node for node in model.nodes.values() if isinstance(node, Table | NoisyGate) and node.inputs]
        states = self._states_when_healthy() if nodes else {}
        return {
            self._structure.offsets[node.name] + row * len(node.states)
            for node in nodes
            for row in self._rows_drawn(node, [states[name] for name in node.inputs])
        }

    def _rows_drawn(self, node: Table | NoisyGate, states: list[int]) -> Iterator[int]:
        if isinstance(node, Table):
            patterns = rule_patterns(self._structure.model, node)
            yield int(np.argmax(((patterns == ANY) | (patterns == states)).all(axis=1)))
            return
        first = 0
        for effect, state in zip(node.effects, states, strict=True):
            yield first + state
            first += len(effect)
        yield first

    def _states_when_healthy(self) -> dict[str, int]:
        circuit = self._lowered.circuit
        states: list[int] = []
        for kind, inputs, detail in zip(circuit.kinds, circuit.inputs, circuit.details, strict=True):
            below = [states[literal >> 1] ^ literal & 1 for literal in inputs]
            if kind == VARIABLE and detail[0] < len(self._structure.zero):
                states.append(self.parts(detail[0]).index(HEALTHY))
            elif kind in (AND, AT_LEAST):
                states.append(int(sum(below) >= (detail or len(below))))
            else:
                states.append(below.index(1) if kind == CHOICE else int(kind == TEST and below[0] in detail))
        return {name: states[literal >> 1] ^ literal & 1 for name, literal in self._lowered.literals.items()}
