"""All cut sets of a study's target, with each dynamic module broken down into its sequences.

A fault is a number: a cell of the static model or, after those, a way in which a module fails.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from reliagui.analysis.cutset_ranges import Member, Subject, Top, all_cells
from reliagui.analysis.cutset_results import Cause
from reliagui.analysis.cutset_sequences import ModuleFault, ModuleSequences
from reliagui.analysis.cutset_wording import Causes, Words
from reliagui.analysis.study import Study
from reliagui.bounds.columns import NOMINAL
from reliagui.engines.diagram.cut_sets import CutSetDiagram
from reliagui.engines.diagram.families import FACTOR, count_within, substituted
from reliagui.engines.diagram.listing import Listing
from reliagui.engines.diagram.zbdd import HEALTHY
from reliagui.engines.interface import Floats


class CutSetFamily:
    def __init__(self, study: Study, states: tuple[int, ...], constants: Mapping[str, int], seconds: float) -> None:
        """`seconds` are for the sequences of all modules."""
        self._study, prepared, control = study, study.prepared, study.control
        self._structure = structure = prepared.structure
        self.causes = Causes(prepared)
        share = seconds / (2 * len(prepared.modules) or 1)
        self.modules = [ModuleSequences(study, one, self.causes, share) for one in prepared.modules]
        healthy = {one.module.stand_in.name: one.healthy for one in self.modules}
        self._diagram = CutSetDiagram(structure, prepared.targets[0], states, constants, control, healthy)
        self.rows, self._size = self._diagram.rows, len(structure.zero)
        self.top = Top(self._diagram.top(control), self._size)
        self._cells = self._nominal_cells()
        self.module_faults = dict(enumerate(self._module_faults(), self._size))
        choices: dict[int, list[int]] = {
            cell: [] for name in healthy for cell in self.rows.around(structure.offsets[name])
        }
        for number in self.module_faults:
            choices[self._cell_of(number)].append(number)
        self._family = substituted(self._diagram.family, choices)
        faults = self.module_faults.values()
        self.chances = np.append(self._cells, [one.probability for one in faults])
        """[fault]: that it has happened. The product over a set is at least the set's probability."""
        self.is_known = np.array([True] * self._size + [one.formula is not None for one in faults])
        """[fault]: false for a module as a whole."""
        self._sizes = np.array([1] * self._size + [one.order for one in faults], np.int64)
        self._has_leak = np.array([False] * self._size + [one.has_leak for one in faults])
        for name, first in structure.offsets.items():
            if not structure.model.nodes[name].inputs and self.causes.kind(name) != "fault":
                self._sizes[first : first + 2], self._has_leak[first : first + 2] = 0, self.causes.kind(name) == "leak"
        for leak in self.rows.leaks:
            self._sizes[self.rows.around(leak)], self._has_leak[self.rows.around(leak)] = 0, True
        self.listing = Listing(self._family, self.chances, self._sizes, control)
        self.is_product = self._diagram.is_coherent and all(one.cells.keys() == {1} for one in faults)
        """Whether the probability of each set is just the product of its `chances`."""
        self.has_surplus = any(len(one.module.outputs) > 1 for one in self.modules)
        """Whether the listing may hold sets that are not minimal."""
        self.has_chance = any(self.rows.is_chance(first) for first, _ in self._diagram.family.variables)
        used = self._family.nodes[2:, FACTOR]
        self.has_leaks = bool(self._has_leak[used[used >= 0]].any())
        self.words = cache(self._words)

    def _nominal_cells(self) -> Floats:
        columns = self._study.columns
        if self.modules:  # their ranges take long, and are not needed yet
            pins = {key: np.full(len(columns), NOMINAL) for key in self._study.sources.unknowns}
            columns = replace(columns, pins=pins)
        space = self._study.space(columns)
        return all_cells(space, space.nominal)[:, 0]

    def _module_faults(self) -> Iterator[ModuleFault]:
        for one in self.modules:
            row = self.rows.around(self._structure.offsets[one.module.stand_in.name])
            is_needed = not count_within(self._diagram.family, set(range(self._size)).difference(row))
            yield from one.faults(self._cells[row], is_needed)

    def _cell_of(self, fault: int) -> int:
        own = self.module_faults.get(fault)
        return self._structure.offsets[own.module.stand_in.name] + own.state if own else fault

    def order(self, faults: list[int]) -> int:
        return int(self._sizes[faults].sum())

    def minimal(self, max_order: int | None = None) -> Iterator[list[int]]:
        """By the falling product of their `chances`."""
        seen = set()
        for faults in map(sorted, self.listing.most_probable(max_order)):
            if not self.has_surplus:
                yield faults
                continue
            # Where the order of simultaneous failures is open, one sequence leads to several states.
            modules = [self.module_faults.get(fault) for fault in faults]
            key = frozenset(
                (one.module, one.state if one.formula is None else None, one.formula) if one else fault
                for fault, one in zip(faults, modules, strict=True)
            )
            if key not in seen and self._is_minimal(faults):
                seen.add(key)
                yield faults

    def _is_minimal(self, faults: list[int]) -> bool:
        """Part of a sequence may fail fewer outputs of its module, and yet enough."""
        cells = set(map(self._cell_of, faults))
        for fault in faults:
            if own := self.module_faults.get(fault):
                cells.update(self._cell_of(fault) - own.state + state for state in own.lesser)
        return count_within(self._diagram.family, cells) == 1

    def single_points(self) -> tuple[Cause, ...]:
        sizes = np.where(self._has_leak | ~self.is_known, 2, self._sizes)
        sets = Listing(self._family, self.chances, sizes, self._study.control).most_probable(1)
        minimal = (faults for faults in sets if not self.has_surplus or self._is_minimal(faults))
        causes = (cause for faults in minimal for fault in faults for cause in self.words(fault).causes)
        return tuple(dict.fromkeys(cause for cause in causes if cause.kind == "fault"))

    def _words(self, fault: int) -> Words:
        if own := self.module_faults.get(fault):
            return self.causes.of_module(own.module, own.formula, own.state)
        cause = self.causes.of_cell(*self.rows.locate(fault))
        return Words(cause.text if cause.kind == "fault" else "", (cause,))

    def subject(self, faults: list[int], starts: Mapping[int, int]) -> Subject:
        """`starts` has the first cell of the row of each module fault's source."""
        members, is_enough = [], self._diagram.is_coherent
        for fault in faults:
            row, ways = self.rows.around(self._cell_of(fault)), {fault: fault}
            if own := self.module_faults.get(fault):
                ways = {row[state]: starts[fault] + cell for state, cell in own.cells.items()}
                is_enough &= own.cells.keys() == {1}
            members.append(Member(row, ways))
        return Subject(members, is_enough)

    def probabilities(self, sets: Sequence[list[int]]) -> Floats:
        """Nominal ones."""
        found = np.array([self.chances[faults].prod() for faults in sets])
        if self.is_product:
            return found
        rows = [self._cells, *(one.nominal for one in self.module_faults.values())]
        starts = dict(zip(self.module_faults, np.cumsum(list(map(len, rows))).tolist(), strict=False))
        members = [self.subject(faults, starts).members for faults in sets]
        return found * self.top.given(members, np.concatenate(rows)[:, None])[:, 0]

    def top_probability(self) -> float:
        return float(self.top.given([[]], self._cells[:, None])[0, 0])

    def chances_alone(self, sets: Sequence[list[int]]) -> Floats:
        """That each set brings about the top while all else is healthy."""
        cells = self._cells.copy()
        for first, size in self._diagram.family.variables:
            if not self.rows.is_chance(first):
                cells[first : first + size] = np.equal(self.rows.parts(first), HEALTHY)
        members = [[Member(self.rows.around(cell), {cell: cell}) for cell in map(self._cell_of, one)] for one in sets]
        return self.top.given(members, cells[:, None])[:, 0]
