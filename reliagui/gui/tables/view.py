"""A table view with a spreadsheet's keys: type, move on, copy, paste, fill and clear."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QLocale, QModelIndex, Qt, Signal, Slot
from PySide6.QtGui import QContextMenuEvent, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemDelegate, QLineEdit, QMenu, QTableView, QWidget

from reliagui.formats.cells import read_pasted
from reliagui.formats.spreadsheet import table_text
from reliagui.gui.fields import Message
from reliagui.gui.prompt import Prompt
from reliagui.gui.quantity.dialog import QuantityDialog
from reliagui.gui.tables.delegate import CellDelegate
from reliagui.gui.tables.fitted_view import FittedView
from reliagui.gui.tables.sheet import Cell, Cells, Sheet
from reliagui.gui.theme import icon

Key = QKeySequence.StandardKey


class SheetView(FittedView):
    """`message` says why an edit was refused, or what else it changed; it is for the owner to lay out."""

    menu_opening = Signal(QMenu)

    def __init__(self, sheet: Sheet, name: str, most_rows: int = 0) -> None:
        super().__init__(sheet, most_rows)
        self.message = Message()
        self._committing = False
        self.setItemDelegate(CellDelegate(sheet, self))
        self.setAccessibleName(name)
        sheet.edited.connect(self._show_fault)
        sheet.document.commit_requested.connect(self.confirm)
        self._commands: list[tuple[str, str, QKeySequence, Callable[[], object]]] = [
            ("Copy", "content-copy", QKeySequence(Key.Copy), self.copy),
            ("Copy All with Headers", "table", QKeySequence(), self.copy_all),
            ("Paste", "content-paste", QKeySequence(Key.Paste), self.paste),
            ("Fill Down", "arrow-collapse-down", QKeySequence("Ctrl+D"), self.fill_down),
            ("Fill Selection With…", "format-color-fill", QKeySequence(), self.ask_fill),
            ("Clear", "eraser", QKeySequence(Qt.Key.Key_Delete), self.clear_cells),
            ("Edit Uncertainty…", "chart-bell-curve", QKeySequence("Alt+Down"), self.open_dialog),
        ]

    def refresh(self) -> None:
        headers = self.sheet.headers
        self.sheet.refresh()
        self.message.say(self.sheet.remark(), "text")
        self.fit(anew=headers != self.sheet.headers)

    @Slot(str)
    def _show_fault(self, fault: str) -> None:
        self.message.say(fault or self.sheet.remark(), "error" if fault else "text")
        self.viewport().update()

    @Slot()
    def confirm(self) -> None:
        if not self._committing and (editor := self.indexWidget(self.currentIndex())):
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def commitData(self, editor: QWidget) -> None:
        self._committing = True
        try:
            super().commitData(editor)
        finally:
            self._committing = False

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Enter moves down and Tab on to the next cell that takes a value, unless the value was refused."""
        hints = QAbstractItemDelegate.EndEditHint
        super().closeEditor(editor, hints.NoHint)
        moves = {
            hints.SubmitModelCache: QTableView.CursorAction.MoveDown,
            hints.EditNextItem: QTableView.CursorAction.MoveNext,
            hints.EditPreviousItem: QTableView.CursorAction.MovePrevious,
        }
        is_refused = self.message.text() and self.message.tone == "error"
        goes_on = hint in moves and isinstance(editor, QLineEdit) and not is_refused
        if goes_on and (index := self.moveCursor(moves[hint], Qt.KeyboardModifier.NoModifier)).isValid():
            self.select_cell(index.row(), index.column())

    def moveCursor(self, action: QTableView.CursorAction, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        step = {QTableView.CursorAction.MoveNext: 1, QTableView.CursorAction.MovePrevious: -1}.get(action)
        if step is None:
            return super().moveCursor(action, modifiers)
        width, current = self.sheet.columnCount(), self.currentIndex()
        start = current.row() * width + current.column() if current.isValid() else -1
        for place in range(start + step, self.sheet.rowCount() * width if step > 0 else -1, step):
            if self.sheet.is_editable(*divmod(place, width)):
                return self.sheet.index(*divmod(place, width))
        return QModelIndex()  # Past the last cell, Tab leaves the table.

    def select_cell(self, row: int, column: int) -> None:
        flag = QItemSelectionModel.SelectionFlag.ClearAndSelect
        self.selectionModel().setCurrentIndex(self.sheet.index(row, column), flag)

    def _ranges(self) -> list[tuple[range, range]]:
        selection = self.selectionModel().selection()
        if selection.isEmpty() and self.currentIndex().isValid():
            selection = QItemSelection(self.currentIndex(), self.currentIndex())
        return [
            (range(one.top(), one.bottom() + 1), range(one.left(), one.right() + 1))
            for one in map(selection.at, range(selection.count()))
        ]

    def selected_rows(self) -> list[int]:
        return sorted({row for rows, _ in self._ranges() for row in rows})

    def selected_cells(self) -> list[Cell]:
        return sorted({(row, column) for rows, columns in self._ranges() for row in rows for column in columns})

    def editable_cells(self) -> list[Cell]:
        return [cell for cell in self.selected_cells() if self.sheet.is_editable(*cell)]

    def _write(self, cells: Cells, title: str) -> None:
        if cells:
            self.sheet.write(cells, title)
        else:
            self.message.say("Select the cells to change first.", "warning")

    def copy(self) -> None:
        columns = sorted({column for _, columns in self._ranges() for column in columns})
        if lines := [[self.sheet.copied(row, column) for column in columns] for row in self.selected_rows()]:
            QGuiApplication.clipboard().setText(table_text((), lines, QLocale().decimalPoint()))

    def copy_all(self) -> None:
        sheet = self.sheet
        lines = [[sheet.copied(row, column) for column in range(len(sheet.headers))] for row in range(sheet.rowCount())]
        QGuiApplication.clipboard().setText(table_text(sheet.headers, lines, QLocale().decimalPoint()))

    def paste(self) -> None:
        block = read_pasted(QGuiApplication.clipboard().text())
        top, left = next(iter(self.selected_cells()), (0, 0))
        if len(block) == 1 and len(block[0]) == 1 and self.editable_cells():
            self.fill(block[0][0], "Paste")
        elif block:
            rows = self.selected_rows()
            if len(block) == 1 and len(rows) > 1 and rows[-1] - top + 1 == len(rows):
                block = block * len(rows)
            self.sheet.paste(block, top, left)

    def fill(self, text: str, title: str = "Fill") -> None:
        self._write(dict.fromkeys(self.editable_cells(), text), title)

    def clear_cells(self) -> None:
        self.fill("", "Clear")

    def fill_down(self) -> None:
        """From the top cell of each selected column; in a single row, from the row above."""
        cells, single = self.editable_cells(), len(self.selected_rows()) == 1
        tops = {column: max(row - single, 0) for row, column in reversed(cells)}
        self._write({(row, column): self.sheet.text(tops[column], column) for row, column in cells}, "Fill down")

    def ask_fill(self) -> None:
        self.ask("Fill Selection", "A value for {}:", "", lambda _, text: text)

    def ask(
        self, title: str, question: str, text: str, rewrite: Callable[[str, str], str], numbers_only: bool = False
    ) -> None:
        """Asks for a text, then writes `rewrite(cell's text, that text)` into each selected cell."""
        cells = self.editable_cells()
        if numbers_only:
            cells = [cell for cell in cells if self.sheet.expected(*cell) and self.sheet.text(*cell)]
        if not cells:
            self._write({}, title)
            return
        count = "the selected cell" if len(cells) == 1 else f"the {len(cells):,} selected cells"
        Prompt(self.window(), title, question.format(count), text, self._rewriter(cells, title, rewrite)).open()

    def _rewriter(self, cells: list[Cell], title: str, rewrite: Callable[[str, str], str]) -> Callable[[str], str]:
        sheet = self.sheet

        def apply(typed: str) -> str:
            return sheet.attempt(
                title.capitalize(),
                lambda model: sheet.changed(model, {cell: rewrite(sheet.text(*cell), typed) for cell in cells}),
            )

        return apply

    def open_dialog(self) -> None:
        cells = [cell for cell in self.editable_cells() if self.sheet.expected(*cell)]
        if cells and (expected := self.sheet.expected(*cells[0])):
            apply = self._rewriter(cells, self.sheet.TITLE, lambda _, text: text)
            QuantityDialog(self.window(), self.sheet.document.model, expected, self.sheet.text(*cells[0]), apply).open()
        else:
            self.message.say("Select a cell that can hold an uncertain number first.", "warning")

    def _command(self, event: QKeyEvent) -> Callable[[], object] | None:
        if self.state() == QTableView.State.EditingState:
            return None
        if event.key() == Qt.Key.Key_Backspace:
            return self.clear_cells
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            return lambda: self.edit(self.currentIndex())
        pressed = QKeySequence(event.keyCombination())
        return next((action for _, _, keys, action in self._commands if keys == pressed), None)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            plain = not event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier)
            typing = plain and (event.text() or event.key() == Qt.Key.Key_F2)
            if typing or self._command(event) or event.matches(Key.SelectAll) or event.matches(Key.Cut):
                event.accept()
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if command := self._command(event):
            command()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = self.menu()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(event.globalPos())

    def menu(self) -> QMenu:
        menu = QMenu(self)
        for title, icon_name, keys, action in self._commands:
            menu.addAction(icon(icon_name), title, action).setShortcut(keys)
        self.menu_opening.emit(menu)
        return menu
