"""Precise models inside the ranges. They are worked out without enclosures or searches, so they can check those."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from reliagui.bounds.columns import Columns
from reliagui.bounds.free_rows import narrowed_ranges, range_evaluator
from reliagui.bounds.sources import Source, Sources
from reliagui.bounds.space import Space
from reliagui.engines.control import Control
from reliagui.engines.dynamic.options import Options
from reliagui.engines.interface import Floats
from reliagui.engines.quality import Quality
from reliagui.model.evaluator import Evaluator
from reliagui.model.row_centres import fitted_to_one
from reliagui.model.unknowns import Unknown, UnknownId

_MOST_ROWS_APART = 64
"""In a larger model, rows with the same law take the same point, which saves working each out."""


def seeded_positions(numbers: int, count: int) -> Floats:
    """[number, point], from 0 to 1: the two extreme corners, then by turns a point inside and another corner."""
    generator = np.random.default_rng(0)
    positions = generator.random((numbers, count))
    corners = positions[:, 3::2]
    corners[:] = corners > 0.5
    if numbers < 10:  # Chance would repeat some of so few corners, and miss others.
        others = generator.permutation(np.arange(1, 2**numbers - 1))[: corners.shape[1]]
        corners[:, : len(others)] = (others >> np.arange(numbers)[:, None]) & 1
    positions[:, :2] = 1.0, 0.0
    return positions


def within_ellipsoid(positions: Floats, numbers: Sequence[UnknownId], members: Collection[UnknownId]) -> Floats:
    """Draws each point outside the members' ellipsoid towards the centre, as far as its surface."""
    is_member = np.array([key in members for key in numbers], bool)[:, None]
    offsets = np.where(is_member, positions - 0.5, 0.0)
    radii = 2 * np.linalg.norm(offsets, axis=0)
    return np.where(is_member & (radii > 1), 0.5 + offsets / np.maximum(radii, 1.0), positions)


class Points(Space):
    """A precise space. In each column, each interval and fuzzy number stands at its position in its range."""

    def __init__(
        self,
        sources: Sources,
        columns: Columns,
        positions: Mapping[UnknownId, Floats],
        likelihoods: Mapping[str, Floats],
        options: Options,
        control: Control,
    ) -> None:
        self._positions = positions
        self.is_exact = True
        """Whether every dynamic module was solved exactly."""
        super().__init__(sources, replace(columns, family=None), likelihoods, options, control, coupled=())

    @property
    def is_nominal(self) -> bool:
        return False

    def _value(self, unknown: Unknown) -> Any:
        lower, upper = self.columns.range_of(unknown)
        if unknown.is_distribution:
            return lower
        position = self._positions[unknown.id]
        return np.minimum(np.maximum((1 - position) * lower + position * upper, lower), upper)

    def _fill(self, options: Options) -> None:
        columns, parameters = self.columns, self.sources.parameters
        values, ranges = (
            Evaluator(parameters, columns.time, self._value, columns.given),
            range_evaluator(parameters, columns),
        )
        twins = self._twins() if len(self.sources.rows) > _MOST_ROWS_APART else {}
        self.lower = self.upper = self.nominal
        for row in self.control.checking(self.sources.rows):
            cells = self.nominal[row.cells]
            if row.start in twins:
                cells[:] = self.nominal[twins[row.start]]
            elif row.module:
                cells[:] = self._module_states(row, options)
            else:
                self._write(self.nominal, row, row.probabilities(row.values(values), columns.time))
                if row.is_narrowed and (columns.pins or np.any(np.abs(cells.sum(axis=0) - 1) > 1e-14)):
                    cells[:] = fitted_to_one(cells, *narrowed_ranges(row, parameters, columns, ranges))

    def _module_states(self, row: Source, options: Options) -> Floats:
        """[state, column]. Columns that differ only in time share one solve."""
        # A static model need not load the dynamic engines.
        from reliagui.engines.dynamic.lifetimes import evaluate_batch
        from reliagui.engines.dynamic.solving import solve_batch

        assert row.module is not None
        tree, columns, parameters = row.module.tree, self.columns, self.sources.parameters
        numbers: dict[UnknownId, Floats] = {}

        def note(unknown: Unknown) -> Floats:
            return numbers.setdefault(unknown.id, self._value(unknown) + np.zeros(len(columns)))

        evaluate_batch(tree, Evaluator(parameters, 0.0, note, columns.given))
        traits = [np.zeros(len(columns)), *numbers.values(), *columns.given.values()]
        _, first, point = np.unique(traits, axis=1, return_index=True, return_inverse=True)
        evaluator = Evaluator(parameters, 0.0, lambda unknown: numbers[unknown.id][first], columns.take(first).given)
        times, moment = np.unique(columns.time, return_inverse=True)
        answer = solve_batch(tree, evaluate_batch(tree, evaluator, len(first)), times, options, self.control)
        self.is_exact &= answer.quality is Quality.EXACT
        return answer.middle()[point.ravel(), :, moment].T
