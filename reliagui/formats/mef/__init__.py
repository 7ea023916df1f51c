"""The fault trees of the Open-PSA Model Exchange Format."""

from reliagui.formats.mef.reader import read_together
from reliagui.formats.readings import Readings
from reliagui.model.model import Model

__all__ = ["losses", "read", "read_together", "write"]


def read(text: str, source: str, readings: Readings | None = None) -> tuple[Model, list[str]]:
    return read_together([(text, source)], readings)


def write(model: Model) -> str:
    from reliagui.formats.mef.writer import Writer

    return Writer(model).text()


def losses(model: Model) -> list[str]:
    from reliagui.formats.mef.writer import Writer

    return Writer(model).losses()
