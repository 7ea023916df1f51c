"""Opens and saves the window's model. Whatever goes wrong, the open model and the files stay as they were."""

import hashlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import msgspec
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from reliagui import formats
from reliagui.formats.readings import Reading, ReadingError
from reliagui.gui.canvas.network_layout import spread_out
from reliagui.gui.canvas.sheets import readable
from reliagui.gui.document import Document
from reliagui.gui.preferences import recent_files, remember_file
from reliagui.gui.results.exports import ask_for_path
from reliagui.gui.shell import dialogs
from reliagui.model.errors import ReliaError
from reliagui.model.model import Model, View
from reliagui.report.wording import sentence


class Origin(msgspec.Struct, frozen=True):
    title: str = "Untitled"
    path: str = ""
    """The model's own file. An import or an example has none, so saving never overwrites those."""
    digest: str = ""
    """Of that file when it was last read or written."""


class Source(NamedTuple):
    """The files of an import that another program would read differently, and how they were read."""

    paths: tuple[str, ...]
    readings: tuple[Reading, ...]


def file_filter(one: formats.Format, gzipped: bool = False) -> str:
    return f"{one.title} ({_patterns([one], gzipped)})"


@contextmanager
def waiting() -> Iterator[None]:
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QApplication.restoreOverrideCursor()


class Files(QObject):
    state_changed = Signal()
    """The title, the file or whether there are unsaved changes."""
    opened = Signal(tuple)
    """With the reader's notices."""

    def __init__(self, window: QWidget, document: Document, current_view: Callable[[], View]) -> None:
        super().__init__(window)
        self._window, self.document, self._current_view = window, document, current_view
        self.origin = Origin()
        self.source: Source | None = None
        document.undo_stack.cleanChanged.connect(self.state_changed)

    @property
    def is_modified(self) -> bool:
        return not self.document.undo_stack.isClean()

    def model_to_save(self) -> Model:
        return self.document.model.replace(view=self._current_view())

    def new(self, view: View = "tree") -> None:
        if self.may_close():
            self.take(Model(view=view), Origin())

    def choose_and_open(self) -> None:
        everything = f"All models ({_patterns(formats.FORMATS, gzipped=True)})"
        filters = [everything, *(file_filter(one, gzipped=True) for one in formats.FORMATS), "All files (*)"]
        folder = next((str(Path(name).parent) for name in recent_files()), "")
        if names := QFileDialog.getOpenFileNames(self._window, "Open or Import", folder, ";;".join(filters))[0]:
            self.open(names)

    def open(self, sources: Sequence[str], readings: Mapping[str, str] | None = None) -> bool:
        """Several files are the parts of one Open-PSA model."""
        try:
            with waiting():
                digest = _digest(Path(sources[0]))
                loaded = formats.load(*sources, readings=readings)
        except ReadingError as error:
            if (
                dialogs.ask(self._window, "Cannot Open", sentence(str(error)), [error.other.command, "Cancel"])
                == "Cancel"
            ):
                return False
            return self.open(sources, {**(readings or {}), error.name: error.other.key})
        except ReliaError as error:
            dialogs.tell(self._window, "Cannot Open", f"{sentence(str(error))}\n\nThe open model is unchanged.")
            return False
        before = self.origin
        if not self.may_close():
            return False
        if self.origin != before:
            return self.open(sources, readings)  # Saving may have replaced the very file that was just read.
        path, native = loaded.path, loaded.format is formats.NATIVE
        if path:
            remember_file(path)
        title = path.name if path else loaded.model.name or sources[0]
        origin = Origin(title, str(path.resolve()), digest) if path and native else Origin(title)
        with waiting():
            self.take(
                readable(loaded.model if native else spread_out(loaded.model), bool(origin.path)),
                origin,
                loaded.notices,
                Source(tuple(str(Path(one).resolve()) for one in sources), loaded.readings)
                if loaded.readings
                else None,
            )
        return True

    def take(self, model: Model, origin: Origin, notices: tuple[str, ...] = (), source: Source | None = None) -> None:
        self.origin, self.source = origin, source
        self.document.open(model, Path(origin.path) if origin.path else None)
        self.opened.emit(notices)
        self.state_changed.emit()

    def save(self) -> bool:
        if self.document.path is None:
            return self.save_as()
        if self.changed_elsewhere():
            words = (
                f"Someone else has changed {self.origin.title} since you opened it. Overwriting it loses their work."
            )
            choice = dialogs.ask(self._window, "File Changed", words, ["Save As…", "Overwrite", "Cancel"])
            if choice != "Overwrite":
                return choice != "Cancel" and self.save_as()
        return self.save_to(self.document.path)

    def save_as(self) -> bool:
        path = self.ask_for_path("Save As", {file_filter(formats.NATIVE): formats.NATIVE.extensions[0]})
        if path and not path.name.lower().removesuffix(".gz").endswith(formats.NATIVE.extensions):
            # Only the native format holds everything. A name such as "pump v1.2" lands here too.
            path = path.with_name(path.name + formats.NATIVE.extensions[0])
            words = f"{path.name} already exists."
            if path.exists() and dialogs.ask(self._window, "Save As", words, ["Replace", "Cancel"]) == "Cancel":
                return False
        return path is not None and self.save_to(path)

    def save_to(self, path: Path) -> bool:
        self.document.commit_pending()
        try:
            with waiting():
                formats.save(self.model_to_save(), path)
        except ReliaError as error:
            words = f"{sentence(str(error))}\n\nYour model is still open, and can be saved somewhere else."
            return (
                dialogs.ask(self._window, "Cannot Save", words, ["Save As…", "Cancel"]) != "Cancel" and self.save_as()
            )
        self.document.path = path = path.resolve()
        self.origin = Origin(path.name, str(path), _digest(path))
        self.document.undo_stack.setClean()
        remember_file(path)
        self.state_changed.emit()
        return True

    def ask_for_path(self, caption: str, types: dict[str, str]) -> Path | None:
        self.document.commit_pending()
        return ask_for_path(
            self._window, self.document, caption, Path(self.origin.title.removesuffix(".gz")).stem, types
        )

    def changed_elsewhere(self) -> bool:
        return self.document.path is not None and _digest(self.document.path) not in ("", self.origin.digest)

    def may_close(self) -> bool:
        self.document.commit_pending()
        if not self.is_modified:
            return True
        words = f"Save the changes to {self.origin.title}?"
        choice = dialogs.ask(self._window, "Unsaved Changes", words, ["Save", "Discard", "Cancel"])
        return choice == "Discard" or (choice == "Save" and self.save())


def _patterns(chosen: Sequence[formats.Format], gzipped: bool) -> str:
    endings = ("", ".gz") if gzipped else ("",)
    return " ".join(f"*{extension}{ending}" for one in chosen for extension in one.extensions for ending in endings)


def _digest(path: Path) -> str:
    """Empty if there is no such file to lose."""
    try:
        if not path.is_file():
            return ""
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (OSError, ValueError):
        return ""
