"""Minimal cut sets and sequences: counted by order, and listed from the most probable."""

import time
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from reliagui.analysis.cutset_family import CutSetFamily
from reliagui.analysis.cutset_ranges import SetRanges, Subject
from reliagui.analysis.cutset_ranking import Limits, Ranking
from reliagui.analysis.cutset_results import CutSet, CutSets, Order
from reliagui.analysis.cutset_wording import meaning, set_text
from reliagui.analysis.guesses import joined, ranking_notices
from reliagui.analysis.importance_ranges import constant_states
from reliagui.analysis.prepare import obstacles, prepare, state_indices, targets_of
from reliagui.analysis.query import Query
from reliagui.analysis.results import Band
from reliagui.analysis.study import Study, deadline_of
from reliagui.bounds.schedule import share_of_time
from reliagui.engines.control import Control
from reliagui.engines.quality import weakest
from reliagui.model.edits import unused_name
from reliagui.model.errors import ModelError, Problem, SolveError
from reliagui.model.model import Model
from reliagui.model.nodes import Component

_EXACT_COUNTS = 2**53


def cut_sets(
    model: Model,
    query: Query,
    states: Collection[str] = (),
    max_order: int | None = None,
    min_probability: float = 0.0,
    count: int = 1000,
    control: Control | None = None,
) -> CutSets:
    """Of the query's first target in `states` (its failure states unless given), at the query's first time."""
    if count < 0 or (max_order is not None and max_order < 0) or not 0 <= min_probability <= 1:
        raise SolveError("the number of cut sets and their order cannot be negative, and a probability is from 0 to 1")
    targets = targets_of(model, replace(query, partial=False))[:1]
    if blocked := obstacles(model, targets):
        raise ModelError(blocked[targets[0]])
    deadline = deadline_of(query.budget)
    study = _study(model, replace(query, targets=targets), control or Control())
    prepared, [target] = study.prepared, study.prepared.targets
    node = prepared.structure.model.event(target)
    chosen, constants = state_indices(node, states), constant_states(prepared)
    family = CutSetFamily(study, chosen, constants, query.budget / 2)
    ranking = Ranking(family, Limits(max_order, min_probability, count), share_of_time(deadline, 2))
    study, starts = _with_sequences(study, family, ranking.sets, deadline)
    # The empty set gives an empty list its label.
    subjects = [family.subject(faults, starts) for faults in ranking.sets] or [Subject([], True)]
    bands = study.bands(SetRanges(subjects, family.top, bool(prepared.modules)), deadline)
    orders, left_out, left_out_probability = ranking.tally()
    qualities = [band.quality for band in bands.values()] + [one.quality for one in family.module_faults.values()]
    gaps = list(_gaps(family, ranking))
    ignored = [name for name in model.evidence if name not in prepared.assumed]
    guessed = ranking_notices(prepared.model, target, states, by_cut_sets=True)
    return CutSets(
        target,
        tuple(node.states[state] for state in chosen),
        float(study.times[0]),
        _described(family, ranking.sets, [bands[at] for at in range(len(ranking.sets))]),
        orders,
        family.single_points(),
        left_out,
        left_out_probability,
        family.top_probability(),
        weakest(qualities),
        meaning(prepared, family.has_chance, family.has_leaks, not family.is_product),
        joined([*guessed, *study.notices, *_notices(model, query, constants, ignored, orders), *gaps]),
        bool(prepared.modules),
        not ranking.has_all and not family.is_product,
        tuple(map(str, gaps)),
    )


def _study(model: Model, query: Query, control: Control) -> Study:
    method = "auto" if query.method == "evidential" else query.method
    query = replace(query, times=query.times[:1], sweep=None, alphas=(0.0,), method=method)
    settings = {name: seen for name, seen in model.evidence.items() if _is_setting(model, name)}
    prepared = prepare(model.replace(evidence=settings), query)
    if prepared.likelihoods:  # what depends on other events cannot simply be set
        prepared = prepare(model.replace(evidence={name: settings[name] for name in prepared.assumed}), query)
    shared = replace(query, budget=query.budget / (4 * len(prepared.modules) or 1))
    return Study(replace(prepared, query=shared), control, vary_components=True)


