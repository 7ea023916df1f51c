"""Whether the probability that a query gives for a node is an unavailability, and the note that says so."""

from collections.abc import Iterable

from reliagui.analysis.query import Query
from reliagui.model.errors import Problem
from reliagui.model.model import Model, Parameter
from reliagui.model.recovery import Recovery, recoveries

_MOST_NOTES = 5


class UnavailabilityNote(Problem):
    """It tells how to read a result. Nothing is wrong with the model."""


def recovery_of(model: Model, query: Query, target: str) -> Recovery | None:
    """Why the target can stop being failed, at the query's times and at either end of its sweep."""
    variants = [model]
    if (sweep := query.sweep) and sweep.values:
        ends = (Parameter(sweep.parameter, float(value)) for value in (max(sweep.values), min(sweep.values)))
        variants = [model.replace(parameters=model.parameters | {end.name: end}) for end in ends]
    until = max(query.times, default=0.0)
    return next(filter(None, (recoveries(one, until).get(target) for one in variants)), None)


def unavailability_notes(model: Model, query: Query, targets: Iterable[str]) -> list[Problem]:
    meaning = (
        "what is read as a rate is its unavailability"
        if query.top_as_rate
        else "this is unavailability, the chance of being failed at a time; that of a failure by then can be far higher"
    )
    notes: list[Problem] = [
        UnavailabilityNote("note", f"{recovery.reason(name)}, so {meaning}", name)
        for name in targets
        if (recovery := recovery_of(model, query, name))
    ]
    if (more := len(notes) - _MOST_NOTES) > 1:
        notes[_MOST_NOTES:] = [UnavailabilityNote("note", f"the results of {more:,} more nodes are unavailability too")]
    return notes
