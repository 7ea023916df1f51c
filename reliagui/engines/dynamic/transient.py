"""The probability of each joint state of the outputs, at all times in one pass.

Nothing is repaired, so the chain has no cycle, and the chance of ending in a given joint state obeys one
scalar equation for each state: y' = Σ rate · (y of the next state − y), in the time that is left. These are solved
one after another as Legendre series on panels (Radau collocation). Panels double in length, so stiff rates and long
times are cheap, and the error is held relative to the value, so tiny probabilities keep their digits. A choice
between simultaneous failures takes the best or the worst at each moment.
"""

from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from reliagui.engines.control import Control
from reliagui.engines.dynamic.exploration import INSTANT, TIMED, UNEXPLORED, Chain
from reliagui.engines.interface import Floats
from reliagui.engines.jit import kernel

TERMS = 16
_TOLERANCE = 1e-9
_CARRIED_TOLERANCE = 1e-6
"""Other states pass on only their value at the end of a panel, whose error is about the square of this."""
_NEGLIGIBLE = 1e-280
_STIFF = 20.0
"""A rate times half a panel."""


def transient(chain: Chain, weights: Floats, times: Floats, classes: int, sense: int, control: Control) -> Floats:
    """[point, joint state, time] for `weights[point]`: the most that it can be for sense 1, the least for -1."""
    order = np.argsort(times)
    found = np.zeros((len(weights), classes, len(times)))
    _solve(chain, weights, np.clip(times[order], 0.0, 1e300), sense, _nodal_forms(), found, control.flag)
    control.check()
    found[:, :, order] = np.clip(found, 0.0, 1.0)
    return found


@cache
def _nodal_forms() -> tuple[Floats, Floats]:
    """From a series to its values at the Radau nodes, and back."""
    nodes = legendre.legroots([0.0] * (TERMS - 1) + [-1.0, 1.0]).real
    nodes[-1] = 1.0
    values = np.ascontiguousarray(legendre.legvander(nodes, TERMS - 1), np.float64)
    return values, np.ascontiguousarray(np.linalg.inv(values))


@kernel
def _solve(chain: Any, weights: Any, times: Any, sense: int, forms: Any, found: Any, flag: Any) -> None:
    count = len(chain.kinds)
    series, work, depths = np.zeros((count, TERMS)), np.zeros((3, TERMS)), np.zeros(count, np.int64)
    before, after = np.zeros(count), np.zeros(count)
    for point in range(len(weights)):
        rates, fastest = weights[point], 1e-300
        for state in range(count):
            if flag[0]:
                return
            total = 0.0
            for edge in range(chain.starts[state], chain.starts[state + 1]):
                total += rates[chain.weights[edge]] * (chain.kinds[state] == TIMED)
                depths[state] = max(depths[state], depths[chain.targets[edge]] + 1)
            fastest = max(fastest, total)
        for wanted in range(found.shape[1]):
            now, length, done = 0.0, 0.0, 0 if _start(chain, wanted, sense, before) else len(times)
            while done < len(times) and not flag[0]:
                error = _advance(chain, depths, rates, now, length, sense, forms, before, after, series, work, flag)
                first = series[count - 1]
                least = max(min(before[count - 1], after[count - 1]), _NEGLIGIBLE)
                error = max(error, (abs(first[-1]) + abs(first[-2])) / least / _TOLERANCE) if now > 0 else 0.0
                factor = min(max(0.9 * (error + 1e-300) ** (-1 / 12), 0.3), 2.0)
                if error > 1 and length > 1e-8 * now:
                    length *= factor
                    continue
                while done < len(times) and times[done] <= now + length:
                    place = 2.0 * (times[done] - now) / length - 1.0 if length > 0 else 1.0
                    found[point, wanted, done] = _value(first, place)
                    done += 1
                before, after, now = after, before, now + length
                if now > 0:
                    length = min(now, max(length * factor, 1e-8 * now), (times[-1] - now) * 1.000001 + 1e-12 * now)
                elif done < len(times):
                    # No time is read from the first panel, where the value may rise from 0 like a high power.
                    length = max(min(1 / fastest, times[done] / 16), 5e-324)


@kernel(inline="always")
def _start(chain: Any, wanted: int, sense: int, values: Any) -> bool:
    """Sets the values for when no time is left. False if the joint state cannot be reached."""
    is_possible = False
    for state in range(len(values)):
        if chain.kinds[state] == UNEXPLORED:
            values[state] = sense > 0 and chain.masks[state] & ~wanted == 0
        else:
            values[state] = chain.masks[state] == wanted
        is_possible |= values[state] > 0
    return is_possible


