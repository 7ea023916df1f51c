"""The main window. It puts the parts together; what they do is in `shell` and `canvas`."""

from functools import partial
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QByteArray, QEvent, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from reliagui.gui.canvas import building
from reliagui.gui.canvas.look import ColourBy
from reliagui.gui.canvas.view import CanvasView
from reliagui.gui.document import Document
from reliagui.gui.preferences import stored
from reliagui.gui.shell import dialogs
from reliagui.gui.shell.actions import Actions
from reliagui.gui.shell.canvas_menus import CanvasMenus
from reliagui.gui.shell.files import Files, Origin
from reliagui.gui.shell.import_bars import ImportBars
from reliagui.gui.shell.menus import build_menu_bar
from reliagui.gui.shell.notices import Toast
from reliagui.gui.shell.recovery import Autosave
from reliagui.gui.shell.start_page import StartPage
from reliagui.gui.shell.toolbar import Toolbar
from reliagui.gui.shell.workspace import Workspace
from reliagui.report.wording import sentence

if TYPE_CHECKING:
    from reliagui.gui.shell.help_window import HelpWindow

_windows: list["MainWindow"] = []


def open_windows() -> list["MainWindow"]:
    return list(_windows)


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.document: Document = Document(self)
        self.workspace: Workspace = Workspace(self.document)
        self.start_page, self._pages = StartPage(), QStackedWidget()
        self.canvas: CanvasView = self.workspace.pane.canvas
        self.toast = Toast(self.workspace.centre)
        self.files: Files = Files(self, self.document, lambda: self.canvas.board.view)
        self.autosave = Autosave(self.files)
        self.import_bars: ImportBars = ImportBars(self)
        self.help: HelpWindow | None = None
        self._pages.addWidget(self.start_page)
        self._pages.addWidget(self.workspace)
        self.setCentralWidget(self._pages)
        self.commands: Actions = Actions(self)
        build_menu_bar(self)
        self.addToolBar(Toolbar(self))
        CanvasMenus(self)
        self.statusBar().addPermanentWidget(self.workspace.results.status_widget)
        self._connect()
        self._show_title()
        self.show_start_page(True)
        geometry = stored().value("layout/window")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.resize(QSize(1440, 900).boundedTo(self.screen().availableSize() - QSize(0, 28)))
        _windows.append(self)

    def _connect(self) -> None:
        self.document.refused.connect(self.toast.refuse)
        self.canvas.said.connect(self.toast.say)
        self.workspace.results.said.connect(self.toast.say)
        self.autosave.failed.connect(self._warn_unprotected)
        self.files.state_changed.connect(self._show_title)
        self.files.opened.connect(self._show_opened)
        self.workspace.kinds.chosen.connect(self._add_kind)
        self.workspace.pane.pointer.details_requested.connect(self.edit_details)
        self.start_page.command_chosen.connect(self.commands.trigger)
        self.start_page.source_chosen.connect(lambda source: self.files.open([source]))
        self.start_page.lesson_chosen.connect(self.show_help)

    @property
    def is_editing(self) -> bool:
        return self._pages.currentWidget() is self.workspace

    @property
    def view_name(self) -> str:
        return "" if not self.is_editing else self.canvas.board.view if self.workspace.shows_canvas else "table"

    def another(self) -> "MainWindow":
        window = MainWindow()
        window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        window.resize(self.size() - QSize(32, 32))
        window.move(self.x() + 32, self.y() + 32)
        return window

    def show_start_page(self, shown: bool) -> None:
        self._pages.setCurrentWidget(self.start_page if shown else self.workspace)
        self.statusBar().setVisible(not shown)
        (self.start_page if shown else self.canvas).setFocus()
        self.commands.refresh()

    def show_view(self, name: str) -> None:
        self.document.commit_pending()
        if name == "table":
            self.workspace.show_table()
        else:
            self.workspace.show_canvas()
            self.canvas.board.show("tree" if name == "tree" else "network")
            self.canvas.setFocus()
        self.commands.refresh()

    def colour_by(self, what: str) -> None:
        self.canvas.board.set_colour_by(cast(ColourBy, what))
        self.workspace.results.set_canvas_importance(what == "importance")
        if what != "kind":
            self.import_bars.show_guesses()  # The colours rest on them.

    def edit_details(self) -> None:
        self.workspace.inspector.show()
        self.workspace.inspector.open_editor()

    def show_help(self, page: str, anchor: str = "") -> None:
        from reliagui.gui.shell.help_window import HelpWindow

        self.help = self.help or HelpWindow(self)
        self.help.open_page(page, anchor)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self not in _windows:
            return
        if not self.files.may_close():
            event.ignore()
            return
        _windows.remove(self)
        stored().setValue("layout/window", self.saveGeometry())
        self.workspace.remember_layout()
        self.workspace.results.shutdown()
        self.autosave.close()
        if self.help:
            self.help.close()
        self.document.undo_stack.blockSignals(True)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow() and self.files.changed_elsewhere():
            words = f"Someone else has changed {self.files.origin.title}. You still see your own version."
            self.workspace.notice_bar.say(words, "Reload", partial(self.files.open, [self.files.origin.path]))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        names = [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        # Later, so that a question does not hold up the program that the file came from.
        QTimer.singleShot(0, self, partial(self.files.open, names))

    def _add_kind(self, key: str) -> None:
        self.show_view(self.canvas.board.view)
        building.add_at_selection(self.canvas, key)

    def _show_title(self) -> None:
        self.workspace.results.reports.file_title = "" if self.files.origin == Origin() else self.files.origin.title
        self.setWindowTitle(f"{self.files.origin.title.replace('[*]', '[*][*]')}[*] – ReliaGUI")
        self.setWindowFilePath(self.files.origin.path)
        self.setWindowModified(self.files.is_modified)

    def _show_opened(self, notices: tuple[str, ...]) -> None:
        bar, notices = self.workspace.notice_bar, tuple(map(sentence, notices))
        self.workspace.show_canvas()
        self.show_start_page(False)
        bar.hide()
        if notices:
            lead = "What was changed, guessed or left out while reading:"
            more = f" ({len(notices) - 1:,} more)" if len(notices) > 1 else ""
            show_all = partial(dialogs.ask_about_list, self, "Import Notices", lead, notices, ["Close"])
            bar.say(f"Import notice{more}: {notices[0]}", "Show All…", show_all)

    def _warn_unprotected(self, words: str) -> None:
        self.workspace.notice_bar.say(words, "Save", self.files.save)
