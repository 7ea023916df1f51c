"""All the inputs that a model allows, for a batch of columns.

There are two kinds of freedom: *free rows*, each a polytope of cells, and *coupled numbers*, from
which the other uncertain rows follow.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from reliagui.bounds import spans
from reliagui.bounds.columns import Columns
from reliagui.bounds.enclosure import Enclosure, enclosed
from reliagui.bounds.free_rows import cell_ranges, range_evaluator
from reliagui.bounds.module_rows import ModuleRow, module_row
from reliagui.bounds.polytopes import Polytopes, summing_to_one
from reliagui.bounds.sources import Source, Sources
from reliagui.bounds.spans import Span
from reliagui.engines.control import Control
from reliagui.engines.dynamic.options import Options
from reliagui.engines.interface import Floats, Indices, Inputs
from reliagui.model.evaluator import Evaluator
from reliagui.model.row_centres import fitted_to_one
from reliagui.model.state_laws import Prior
from reliagui.model.unknowns import Unknown, UnknownId


class Coupling(NamedTuple):
    """How a coupled row moves with its numbers."""

    pairs: slice
    numbers: Indices
    slopes: Span
    """[cell after the first, number, column]"""


class Space:
    def __init__(
        self,
        sources: Sources,
        columns: Columns,
        likelihoods: Mapping[str, Floats],
        options: Options,
        control: Control,
    ) -> None:
        self.sources, self.columns, self.likelihoods, self.control = sources, columns, likelihoods, control
        self.rows = {row.owner: row for row in sources.rows}
        """For components; a table has many."""
        self.modules: dict[str, ModuleRow] = {}
        self.free: list[Source] = []
        self.coupled = [row for row in sources.rows if row.coupled]
        self.numbers = {key: at for at, key in enumerate(dict.fromkeys(k for row in self.coupled for k in row.ranged))}
        shape, number_shape = (len(sources.varying), len(columns)), (len(self.numbers), len(columns))
        self.nominal, self.lower, self.upper = np.empty(shape), np.empty(shape), np.empty(shape)
        self.number_nominal, self.number_lower, self.number_upper = (np.empty(number_shape) for _ in range(3))
        self.in_ellipsoid = np.array([key in sources.ellipsoid for key in self.numbers], bool)
        family = np.arange(len(columns)) if columns.family is None else columns.family
        _, first, inverse = np.unique(family, return_index=True, return_inverse=True)
        self.widest = np.sort(first)
        """The first column of each family."""
        self.family = np.searchsorted(self.widest, first[inverse])
        """Each column's place among those."""
        with np.errstate(all="ignore"):
            self._fill(options)
        self._lay_out_pairs()

    @property
    def is_precise(self) -> bool:
        return not self.free and not self.coupled

    @property
    def centres(self) -> Floats:
        """The nominal cells of each family."""
        return self.nominal if len(self.widest) == len(self.columns) else self.nominal[:, self.widest]

    def inputs(self, values: Floats, likelihoods: Mapping[str, Floats] | None = None) -> Inputs:
        values = np.ascontiguousarray(values)
        return Inputs(self.sources.fixed, self.sources.varying, values, likelihoods or self.likelihoods)

    def _fill(self, options: Options) -> None:
        columns, parameters = self.columns, self.sources.parameters
        centres = Evaluator(parameters, columns.time, self._note_centre, columns.given)
        ranges = range_evaluator(parameters, columns)
        twins: dict[Any, slice] = {}
        for row in self.sources.rows:
            self.control.check()
            if row.law is None:
                self._fill_module(row, options)
                continue
            # Rows with the same law have the same numbers, unless one is sampled or pinned on its own.
            own = (columns.strata, columns.pins, columns.shrunk)
            alone = row.coupled or any(key in settings for key in row.usage.unknowns for settings in own)
            twin = row.cells if alone else twins.setdefault((row.law, row.size), row.cells)
            if twin != row.cells:
                for array in (self.nominal, self.lower, self.upper):
                    array[row.cells] = array[twin]
            else:
                self._fill_law(row, centres, ranges)
            if row.ranged and not row.coupled and np.any(self.lower[row.cells] != self.upper[row.cells]):
                self.free.append(row)

    def _fill_law(self, row: Source, centres: Evaluator, ranges: Evaluator) -> None:
        cells, time = row.cells, self.columns.time
        for cell, value in enumerate(row.probabilities(row.values(centres), time), row.start):
            self.nominal[cell] = value
        if row.ranged and not row.coupled:
            for cell, span in enumerate(cell_ranges(row, ranges, time), row.start):
                self.lower[cell], self.upper[cell] = span
        else:
            self.lower[cells] = self.upper[cells] = self.nominal[cells]
        for array in (self.nominal, self.lower, self.upper):
            # Columns where the model has no value are hidden later; here they only must be harmless.
            np.fmin(np.fmax(array[cells], 0.0), 1.0, out=array[cells])
        if isinstance(row.law, Prior) and row.ranged and not row.coupled:
            self.nominal[cells] = fitted_to_one(self.nominal[cells], self.lower[cells], self.upper[cells])
            self._tighten(row)

    def _fill_module(self, row: Source, options: Options) -> None:
        cells = row.cells
        found = self.modules[row.owner] = module_row(row, self.columns, options, self.control)
        self.nominal[cells], self.lower[cells], self.upper[cells] = found.nominal, found.lower, found.upper
        if np.any(self.lower[cells] != self.upper[cells]):
            self.free.append(row)
            if row.size == 2:
                self.lower[cells], self.upper[cells] = summing_to_one(found.lower, found.upper)

    def _tighten(self, row: Source) -> None:
        cells = row.cells
        if np.any(self.lower[cells] != self.upper[cells]):
            self.lower[cells], self.upper[cells] = Polytopes([(0, row.size)]).tighten(
                self.lower[cells], self.upper[cells]
            )

    def _note_centre(self, unknown: Unknown) -> Any:
        centre = self.columns.centre_of(unknown)
        if (number := self.numbers.get(unknown.id)) is not None:
            self.number_nominal[number] = centre
            lower, upper = self.columns.range_of(unknown)
            self.number_lower[number], self.number_upper[number] = lower, np.maximum(lower, upper)
        return centre

    def _lay_out_pairs(self) -> None:
        """The pairs of the free rows, then for each coupled row those from its first cell."""
        self.polytopes = Polytopes([(row.start, row.size) for row in self.free])
        self.free_pairs = len(self.polytopes.source)
        coupled = [(row.start, cell) for row in self.coupled for cell in range(row.start + 1, row.start + row.size)]
        source, target = np.array(coupled, np.int64).reshape(-1, 2).T
        self.source = np.concatenate((self.polytopes.source, source))
        self.target = np.concatenate((self.polytopes.target, target))
        self.owners = [self.free[row].owner for row in self.polytopes.row_of_pair]
        self.owners += [row.owner for row in self.coupled for _ in range(row.size - 1)]
        self.is_two_state_pair = np.array([row.size == 2 for row in self.free], bool)[self.polytopes.row_of_pair]
        self.has_many_states = any(row.size > 2 for row in (*self.free, *self.coupled))

    def cell_hull(self) -> Span:
        """Bounds on every cell, the coupled ones too."""
        lower, upper = self.lower.copy(), self.upper.copy()
        with np.errstate(all="ignore"):
            self.follow(np.arange(len(self.columns)), (self.number_lower, self.number_upper), lower, upper)
        return lower, upper

    def follow(self, at: Indices, numbers: Span, lower: Floats, upper: Floats) -> list[Coupling]:
        """Writes the coupled rows' cells into `lower` and `upper`, for columns `at` and these numbers."""
        columns, couplings, pair = self.columns.take(at) if self.coupled else self.columns, [], self.free_pairs
        twins: dict[Any, tuple[list[Enclosure], Span]] = {}
        for row in self.coupled:
            self.control.check()
            key = (row.law, row.size, *row.usage.unknowns)
            if key not in twins:
                twins[key] = self._enclose(row, columns, numbers)
            cells, slopes = twins[key]
            for cell, enclosure in enumerate(cells, row.start):
                lower[cell] = np.fmin(np.fmax(enclosure.value[0], 0.0), 1.0)
                upper[cell] = np.fmax(np.fmin(enclosure.value[1], 1.0), 0.0)
            own = np.array([self.numbers[key] for key in row.ranged])
            couplings.append(Coupling(slice(pair, pair + row.size - 1), own, slopes))
            pair += row.size - 1
        return couplings

    def _enclose(self, row: Source, columns: Columns, numbers: Span) -> tuple[list[Enclosure], Span]:
        directions: dict[UnknownId, Any] = dict(zip(row.ranged, np.eye(len(row.ranged))[:, :, None], strict=True))

        def choose(unknown: Unknown) -> Any:
            if unknown.id not in directions:
                return columns.centre_of(unknown)
            ends = [end[self.numbers[unknown.id]] for end in spans.ends(numbers)]
            return Enclosure((ends[0], ends[-1]), spans.point(directions[unknown.id]))

        evaluator = Evaluator(self.sources.parameters, columns.time, choose, columns.given)
        cells = list(map(enclosed, row.probabilities(row.values(evaluator), columns.time, enclose=True)))
        lower, upper = np.zeros((2, row.size - 1, len(row.ranged), len(columns)))
        for cell, enclosure in enumerate(cells[1:]):
            lower[cell], upper[cell] = enclosure.slopes or (0.0, 0.0)
        lower[np.isnan(lower)], upper[np.isnan(upper)] = -np.inf, np.inf
        return cells, (lower, upper)

    def number_slopes(self, pair_slopes: Span, couplings: list[Coupling]) -> Span:
        """[number, column], by the chain rule from [pair, column]."""
        width = couplings[0].slopes[0].shape[-1] if couplings else pair_slopes[0].shape[-1]
        lower, upper = np.zeros((2, len(self.numbers), width))
        for pairs, numbers, slopes in couplings:
            part = spans.multiply((pair_slopes[0][pairs, None], pair_slopes[1][pairs, None]), slopes)
            lower[numbers] += part[0].sum(axis=0)
            upper[numbers] += part[1].sum(axis=0)
        lower[np.isnan(lower)], upper[np.isnan(upper)] = -np.inf, np.inf
        return lower, upper
