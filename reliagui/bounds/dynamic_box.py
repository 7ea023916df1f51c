"""The uncertain numbers of a dynamic module as a unit box, and what is provable about each of them."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from reliagui.bounds import spans
from reliagui.bounds.enclosure import Enclosure, enclosed
from reliagui.engines.control import Control
from reliagui.engines.dynamic.exploration import DORMANT, HIT, IN_USE, MISS
from reliagui.engines.dynamic.lifetimes import Answer, Batch, Life, evaluate_batch, has_constant_rates
from reliagui.engines.dynamic.monotony import EITHER, FALLS, RISES, combined, event_signs
from reliagui.engines.dynamic.options import Options
from reliagui.engines.dynamic.solving import solve_batch
from reliagui.engines.dynamic.split import Module
from reliagui.engines.interface import Floats
from reliagui.model.evaluator import Evaluator
from reliagui.model.laws import Erlang, Exponential, Weibull
from reliagui.model.unknowns import Unknown, UnknownId


class ModuleBox:
    """A point has a coordinate from 0 to 1 for each of `keys`, the numbers whose range is more than one value."""

    def __init__(
        self,
        module: Module,
        box: Callable[[Unknown], tuple[float, float]],
        times: Floats,
        given: Mapping[str, float],
        options: Options,
        control: Control,
    ) -> None:
        self.module, self.tree, self.times, self.options, self.control = module, module.tree, times, options, control
        self._given = given
        self.ranges: dict[UnknownId, tuple[float, float, float]] = {}
        """Lower, nominal and upper."""

        def note(unknown: Unknown) -> Any:
            lower, upper = map(float, box(unknown))
            self.ranges[unknown.id] = lower, min(max(float(unknown.nominal()), lower), upper), upper
            return np.float64(self.ranges[unknown.id][1])

        self.nominal = self._batch(note)
        self.keys = [key for key, (lower, _, upper) in self.ranges.items() if lower < upper]

    def values(self, points: Floats) -> dict[UnknownId, Any]:
        """[..., key] to the value of each number."""
        found: dict[UnknownId, Any] = {key: np.float64(nominal) for key, (_, nominal, _) in self.ranges.items()}
        for key, shares in zip(self.keys, np.moveaxis(points, -1, 0), strict=True):
            found[key] = self._value(key, shares)
        return found

    def nominal_point(self) -> Floats:
        return np.array(
            [(nominal - lower) / (upper - lower) for lower, nominal, upper in map(self.ranges.__getitem__, self.keys)]
        )

    def batch(self, points: Floats) -> Batch:
        values = self.values(points)
        return self._batch(lambda unknown: values[unknown.id], len(points))

    def solve(self, batch: Batch) -> Answer:
        return solve_batch(self.tree, batch, self.times, self.options, self.control)

    def enclosed(self, base: Floats, free: list[int], starts: Any = 0.0, widths: Any = 1.0) -> Batch:
        """With the free numbers over cells [cell, free number] of the box, and the slopes across a cell along each."""
        starts, ends, _ = np.broadcast_arrays(starts, starts + widths, np.zeros((1, len(free))))
        numbers, directions = self.values(base), np.eye(len(free))[:, :, None]
        for at, key in enumerate(self.keys[at] for at in free):
            lower, upper = self._value(key, starts[:, at]), self._value(key, ends[:, at])
            numbers[key] = Enclosure((lower, upper), spans.point(directions[at] * (upper - lower)))
        return self._batch(lambda unknown: numbers[unknown.id], len(starts))

    def _value(self, key: UnknownId, shares: Floats) -> Floats:
        lower, _, upper = self.ranges[key]
        return np.where(shares == 1.0, upper, lower + shares * (upper - lower))

    def _batch(self, choose: Callable[[Unknown], Any], count: int = 1) -> Batch:
        return evaluate_batch(self.tree, Evaluator(self.module.model.parameters, 0.0, choose, self._given), count)


class Trends:
    """Which way each uncertain number moves the failure of the outputs, as signs of `monotony`."""

    def __init__(self, box: ModuleBox) -> None:
        count = len(box.keys)
        lives = box.enclosed(np.zeros(count), list(range(count))).lives
        paces = {event: float(np.max(enclosed(life.dormancy).value[1])) for event, life in lives.items()}
        signs = event_signs(box.tree, [event for event, pace in paces.items() if pace > 1])
        self.signs = [0] * count
        self.scales_hazards = [True] * count
        """Whether all it does is to raise or to lower chances and whole hazards, which bounds the curvature."""
        for event, life in lives.items():
            slots = [_signs(value, count) for value in (*life.values, life.dormancy)]
            if not any(map(any, slots)):
                continue
            if isinstance(life.law, Exponential):
                law_signs = slots[0]
            else:
                ages = Enclosure((np.zeros(1), np.array([box.times.max() * max(paces[event], 1.0)])))
                law_signs = _signs(life(ages)[1], count)
            for key in range(count):
                self.signs[key] |= combined(signs[event], law_signs[key] | slots[-1][key])
                self.scales_hazards[key] &= not any(slot[key] for slot in slots[_shaping_slots(life)])

    @property
    def directions(self) -> list[int]:
        return [{FALLS: -1, EITHER: 0}.get(sign, 1) for sign in self.signs]


def _shaping_slots(life: Life) -> slice:
    """Of its values and then its dormancy, those that do more than to set its `strengths`."""
    if not life.law.TIMED:
        return slice(0)
    return slice(1, -1) if has_constant_rates(life.law) else slice(isinstance(life.law, Weibull), None)


def _signs(number: Any, count: int) -> list[int]:
    slopes = enclosed(number).slopes
    if slopes is None:
        return [0] * count
    lower, upper = (np.broadcast_to(end, (count, 1))[:, 0] for end in slopes)
    return (RISES * ~(upper <= 0) + FALLS * ~(lower >= 0)).tolist()


def _each_strength(batch: Batch) -> Iterator[tuple[int, int, Any]]:
    for at, life in enumerate(batch.lives.values()):
        if not life.law.TIMED:
            yield from zip((at, at), (MISS, HIT), life(0.0), strict=True)
        elif has_constant_rates(life.law):
            yield from ((at, IN_USE, life.values[0]), (at, DORMANT, life.values[0] * life.dormancy))
        elif isinstance(life.law, Weibull):
            yield at, IN_USE, np.power(life.values[0], -life.values[1])


def strengths(batch: Batch) -> Floats:
    """[point, event, weight], as in a chain. A Weibull law has the factor of its hazard as its rates."""
    found = np.zeros((batch.count, len(batch.lives), 4))
    for event, weight, value in _each_strength(batch):
        found[:, event, weight] = value
    return found


class StrengthBounds(NamedTuple):
    """What the `strengths` do inside cells of the box."""

    least: Floats
    most: Floats
    """[cell, event, weight]"""
    bows: Floats
    """[free number, cell, event, weight]: how much its slope can vary. At the share u of the way across a cell, a
    strength is within u(1 − u) times this of the straight line between its ends, whatever its formula."""


def strength_bounds(
    box: ModuleBox, base: Floats, free: list[int], starts: Any = 0.0, widths: Any = 1.0
) -> StrengthBounds:
    """The arguments are those of `ModuleBox.enclosed`."""
    batch = box.enclosed(base, free, starts, widths)
    shape = (batch.count, len(batch.lives), 4)
    found = StrengthBounds(np.zeros(shape), np.zeros(shape), np.zeros((len(free), *shape)))
    for event, weight, value in _each_strength(batch):
        own = enclosed(value)
        found.least[:, event, weight], found.most[:, event, weight] = own.value
        if own.slopes:
            with np.errstate(invalid="ignore"):
                found.bows[:, :, event, weight] = own.slopes[1] - own.slopes[0]
    return found


def exposures(batch: Batch, times: Floats) -> tuple[Floats, Floats]:
    """[event, time]: the most that a rate of `strengths` is multiplied by in the hazard. And [event]: its phases."""
    lengths, phases = np.tile(times, (len(batch.lives), 1)), np.ones(len(batch.lives))
    for at, life in enumerate(batch.lives.values()):
        if isinstance(life.law, Weibull):
            ages = np.maximum(times * max(np.max(life.dormancy), 1.0) - np.min(life.values[2]), 0.0)
            with np.errstate(over="ignore"):
                lengths[at] = np.minimum(np.power(ages, np.max(life.values[1])), 1e300)
        elif isinstance(life.law, Erlang):
            phases[at] = np.ceil(np.max(life.values[1]))
    return lengths, phases


def spread(least: Floats, most: Floats, phases: Floats) -> Floats:
    """The most that the weights along one history can grow, between two sets of `strengths` [..., event, weight]."""
    with np.errstate(all="ignore"):
        ratios = np.where(least == most, 1.0, np.maximum(most / least, least / most))
        return np.prod(ratios.max(axis=-1) ** phases, axis=-1)
