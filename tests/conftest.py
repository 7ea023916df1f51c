"""Keeps the tests, and the processes that they start, apart from the user's folders and from the state of any cache."""

import os
import tempfile
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# A band that fails its check raises, instead of being replaced by what is reached.
os.environ["RELIAGUI_STRICT"] = "1"
# What this cache holds decides only how long a run takes. tests/engines/conftest.py runs kernels the other ways.
os.environ["RELIAGUI_CACHE"] = str(Path(__file__).resolve().parents[1] / ".kernel_cache")
os.environ["RELIAGUI_ALWAYS_COMPILE"] = "1"
_USER_FOLDER = tempfile.TemporaryDirectory(prefix="reliagui-tests-", ignore_cleanup_errors=True)
os.environ["RELIAGUI_USER_FOLDER"] = _USER_FOLDER.name
os.environ["XDG_CONFIG_HOME"] = _USER_FOLDER.name  # where Qt's own file dialog keeps its history


def pytest_addoption(parser):
    parser.addoption("--all-kernel-modes", action="store_true", help="run every case of tests/engines in every mode")


def pytest_unconfigure():
    _USER_FOLDER.cleanup()
