"""Opens the window, or says why it cannot: Qt itself would abort the process."""

import gc
import os
import sys

from reliagui.cli.libraries import advice, missing_libraries
from reliagui.model.errors import ReliaError


def open_window(files: list[str], self_test: bool, readings: dict[str, str]) -> int:
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    if sys.platform.startswith("linux") and not platform:
        platform = "wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb" if os.environ.get("DISPLAY") else ""
        if not platform and not self_test:
            raise ReliaError("there is no display for the window. “reliagui --help” lists the commands that need none")
        if not platform:
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
    require_libraries(x11=platform == "xcb")
    gc.disable()  # It only slows the imports; the window later collects from a timer of its own.
    from reliagui.gui.app import run

    return run(files, self_test=self_test, readings=readings)


def require_libraries(x11: bool) -> None:
    # A frozen app brings libraries of its own, which only Qt's loader finds.
    if not getattr(sys, "frozen", False) and (missing := missing_libraries(x11)):
        raise ReliaError(advice(missing))
