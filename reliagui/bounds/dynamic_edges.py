"""Finds the edges of a dynamic module's band: at two corners where that is provable, else by a search."""

import time
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from reliagui.bounds.dynamic_box import ModuleBox, Trends, exposures, spread, strength_bounds, strengths
from reliagui.bounds.dynamic_search import Goal, Search
from reliagui.bounds.enclosure import enclosed
from reliagui.engines.dynamic.exploration import HIT, MISS
from reliagui.engines.dynamic.lifetimes import Answer, Batch, Life
from reliagui.engines.interface import Floats
from reliagui.engines.quality import Quality
from reliagui.model.laws import Fixed, Weibull

_MOST_SEARCHED = 12
_QUICK_SECONDS = 0.02
_MOST_TRIED = 300
_MOST_SIMULATED = 54
_MOST_LEVELS = 17


@dataclass(frozen=True, eq=False)
class Edges:
    lower: Floats
    upper: Floats
    inner_lower: Floats
    inner_upper: Floats
    at_lower: Floats
    at_upper: Floats
    """[time, uncertain number], or one row for all times."""
    answers: tuple[Answer, ...]
    detail: str = ""
    is_guaranteed: bool = True

    @staticmethod
    def at(point: Floats, answer: Answer) -> "Edges":
        lower, upper = answer.lower[0], answer.upper[0]
        return Edges(lower, upper, lower, upper, point[None], point[None], (answer,))


def find_edges(box: ModuleBox, trends: Trends, nominal: Answer, deadline: float) -> Edges:
    directions = np.array(trends.directions)
    lowest, highest = (directions == -1) * 1.0, (directions == 1) * 1.0
    if len(box.module.outputs) == 1:
        free = np.flatnonzero(directions == 0).tolist()
        if not free:
            return replace(_tried(box, np.array([lowest, highest])), detail="monotone, so two corners")
    else:
        free = list(range(len(directions)))
    bases = [lowest, highest] if len(free) < len(directions) else [lowest]
    affordable = max(deadline - time.monotonic(), _QUICK_SECONDS) / (nominal.effort * 1e-6)
    is_smooth = all(trends.scales_hazards[key] for key in free) and nominal.quality in (Quality.EXACT, Quality.OUTER)
    can_search = nominal.quality is Quality.EXACT and len(free) <= _MOST_SEARCHED
    if is_smooth and can_search and len(bases) << len(free) <= affordable:  # noqa: SIM102
        # A formula that jumps has no bound on its slope.
        if all(np.isfinite(strength_bounds(box, base, free).bows).all() for base in bases):
            return _searched(box, bases, free, deadline)
    most = _MOST_SIMULATED if nominal.quality is Quality.SIMULATED else _MOST_TRIED
    edges = _explored(box, bases, free, min(affordable, most))
    if not is_smooth:
        return replace(edges, is_guaranteed=False, detail="the extremes of the values tried")
    return _widened(box, edges, lowest, highest, free)


def _tried(box: ModuleBox, points: Floats) -> Edges:
    answer = box.solve(box.batch(points))
    lower, upper = answer.lower.min(axis=0), answer.upper.max(axis=0)
    at_lower, at_upper = points[answer.lower[:, -1].argmin(axis=0)], points[answer.upper[:, -1].argmax(axis=0)]
    return Edges(lower, upper, lower, upper, at_lower, at_upper, (answer,))


