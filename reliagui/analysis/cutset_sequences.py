"""The cut sequences of each dynamic module, with their nominal probabilities, as far as the budget goes."""

import time
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from reliagui.analysis.cutset_wording import Causes
from reliagui.analysis.prepare import dynamic_options
from reliagui.analysis.study import Study
from reliagui.engines.control import Control
from reliagui.engines.dynamic.fault_steps import FaultSteps
from reliagui.engines.dynamic.habits import habits_of, weights_of
from reliagui.engines.dynamic.lifetimes import evaluate_batch
from reliagui.engines.dynamic.precedence import Formula, faults_in
from reliagui.engines.dynamic.sequences import CutSequence, cut_sequences
from reliagui.engines.dynamic.solving import solve_batch
from reliagui.engines.dynamic.split import Module
from reliagui.engines.dynamic.watching import ignores_order, masks_beside, watching
from reliagui.engines.interface import Floats
from reliagui.engines.quality import Quality
from reliagui.model.evaluator import Evaluator
from reliagui.model.laws import Erlang, Exponential
from reliagui.model.nodes import Component
from reliagui.model.unknowns import Unknown

_FREE_WORK, _MOST_WORK = 2_000_000, 60_000_000
_FREE_SEQUENCES, _MOST_SEQUENCES = 16, 2000
"""What is free is done whatever the budget, so that a small module has the same list on any machine."""
_FREE_SECONDS = 5.0
"""The first sequences, and those of one fault, may take this long."""
_SOLVES_FOR_A_RANGE, _SOLVES_FOR_SAMPLES = 20, 500


@dataclass(frozen=True, eq=False)
class ModuleFault:
    """A way to one state of a module's stand-in. Without a formula it is the module as a whole."""

    module: Module
    formula: Formula | None
    state: int
    lesser: frozenset[int]
    """The states that its subsequences lead to."""
    order: int
    has_leak: bool
    source: Module
    """The module whose row has its probabilities."""
    cells: dict[int, int]
    """For each state that the stand-in may be in once it has happened, the state of `source` that says both."""
    nominal: Floats
    """The row of `source`."""
    quality: Quality

    @property
    def probability(self) -> float:
        return float(self.nominal[list(self.cells.values())].sum())


class _TooLarge(Exception):
    pass


class _Allowance:
    def __init__(self, deadline: float, control: Control) -> None:
        self._deadline, self._control, self._work = deadline, control, 0

    def spend(self, work: int) -> None:
        self._control.check()
        self._work += work
        if self._work > _MOST_WORK or (self._work > _FREE_WORK and time.monotonic() > self._deadline):
            raise _TooLarge


