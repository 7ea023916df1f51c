"""What an import had to decide for the user, each in a bar with the means to decide otherwise."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Slot

from reliagui.ambiguities import Alternative
from reliagui.formats.readings import Reading
from reliagui.gui.document import Change
from reliagui.gui.shell import dialogs
from reliagui.gui.shell.notices import NoticeBar
from reliagui.model.failure_states import guessed_notices, is_guessed

if TYPE_CHECKING:
    from reliagui.gui.shell.failure_states import FailureStatesDialog
    from reliagui.gui.window import MainWindow


class ImportBars(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window = window
        self.guess_bar, self.reading_bar = NoticeBar(), NoticeBar()
        self.dialog: FailureStatesDialog | None = None
        self.has_guesses = False
        for bar in (self.guess_bar, self.reading_bar):
            window.workspace.add_bar(bar)
        window.document.changed.connect(self._follow)
        window.document.failure_states_requested.connect(self.review_guesses)
        window.files.opened.connect(self._show_reading)

    @Slot()
    def review_guesses(self) -> None:
        from reliagui.gui.shell.failure_states import FailureStatesDialog

        window = self._window
        history = window.commands["undo"], window.commands["redo"]
        self.dialog = self.dialog or FailureStatesDialog(window, window.document, history)
        self.dialog.review()

    def show_guesses(self) -> None:
        self.guess_bar.hide()
        for notice in guessed_notices(self._window.document.model):
            self.guess_bar.say(notice, "Review…", self.review_guesses)

    def read_as(self, reading: Reading, other: Alternative) -> None:
        """The file is read again. A model that has been edited stays, and the other reading opens beside it."""
        window = self._window
        window.document.commit_pending()
        source = window.files.source
        if source is None or other == reading.taken:
            return
        chosen = {one.ambiguity.name: one.taken.key for one in source.readings} | {reading.ambiguity.name: other.key}
        if window.document.undo_stack.count() == 0:
            window.files.open(source.paths, chosen)
            return
        words = (
            f"Reading it as {other.program} does starts again from the file, without the changes you have made. "
            "This window keeps them, with the present reading."
        )
        if dialogs.ask(window, "Read the File Again", words, ["Open in a New Window", "Cancel"]) != "Cancel":
            beside = window.another()
            beside.show()
            if not beside.files.open(source.paths, chosen):
                beside.close()

    @Slot(object)
    def _follow(self, change: Change) -> None:
        """A bar that the user has closed comes back only with new guesses."""
        before, after = change.before.nodes, change.after.nodes
        touched = [name for name in change.nodes if is_guessed(before.get(name)) or is_guessed(after.get(name))]
        if not (touched or change.opened):
            return
        self.has_guesses = any(map(is_guessed, after.values()))
        has_more = sum(is_guessed(after.get(name)) - is_guessed(before.get(name)) for name in touched) > 0
        if change.opened or has_more or not self.guess_bar.isHidden():
            self.show_guesses()

    @Slot()
    def _show_reading(self) -> None:
        """No format has more than one ambiguity, or one with more than two readings. The menu lists them all."""
        self.reading_bar.hide()
        source = self._window.files.source
        for reading in source.readings[:1] if source else ():
            other = reading.others[0]
            self.reading_bar.say(reading.notice(), other.command, partial(self.read_as, reading, other))
