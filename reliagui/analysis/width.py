"""Why a band is as wide as it is."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from reliagui.analysis.prepare import Prepared, prepare, state_indices, targets_of
from reliagui.analysis.query import Query
from reliagui.analysis.results import Contribution, WidthExplanation
from reliagui.analysis.state_ranges import Outcome, StateRanges
from reliagui.analysis.study import Study, deadline_of
from reliagui.bounds.columns import FREE, NOMINAL
from reliagui.bounds.edges import EdgeValues
from reliagui.bounds.schedule import share_of_time
from reliagui.bounds.sources import solved_slots
from reliagui.bounds.space import Space
from reliagui.engines.control import Control
from reliagui.model.evaluator import Evaluator
from reliagui.model.model import Model
from reliagui.model.nodes import Component, Node, NoisyGate, Table
from reliagui.model.quantity import Quantity, quantity_text
from reliagui.model.state_laws import Modes, Prior
from reliagui.model.unknowns import Place, Unknown, UnknownId
from reliagui.model.value_checks import row_name

_LONG_NUMBER = re.compile(r"\d+\.\d{12,}(e-?\d+)?")  # as in the intervals that a law derives
_SAMPLES = 500
_MOST_EXPLAINED = 100
_NO_SHARE = 1e-9
_TAILS = np.array([0.05, 0.95])


def explain_width(
    model: Model, query: Query, states: Sequence[str] = (), control: Control | None = None
) -> WidthExplanation:
    """For the query's first target and time. Each uncertain field in turn is held at its nominal value."""
    target = targets_of(model, replace(query, partial=False))[0]
    query = replace(query, targets=(target,), times=query.times[:1], sweep=None, alphas=(0.0,))
    study = Study(prepare(model, query), control or Control())
    if study.is_sampled:
        study.query = replace(query, samples=query.samples or _SAMPLES)
    outcome = Outcome(target, state_indices(model.event(target), states))
    ranges, deadline = StateRanges(study, [outcome]), deadline_of(query.budget)
    fields = _leading_fields(study, outcome)
    every = np.arange(len(fields) + 1)
    pins = {key: np.where(every == at, NOMINAL, FREE) for at, keys in enumerate(fields.values(), 1) for key in keys}
    band = study.bands(ranges, share_of_time(deadline, 2), replace(study.columns.take(0 * every), pins=pins))[outcome]
    ranges.evidence.finish()
    widths = band.upper - band.lower
    shares = np.clip(1 - widths[1:] / widths[0], 0, 1) if widths[0] > 0 else np.zeros(len(fields))
    space = study.space(study.columns.take([0]))
    edges = ranges.edges(space, outcome, deadline)
    contributions = [
        _contribution(study.prepared, space, edges, place, float(share) * (share > _NO_SHARE))
        for place, share in zip(fields, shares, strict=True)
    ]
    contributions.sort(key=lambda one: -one.share)
    ends = float(band.lower[0]), float(band.upper[0])
    return WidthExplanation(*ends, band.quality, tuple(contributions), tuple(study.notices))


def _leading_fields(study: Study, outcome: Outcome) -> Mapping[Place, list[UnknownId]]:
    """Each costs a solve, so of very many only those are tried whose rows lead by slope times width."""
    sources, fields = study.sources, defaultdict(list)
    for key in sources.unknowns:
        fields[key[0]].append(key)
    if len(fields) <= _MOST_EXPLAINED:
        return fields
    space = study.space(replace(study.columns.take([0, 0]), strata=dict.fromkeys(sources.unknowns, _TAILS)))
    lower, upper = space.cell_hull()
    slopes = study.engine.polynomial(*outcome, study.control).slopes(space.inputs(space.nominal))
    effects = np.abs(slopes).max(axis=1) * (upper.max(axis=1) - lower.min(axis=1))
    scores: Counter[Place] = Counter()
    for row in sources.rows:
        scores.update({place: effects[row.cells].sum() for place, _ in row.usage.unknowns})
    return {place: fields[place] for place, _ in scores.most_common(_MOST_EXPLAINED)}


def _contribution(prepared: Prepared, space: Space, edges: EdgeValues, place: Place, share: float) -> Contribution:
    owner, is_parameter, label, quantity = _described(prepared, place)
    text = _LONG_NUMBER.sub(lambda number: f"{float(number[0]):.6g}", quantity_text(quantity))
    at_lower, at_upper = edges.cells[place] if place in edges.cells else _field_values(space, edges, place, quantity)
    return Contribution(owner, is_parameter, label, text, share, float(at_lower), float(at_upper))


def _field_values(space: Space, edges: EdgeValues, place: Place, quantity: Quantity) -> Any:
    """At the two edges. A distribution has no edge, so the field's own stand at their 5th and 95th percentile."""

    def choose(unknown: Unknown) -> Any:
        if unknown.is_distribution and unknown.id[0] == place:
            return unknown.quantile(_TAILS)
        return edges.numbers.get(unknown.id, unknown.nominal())

    values = Evaluator(space.sources.parameters, space.columns.time[0], choose).value(quantity, place) + np.zeros(2)
    return values if any(key[0] == place for key in edges.numbers) else np.sort(values)


def _described(prepared: Prepared, place: Place) -> tuple[str, bool, str, Quantity]:
    """The owner, whether it is a parameter, the label and the quantity."""
    if place.slot < 0:
        quantity = prepared.static.parameters[place.owner].value
        if place.owner in prepared.model.parameters:
            return place.owner, True, "Shared parameter", quantity
        group, _, label = place.owner.rpartition(": ")
        return group, False, label, quantity
    models = (*(module.model for module in prepared.modules), prepared.static)
    node = next(model.nodes[place.owner] for model in models if place.owner in model.nodes)
    slot = solved_slots(node)[place.slot]
    return prepared.origins.get(place.owner, place.owner), False, _label(node, place.slot) or slot.label, slot.quantity


def _label(node: Node, slot: int) -> str:
    """By the names of the states, which a slot's own label only counts."""
    if isinstance(node, Component) and node.law and slot < len((law := node.plain_law()).slots()):
        if isinstance(law, Prior):
            return f"P({node.states[slot]})"
        if isinstance(law, Modes):
            modes = zip(node.states[1:], law.laws, strict=True)
            return [f"{one.label} of state {state}" for state, mode in modes for one in mode.slots()][slot]
    if not isinstance(node, Table | NoisyGate):
        return ""
    row, cell = divmod(slot, len(node.states))
    return f"P({node.states[cell]}) in {row_name(node, row)}"
