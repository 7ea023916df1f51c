"""All the inputs that a model allows, for a batch of columns.

There are two kinds of freedom: *free rows*, each a polytope of cells, and *coupled numbers*, from
which the other uncertain rows follow.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from reliagui.bounds import spans
from reliagui.bounds.columns import LOWER, Columns
from reliagui.bounds.enclosure import Enclosure, enclosed
from reliagui.bounds.free_rows import cell_ranges, narrowed_ranges, range_evaluator
from reliagui.bounds.module_rows import ModuleRow, module_row
from reliagui.bounds.polytopes import Polytopes, summing_to_one
from reliagui.bounds.sources import Source, Sources
from reliagui.bounds.spans import Span
from reliagui.engines.control import Control
from reliagui.engines.dynamic.options import Options
from reliagui.engines.interface import Floats, Indices, Inputs
from reliagui.model.evaluator import Evaluator
from reliagui.model.row_centres import fitted_to_one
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
        coupled: Sequence[Source] | None = None,
    ) -> None:
        self.sources, self.columns, self.likelihoods, self.control = sources, columns, likelihoods, control
        self.rows = {row.owner: row for row in sources.rows}
        """For components; a table has many."""
        self.modules: dict[str, ModuleRow] = {}
        self.free: list[Source] = []
        self.coupled = [row for row in sources.rows if row.coupled] if coupled is None else coupled
        self.numbers = {key: at for at, key in enumerate(dict.fromkeys(k for row in self.coupled for k in row.ranged))}
        shape, number_shape = (len(sources.varying), len(columns)), (len(self.numbers), len(columns))
        self.nominal, self.lower, self.upper = np.empty(shape), np.empty(shape), np.empty(shape)
        self.number_nominal, self.number_lower, self.number_upper = (np.empty(number_shape) for _ in range(3))
        self.in_ellipsoid = np.array([key in sources.ellipsoid for key in self.numbers], bool)
        self.nominal_radius: Any = 0.0
        """[column]: where the stated nominal values lie, from 0 at the ellipsoid's centre to 1 on its surface."""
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
    def is_nominal(self) -> bool:
        """Whether `nominal` has the model's own nominal values, and not other points that are being tried."""
        columns = self.columns
        is_cut = any(key in columns.shrunk for row in self.sources.rows if row.module for key in row.ranged)
        return not is_cut and not any(np.any(pin >= LOWER) for pin in columns.pins.values())

    @property
    def centres(self) -> Floats:
        """The nominal cells of each family."""
        return self.nominal if len(self.widest) == len(self.columns) else self.nominal[:, self.widest]

    def inputs(self, values: Floats, likelihoods: Mapping[str, Floats] | None = None) -> Inputs:
        values = np.ascontiguousarray(values)
        return Inputs(self.sources.fixed, self.sources.varying, values, likelihoods or self.likelihoods)

    def _fill(self, options: Options) -> None:
        columns, parameters = self.columns, self.sources.parameters
        if self.in_ellipsoid.any():
            self._measure_nominal_radius()
        centres = Evaluator(parameters, columns.time, self._note_centre, columns.given)
        ranges = range_evaluator(parameters, columns)
        twins = self._twins()
        for row in self.control.checking(self.sources.rows):
            if row.law is None:
                self._fill_module(row, options)
                continue
            if row.start in twins:
                for array in (self.nominal, self.lower, self.upper):
                    array[row.cells] = array[twins[row.start]]
            else:
                self._fill_law(row, centres, ranges)
            if row.ranged and not row.coupled and np.any(self.lower[row.cells] != self.upper[row.cells]):
                self.free.append(row)

    def _twins(self) -> dict[int, slice]:
        """For the first cell of a row, the cells of an earlier one with the same law, and so the same numbers."""
        own = self.columns.strata.keys() | self.columns.pins.keys() | self.columns.shrunk.keys()
        firsts: dict[Any, Source] = {}
        return {
            row.start: first.cells
            for row in self.sources.rows
            if row.law is not None and not row.coupled and own.isdisjoint(row.usage.unknowns)
            if (first := firsts.setdefault((row.law, row.size), row)) is not row
        }

    @staticmethod
    def _write(array: Floats, row: Source, values: Iterable[Any]) -> None:
        for cell, value in enumerate(values, row.start):
            array[cell] = value
        # Columns where the model has no value are hidden later; here they only must be harmless.
        np.fmin(np.fmax(array[row.cells], 0.0), 1.0, out=array[row.cells])

    def _fill_law(self, row: Source, centres: Evaluator, ranges: Evaluator) -> None:
        cells, time = row.cells, self.columns.time
        self._write(self.nominal, row, row.probabilities(row.values(centres), time))
        if row.is_narrowed:
            lower, upper = narrowed_ranges(row, self.sources.parameters, self.columns, ranges)
            self.nominal[cells] = fitted_to_one(self.nominal[cells], lower, upper)
            if np.any(lower != upper):
                lower, upper = Polytopes([(0, row.size)]).tighten(lower, upper)
            self.lower[cells], self.upper[cells] = lower, upper
        elif row.ranged and not row.coupled:
            lowers, uppers = zip(*cell_ranges(row, ranges, time), strict=True)
            self._write(self.lower, row, lowers)
            self._write(self.upper, row, uppers)
        else:
            self.lower[cells] = self.upper[cells] = self.nominal[cells]

    def _fill_module(self, row: Source, options: Options) -> None:
        cells = row.cells
        found = self.modules[row.owner] = module_row(row, self.columns, options, self.control)
        self.nominal[cells], self.lower[cells], self.upper[cells] = found.nominal, found.lower, found.upper
        if np.any(self.lower[cells] != self.upper[cells]):
            self.free.append(row)
            if row.size == 2:
                self.lower[cells], self.upper[cells] = summing_to_one(found.lower, found.upper)

    def _measure_nominal_radius(self) -> None:
        evaluator = Evaluator(self.sources.parameters, self.columns.time, self._note_centre, self.columns.given)
        for row in self.coupled:
            row.raw_values(evaluator)
        offsets = (2 * self.number_nominal - self.number_lower - self.number_upper) / (
            self.number_upper - self.number_lower
        )
        self.nominal_radius = np.linalg.norm(np.nan_to_num(offsets[self.in_ellipsoid], posinf=0.0, neginf=0.0), axis=0)

    def _note_centre(self, unknown: Unknown) -> Any:
        centre = self.columns.centre_of(unknown)
        if (number := self.numbers.get(unknown.id)) is not None:
            lower, upper = self.columns.range_of(unknown)
            if self.in_ellipsoid[number]:
                # Nominal values that the ellipsoid excludes are drawn in, straight towards its centre.
                middle, radius = (lower + upper) / 2, self.nominal_radius
                centre = np.where(radius > 1, middle + (centre - middle) / np.maximum(radius, 1.0), centre)
            self.number_nominal[number] = centre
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
