"""The true range of a dynamic module over its uncertain numbers, with the label that it has earned."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from reliagui.bounds.dynamic_box import ModuleBox, Trends
from reliagui.bounds.dynamic_edges import Edges, find_edges
from reliagui.bounds.dynamic_search import TOLERANCE
from reliagui.engines.control import Control
from reliagui.engines.dynamic.evidential import belief_and_plausibility
from reliagui.engines.dynamic.lifetimes import Answer
from reliagui.engines.dynamic.memory import Memory
from reliagui.engines.dynamic.options import Options
from reliagui.engines.dynamic.split import Module
from reliagui.engines.interface import Floats
from reliagui.engines.quality import Quality, weakest
from reliagui.model.corners import corner_sides
from reliagui.model.errors import Problem
from reliagui.model.unknowns import Unknown, UnknownId

_SLICES_IN_A_MISSION = 100
_ONLY_TRIED = (
    "it may not be monotone in its uncertain numbers and only some values were tried, so the true range may be wider"
)


@dataclass(frozen=True, eq=False)
class ModuleRange:
    """The three arrays are [state of the stand-in, time]. Results are remembered: do not change them."""

    nominal: Floats
    lower: Floats
    upper: Floats
    quality: Quality
    method: str
    detail: str
    notices: tuple[Problem, ...]
    effort: float
    """About the microseconds that one more point takes; infinite if a point is not solved exactly."""
    at_lower: dict[UnknownId, Floats]
    at_upper: dict[UnknownId, Floats]
    """[time]: the values that come closest to the edges of the last state."""


_ranges: Memory[ModuleRange] = Memory(100_000_000)


def module_range(
    module: Module,
    box: Callable[[Unknown], tuple[float, float]],
    times: Floats,
    given: Mapping[str, float],
    options: Options,
    control: Control,
) -> ModuleRange:
    """`box` gives the range that each uncertain number may take, and `given` replaces shared parameters."""
    deadline = time.monotonic() + options.budget
    space = ModuleBox(module, box, np.maximum(np.asarray(times, np.float64), 0.0), given, options, control)
    if options.method == "evidential":
        return _by_slices(space)
    if not space.keys:
        answer = space.solve(space.nominal)
        return _range(space, answer, Edges.at(space.nominal_point(), answer))
    laws = (tuple(module.tree.events.values()), tuple(module.model.parameters.values()), tuple(given.items()))
    key = (module.tree.shape, module.outputs, laws, tuple(space.ranges.items()), space.times.tobytes())
    if (found := _ranges.get((key, replace(options, budget=0.0)))) is None:
        nominal, trends = space.solve(space.nominal), Trends(space)
        found = _range(space, nominal, find_edges(space, trends, nominal, deadline))
        if found.quality is not Quality.OUTER:
            _ranges.put((key, replace(options, budget=0.0)), found, 8 * found.lower.nbytes)
    return found


def _by_slices(space: ModuleBox) -> ModuleRange:
    options, count = space.options, len(space.keys)
    length = space.module.model.time.mission / _SLICES_IN_A_MISSION if options.slice is None else options.slice
    nominal = belief_and_plausibility(space.tree, space.nominal, space.times, length, options, space.control)
    edges = Edges.at(space.nominal_point(), nominal)
    if not count:
        return _range(space, nominal, edges)
    corners = space.batch(corner_sides(count).T.astype(np.float64))
    whole = belief_and_plausibility(space.tree, corners, space.times, length, options, space.control)
    directions = Trends(space).directions
    lowest, highest = (np.where(np.equal(directions, 0), edges.at_lower, np.equal(directions, end)) for end in (-1, 1))
    return _range(space, nominal, replace(Edges.at(lowest[0], whole), at_upper=highest))


def _range(space: ModuleBox, nominal: Answer, edges: Edges) -> ModuleRange:
    answers = [nominal, *edges.answers]
    middle = nominal.middle()[0]
    lower, upper = np.minimum(edges.lower, middle), np.maximum(edges.upper, middle)
    inner_lower, inner_upper = np.minimum(edges.inner_lower, middle), np.maximum(edges.inner_upper, middle)
    quality = weakest(answer.quality for answer in answers)
    if not edges.is_guaranteed:
        quality = weakest([quality, Quality.INNER])
    elif quality is Quality.EXACT and space.keys:
        gaps, reached = np.array([upper - inner_upper, inner_lower - lower]), np.array([inner_upper, inner_lower])
        is_closed = gaps <= TOLERANCE * reached + 1e-290
        quality = Quality.EXACT if is_closed.all() else Quality.OUTER
    warnings = dict.fromkeys([*nominal.warnings, *(one for answer in edges.answers[:1] for one in answer.warnings)])
    if not edges.is_guaranteed:
        warnings[_ONLY_TRIED] = None
    at_lower, at_upper = (
        {key: np.broadcast_to(value, space.times.shape) for key, value in space.values(points).items()}
        for points in (edges.at_lower, edges.at_upper)
    )
    return ModuleRange(
        middle,
        lower,
        upper,
        quality,
        nominal.method,
        "; ".join(filter(None, (nominal.detail, edges.detail))),
        tuple(Problem("warning", warning, space.module.outputs[0]) for warning in warnings),
        nominal.effort if nominal.quality is Quality.EXACT else np.inf,
        at_lower,
        at_upper,
    )
