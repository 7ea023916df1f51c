"""Every window test gets settings and recovery folders of its own, and must leave no thread running."""

import gc
import os
import threading

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from PySide6.QtCore import QEvent, QThread
from PySide6.QtWidgets import QApplication
from shiboken6 import isValid

from reliagui.gui.document import Document
from reliagui.gui.preferences import settings
from tests.support.kernel_work import call_every_kernel


@pytest.fixture(scope="session", autouse=True)
def compiled_kernels():
    """A test that waits for a result must not be waiting for the compiler."""
    call_every_kernel()


@pytest.fixture(autouse=True)
def user_folder(qapp, tmp_path, monkeypatch):
    folder = tmp_path / "user"
    monkeypatch.setenv("RELIAGUI_USER_FOLDER", str(folder))
    settings().load()
    return folder


@pytest.fixture(autouse=True)
def no_leaked_threads(qapp, monkeypatch):
    before = set(threading.enumerate())
    started = []
    start = QThread.start
    monkeypatch.setattr(QThread, "start", lambda thread, *priority: (started.append(thread), start(thread, *priority)))
    yield
    leaked = [thread for thread in started if isValid(thread) and not thread.wait(2000)]
    for thread in set(threading.enumerate()) - before:
        # Python lists a Qt thread as a dummy that never ends; daemons, such as the kernel warm-up, outlive a window.
        if not thread.daemon:
            thread.join(2)
            leaked += [thread] * thread.is_alive()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(1)
    assert not leaked, f"threads left running: {leaked}"


@pytest.fixture
def document(qapp):
    return Document()


@pytest.fixture
def user(qtbot, monkeypatch):
    """Someone at the main window."""
    from reliagui.gui.window import MainWindow, open_windows
    from tests.support.gui import Driver, Questions

    questions = Questions(monkeypatch)
    QApplication.clipboard().clear()
    yield Driver(qtbot, MainWindow(), questions)
    QApplication.clipboard().clear()
    for window in open_windows():
        window.document.commit_pending()
        window.document.undo_stack.setClean()
        window.close()
        window.deleteLater()
    assert not questions.answers, "a question that was foreseen never came"
