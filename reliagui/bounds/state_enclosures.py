"""Enclosures of the two laws that are worked out numerically, and so cannot run on enclosures themselves."""

from collections.abc import Sequence
from functools import cache
from functools import partial as bind
from typing import Any

import numpy as np

from reliagui.bounds import spans
from reliagui.bounds.enclosure import Enclosure, chained, enclosed
from reliagui.bounds.polytopes import ROUNDING, greatest_product
from reliagui.bounds.spans import Span
from reliagui.model.corners import corner_sides
from reliagui.model.laws import BaseLaw
from reliagui.model.state_laws import Chain, Competing
from reliagui.model.state_numerics import cumulative_hazard, exponential, lifetime_grid, race


def enclose_law(law: BaseLaw, values: Sequence[Any], time: Any, state_count: int) -> list[Enclosure]:
    if isinstance(law, Chain):
        return _enclose_chain(law, list(map(enclosed, values)), time)
    if isinstance(law, Competing) and not law.has_constant_rates:
        numbers = list(map(enclosed, values))
        is_point = all(spans.is_point(one.value) for one in numbers)
        return (_race_at_point if is_point else _enclose_race)(law, numbers, time)
    return list(map(enclosed, law.probabilities(values, time, state_count)))


def _enclose_chain(law: Chain, rates: list[Enclosure], time: Any) -> list[Enclosure]:
    slow, fast = ([np.maximum(rate.value[end], 0.0) for rate in rates] for end in (0, 1))
    matrices = law.generator(slow, fast, time), law.generator(fast, slow, time)
    is_point = all(np.array_equal(one, two) for one, two in zip(slow, fast, strict=True))
    if is_point:
        matrices = spans.point(matrices[0])
    lower, upper = spans.point(exponential(matrices[0])) if is_point else _stochastic_exponential(*matrices)

    @cache
    def flow(source: int, target: int) -> Span:
        """∫ P(in source at s) · P(from target over the rest of the time) ds: a corner of a block exponential."""
        size, found = len(law.states), []
        for matrix in spans.ends(matrices):
            block = np.zeros((*matrix.shape[:-2], 2 * size, 2 * size))
            block[..., :size, :size] = block[..., size:, size:] = matrix
            block[..., source, size + target] = 1.0
            found.append(np.fmin(exponential(block)[..., 0, size:], 1.0))
        return found[0], found[-1]

    def partial(number: int, state: int) -> Span:
        source, target = law.states.index(law.rates[number].source), law.states.index(law.rates[number].target)
        change = spans.subtract(flow(source, target), flow(source, source))
        return change[0][..., state] * time, change[1][..., state] * time

    return [
        chained(
            (lower[..., 0, state], upper[..., 0, state]),
            *((rate, bind(partial, number, state)) for number, rate in enumerate(rates)),
        )
        for state in range(len(law.states))
    ]


def _stochastic_exponential(least: Any, most: Any) -> Span:
    """Squares a short step's bounds while holding each row's sum at 1, which keeps stiff chains from blowing up.

    Each step rounds outwards: a lower bound near 1 that is an ulp too high would leave no room for a tiny state.
    """
    speed = np.abs(least).sum(axis=-1).max(axis=-1)
    halvings = np.ceil(np.log2(np.maximum(64 * speed, 1.0)))[..., None, None]
    lower, upper = exponential(least / 2**halvings), np.minimum(exponential(most / 2**halvings), 1.0)
    for done in range(int(halvings.max())):
        lower, upper = lower * (1 - 2 * ROUNDING), np.minimum(upper * (1 + 2 * ROUNDING), 1.0)
        rows = lower[..., :, None, :], upper[..., :, None, :]
        shape = (*lower.shape, lower.shape[-1])
        low, high = (np.broadcast_to(np.swapaxes(end, -1, -2)[..., None, :, :], shape) for end in (lower, upper))
        squared = np.maximum(-greatest_product(*rows, -low), lower @ lower), greatest_product(*rows, high)
        lower, upper = np.where(done < halvings, squared[0], lower), np.where(done < halvings, squared[1], upper)
    # Each squaring inside `exponential` doubles its error.
    drift = 2 * ROUNDING * (1 + speed[..., None, None])
    return spans.intersect((lower, upper), (exponential(least) * (1 - drift), exponential(most) * (1 + drift)))


def _race_at_point(law: Competing, values: list[Enclosure], time: Any) -> list[Enclosure]:
    """Slopes at a point only choose the next point to try, so differences on a coarse grid will do."""
    numbers = [value.value[0] for value in values]
    grid = lifetime_grid(law.split(numbers), time)

    def outcome(numbers: list[Any], grid: Any) -> Any:
        return np.array(race([cumulative_hazard(mode, own, grid) for mode, own in law.split(numbers)]))

    coarse = outcome(numbers, grid[::8])

    @cache
    def slopes(slot: int) -> Any:
        step = 1e-5 * np.abs(numbers[slot]) + 1e-300
        return (outcome([*numbers[:slot], numbers[slot] + step, *numbers[slot + 1 :]], grid[::8]) - coarse) / step

    def partial(slot: int, state: int) -> Span:
        return spans.point(slopes(slot)[state])

    return [
        chained(spans.point(chance), *((value, bind(partial, slot, state)) for slot, value in enumerate(values)))
        for state, chance in enumerate(outcome(numbers, grid))
    ]


def _enclose_race(law: Competing, values: list[Enclosure], time: Any) -> list[Enclosure]:
    """A mode wins most often when it is as early, and the others as late, as their corners allow at each time."""
    modes = law.split(values)
    grid = lifetime_grid(law.split([np.broadcast_to(value.value[0], np.shape(time)) for value in values]), time)
    late, early = [], []
    for mode, own in modes:
        corners = [
            [one.value[side] for one, side in zip(own, sides, strict=True)] for sides in corner_sides(len(own)).T
        ]
        lower, upper = spans.hull([cumulative_hazard(mode, corner, grid) for corner in corners])
        late.append(lower)
        early.append(upper)

    def wins(mode: int, own: list[Any], others: list[Any]) -> Any:
        return race([*others[:mode], own[mode], *others[mode + 1 :]])[mode + 1]

    ranges = [(race(early)[0], race(late)[0])]
    ranges += [(wins(mode, late, early), wins(mode, early, late)) for mode in range(len(modes))]

    def partial(mode: int, slot: int, state: int) -> Span:
        """Only its sign is known: that of the slot's effect on the mode's hazard, if the same at all times."""
        own = [Enclosure(one.value) for one in modes[mode][1]]
        own[slot] = Enclosure(own[slot].value, spans.point(np.ones((1, 1, 1))))
        slopes = enclosed(modes[mode][0].probabilities(own, grid)[1]).slopes or spans.point(np.zeros((1, 1, 1)))
        falls, rises = (slopes[0] < 0).any(axis=(0, 1)), (slopes[1] > 0).any(axis=(0, 1))
        effect = np.where(falls, -np.inf, 0.0), np.where(rises, np.inf, 0.0)
        return effect if state == mode + 1 else spans.negate(effect)

    places = [(mode, slot) for mode, (_, own) in enumerate(modes) for slot in range(len(own))]
    return [
        chained(span, *((value, bind(partial, *place, state)) for value, place in zip(values, places, strict=True)))
        for state, span in enumerate(ranges)
    ]