def _is_setting(model: Model, name: str) -> bool:
    return isinstance(model.evidence[name], str) and isinstance(model.nodes.get(name), Component)


def _with_sequences(
    study: Study, family: CutSetFamily, sets: Sequence[list[int]], deadline: float
) -> tuple[Study, dict[int, int]]:
    """A study that has a row for each sequence of the sets too, and the first cell of that row."""
    prepared, names, added = study.prepared, {}, []
    for number in sorted(family.module_faults.keys() & set().union(*sets)):
        fault = family.module_faults[number]
        names[number] = fault.module.stand_in.name
        if fault.source is not fault.module:
            names[number] = unused_name(f"{names[number]} (sequence {number})", prepared.static.nodes)
            added.append(replace(fault.source, stand_in=fault.source.stand_in.replace(name=names[number])))
    if added:
        modules = (*prepared.modules, *added)
        # Each module is given the whole budget of the query.
        budget = study.query.budget and max(deadline - time.monotonic(), 0.01) / (2 * len(modules))
        larger = replace(
            prepared,
            static=prepared.static.with_nodes(*(one.stand_in for one in added)),
            modules=modules,
            targets=(*prepared.targets, *(one.stand_in.name for one in added)),
            query=replace(study.query, budget=budget),
        )
        study = Study(larger, study.control, vary_components=True)
    return study, {number: study.prepared.structure.offsets[name] for number, name in names.items()}


def _described(family: CutSetFamily, sets: Sequence[list[int]], bands: Sequence[Band]) -> tuple[CutSet, ...]:
    alone = family.chances_alone(sets).tolist() if family.has_chance else [None] * len(sets)
    found = []
    for faults, band, chance in zip(sets, bands, alone, strict=True):
        words = [family.words(fault) for fault in sorted(faults, key=lambda fault: fault not in family.module_faults)]
        causes = tuple(cause for one in words for cause in one.causes)
        lower, nominal, upper = (float(end[0]) for end in (band.lower, band.nominal, band.upper))
        found.append(CutSet(causes, set_text(words), lower, nominal, upper, band.quality, chance))
    return tuple(sorted(found, key=lambda one: (-float(f"{one.nominal:.12e}"), len(one.causes))))


def _gaps(family: CutSetFamily, ranking: Ranking) -> Iterator[Problem]:
    for one in family.modules:
        if one.unknown_from:
            name = family.causes.drawn(one.module.outputs[0])
            lacking = "counts and single points" if one.unknown_from == 1 else "counts"
            message = (
                f"its module is too large to work out the sequences of {one.unknown_from} or more events, so the "
                f"{lacking} lack them; rows that hold it “as a whole” cover all its sequences, listed or not"
            )
            yield Problem("warning", message, name)
    if family.has_surplus and not ranking.has_all:
        yield Problem("warning", "there are too many sequences to check each, so the counts and sums may be too high")
    if not ranking.is_sure:
        yield Problem("warning", "time ran out, so a set that is not listed may be more probable than some that are")


def _notices(
    model: Model, query: Query, constants: dict[str, int], ignored: list[str], orders: Sequence[Order]
) -> Iterator[Problem]:
    for name, state in constants.items():
        if name in model.evidence:
            yield Problem(
                "note", f"it is taken to be “{model.event(name).states[state]}”, so it is in no cut set", name
            )
    for name in ignored:
        yield Problem("warning", "the cut sets and their probabilities do not take this evidence into account", name)
    if query.method == "evidential":
        yield Problem("note", "cut sets do not use the evidential method; their probabilities are the true ones")
    if any(order.sets > _EXACT_COUNTS for order in orders):
        yield Problem("note", "counts above 9e15 are rounded")
