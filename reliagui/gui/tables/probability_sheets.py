"""Sheets whose rows are distributions over a node's states: conditions on the left, the sum on the right."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Generic, TypeVar

from PySide6.QtGui import QColor

from reliagui.gui.document import Document
from reliagui.gui.quantity.reading import CELL, Expected, worked_out
from reliagui.gui.tables.sheet import Cells, Sheet, by_row
from reliagui.gui.theme import theme
from reliagui.model.giving_way import given_way, what_gave_way
from reliagui.model.model import Model
from reliagui.model.nodes import NoisyGate, Row, Table
from reliagui.model.quantity import REST, quantity_text
from reliagui.model.reshape import no_effect
from reliagui.model.row_ranges import RowRanges
from reliagui.model.validation import row_fault
from reliagui.model.value_checks import SUM_TOLERANCE, has_text
from reliagui.report.numbers import number_text
from reliagui.report.wording import sentence

Owner = TypeVar("Owner", bound=Table | NoisyGate)


class ProbabilitySheet(Sheet, Generic[Owner]):
    NUMBERED = True

    def __init__(self, document: Document, node: Callable[[], Owner]) -> None:
        super().__init__(document)
        self._current: Callable[[], Owner] = node
        self.node: Owner = node()
        self.model = document.model
        self.lead = 0
        """The number of condition columns."""
        self._faults: dict[Row, str] = {}
        self._doubts: dict[tuple[Row, tuple[str, ...]], str] = {}
        self._ranges = RowRanges(self.model.parameters)

    def load_conditions(self) -> tuple[int, tuple[str, ...]]:
        raise NotImplementedError

    def condition(self, row: int, column: int) -> str:
        raise NotImplementedError

    def row(self, row: int) -> Row | None:
        raise NotImplementedError

    def with_rows(self, rows: Mapping[int, Row | None]) -> Owner:
        """None is a row whose cells were all cleared."""
        raise NotImplementedError

    def load(self) -> tuple[int, tuple[str, ...]]:
        if self.document.model.parameters is not self.model.parameters:
            self._faults, self._doubts, self._ranges = {}, {}, RowRanges(self.document.model.parameters)
        self.node, self.model = self._current(), self.document.model
        count, conditions = self.load_conditions()
        self.lead = len(conditions)
        return count, (*conditions, *(f"P({state})" for state in self.node.states), "Sum")

    def without_headers(self, block: list[list[str]], left: int) -> list[list[str]]:
        """Bare state names make a header too, unless they could be probabilities."""
        bare = (*self.headers[: self.lead], *self.node.states)[left : left + len(block[0])]
        words = not any(text[:1].isdigit() or text in (REST, *self.model.parameters) for text in bare)
        return block[1:] if words and block[1:] and tuple(block[0]) == bare else super().without_headers(block, left)

    def row_fault(self, row: Row | None) -> str:
        if row is None:
            return "This case has no probabilities yet."
        if len(row) != len(self.node.states):
            return "A cell is missing."
        if row not in self._faults:
            numbers = [cell for cell in row if not isinstance(cell, str) and cell >= 0]
            plainly_right = len(numbers) == len(row) and abs(sum(numbers) - 1) <= SUM_TOLERANCE
            self._faults[row] = "" if plainly_right else sentence(row_fault(self.model, row) or "")
        return self._faults[row]

    def row_doubt(self, row: Row | None) -> str:
        if row is None or not has_text([row]) or self.row_fault(row):
            return ""
        if (key := (row, self.node.states)) not in self._doubts:
            self._doubts[key] = sentence(self._ranges.doubt(*key))
        return self._doubts[key]

    def next_faulty_row(self, after: int) -> int | None:
        rows = (*range(after + 1, self.rowCount()), *range(after + 1))
        return next((row for row in rows if self.row_fault(self.row(row)) or self.row_doubt(self.row(row))), None)

    def is_derived(self, column: int) -> bool:
        return column == self.lead + len(self.node.states)

    def holds_probability(self, column: int) -> bool:
        return column >= self.lead and not self.is_derived(column)

    def is_editable(self, row: int, column: int) -> bool:
        return self.holds_probability(column)

    def expected(self, row: int, column: int) -> Expected | None:
        return CELL if self.holds_probability(column) else None

    def text(self, row: int, column: int) -> str:
        if column < self.lead:
            return self.condition(row, column)
        cells = self.row(row)
        if cells is None:
            return ""
        if not self.is_derived(column):
            return quantity_text(cells[column - self.lead]) if column - self.lead < len(cells) else ""
        if not self.row_fault(cells):
            return "⚠" if self.row_doubt(cells) else "✓"
        numbers = [cell for cell in cells if not isinstance(cell, str)]
        total = number_text(math.fsum(numbers), 3)
        return total if len(numbers) == len(cells) and total != "1" else "≠ 1"

    def copied(self, row: int, column: int) -> str | float:
        return "" if self.is_derived(column) else super().copied(row, column)

    def is_muted(self, row: int, column: int) -> bool:
        return column >= self.lead and self.text(row, column) in ("0", "✓", REST)

    def background(self, row: int, column: int) -> QColor | None:
        return None if self.holds_probability(column) else theme().window

    def fault(self, row: int, column: int) -> str:
        return self.row_fault(self.row(row)) if column >= self.lead else ""

    def doubt(self, row: int, column: int) -> str:
        return self.row_doubt(self.row(row)) if column >= self.lead else ""

    def tip(self, row: int, column: int) -> str:
        text = self.text(row, column)
        if text == REST and column >= self.lead:
            return "One minus the other cells of the row."
        if not self.holds_probability(column):
            return text
        cells = self.row(row)
        narrowed = [] if cells is None or self.row_fault(cells) else self._ranges.narrowed(cells)
        trims = [
            f"The row must sum to 1, so it {one.in_force()}." for one in narrowed if one.column == column - self.lead
        ]
        return "\n".join([f"{text}  {worked_out(self.model, text)}".strip(), *trims])

    def changed(self, model: Model, cells: Cells) -> Model:
        rows = {row: self.typed_row(model, row, texts) for row, texts in by_row(cells).items()}
        return model.with_nodes(self.with_rows(rows))

    def typed_row(self, model: Model, row: int, texts: Mapping[int, str]) -> Row | None:
        """An empty cell is 0. In a new row, the first cell that is not given takes the rest."""
        count = len(self.node.states)
        texts = {column: text for column, text in texts.items() if self.holds_probability(column)}
        old = self.row(row) if row < self.rowCount() else None
        if not any(text.strip() for text in texts.values()) and (old is None or len(texts) == count):
            return None
        cells = list((*(old or ()), *[0.0] * count)[:count])
        for column, text in texts.items():
            with self.at(row, column):
                cells[column - self.lead] = self.read(model, text, CELL) if text.strip() else 0.0
        if old is None and len(texts) < count and REST not in cells:
            cells[next(index for index in range(count) if index + self.lead not in texts)] = REST
        typed = tuple(cells)
        fitted = given_way(model, old, typed, [column - self.lead for column in texts])
        if fitted != typed:
            columns = [self.lead + index for index in range(count) if fitted[index] != typed[index]]
            self.note_adjustment(row, columns, what_gave_way(typed, fitted, self.headers[self.lead :]))
        return fitted

    def rewrite(self, title: str, rows: Iterable[int], rewritten: Callable[[int, Row], Row]) -> None:
        def change(model: Model) -> Model:
            new: dict[int, Row | None] = {}
            for row in rows:
                with self.at(row):
                    if (old := self.row(row)) is not None and (cells := rewritten(row, old)) != old:
                        new[row] = cells
            return model.with_nodes(self.with_rows(new))

        self.edit(title, change)


class NoisySheet(ProbabilitySheet[NoisyGate]):
    """A row for each state of each input, and the leak."""

    TITLE = "Edit noisy gate"
    NUMBERED = False

    def load_conditions(self) -> tuple[int, tuple[str, ...]]:
        pairs = list(zip(self.node.inputs, self.node.effects, strict=False))
        self._places = [(index, state) for index, (_, effect) in enumerate(pairs) for state in range(len(effect))]
        return len(self._places) + 1, ("Cause",)

    def condition(self, row: int, column: int) -> str:
        if row == len(self._places):
            return "Leak"
        index, state = self._places[row]
        name = self.node.inputs[index]
        states = getattr(self.model.nodes.get(name), "states", ())
        return f"{name} = {states[state] if state < len(states) else '?'}"

    def row_title(self, row: int) -> str:
        return self.condition(row, 0)

    def row(self, row: int) -> Row:
        if row == len(self._places):
            return self.node.leak
        index, state = self._places[row]
        return self.node.effects[index][state]

    def with_rows(self, rows: Mapping[int, Row | None]) -> NoisyGate:
        gate = self.node
        effects = [list(effect) for effect in gate.effects]
        for row, cells in rows.items():
            if row == len(self._places):
                gate = gate.replace(leak=cells or no_effect(gate))
            else:
                index, state = self._places[row]
                effects[index][state] = cells or no_effect(gate)
        return gate.replace(effects=tuple(map(tuple, effects)))
