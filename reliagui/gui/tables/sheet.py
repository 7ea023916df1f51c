"""A grid of texts over a part of the model. Subclasses say what the cells hold and how they are written."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor

from reliagui.formats.cells import cell_quantity, uses_decimal_comma
from reliagui.gui.document import Document
from reliagui.gui.fields import attempt
from reliagui.gui.quantity.reading import Expected, read_number
from reliagui.gui.theme import blend, plain_tooltip, theme
from reliagui.model.errors import ModelError, ReliaError
from reliagui.model.model import Model
from reliagui.model.quantity import Domain, Quantity, quantity_text

Cell: TypeAlias = tuple[int, int]
Cells: TypeAlias = Mapping[Cell, str]
Index: TypeAlias = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

ROOT = QModelIndex()
_NUMBER = re.compile(r"-?[0-9.]+(e-?[0-9]+)?")

# Painting asks for several roles of every cell, and looking up a Qt enum is slow.
_DISPLAY, _FOREGROUND, _BACKGROUND, _TIP = map(
    int, (Role.DisplayRole, Role.ForegroundRole, Role.BackgroundRole, Role.ToolTipRole)
)
_ROLES = frozenset((_DISPLAY, _FOREGROUND, _BACKGROUND, _TIP, int(Role.EditRole)))
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _FIXED | Qt.ItemFlag.ItemIsEditable


def by_row(cells: Cells) -> dict[int, dict[int, str]]:
    rows: dict[int, dict[int, str]] = defaultdict(dict)
    for (row, column), text in sorted(cells.items()):
        rows[row][column] = text
    return rows


class Adjustment(NamedTuple):
    columns: Collection[int]
    remark: str


class Sheet(QAbstractTableModel):
    """It paints from what `load` took, so it is safe to show while the model has moved on."""

    edited = Signal(str)  # why the edit was refused, or ""

    TITLE = "Edit table"
    GROWS = False
    """Pasting past the last row adds rows."""
    HAS_SHORT_NAMES = False
    """Its first column holds names that may be cut short when room is scarce."""
    NUMBERED = False

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.headers: tuple[str, ...] = ()
        self._count = 0
        self._decimal_comma: bool | None = None
        self._loaded = (0, 0)
        self.rejected: dict[Cell, tuple[str, str]] = {}
        """What was typed into a cell and refused, and why."""
        self.adjusted: dict[int, Adjustment] = {}
        """The rows in which the last edit changed more than was typed. The next change of the model clears it."""
        self._adjusting: dict[int, Adjustment] = {}
        self._adjusted_in: Model | None = None

    def load(self) -> tuple[int, tuple[str, ...]]:
        """Takes what it shows from the document, and gives the number of rows and the headers."""
        raise NotImplementedError

    def text(self, row: int, column: int) -> str:
        raise NotImplementedError

    def changed(self, model: Model, cells: Cells) -> Model:
        raise NotImplementedError

    def is_editable(self, row: int, column: int) -> bool:
        return True

    def expected(self, row: int, column: int) -> Expected | None:
        """For a cell that holds a quantity."""
        return None

    def choices(self, row: int, column: int) -> Sequence[str]:
        return ()

    def is_muted(self, row: int, column: int) -> bool:
        return not self.is_editable(row, column)

    def fault(self, row: int, column: int) -> str:
        return ""

    def doubt(self, row: int, column: int) -> str:
        """A warning, where `fault` is an error."""
        return ""

    def tip(self, row: int, column: int) -> str:
        return self.text(row, column)

    def copied(self, row: int, column: int) -> str | float:
        """A number goes to the clipboard as a number, so that it gets the user's decimal sign."""
        text = self.text(row, column)
        return float(text) if self.expected(row, column) and _NUMBER.fullmatch(text) else text

    def row_title(self, row: int) -> str:
        return f"row {self.row_number(row)}"

    def row_header(self, row: int) -> str:
        return str(self.row_number(row)) if row < self._loaded[0] else ""

    def row_number(self, row: int) -> int:
        return row + 1

    def refresh(self) -> None:
        count, headers = self.load()
        self._loaded = count, len(headers)
        self.rejected = {}
        if self.document.model is not self._adjusted_in:
            self.adjusted = {}
        # No reset, which would take the view's current cell and selection with it.
        if len(headers) > len(self.headers):
            self.beginInsertColumns(ROOT, len(self.headers), len(headers) - 1)
            self.headers = headers
            self.endInsertColumns()
        elif len(headers) < len(self.headers):
            self.beginRemoveColumns(ROOT, len(headers), len(self.headers) - 1)
            self.headers = headers
            self.endRemoveColumns()
        if count > self._count:
            self.beginInsertRows(ROOT, self._count, count - 1)
            self._count = count
            self.endInsertRows()
        elif count < self._count:
            self.beginRemoveRows(ROOT, count, self._count - 1)
            self._count = count
            self.endRemoveRows()
        self.headers = headers
        self.repaint()

    def repaint(self) -> None:
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(self.headers) - 1)
        if self._count:
            self.dataChanged.emit(self.index(0, 0), self.index(self._count - 1, len(self.headers) - 1))

    def note_adjustment(self, row: int, columns: Collection[int], remark: str) -> None:
        """For `changed` to say what else it changes."""
        self._adjusting[row] = Adjustment(columns, remark)

    def remark(self) -> str:
        if not self.adjusted:
            return ""
        first, *others = self.adjusted.values()
        return first.remark + (f" Likewise in {len(others):,} more row{'s' * (len(others) > 1)}." if others else "")

    def attempt(self, title: str, change: Callable[[Model], Model]) -> str:
        """Makes an edit, and gives the reason if it is refused."""
        self.document.commit_pending()
        self._adjusting = {}
        fault = attempt(self.document, title, change)
        if not fault:
            self.adjusted, self._adjusted_in = self._adjusting, self.document.model
            self.edited.emit("")
        return fault

    def edit(self, title: str, change: Callable[[Model], Model]) -> bool:
        fault = self.attempt(title, change)
        if fault:
            self.edited.emit(f"{fault} Nothing was changed.")
        return not fault

    def write(self, cells: Cells, title: str = "") -> bool:
        """All or nothing, as one undo step."""
        return self.edit(title or self.TITLE, lambda model: self.changed(model, cells))

    def paste(self, block: list[list[str]], top: int, left: int) -> bool:
        self._decimal_comma = uses_decimal_comma(text for line in block for text in line)
        try:
            return self.edit("Paste", lambda model: self.changed(model, self.placed(block, top, left)))
        finally:
            self._decimal_comma = None

    def placed(self, block: list[list[str]], top: int, left: int) -> Cells:
        """Where pasted texts go. None is dropped, but for a row of headers and copies of fixed cells."""
        block = self.without_headers(block, left)
        self.check_fits(top, len(block), left, max(map(len, block)))
        return self.writable(
            ((row, column), text) for row, line in enumerate(block, top) for column, text in enumerate(line, left)
        )

    def check_fits(self, top: int, height: int, left: int, width: int) -> None:
        if left + width > len(self.headers):
            raise ModelError(f"the pasted block has {width} columns, but only {len(self.headers) - left} fit here")
        if top + height > self._count and not self.GROWS:
            raise ModelError(f"the pasted block has {height} rows, but only {self._count - top} fit here")

    def without_headers(self, block: list[list[str]], left: int) -> list[list[str]]:
        return block[1:] if len(block) > 1 and tuple(block[0]) == self.headers[left : left + len(block[0])] else block

    def writable(self, cells: Iterable[tuple[Cell, str]]) -> Cells:
        kept = {}
        for (row, column), text in cells:
            if self.is_editable(row, column) if row < self._count else not self.is_derived(column):
                kept[row, column] = text
            elif text.strip() and (row >= self._count or text.strip() != self.text(row, column)):
                with self.at(row, column):
                    raise ModelError(f"this cell cannot take “{text}”")
        return kept

    def is_derived(self, column: int) -> bool:
        """A column that is worked out from the others."""
        return False

    @contextmanager
    def at(self, row: int, column: int | None = None) -> Iterator[None]:
        """Names the place in an error."""
        try:
            yield
        except ReliaError as error:
            title = self.row_title(row) if row < self._count else f"row {row + 1}"
            raise ModelError(f"{title}{'' if column is None else ', ' + self.headers[column]}: {error}") from None

    def read(self, model: Model, text: str, expected: Expected) -> Quantity:
        is_word = text.strip().lower() in expected.words
        return expected.read(model, text if is_word else self._with_points(text, expected.domain))

    def read_number(self, model: Model, text: str, domain: Domain) -> float:
        return read_number(model, self._with_points(text, domain), "it", domain)

    def _with_points(self, text: str, domain: Domain) -> str:
        """Unlike a field, a cell takes a decimal comma. As a probability, “1,000” can only be 1."""
        certain = domain is Domain.PROBABILITY and re.fullmatch("[0-9]+,[0-9]+", text.strip())
        return quantity_text(cell_quantity(text, True if certain else self._decimal_comma))

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._count

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.headers)

    def _holds(self, index: Index) -> bool:
        return 0 <= index.row() < self._loaded[0] and index.column() < self._loaded[1]

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE if self._holds(index) and self.is_editable(index.row(), index.column()) else _FIXED

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            return self.headers[section] if orientation == Qt.Orientation.Horizontal else self.row_header(section)
        if role == _TIP and orientation == Qt.Orientation.Horizontal:
            return plain_tooltip(self.headers[section])
        return None

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role not in _ROLES or not self._holds(index):
            return None
        cell = index.row(), index.column()
        if role == _DISPLAY:
            return self.text(*cell)
        if role == _FOREGROUND:
            return theme().muted if self.is_muted(*cell) else None
        typed, fault = self.rejected.get(cell) or (None, self.fault(*cell))
        if role == _BACKGROUND:
            return blend(theme().background, theme().error, 0.18) if fault else self._tint(*cell)
        if role == _TIP:
            return plain_tooltip(fault or self.doubt(*cell) or self.tip(*cell))
        return self.text(*cell) if typed is None else typed

    def _tint(self, row: int, column: int) -> QColor | None:
        if self.doubt(row, column):
            return blend(theme().background, theme().warning, 0.18)
        if row in self.adjusted and column in self.adjusted[row].columns:
            return blend(theme().background, theme().success, 0.18)
        return self.background(row, column)

    def background(self, row: int, column: int) -> QColor | None:
        return None if self.is_editable(row, column) else theme().window

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        cell = index.row(), index.column()
        self.rejected.pop(cell, None)
        if value == self.text(*cell):
            self.edited.emit("")
            return True
        fault = self.attempt(self.TITLE, lambda model: self.changed(model, {cell: value}))
        if fault:
            self.rejected[cell] = value, fault
            self.edited.emit(f"{fault} The old value stays.")
        return not fault
