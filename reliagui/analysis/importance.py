"""How much each component matters to a node's being in some of its states."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from reliagui.analysis.banding import mapped, product, simpson_weights
from reliagui.analysis.guesses import joined, ranking_notices
from reliagui.analysis.importance_ranges import ImportanceRanges
from reliagui.analysis.measures import failed_state, working_state
from reliagui.analysis.perfection import module_of, with_switch
from reliagui.analysis.prepare import Prepared, prepare, state_indices, targets_of
from reliagui.analysis.query import PUBLISHED_METHODS, Query
from reliagui.analysis.results import MEASURES, Band, Importance
from reliagui.analysis.study import Study, deadline_of
from reliagui.bounds.schedule import share_of_time
from reliagui.engines.control import Control
from reliagui.engines.interface import Floats
from reliagui.engines.quality import Quality, weakest
from reliagui.model.common_cause import joint_events
from reliagui.model.errors import LimitError, Problem, SolveError
from reliagui.model.model import Model
from reliagui.model.nodes import Component, Event

_MOST_NAMED = 4
_FUZZY_ALPHAS = tuple(np.linspace(0, 1, 9))


def importance(
    model: Model,
    query: Query,
    measure: str,
    states: Sequence[str] = (),
    components: Sequence[str] = (),
    control: Control | None = None,
) -> Importance:
    """For the query's first target. `states` default to its failure states, `components` to all that bear on it."""
    control = control or Control()
    if measure not in MEASURES:
        raise SolveError(f"there is no measure “{measure}”; there are {', '.join(MEASURES)}")
    target = targets_of(model, replace(query, partial=False))[0]
    query, notices = _query_for(replace(query, targets=(target,)), measure), []
    if target in model.evidence:
        model = model.replace(evidence={name: seen for name, seen in model.evidence.items() if name != target})
        notices.append(Problem("note", "its own evidence is left out, as importance supposes it unknown", target))
    prepared = prepare(model, query)
    wanted = state_indices(model.event(target), states)
    notices += ranking_notices(prepared.model, target, states, by_cut_sets=measure == "fussell-vesely")
    every = _components(prepared)
    names = list(dict.fromkeys(components)) or every
    for name in set(components) - set(every):
        model.event(name)
    deadline = deadline_of(query.budget) if query.budget else 0.0
    main = Study(prepared, control, vary_components=True)
    by_switch = measure == "improvement"
    others = [name for name in names if not _is_row(prepared, name) or (by_switch and module_of(prepared, name))]
    gates = _module_gates(main) if by_switch or measure == "birnbaum" else {}
    rows = [name for name in names if name not in others]
    used_gates = list(dict.fromkeys(gates[name] for name in others if name in gates))
    bands = _measure(main, measure, wanted, rows, share_of_time(deadline, 2 if others else 1))
    of_gates = _measure(main, "birnbaum", wanted, used_gates, share_of_time(deadline, 2)) if used_gates else {}
    studies = [main]
    for done, name in enumerate(others):
        gate = gates.get(name)
        part = replace(query, targets=(gate or target,))
        own, row = with_switch(model, part, name) if by_switch else (prepare(model, part, [name]), name)
        studies.append(study := Study(own, control, vary_components=by_switch))
        until = share_of_time(deadline, len(others) - done)
        band = _measure(study, measure, (1,) if gate else wanted, [row], until)[row]
        bands[name] = product(of_gates[gate], band) if gate else band
    if others and not by_switch:
        named = ", ".join(others[:_MOST_NAMED]) + (" and others" if others[_MOST_NAMED:] else "")
        message = (
            f"rank {named} by the improvement potential instead: in this measure “failed” means seen to have failed, "
            "which also tells of the events they depend on"
        )
        notices.append(Problem("note", message))
    return Importance(
        target,
        tuple(model.event(target).states[state] for state in wanted),
        measure,
        main.x,
        {name: bands[name] for name in names},
        main.parts,
        joined([*notices, *(notice for study in studies for notice in study.notices)]),
        any(study.can_tighten for study in studies),
    )


def _query_for(query: Query, measure: str) -> Query:
    if query.method == "sampling":
        raise SolveError("importance needs an exact engine, not sampling")
    if measure == "fussell-vesely" and query.method in ("auto", "junction-tree"):
        query = replace(query, method="diagram")
    if measure == "fuzzy":
        return replace(query, alphas=_FUZZY_ALPHAS)
    # First bounds are those of the support, and the same at every α-level.
    return query if query.budget else replace(query, alphas=(0.0,))


