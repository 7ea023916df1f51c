"""Starts the program with its window."""

import gc
import os
import signal
import sys
import tempfile
from functools import partial

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from reliagui import formats
from reliagui.engines.jit import compile_in_background
from reliagui.gui.shell import dialogs
from reliagui.gui.shell.crash import CrashGuard
from reliagui.gui.shell.recovery import abandoned
from reliagui.gui.style import install_style
from reliagui.gui.window import MainWindow, open_windows
from reliagui.model.errors import ReliaError
from reliagui.paths import shipped_folder
from reliagui.report.wording import sentence
from reliagui.version import VERSION


def run(files: list[str], self_test: bool = False, readings: dict[str, str] | None = None) -> int:
    compile_in_background()
    application = make_application()
    if self_test:
        return _test_itself()
    # Qt's loop would keep Ctrl+C from Python. Unsaved work is in the recovery file.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    CrashGuard(application).install()
    window = MainWindow()
    if sys.platform == "darwin":
        application.installEventFilter(_FinderOpener(application))
    if files:
        window.files.open(files, readings)
    window.show()
    QTimer.singleShot(0, window, partial(offer_recovery, window))
    return application.exec()


def make_application() -> QApplication:
    QApplication.setApplicationName("ReliaGUI")
    QApplication.setApplicationVersion(VERSION)
    QApplication.setDesktopFileName("reliagui")
    application = QApplication(sys.argv[:1])
    application.setWindowIcon(QIcon(str(shipped_folder("resources") / "icons" / "reliagui.png")))
    install_style(application)
    gc.freeze()  # The imported modules never die, and would make every full collection a stall.
    return application


def offer_recovery(window: MainWindow) -> None:
    """Each piece of abandoned work that the user wants gets a window."""
    for slot in abandoned():
        origin = slot.origin()
        words = f"ReliaGUI ended without saving {origin.title}. Recover the work from {slot.written():%Y-%m-%d %H:%M}?"
        choice = dialogs.ask(window, "Recover Unsaved Work", words, ["Recover", "Discard", "Later"])
        if choice == "Recover":
            try:
                model = formats.load(slot.model_path).model
            except ReliaError as error:
                dialogs.tell(window, "Cannot Recover", sentence(str(error)))
            else:
                target = window.another() if window.is_editing and window.files.origin.path != origin.path else window
                target = window.another() if target.files.is_modified else target
                target.files.take(model, origin)
                target.document.undo_stack.resetClean()
                target.autosave.adopt(slot)
                target.show()
                continue
        if choice == "Discard":
            slot.clear()
        slot.release()


def _test_itself() -> int:
    from reliagui.gui.shell.self_test import self_test

    with tempfile.TemporaryDirectory() as folder:
        os.environ["RELIAGUI_USER_FOLDER"] = folder
        return self_test(MainWindow())


class _FinderOpener(QObject):
    """macOS hands a double-clicked file over as an event, not as an argument."""

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent):
            return False
        windows = open_windows()
        window = next((one for one in windows if not one.is_editing), None) or windows[0].another()
        window.show()
        window.files.open([event.file()])
        return True
