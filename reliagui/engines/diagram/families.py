"""All minimal cut sets of a function, as one diagram in which a module stands for its own sets.

A *fault* is a cell: a row in a state other than its healthy one. A cut set is a least set of faults
with which the function can hold while every other row is healthy. Rows of chance may come out in any way.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliagui.engines.control import Control
from reliagui.engines.diagram.bdd import HIGH, LEVEL, LOW
from reliagui.engines.diagram.circuit import FALSE, TRUE, Circuit
from reliagui.engines.diagram.fault_rows import Rows
from reliagui.engines.diagram.plan import Unit
from reliagui.engines.diagram.projection import projected
from reliagui.engines.diagram.zbdd import FAULT, HEALTHY, NEVER, holds_when_healthy, minimal_sets

FACTOR = LEVEL


class Family(NamedTuple):
    nodes: NDArray[np.int32]
    """[node]: FACTOR, LOW and HIGH, children first; the sets of LOW, and those of HIGH each joined with FACTOR.

    FACTOR is a fault, or the complement (~) of a module's root. Node 0 has no set, and node 1 the empty one.
    """
    root: int
    variables: list[tuple[int, int]]
    """The first cell and the size of each row, in the order of the diagrams from the top."""


def minimal_family(units: list[Unit], rows: Rows, node_limit: int, control: Control) -> Family:
    """`units` have only modules of two states."""
    modules: dict[int, tuple[list[int], int]] = {}
    known: dict[Any, tuple[NDArray[np.int32], int]] = {}
    blocks, count, root = [np.zeros((2, 3), np.int32)], 2, 0
    for unit in units:
        control.report("Finding minimal cut sets")
        diagram = unit.diagram
        parts: list[int] = []
        factors: list[int] = []
        struck: list[bool] = []
        healthy = []
        for variable, size in zip(diagram.variables, diagram.sizes, strict=True):
            slot = unit.slots[variable]
            own = modules[slot][0] if slot in modules else rows.parts(slot)
            parts += own
            # A module that can fail with no fault is chance too.
            struck += [modules[slot][1] == 1 if slot in modules else rows.is_chance(slot)] * size
            healthy.append(own.index(HEALTHY))
            factors += [~modules[slot][1]] * 2 if slot in modules else range(slot, slot + size)
        faulty = 1 if unit is units[-1] else 1 - holds_when_healthy(diagram, int(diagram.roots[1]), healthy)
        key = diagram, faulty, tuple(parts), tuple(struck)
        if key not in known:
            known[key] = minimal_sets(diagram, int(diagram.roots[faulty]), parts, node_limit, control)
            if any(struck):
                known[key] = projected(*known[key], np.array(struck), node_limit, control)
        local, root = known[key]
        block = np.where(local > 1, local + (count - 2), local)
        block[:, FACTOR] = np.array(factors, np.int32)[local[:, LEVEL]]
        root += (count - 2) * (root > 1)
        blocks.append(block)
        count += len(block)
        modules[unit.out] = [HEALTHY, FAULT if root else NEVER][:: 1 if faulty else -1], root
    return Family(np.concatenate(blocks), root, _variables(units))


def _variables(units: list[Unit]) -> list[tuple[int, int]]:
    by_slot = {unit.out: unit for unit in units}
    variables, stack = [], [(units[-1].out, 2)]
    while stack:
        slot, size = stack.pop()
        if unit := by_slot.get(slot):
            stack += zip([unit.slots[at] for at in unit.diagram.variables], unit.diagram.sizes, strict=True)
        else:
            variables.append((slot, size))
    return variables


def substituted(family: Family, choices: Mapping[int, Sequence[int]]) -> Family:
    """Each set with a fault of `choices` becomes one for each of that fault's choices."""
    if not choices:
        return family
    nodes, roots = [(0, 0, 0), (0, 0, 0)], {}
    for fault, own in choices.items():
        roots[fault] = 0
        for choice in own:
            nodes.append((choice, roots[fault], 1))
            roots[fault] = len(nodes) - 1
    new = [0, 1]
    for factor, low, high in family.nodes[2:].tolist():
        own_factor = ~new[~factor] if factor < 0 else ~roots[factor] if factor in roots else factor
        if own_factor == ~0 or not new[high]:
            new.append(new[low])
        else:
            new.append(len(nodes))
            nodes.append((own_factor, new[low], new[high]))
    return Family(np.array(nodes, np.int32), new[family.root], family.variables)


def count_within(family: Family, faults: Collection[int]) -> int:
    """How many sets have no other faults than these."""
    counts, stack = {0: 0, 1: 1}, [family.root]
    while stack:
        factor, low, high = family.nodes[stack[-1]].tolist()
        needed = [low, high, ~factor] if factor < 0 else [low, high] if factor in faults else [low]
        if waiting := [node for node in needed if node not in counts]:
            stack += waiting
            continue
        ways = counts[~factor] if factor < 0 else int(factor in faults)
        counts.setdefault(stack.pop(), counts[low] + (ways and ways * counts[high]))
    return counts[family.root]


class Unions:
    """Writes "all faults of some cut set have happened" into a circuit."""

    def __init__(self, family: Family, circuit: Circuit, control: Control) -> None:
        self._circuit = circuit
        self._root = family.root
        self._nodes = family.nodes[:, [FACTOR, LOW, HIGH]].tolist()
        self._any = [FALSE, TRUE]
        self._factors = [FALSE, FALSE]
        faults = {
            first + state: circuit.test(circuit.variable(first, size), (state,))
            for first, size in family.variables
            for state in range(size)
        }
        for factor, low, high in self._nodes[2:]:
            control.check()
            self._factors.append(faults[factor] if factor >= 0 else self._any[~factor])
            self._any.append(circuit.any_of((circuit.all_of((self._factors[-1], self._any[high])), self._any[low])))

    def holding(self, faults: Collection[int], control: Control) -> int:
        """Over the sets that hold one of `faults`."""
        circuit = self._circuit
        found = [FALSE] * len(self._nodes)
        for node, (factor, low, high) in enumerate(self._nodes[2:], 2):
            here = self._factors[node] if factor in faults else found[~factor] if factor < 0 else FALSE
            found[node] = found[low]
            if here or found[high]:
                control.check()
                ways = circuit.all_of((here, self._any[high])), circuit.all_of((self._factors[node], found[high]))
                found[node] = circuit.any_of((*ways, found[low]))
        return found[self._root]
