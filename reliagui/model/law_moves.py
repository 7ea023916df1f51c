"""Between which of its states a component can move as time passes, and what brings it back."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from reliagui.model.corners import corner_values
from reliagui.model.errors import ModelError
from reliagui.model.evaluator import Evaluator
from reliagui.model.graph import reachable
from reliagui.model.laws import BaseLaw, Fixed, Formula, Points, Repairable, Tested
from reliagui.model.model import Parameter
from reliagui.model.quantity import REST, Call, Expression, Quantity, Reference
from reliagui.model.quantity_parser import parse, walk
from reliagui.model.state_laws import Modes, Prior, Transitions
from reliagui.model.unknowns import Place, Unknown

Moves: TypeAlias = frozenset[tuple[int, int]]
"""Pairs of positions among a node's states: from, to."""

STILL: Moves = frozenset()
FAILS: Moves = frozenset({(0, 1)})
RECOVERS: Moves = frozenset({(1, 0)})

_REPAIRED, _TESTED = "is repaired", "is repaired at periodic tests"
_REPAIR_RATE_AT = {("glm", 4): 2, ("periodic_test", 5): 1, ("periodic_test", 11): 2}
_ROUNDING = 1e-9
# Even steps alone could all fall on the same phase of a sawtooth.
_SHARES_OF_HORIZON = np.union1d(np.linspace(0.0, 1.0, 257), np.geomspace(1e-6, 1.0, 64))
_CHOICES: tuple[Callable[[Unknown], Any], ...] = (Unknown.nominal, lambda one: one.cut()[0], lambda one: one.cut()[1])


class Course(NamedTuple):
    moves: Moves = STILL
    way_back: str = ""
    """What takes it to an earlier state, if anything does. It completes “it …”."""


class _PartEvaluator(Evaluator):
    def part(self, expression: Expression) -> Any:
        with np.errstate(all="ignore"):
            return self._value(expression, Place("", 0))


class LawCourses:
    """A formula is followed from time 0 to `horizon`. A law with an error stands still: validation reports it."""

    def __init__(self, parameters: Mapping[str, Parameter], horizon: float) -> None:
        self._parameters = parameters
        self._times = horizon * _SHARES_OF_HORIZON
        self._known: dict[tuple[BaseLaw, tuple[str, ...]], Course] = {}

    def of(self, law: BaseLaw, states: tuple[str, ...]) -> Course:
        if (course := self._known.get((law, states))) is None:
            try:
                course = self._course(law, states)
            except (ModelError, RecursionError):
                course = Course()
            self._known[law, states] = course
        return course

    def _course(self, law: BaseLaw, states: tuple[str, ...]) -> Course:
        if isinstance(law, Transitions):
            return self._chain(law, states)
        if isinstance(law, Modes):
            modes = [self._course(mode, states[:2]) for mode in law.laws[: len(states) - 1]]
            moves = ((old * at, new * at) for at, mode in enumerate(modes, 1) for old, new in mode.moves)
            return Course(frozenset(moves), next((mode.way_back for mode in modes if mode.way_back), ""))
        if isinstance(law, Tested):
            return Course(FAILS | RECOVERS, _TESTED)
        if isinstance(law, Repairable) and self._can_be_positive(parse(law.repair_rate)):
            return Course(FAILS | RECOVERS, _REPAIRED)
        if isinstance(law, Fixed | Formula | Points | Prior):
            return self._written(law, len(states))
        return Course(FAILS if law.TIMED else STILL)

    def _chain(self, law: Transitions, states: tuple[str, ...]) -> Course:
        links: dict[str, list[str]] = {}
        for one in law.rates:
            if one.source in states and one.target in states and self._can_be_positive(parse(one.rate)):
                links.setdefault(one.source, []).append(one.target)
        visited = reachable(states[:1], links)
        moves = frozenset((states.index(old), states.index(new)) for old in visited for new in links.get(old, ()))
        return Course(moves, _REPAIRED if any(new < old for old, new in moves) else "")

    def _written(self, law: BaseLaw, state_count: int) -> Course:
        """For probabilities that are given as such. With repair they may well rise all the time."""
        quantities = [slot.quantity for slot in law.slots() if slot.quantity != REST]
        if repair := next(self._repairs(quantities), ""):
            return Course(frozenset(move for at in range(1, state_count) for move in ((0, at), (at, 0))), repair)
        if not law.TIMED or not quantities:
            return Course()
        if isinstance(law, Formula):
            (values,), _ = corner_values(self._parameters, quantities, self._times)
        else:
            points = [corner_values(self._parameters, [one]).values[0] for one in quantities]
            values = np.array([(one.min(), one[0, 0], one.max()) for one in points]).T
        with np.errstate(invalid="ignore"):
            steps, noise = np.diff(values), _ROUNDING * abs(values[:, 1:])
        moves = FAILS if np.any(steps > noise) else STILL
        if np.any(steps < -noise):
            return Course(moves | RECOVERS, "has a probability that falls with time")
        return Course(moves)

    def _repairs(self, quantities: list[Quantity]) -> Iterator[str]:
        pending, seen = list(quantities), set()
        while pending:
            for part in walk(parse(pending.pop())):
                if isinstance(part, Reference) and part.name in self._parameters and part.name not in seen:
                    seen.add(part.name)
                    pending.append(self._parameters[part.name].value)
                elif isinstance(part, Call) and part.function in ("glm", "periodic_test"):
                    at = _REPAIR_RATE_AT.get((part.function, len(part.arguments)))
                    if at is None or self._can_be_positive(part.arguments[at]):
                        yield _REPAIRED if part.function == "glm" else _TESTED

    def _can_be_positive(self, rate: Expression) -> bool:
        if isinstance(rate, float):
            return rate > 0
        return any(np.any(_PartEvaluator(self._parameters, self._times, one).part(rate) > 0) for one in _CHOICES)