@kernel
def _advance(
    chain: Any,
    depths: Any,
    rates: Any,
    now: float,
    length: float,
    sense: int,
    forms: Any,
    before: Any,
    after: Any,
    series: Any,
    work: Any,
    flag: Any,
) -> float:
    """Solves one panel. Gives the worst error of any state, as a share of what is allowed."""
    kinds, _, starts, targets, weights = chain
    inflow, pivots, worst = work[0], work[1], 0.0
    for state in range(len(kinds)):
        if state % 4096 == 4095 and flag[0]:
            break
        outflow, has_settled = 0.0, True
        if kinds[state] == INSTANT:
            _choose(chain, rates, sense, forms, state, series, work)
        else:
            for term in range(TERMS):
                inflow[term] = 0.0
            for edge in range(starts[state], starts[state + 1]):
                rate, target = rates[weights[edge]], targets[edge]
                outflow += rate
                for term in range(TERMS):
                    inflow[term] += rate * series[target, term]
            # By then the state, and the longest run of such states after it, has forgotten how it started.
            has_settled = outflow * now > 2 * _STIFF + 3 * depths[state]
            half = min(length / 2, 1e100 / (outflow + 1e-200))
            for term in range(TERMS):
                inflow[term] *= half
            _relax(outflow * half, inflow, before[state], has_settled, pivots, series, state)
        value = 0.0
        for term in range(TERMS):
            value += series[state, term]
        after[state] = value if value > 1e-305 else 0.0
        if not has_settled:
            tail = abs(series[state, TERMS - 1]) + abs(series[state, TERMS - 2])
            worst = max(worst, tail / max(before[state], value, _NEGLIGIBLE))
    return worst / _CARRIED_TOLERANCE


@kernel(inline="always")
def _choose(chain: Any, rates: Any, sense: int, forms: Any, state: int, series: Any, work: Any) -> None:
    """The series of an instant state: that of its one option, or the best or worst at each node."""
    to_values, to_series = forms
    start, end, best = chain.starts[state], chain.starts[state + 1], work[2]
    for edge in range(start, end, 2):
        hit, miss = rates[chain.weights[edge]], rates[chain.weights[edge + 1]]
        for term in range(TERMS):
            series[state, term] = hit * series[chain.targets[edge], term] + miss * series[chain.targets[edge + 1], term]
        for node in range(TERMS if end - start > 2 else 0):
            value = 0.0
            for term in range(TERMS):
                value += to_values[node, term] * series[state, term]
            if edge == start or sense * value > sense * best[node]:
                best[node] = value
    for term in range(TERMS if end - start > 2 else 0):
        value = 0.0
        for node in range(TERMS):
            value += to_series[term, node] * best[node]
        series[state, term] = value


@kernel(inline="always")
def _relax(outflow: float, inflow: Any, start: float, has_settled: bool, pivots: Any, series: Any, state: int) -> None:
    """The series of y on [-1, 1], where y' = inflow − outflow · y and y(-1) = start."""
    last = TERMS - 1
    if has_settled and outflow > _STIFF:
        # Collocation would keep a trace of the start, which in time outweighs a value that dies away.
        odd, even = 0.0, 0.0
        for term in range(last, -1, -1):
            series[state, term] = (inflow[term] - (2 * term + 1) * odd) / outflow
            odd, even = even + series[state, term], odd
        return
    # Integrating a Legendre series links each term to its two neighbours: a tridiagonal system.
    pivots[0] = 1.0 / (1.0 + outflow)
    series[state, 0] = start + inflow[0] - inflow[1] / 3.0
    for term in range(1, TERMS):
        down = 1.0 / (2 * term - 1)
        if term < last:
            known, diagonal = inflow[term - 1] * down - inflow[term + 1] / (2 * term + 3), 1.0
        else:
            known, diagonal = inflow[term - 1] * down + inflow[term] / (2 * term + 1), 1.0 + outflow / (2 * term + 1)
        share = outflow * down * pivots[term - 1]
        pivots[term] = 1.0 / (diagonal + share * (outflow / (2 * term + 1)))
        series[state, term] = known - share * series[state, term - 1]
    series[state, last] *= pivots[last]
    for term in range(last - 1, -1, -1):
        series[state, term] = (series[state, term] + outflow / (2 * term + 3) * series[state, term + 1]) * pivots[term]


@kernel(inline="always")
def _value(series: Any, place: float) -> float:
    older, old, total = 1.0, place, series[0] + series[1] * place
    for term in range(2, TERMS):
        older, old = old, ((2 * term - 1) * place * old - (term - 1) * older) * (1.0 / term)
        total += series[term] * old
    return total
