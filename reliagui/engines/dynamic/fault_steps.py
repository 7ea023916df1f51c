"""A module as an automaton whose letters are faults: events that fail by themselves, while all others stay healthy."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np

from reliagui.engines.dynamic.layout import Habit, lay_out
from reliagui.engines.dynamic.reduction import forget
from reliagui.engines.dynamic.semantics import (
    ALLOWED,
    AWAKE,
    MAYBE,
    STATUS,
    SURELY,
    WORKING,
    begin,
    fail,
    failed_outputs,
    is_allowed,
    is_due,
    next_at_once,
    survive_toss,
)
from reliagui.engines.dynamic.tree import Shape

States = frozenset[int]
STEP_WORK = 100
"""Working out a step takes about as long as looking up this many."""


class FaultSteps:
    """States have numbers. One fault can lead to several, as the failures that it sets off may come in any order.

    `lives` has, for each share of a common cause, the event that times it; the two are one fault.
    `spend` is told of all work, and may raise.
    """

    def __init__(
        self, shape: Shape, habits: Mapping[int, Habit], lives: Mapping[int, int], spend: Callable[[int], None]
    ) -> None:
        self._table, self._links, self._outputs = lay_out(shape, habits)
        self._habits, self._lives, self.spend = habits, lives, spend
        own = [event for event in habits if event not in lives.values()]
        self._faults = [one for one in own if habits[one].phases or habits[one].chance == MAYBE or one in lives]
        self._tossed = [event for event in habits if habits[event].chance == MAYBE]
        self._sudden = [event for event in habits if habits[event].chance or shape.elements[event].causes]
        size = len(shape.elements)
        self._trial, self._lists = np.zeros(size, np.int16), np.zeros((3, size), np.int64)
        self._numbers: dict[bytes, int] = {}
        self._states: list[Any] = []
        self._moves: dict[int, dict[int, States]] = {}
        self.masks: dict[int, int] = {}
        """For each state in which time passes, the outputs that have failed."""
        first = np.zeros(size, np.int16)
        begin(self._table, self._links, first)
        self.start = self._settled(first)

    def masks_of(self, states: Collection[int]) -> frozenset[int]:
        return frozenset(self.masks[state] for state in states if state in self.masks)

    def moves(self, number: int) -> dict[int, States]:
        """For each fault that can come next and may still change an output, the states that it can lead to."""
        if number not in self._moves:
            state = self._states[number]
            after = {}
            for fault, events in self._possible(number):
                new = state.copy()
                if all(fail(self._table, self._links, new, event) == ALLOWED for event in events):
                    after[fault] = self._settled(new)
            self._moves[number] = after
        return self._moves[number]

    def _possible(self, number: int) -> list[tuple[int, tuple[int, ...]]]:
        """Each fault that may come next, with the events that fail in it."""
        state = self._states[number]
        if number not in self.masks:
            shares = {life: share for share, life in self._lives.items()}
            tosses = [event for event in self._due(state, MAYBE) if event not in self._lives]
            return [(shares[one], (one, shares[one])) if one in shares else (one, (one,)) for one in tosses]
        values = state.tolist()
        found = []
        for fault in self._faults:
            life = self._lives.get(fault, fault)
            habit = self._habits[life]
            is_ageing = habit.phases and values[life] & STATUS == WORKING and (values[life] & AWAKE or not habit.cold)
            if is_ageing and values[fault] & STATUS == WORKING and (life == fault or self._habits[fault].chance):
                found.append((fault, tuple(dict.fromkeys((life, fault)))))
        return found

    def _due(self, state: Any, how: int) -> list[int]:
        return [
            event
            for event in (self._tossed if how == MAYBE else self._sudden)
            if state[event] & STATUS == WORKING
            and is_due(self._table, self._links, state, event) == how
            and is_allowed(self._table, self._links, state, event, self._trial)
        ]

    def _settled(self, first: Any) -> States:
        """All that can follow with no further fault: states at rest, and those in which a chance is to be taken."""
        table, links = self._table, self._links
        needed, stack, due = self._lists
        found, seen, waiting = set(), set(), [first]
        while waiting:
            state = waiting.pop()
            self.spend(STEP_WORK)
            forget(table, links, self._outputs, state, needed, stack)
            if (key := state.tobytes()) in seen:
                continue
            seen.add(key)
            if tosses := self._due(state, MAYBE):
                found.add(self._number(state))
                sure = self._due(state, SURELY)
            else:
                sure = due[: next_at_once(table, links, state, self._trial, due)].tolist()
            for event in sure:
                waiting.append(state.copy())
                fail(table, links, waiting[-1], event)
            if tosses and not sure:
                waiting.append(state.copy())
                for event in tosses:
                    survive_toss(table, links, waiting[-1], event)
            elif not sure:
                found.add(number := self._number(state))
                self.masks[number] = int(failed_outputs(state, self._outputs))
        return frozenset(found)

    def _number(self, state: Any) -> int:
        number = self._numbers.setdefault(state.tobytes(), len(self._states))
        if number == len(self._states):
            self._states.append(state)
        return number
