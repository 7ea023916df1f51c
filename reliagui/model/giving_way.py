"""Lets the precise cells of a row give way to an uncertain number that is typed beside them."""

import math
from collections.abc import Collection, Sequence
from decimal import ROUND_FLOOR, Context

from reliagui.model.errors import ModelError
from reliagui.model.model import Model
from reliagui.model.nodes import Row
from reliagui.model.quantity import FUZZY_KINDS, REST, Quantity, format_number, quantity_text
from reliagui.model.row_ranges import RowRanges
from reliagui.model.value_checks import ValueChecker, sum_narrows_cells

_ROUNDING = 1e-15
_DOWN_TO_FOUR_DIGITS = Context(prec=4, rounding=ROUND_FLOOR)


def given_way(model: Model, old: Row | None, row: Row, typed: Collection[int], strict: bool = False) -> Row:
    """`row` is `old` with the cells at `typed` written anew. `strict` is as in `ValueChecker.row_faults`.

    One precise cell becomes `rest`. Only if that leaves too little room do the others shrink, in proportion.
    Uncertain cells never change, nor does anything when only precise numbers were typed.
    """
    if not any(isinstance(row[column], str) and row[column] != REST for column in typed):
        return row
    try:
        return _Room(model, old or (), row, typed, strict).made()
    except ModelError:
        return row  # Another cell has an error, which validation reports.


def what_gave_way(before: Row, after: Row, labels: Sequence[str]) -> str:
    changes = [
        f"{label} went from {quantity_text(old)} to {f'“{REST}”' if new == REST else quantity_text(new)}"
        for label, old, new in zip(labels, before, after, strict=False)
        if old != new
    ]
    return f"To make room for the uncertain number, {' and '.join(changes)}." if changes else ""


class _Room:
    def __init__(self, model: Model, old: Row, row: Row, typed: Collection[int], strict: bool) -> None:
        self._old, self._row, self._typed = old, row, typed
        self._ranges, self._checker = RowRanges(model.parameters), ValueChecker(model.parameters)
        self._strict = strict or not sum_narrows_cells(self._ranges.usage(row))
        self._uncertain = [column for column, cell in enumerate(row) if self._ranges.usage((cell,)).unknowns]
        self._wanted = [column for column in self._uncertain if column in typed]

    def made(self) -> Row:
        row = self._row
        if not self._wanted or row.count(REST) > 1 or not (givers := self._givers()):
            return row
        if REST not in row:
            taker = self._taker(givers)
            givers.remove(taker)
            row = (*row[:taker], REST, *row[taker + 1 :])
        if self._strict or self._total(givers) <= self._room(row, givers, 0.0) + _ROUNDING:
            return row
        return self._shrunk(row, givers)

    def _givers(self) -> list[int]:
        """The cells that may change; none if the typed ranges are in force already."""
        row = self._row
        is_valid = self._is_valid(row, self._strict)
        narrowed = [one for alpha in (0.0, 1.0) for one in self._ranges.narrowed(row, alpha)] if is_valid else []
        narrowed = [one for one in narrowed if one.column in self._wanted]
        if is_valid and not narrowed:
            return []
        precise = [column for column, cell in enumerate(row) if column not in self._uncertain and cell != REST]
        if is_valid and len(self._uncertain) > 1:
            precise = [column for column in precise if self._value(column)]  # What cannot happen stays so.
        # Numbers that came with the range are meant, unless they undo it. A wrong sum must not be papered over.
        is_undone = any(one.is_mostly_lost for one in narrowed) or (self._strict and self._sums_to_one(row))
        return (
            precise if is_undone and len(self._typed) == len(row) else [at for at in precise if at not in self._typed]
        )

    def _is_valid(self, row: Row, strict: bool = False) -> bool:
        return not any(self._checker.row_faults(row, strict))

    def _sums_to_one(self, row: Row) -> bool:
        return math.isclose(math.fsum(self._ranges.span(cell).nominal for cell in row), 1.0)

    def _value(self, column: int) -> float:
        return self._ranges.span(self._row[column]).nominal

    def _total(self, columns: Sequence[int]) -> float:
        return math.fsum(map(self._value, columns))

    def _taker(self, givers: list[int]) -> int:
        """The largest, which changes least in proportion. In a row that is half typed, the next one."""
        last = max(self._typed)
        if last + 1 in givers and not self._is_valid(self._old):
            return last + 1
        return max(givers, key=lambda column: (self._value(column), -abs(column - last)))

    def _room(self, row: Row, givers: list[int], alpha: float) -> float:
        """What is left for the givers and the rest when a typed cell is at its highest, or all are nominal."""
        spans = {at: self._ranges.span(cell, alpha) for at, cell in enumerate(row) if at not in givers}
        lowest = math.fsum(span.lower for span in spans.values())
        highest = lowest + max(spans[column].upper - spans[column].lower for column in self._wanted)
        return max(1.0 - max(highest, math.fsum(span.nominal for span in spans.values())), 0.0)

    def _shrunk(self, row: Row, givers: list[int]) -> Row:
        rest = row.index(REST)
        old = [self._ranges.span(cell).nominal for cell in self._old]
        had = max(1.0 - math.fsum(old), 0.0) if self._row[rest] == REST else self._value(rest)
        whole = self._total(givers) + had
        kept = [self._ranges.span(cell) for column, cell in enumerate(row) if column not in givers]
        is_fuzzy = set(self._ranges.usage(tuple(row[at] for at in self._wanted)).unknowns.values()) <= {*FUZZY_KINDS}
        rooms = (
            self._room(row, givers, 0.0),
            self._room(row, givers, 1.0) if is_fuzzy else 1.0 - math.fsum(span.nominal for span in kept),
            1.0 - math.fsum(span.lower for span in kept),
        )
        if rooms[-1] < 0:
            return row
        cells = list(row)
        for column in givers:
            if value := self._value(column):
                ends = [value if room >= whole else _rounded_down(value * max(room, 0.0) / whole) for room in rooms]
                cells[column] = _range_text(ends, is_fuzzy)
        return tuple(cells)


def _rounded_down(value: float) -> float:
    return float(_DOWN_TO_FOUR_DIGITS.create_decimal(f"{value:.13g}"))


def _range_text(ends: list[float], is_fuzzy: bool) -> Quantity:
    if ends[0] == ends[-1]:
        return ends[0]
    return ("tri({})" if is_fuzzy else "[{}]").format(", ".join(map(format_number, ends)))