class ModuleSequences:
    """Searches when it is made, and solves in `faults`. Each is given about this many `seconds`."""

    def __init__(self, study: Study, module: Module, causes: Causes, seconds: float) -> None:
        self.module, self._study, self._seconds = module, study, seconds
        self._kinds = {event: causes.kind(module.tree.names[event]) for event in module.tree.events}
        tree = module.tree
        lives = evaluate_batch(tree, Evaluator(module.model.parameters, 0.0, _three_values), 3).lives
        self._habits = habits_of(weights_of(tree.shape, lives, 3), dict.fromkeys(lives, 1))
        for event, life in lives.items():
            if isinstance(life.law, Exponential | Erlang) and not np.any(life.values[0]):
                self._habits[event] = self._habits[event]._replace(phases=0)
        self.healthy = 0
        """The state of the stand-in while nothing has failed."""
        self.unknown_from: int | None = None
        """The length from which its sequences are not worked out."""
        self._levels: list[list[CutSequence]] = []
        try:
            self._search(_Allowance(time.monotonic() + seconds, study.control))
        except _TooLarge:
            self.unknown_from = max(len(self._levels), 1)

    def _search(self, allowance: _Allowance) -> None:
        tree, origins = self.module.tree, self._study.prepared.origins
        lives = {
            event: life
            for event in tree.events
            for life in tree.shape.elements[event].after
            if tree.names[life] in origins and life in tree.events and tree.events[life].plain_law().TIMED
        }
        steps = FaultSteps(tree.shape, self._habits, lives, allowance.spend)
        self.healthy = min(steps.masks_of(steps.start))
        count = 0
        for level in cut_sequences(steps, frozenset(one for one, kind in self._kinds.items() if kind != "fault")):
            if (count := count + len(level)) > _MOST_SEQUENCES:
                raise _TooLarge
            self._levels.append([one for one in level if one.mask != self.healthy])
            self._study.control.report(f"Finding cut sequences of {len(self._levels)} faults")

    def faults(self, own_row: Floats, is_needed: bool) -> list[ModuleFault]:
        """`is_needed` if the top cannot hold while the module is healthy."""
        module, found = self.module, list[ModuleFault]()
        total = sum(map(len, self._levels))
        is_lone = total == 1 and len(own_row) == 2 and self.unknown_from is None
        start = time.monotonic()
        for length, level in enumerate(self._levels):
            own: list[ModuleFault] = []
            for one in self._study.control.checking(level):
                is_free = length == 1 or len(found) + len(own) < _FREE_SEQUENCES
                allowed = max(self._seconds, _FREE_SECONDS) if is_free else self._seconds / self._later_solves()
                if length and time.monotonic() - start > allowed:
                    self.unknown_from = length
                    break
                kinds = [self._kinds[event] for event in set(faults_in(one.formula))]
                row = self._solved(one, own_row, is_needed, is_lone)
                own.append(
                    ModuleFault(module, one.formula, one.mask, one.lesser, kinds.count("fault"), "leak" in kinds, *row)
                )
            if self.unknown_from == length:
                break
            found += own
        for state in range(len(own_row)):
            if self.unknown_from and state != self.healthy and state & self.healthy == self.healthy:
                row = module, {state: state}, own_row, Quality.EXACT
                found.append(ModuleFault(module, None, state, frozenset(), self.unknown_from, False, *row))
        return found

    def _later_solves(self) -> int:
        """About how often a sequence will be solved again, for its range."""
        row = next(row for row in self._study.sources.rows if row.module is self.module)
        if self._study.is_sampled and row.is_sampled:
            return self._study.query.samples or _SOLVES_FOR_SAMPLES
        return _SOLVES_FOR_A_RANGE if row.ranged else 1

    def _solved(
        self, sequence: CutSequence, own_row: Floats, is_needed: bool, is_lone: bool
    ) -> tuple[Module, dict[int, int], Floats, Quality]:
        module, study, size = self.module, self._study, len(own_row)
        is_sure = ignores_order(module.tree)
        with_output = is_needed and size == 2 and not is_sure
        states = [1]
        if not (is_sure or with_output):
            states = masks_beside(module.tree, sequence.formula, self._habits, study.control)
        if is_lone and states == [1]:
            return module, {1: 1}, own_row, Quality.EXACT
        if len(states) == 1:
            tree = watching(module.tree, sequence.formula, "with outputs" if with_output else "alone")
            cells = {states[0]: 1}
        else:
            tree, cells = watching(module.tree, sequence.formula, "both"), {state: size + state for state in states}
        count = len(tree.shape.outputs)
        stand_in = Component("", states=tuple(map(str, range(2**count))))
        batch = evaluate_batch(tree, Evaluator(module.model.parameters))
        options = replace(dynamic_options(study.query), budget=self._seconds / sum(map(len, self._levels)))
        answer = solve_batch(tree, batch, study.times[:1], options, study.control)
        source = Module(stand_in, module.outputs[:1] * count, module.model, tree)
        return source, cells, answer.middle()[0, :, 0], answer.quality


def _three_values(unknown: Unknown) -> Any:
    """So that a number counts as 0 only if it cannot be anything else."""
    return np.array([unknown.nominal(), *unknown.cut()], np.float64)
