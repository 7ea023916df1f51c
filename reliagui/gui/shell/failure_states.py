"""Lists the failure states that an import guessed, to be changed with a click each or confirmed together."""

from typing import Any

from PySide6.QtCore import QAbstractItemModel, QAbstractTableModel, QEvent, QModelIndex, Qt, Signal, Slot
from PySide6.QtGui import QAction, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QHBoxLayout,
    QPushButton,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from reliagui.gui.document import Change, Document
from reliagui.gui.fields import Message, attempt
from reliagui.gui.results.table_view import Index
from reliagui.gui.theme import blend, plain_tooltip, theme
from reliagui.model.failure_states import confirmed, stated, toggled
from reliagui.model.model import Model
from reliagui.model.nodes import Event

_Role = Qt.ItemDataRole
_NODE, _STATUS, _FIRST_STATE = range(3)
_WIDEST_COLUMN, _LEAST_WIDTH, _HEIGHT = 220, 640, 440
_LEAD = (
    "The file does not say which states are failures, so the ticked ones were guessed from their names. "
    "Importance, cut sets and diagnosis rest on them. Click a state to change it."
)


class _Guesses(QAbstractTableModel):
    """A row for each node, and a cell for each of its states. A confirmed node stays in the list."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.nodes: list[Event] = []
        self._columns = _FIRST_STATE

    def show(self, model: Model, afresh: bool) -> bool:
        """Whether the rows or columns are others than before."""
        listed = set() if afresh else {node.name for node in self.nodes}
        events = (node for node in model.nodes.values() if isinstance(node, Event))
        nodes: list[Event] = [node for node in events if node.failure_states_guessed or node.name in listed]
        if [(one.name, one.states) for one in nodes] == [(one.name, one.states) for one in self.nodes]:
            self.nodes = nodes
            self.dataChanged.emit(self.index(0, 0), self.index(len(nodes) - 1, self._columns - 1))
            return False
        self.beginResetModel()
        self.nodes, self._columns = nodes, _FIRST_STATE + max((len(node.states) for node in nodes), default=0)
        self.endResetModel()
        return True

    def state_at(self, index: Index) -> str | None:
        states, place = self.nodes[index.row()].states, index.column() - _FIRST_STATE
        return states[place] if 0 <= place < len(states) else None

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return len(self.nodes)

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return self._columns

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        titles = {_NODE: "Node", _STATUS: "Choice", _FIRST_STATE: "States"}
        return titles.get(section, "") if role == _Role.DisplayRole else None

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        node, state = self.nodes[index.row()], self.state_at(index)
        is_failed = index.column() - _FIRST_STATE in node.failure_indices()
        status = "guessed" if node.failure_states_guessed else "confirmed"
        text = {_NODE: node.name, _STATUS: status}.get(index.column(), state)
        if role == _Role.DisplayRole:
            return text
        if role == _Role.ToolTipRole and text:
            return plain_tooltip(f"{text}\n{node.label}".strip() if index.column() == _NODE else text)
        if role == _Role.CheckStateRole and state is not None:
            return Qt.CheckState.Checked if is_failed else Qt.CheckState.Unchecked
        if role == _Role.BackgroundRole and is_failed:
            return blend(theme().background, theme().error, 0.13)
        if role == _Role.ForegroundRole and index.column() == _STATUS:
            return theme().warning if node.failure_states_guessed else theme().muted
        return None


class _Ticker(QStyledItemDelegate):
    """Makes the whole cell the target, not only its box."""

    ticked = Signal(QModelIndex)

    def editorEvent(self, event: QEvent, model: QAbstractItemModel, option: QStyleOptionViewItem, index: Index) -> bool:
        is_click = (
            isinstance(event, QMouseEvent)
            and event.type() == QEvent.Type.MouseButtonPress
            and event.button() == Qt.MouseButton.LeftButton
        )
        if is_click or (isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Space):
            self.ticked.emit(index)
        return False


class FailureStatesDialog(QDialog):
    """Each change is an edit of the model at once, so the results behind the dialog follow it."""

    def __init__(self, parent: QWidget, document: Document, history: tuple[QAction, QAction]) -> None:
        """`history` is the window's Undo and Redo."""
        super().__init__(parent)
        self.setWindowTitle("Failure States")
        self._document, self._guesses = document, _Guesses(self)
        self.view, self.message = self._make_view(), Message()
        self.alike = QCheckBox("Change all listed nodes with the same states together")
        self.confirm_button, close_button = QPushButton("Confirm All"), QPushButton("Close")
        buttons = QHBoxLayout()
        for action in history:
            self.addAction(action)
            buttons.addWidget(button := QToolButton(autoRaise=True))
            button.setDefaultAction(action)
        buttons.addStretch()
        for push_button in (self.confirm_button, close_button):
            push_button.setAutoDefault(False)  # A stray Enter must not confirm what nobody has read.
            push_button.setAccessibleName(push_button.text())
            buttons.addWidget(push_button)
        self.alike.setAccessibleName(self.alike.text())
        layout = QVBoxLayout(self)
        for widget in (Message(_LEAD, "text"), self.view, self.message, self.alike):
            layout.addWidget(widget)
        layout.addLayout(buttons)
        self.confirm_button.clicked.connect(self._confirm_all)
        close_button.clicked.connect(self.close)
        document.changed.connect(self._follow)

    def _make_view(self) -> QTableView:
        view = QTableView(showGrid=False, wordWrap=False)
        view.setTabKeyNavigation(False)
        view.setAccessibleName("Guessed failure states")
        view.setModel(self._guesses)
        view.setItemDelegate(ticker := _Ticker(view))
        view.setSelectionMode(QTableView.SelectionMode.NoSelection)
        view.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        view.verticalHeader().hide()
        view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        header = view.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setMaximumSectionSize(_WIDEST_COLUMN)
        header.setResizeContentsPrecision(100)
        ticker.ticked.connect(self._tick)
        return view

    def review(self) -> None:
        self._document.commit_pending()
        self._list(afresh=not self.isVisible())
        if not self.isVisible():
            wanted = max(_LEAST_WIDTH, self.view.horizontalHeader().length() + 60)
            self.resize(min(wanted, self.screen().availableSize().width() * 4 // 5), _HEIGHT)
        self.show()
        self.raise_()
        self.activateWindow()
        self.view.setFocus()

    @Slot(object)
    def _follow(self, change: Change) -> None:
        if change.opened:
            self.close()
        elif self.isVisible():
            self._list(afresh=False)

    def _list(self, afresh: bool) -> None:
        if self._guesses.show(self._document.model, afresh):
            self.view.resizeColumnsToContents()
            self.view.setColumnWidth(_STATUS, self.fontMetrics().horizontalAdvance("confirmed") + 24)
        nodes = self._guesses.nodes
        self.confirm_button.setEnabled(any(node.failure_states_guessed for node in nodes))
        self.alike.setVisible(len({node.states for node in nodes}) < len(nodes))
        self.message.say("")

    @Slot(QModelIndex)
    def _tick(self, index: QModelIndex) -> None:
        if (state := self._guesses.state_at(index)) is None:
            return
        clicked = self._guesses.nodes[index.row()]
        alike = [node for node in self._guesses.nodes if node.states == clicked.states and self.alike.isChecked()]
        failed = toggled(clicked, state)

        def change(model: Model) -> Model:
            return model.with_nodes(*(stated(model.event(node.name), failed) for node in (clicked, *alike)))

        self.message.say(attempt(self._document, "Change Failure States", change), "error")

    @Slot()
    def _confirm_all(self) -> None:
        self._document.edit("Confirm Failure States", confirmed)
        self.close()