def _searched(box: ModuleBox, bases: list[Floats], free: list[int], deadline: float) -> Edges:
    """With two bases, the first has the monotone numbers where failure is least, and the second where it is most."""
    classes = 2 ** len(box.module.outputs)
    goal_lists = [[Goal(0, 1), Goal(1, -1)], [Goal(0, -1), Goal(1, 1)]]
    if len(bases) == 1:
        goal_lists = [[Goal(state, sense) for state in range(classes) for sense in (-1, 1)]]
    outer, inner = np.zeros((2, 2, classes, len(box.times)))
    places, answers, count = {}, [], 0
    for turn, (base, goals) in enumerate(zip(bases, goal_lists, strict=True)):
        search, now = Search(box, base, free, goals), time.monotonic()
        search.run(now + (deadline - now) / (len(bases) - turn))
        answers += search.answers
        count += len(search.points)
        for at, (state, sense) in enumerate(goals):
            outer[int(sense > 0), state], inner[int(sense > 0), state] = np.abs([search.outer[at], search.inner[at]])
            places[state, sense] = search.points[search.best[at]]
    at_lower, at_upper = places[classes - 1, -1], places[classes - 1, 1]
    detail = f"branch and bound over {count:,} points"
    return Edges(outer[0], outer[1], inner[0], inner[1], at_lower, at_upper, tuple(answers), detail)


def _explored(box: ModuleBox, bases: list[Floats], free: list[int], affordable: float) -> Edges:
    """Tries a grid if it can, else the corners that the slopes at the nominal point lead to."""
    levels = min(int((affordable / len(bases)) ** (1 / len(free))), _MOST_LEVELS)
    if levels >= 2:
        places = np.array(list(product(np.linspace(0.0, 1.0, levels), repeat=len(free))))
    else:
        places = np.array([np.zeros(len(free)), np.ones(len(free))])
        if len(free) < affordable:
            nudged = np.full((len(free) + 1, len(bases[0])), 0.5)
            nudged[np.arange(len(free)), free] = 1.0
            failed = box.solve(box.batch(nudged)).middle()[:, -1]
            rises = np.unique((failed[:-1] >= failed[-1]).T[:: -max(len(box.times) // 4, 1)], axis=0) * 1.0
            places = np.concatenate([places, rises, 1.0 - rises])
    points = np.repeat(bases, len(places), axis=0)
    points[:, free] = np.tile(places, (len(bases), 1))
    return _tried(box, points)


def _widened(box: ModuleBox, edges: Edges, lowest: Floats, highest: Floats, free: list[int]) -> Edges:
    """A history's likelihood is its weights times exp(−hazard), so its ratio to that at either extreme is bounded."""
    ends = [_weakest_and_strongest(box, base, free) for base in (lowest, highest)]
    lowers, uppers, answers = [], [], []
    for batch in ends if len(free) < len(lowest) else ends[:1]:
        answer = box.solve(batch)
        least, most = strengths(batch)
        spans, phases = exposures(batch, box.times)
        by_weights = spread(least, most, phases)
        with np.errstate(all="ignore"):
            by_hazard = np.exp((most - least)[:, :HIT].max(axis=1) @ spans) * spread(
                least[:, MISS:], most[:, MISS:], phases
            )
            lowers.append(np.maximum(answer.lower[0] / by_hazard, answer.lower[1] / by_weights))
            uppers.append(np.fmin(np.fmin(answer.upper[1] * by_hazard, answer.upper[0] * by_weights), 1.0))
        answers.append(answer)
    lower, upper = np.min(lowers, axis=0), np.max(uppers, axis=0)
    if len(lower) == 2:
        lower, upper = np.maximum(lower, 1.0 - upper[::-1] - 1e-15), np.minimum(upper, 1.0 - lower[::-1] + 1e-15)
    lower, upper = np.minimum(lower, edges.lower), np.maximum(upper, edges.upper)
    return replace(edges, lower=lower, upper=upper, answers=(*edges.answers, *answers), detail="first-order bounds")


def _weakest_and_strongest(box: ModuleBox, base: Floats, free: list[int]) -> Batch:
    """Two points: each rate and chance at the least and at the most that the free numbers allow."""
    lives = {}
    for event, life in box.enclosed(base, free).lives.items():
        law = life.law
        if not law.TIMED:
            law, life = Fixed(0.0), life._replace(values=(life(0.0)[1],))
        *values, dormancy = (
            np.array([np.min(end) for end in enclosed(one).value]) for one in (*life.values, life.dormancy)
        )
        if isinstance(law, Weibull):
            values[0] = values[0][::-1]
        lives[event] = Life(law, tuple(values), dormancy)
    return Batch(lives, 2)