def _components(prepared: Prepared) -> list[str]:
    """The user's components, and the events in which a common cause fails several at once."""
    nodes = prepared.model.nodes.values()
    own = [node.name for node in nodes if isinstance(node, Component) and node.role != "house" and node.states[1:]]
    solved = prepared.structure.model.nodes.keys() | {name for one in prepared.modules for name in one.model.nodes}
    joint = [name for name in joint_events(prepared.model) if name in solved]
    return [name for name in (*own, *joint) if name != prepared.targets[0] or len(own) == 1]


def _module_gates(study: Study) -> dict[str, str]:
    """For events that reach the top only through one dynamic gate, that gate.

    Their Birnbaum importance or improvement potential is theirs for the gate times the gate's Birnbaum importance,
    and the two factors have no uncertain number in common. That saves solving the whole model once more for each.
    """
    prepared, sources = study.prepared, study.sources
    if prepared.model.evidence or study.is_sampled or sources.ellipsoid or study.query.method in PUBLISHED_METHODS:
        return {}
    return {
        name: row.owner
        for row in sources.rows
        if row.module and row.owner in prepared.model.nodes and row.owner != prepared.targets[0]
        if prepared.model.event(row.owner).failure_indices() == (1,)
        and all(sources.uses[key] == 1 for key in row.ranged)
        for name in row.module.model.nodes.keys() - prepared.structure.model.nodes.keys()
    }


def _is_row(prepared: Prepared, name: str) -> bool:
    return isinstance(prepared.structure.model.nodes.get(name), Component) and name not in prepared.likelihoods


def _measure(study: Study, measure: str, states: tuple[int, ...], names: list[str], deadline: float) -> dict[str, Band]:
    if study.engine_quality is not Quality.EXACT:
        raise LimitError(f"importance needs an exact engine, and this model is solved by {study.engine.name}")
    subtracts = study.query.method == "interval-arithmetic" and measure in ("birnbaum", "state")
    ranges = ImportanceRanges(study, "given" if measure == "fuzzy" or subtracts else measure, states, names)
    bands = study.bands(ranges, deadline, corners_first=bool(study.prepared.likelihoods))
    ranges.evidence.finish()
    nodes = {name: study.prepared.static.event(name) for name in names}
    if measure == "fussell-vesely" and ranges.without_cut_sets:
        message = "cut sets do not describe evidence, dependent events or dynamic gates; criticality stands in there"
        study.note(Problem("note", message))
        bands |= {name: replace(bands[name], quality=Quality.APPROXIMATE) for name in ranges.without_cut_sets}
    if measure == "fuzzy":
        return {name: _fuzzy_importance(node, bands) for name, node in nodes.items()}
    if subtracts:
        bands = {name: _difference_of_bounds(node, bands, measure) for name, node in nodes.items()}
    if measure == "state":
        return {name: mapped(band, True, lambda value: np.maximum(value, 0.0)) for name, band in bands.items()}
    return bands


def _difference_of_bounds(node: Event, given: Mapping[Any, Band], measure: str) -> Band:
    """The published way, which is too wide."""
    failed = given[node.name, failed_state(node) if measure == "birnbaum" else None]
    working = given[node.name, working_state(node)]
    lower, upper = failed.lower - working.upper, failed.upper - working.lower
    return Band(lower, failed.nominal - working.nominal, upper, Quality.APPROXIMATE)


def _fuzzy_importance(node: Event, given: Mapping[Any, Band]) -> Band:
    """A crisp number. With α-cuts it comes from a quadrature over them, and so is approximate."""
    bands = [given[node.name, state] for state in range(len(node.states))]
    centroids = list(map(_centroid, bands))
    healthy = centroids.pop(working_state(node))
    value = np.mean(centroids, axis=0) - healthy
    is_rough = any(band.cuts or band.quality is Quality.OUTER for band in bands)
    return Band(value, value, value, Quality.APPROXIMATE if is_rough else weakest(band.quality for band in bands))


def _centroid(band: Band) -> Floats:
    if not band.cuts:
        return (band.lower + band.upper) / 2
    simpson = simpson_weights(len(band.cuts))[:, None]
    lower, upper = np.array([cut.lower for cut in band.cuts]), np.array([cut.upper for cut in band.cuts])
    area = (simpson * (upper - lower)).sum(axis=0)
    moment = (simpson * (upper - lower) * (upper + lower) / 2).sum(axis=0)
    return np.where(area > 0, moment / np.where(area > 0, area, 1.0), band.nominal)
