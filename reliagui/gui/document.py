"""The open model, with its undo history, selection and time cursor. Panels talk only through this."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from reliagui.analysis.results import Importance, Result
from reliagui.model.errors import Problem, ReliaError
from reliagui.model.model import Model


@dataclass(frozen=True)
class Change:
    """Untouched nodes are the same objects in both models."""

    before: Model
    after: Model
    opened: bool = False
    """Another file, not an edit."""

    @cached_property
    def nodes(self) -> set[str]:
        """The names of the nodes that were added, removed or changed."""
        old, new = self.before.nodes, self.after.nodes
        if old is new:
            return set()
        return {name for name, node in new.items() if old.get(name) is not node} | (old.keys() - new.keys())


class Document(QObject):
    changed = Signal(object)  # Change
    selection_changed = Signal()
    time_changed = Signal(float)
    refused = Signal(str)
    reveal_requested = Signal(str)
    highlight_changed = Signal()
    values_changed = Signal()
    problems_changed = Signal()
    commit_requested = Signal()
    failure_states_requested = Signal()
    """The user wants to review those that are guessed."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.model = Model()
        self.path: Path | None = None
        self.undo_stack = QUndoStack(self)
        self.selection: tuple[str, ...] = ()
        self.time = self.model.time.mission
        self.highlight: frozenset[str] = frozenset()
        """Nodes lit on the canvas, such as a cut set."""
        self.values: Result | None = None
        """Nodes' probabilities at the time cursor."""
        self.importance: Importance | None = None
        """Components' importance at the time cursor."""
        self.values_are_stale = False
        self.problems: tuple[Problem, ...] = ()
        self._busy = False

    def commit_pending(self) -> None:
        """Asks the panels to confirm half-typed values, before something else happens to the model."""
        if not self._busy:
            with self._working():
                self.commit_requested.emit()

    @contextmanager
    def _working(self) -> Iterator[None]:
        before, self._busy = self._busy, True
        try:
            yield
        finally:
            self._busy = before

    def open(self, model: Model, path: Path | None = None) -> None:
        self.commit_pending()
        before, self.model, self.path = self.model, model, path
        self.selection, self.highlight, self.time = (), frozenset(), model.time.mission
        self.values, self.importance, self.problems = None, None, ()
        self.changed.emit(Change(before, model, opened=True))
        self.undo_stack.clear()
        for signal in (self.selection_changed, self.highlight_changed, self.values_changed, self.problems_changed):
            signal.emit()
        self.time_changed.emit(self.time)

    def edit(
        self,
        title: str,
        change: Callable[[Model], Model],
        select: Iterable[str] | None = None,
        merge_key: object = None,
    ) -> bool:
        """One undo step; edits in a row with one `merge_key` share it. A refusal is signalled."""
        self.commit_pending()
        try:
            after = change(self.model)
        except ReliaError as error:
            self.refused.emit(str(error))
            return False
        if after != self.model:
            selection = self.selection if select is None else tuple(select)
            self.undo_stack.push(_Edit(self, title, (after, selection), merge_key))
        return True

    def select(self, names: Iterable[str]) -> None:
        self.commit_pending()
        names = tuple(name for name in dict.fromkeys(names) if name in self.model.nodes)
        if names != self.selection:
            self.selection = names
            self.selection_changed.emit()

    def reveal(self, name: str) -> None:
        """Selects a node and brings it into view."""
        self.select([name])
        self.reveal_requested.emit(name)

    def set_time(self, time: float) -> None:
        if time != self.time:
            self.time = time
            self.time_changed.emit(time)

    def set_highlight(self, names: Iterable[str]) -> None:
        self.highlight = frozenset(names)
        self.highlight_changed.emit()

    def set_values(self, values: Result | None, importance: Importance | None, stale: bool = False) -> None:
        self.values, self.importance, self.values_are_stale = values, importance, stale
        self.values_changed.emit()

    def set_problems(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        self.problems_changed.emit()

    def restore(self, model: Model, selection: tuple[str, ...]) -> None:
        """For the undo history alone."""
        before, self.model = self.model, model
        selected, self.selection = self.selection, tuple(name for name in selection if name in model.nodes)
        moved_cursor = self.time != model.time.mission != before.time.mission
        if moved_cursor:
            self.time = model.time.mission
        with self._working():
            self.changed.emit(Change(before, model))
            if selected != self.selection:
                self.selection_changed.emit()
            if moved_cursor:
                self.time_changed.emit(self.time)


class _Edit(QUndoCommand):
    def __init__(self, document: Document, title: str, after: tuple[Model, tuple[str, ...]], merge_key: object) -> None:
        super().__init__(title)
        self._document = document
        self._before = (document.model, document.selection)
        self._after = after
        self._merge_key = merge_key

    def redo(self) -> None:
        self._document.restore(*self._after)

    def undo(self) -> None:
        self._document.restore(*self._before)

    def id(self) -> int:
        return -1 if self._merge_key is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Edit) or other._merge_key != self._merge_key:
            return False
        self._after = other._after
        return True
