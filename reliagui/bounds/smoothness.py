"""Whether values on a grid can speak for those between: only if nothing kinks, turns or leaps in the gaps."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from reliagui.bounds import spans
from reliagui.bounds.columns import Columns
from reliagui.bounds.enclosure import Enclosure, enclosed
from reliagui.bounds.sources import Source, Sources
from reliagui.model.evaluator import Evaluator
from reliagui.model.unknowns import Unknown, UnknownId

_LARGEST_STEP = 0.5
"""In the probability of any one event, between neighbours on a grid."""


class _Kink(Exception):
    pass


class _Watched(Enclosure):
    """An enclosure that raises `_Kink` where min, max or abs can switch from one branch to the other."""

    def __array_ufunc__(self, ufunc: Any, method: Any, /, *inputs: Any, **options: Any) -> Enclosure:
        if ufunc in (np.minimum, np.maximum, np.absolute):
            left, right, *_ = (enclosed(one).value for one in (*inputs, 0.0))
            if np.any((left[0] < right[1]) & (right[0] < left[1])):
                raise _Kink
        found = super().__array_ufunc__(ufunc, method, *inputs, **options)
        return _Watched(found.value, found.slopes)

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Enclosure:
        found = super().__array_function__(function, types, arguments, options)
        return _Watched(found.value, found.slopes)


def is_smooth(sources: Sources, numbers: Sequence[UnknownId], columns: Columns) -> bool:
    """Whether every field that the numbers feed is provably monotone in each, and every law free of kinks and jumps."""
    directions = dict(zip(numbers, np.eye(len(numbers))[:, :, None], strict=True))

    def choose(unknown: Unknown) -> Enclosure:
        span = columns.range_of(unknown)
        return _Watched(span, spans.point(directions[unknown.id])) if unknown.id in directions else Enclosure(span)

    try:
        with np.errstate(all="ignore"):
            for fields, chances in _events(sources, numbers, columns, choose, enclose=True):
                slopes = [[enclosed(one).slopes or (0.0, 0.0) for one in own] for own in (fields, chances)]
                if not all(np.all((lower >= 0) | (upper <= 0)) for lower, upper in slopes[0]):
                    return False
                if not all(np.isfinite(end).all() for own in slopes for span in own for end in span):
                    return False
    except _Kink:
        return False
    return True


def is_fine_enough(sources: Sources, numbers: Sequence[UnknownId], columns: Columns, order: int) -> bool:
    """Whether no event goes from unlikely to likely between neighbours on a grid with `order` points a side.

    `columns` hold the numbers at each point of the grid in turn.
    """
    with np.errstate(all="ignore"):
        for _, chances in _events(sources, numbers, columns, columns.centre_of, enclose=False):
            for chance in chances:
                on_grid = np.broadcast_to(chance, len(columns)).reshape(*[order] * len(numbers), -1)
                if any(np.any(np.abs(np.diff(on_grid, axis=axis)) > _LARGEST_STEP) for axis in range(len(numbers))):
                    return False
    return True


def _events(
    sources: Sources, numbers: Sequence[UnknownId], columns: Columns, choose: Callable[[Unknown], Any], enclose: bool
) -> Iterator[tuple[list[Any], list[Any]]]:
    """The values of the fields and the probabilities of the states, for each row and event that the numbers feed."""
    evaluator = Evaluator(sources.parameters, columns.time, choose, columns.given)
    for row in sources.rows:
        if row.usage.unknowns.keys().isdisjoint(numbers):
            continue
        if row.module:
            yield from _module_events(row, evaluator, columns.time, enclose)
        else:
            values = row.values(evaluator)
            yield [one for one in values if one is not None], row.probabilities(values, columns.time, enclose)


def _module_events(
    row: Source, evaluator: Evaluator, time: Any, enclose: bool
) -> Iterator[tuple[list[Any], list[Any]]]:
    from reliagui.engines.dynamic.lifetimes import evaluate_batch  # a static model need not load the dynamic engines

    assert row.module is not None
    for life in evaluate_batch(row.module.tree, evaluator).lives.values():
        if enclose:
            life(Enclosure((0.0 * time, time)))  # Under a dynamic gate, a kink at any age counts.
        yield [*life.values, life.dormancy], [*life(time), *life(time * life.dormancy)[: 0 if enclose else 1]]
