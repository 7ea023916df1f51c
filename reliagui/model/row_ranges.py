"""What is left of a cell's interval or fuzzy number once its row must sum to 1."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from reliagui.model.corners import corner_values
from reliagui.model.model import Parameter
from reliagui.model.nodes import Row
from reliagui.model.quantity import REST, Quantity
from reliagui.model.unknowns import Place
from reliagui.model.usage import Usage, UsageFinder
from reliagui.model.value_checks import sum_narrows_cells

_ROUNDING = 1e-15
_LEAST_SHARE_KEPT = 0.5 - 1e-9


class Span(NamedTuple):
    lower: float
    nominal: float
    upper: float


class Narrowed(NamedTuple):
    """A cell that can take only the values from `lower` to `upper`."""

    column: int
    typed: Span
    lower: float
    upper: float

    @property
    def is_mostly_lost(self) -> bool:
        """[0, 1] claims nothing, and so loses nothing."""
        width = self.typed.upper - self.typed.lower
        return width < 1 and self.upper - self.lower < _LEAST_SHARE_KEPT * width

    def in_force(self) -> str:
        lower, upper = (f"{end:.12g}" for end in (self.lower, self.upper))
        return f"stays at {lower}" if lower == upper else f"ranges only over [{lower}, {upper}]"


class RowRanges:
    """Raises ModelError for a cell that cannot be worked out."""

    def __init__(self, parameters: Mapping[str, Parameter]) -> None:
        self._parameters = parameters
        self._finder = UsageFinder(parameters)
        self._spans: dict[tuple[str, float], Span] = {}

    def usage(self, row: Row) -> Usage:
        usage = Usage()
        for slot, cell in enumerate(row):
            usage.add(self._finder.usage(cell, Place("", slot)))
        return usage

    def span(self, cell: Quantity, alpha: float = 0.0) -> Span:
        """Of the cell alone, at a membership level."""
        if not isinstance(cell, str):
            return Span(cell, cell, cell)
        if cell == REST:
            return Span(0.0, 0.0, 1.0)
        if (cell, alpha) not in self._spans:
            (values,), _ = corner_values(self._parameters, [cell], alpha=alpha)
            self._spans[cell, alpha] = Span(float(values.min()), float(values[0, 0]), float(values.max()))
        return self._spans[cell, alpha]

    def narrowed(self, row: Row, alpha: float = 0.0) -> list[Narrowed]:
        """For a row that can sum to 1."""
        if not any(isinstance(cell, str) and cell != REST for cell in row):
            return []
        spans, found = [self.span(cell, alpha) for cell in row], []
        for column, own in enumerate(spans):
            if own.lower == own.upper or row[column] == REST:
                continue
            others = spans[:column] + spans[column + 1 :]
            least = math.fsum([1.0, *(-one.upper for one in others)])
            most = math.fsum([1.0, *(-one.lower for one in others)])
            if least > own.lower + _ROUNDING or most < own.upper - _ROUNDING:
                ends = (min(max(round(end, 15), own.lower), own.upper) for end in (least, most))
                found.append(Narrowed(column, own, *ends))
        return found if found and sum_narrows_cells(self.usage(row)) else []

    def doubt(self, row: Row, states: tuple[str, ...]) -> str:
        """Why a cell's range does little or nothing, and how to mend that; empty if the sum only trims."""
        lost = next((one for one in self.narrowed(row) if one.is_mostly_lost), None)
        if lost is None:
            return ""
        others = [column for column in range(len(row)) if column != lost.column]
        taker = max(others, key=lambda column: self.span(row[column]).nominal, default=lost.column)
        kept = math.fsum(self.span(row[column]).lower for column in others if column != taker)
        if REST in row:
            mend = "lower the other cells, or give them ranges"
        elif lost.typed.upper + kept <= 1 + _ROUNDING:
            mend = f"write “{REST}” for P({states[taker]})"
        else:
            mend = f"write “{REST}” for P({states[taker]}), and lower the other cells or give them ranges"
        cell = f"P({states[lost.column]}) is written as {row[lost.column]}"
        return f"{cell}, but {lost.in_force()}, because the row must sum to 1: {mend}"
