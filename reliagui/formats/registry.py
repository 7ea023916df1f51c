"""The formats of model files, and how a file's format is told."""

import re
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Protocol, cast

from reliagui.formats.readings import Readings
from reliagui.model.errors import FileError
from reliagui.model.model import Model


class Codec(Protocol):
    """What the module of a format offers."""

    def read(self, text: str, source: str, readings: Readings | None = None) -> tuple[Model, list[str]]: ...

    def write(self, model: Model) -> str: ...

    def losses(self, model: Model) -> list[str]: ...


@dataclass(frozen=True)
class Format:
    key: str
    """The name of its module."""
    title: str
    extensions: tuple[str, ...]
    """In lower case, with the dot; the usual one first."""
    signature: str
    """A pattern for how such a file starts, after any comments."""
    can_write: bool = True

    @property
    def codec(self) -> Codec:
        """Imported on first use, to keep start-up short."""
        return cast(Codec, import_module(f"reliagui.formats.{self.key}"))


NATIVE = Format("native", "ReliaGUI model", (".relia",), r'\{\s*"reliagui"')
MEF = Format("mef", "Open-PSA MEF", (".xml", ".opsa"), r"<(\w+:)?opsa-mef\b")
FORMATS = (
    NATIVE,
    MEF,
    Format("galileo", "Galileo", (".dft",), r"(?i:toplevel)\s"),
    Format("storm_json", "Storm JSON", (".json",), r'\{\s*"toplevel"'),
    Format("networks.bif", "BIF", (".bif",), r"network\b[^{]*\{"),
    Format("networks.xmlbif", "XMLBIF", (".xmlbif", ".bifxml"), r"<(?i:bif)\b"),
    Format("networks.hugin", "Hugin NET", (".net",), r"net\s*\{"),
    Format("networks.xdsl", "GeNIe XDSL", (".xdsl",), r"<smile\b"),
)

_PREAMBLE = re.compile(
    r"(?:\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>|/\*.*?\*/|(?://|%)[^\n]*)*+", re.DOTALL
)


def format_for_reading(path: Path, text: str) -> Format:
    """By content where it is telling, since `.xml` and `.txt` say little; else by extension."""
    preamble = _PREAMBLE.match(text)
    start = preamble.end() if preamble else 0
    head = text[start : start + 1000]
    found = next((one for one in FORMATS if re.match(one.signature, head)), None) or _by_extension(path)
    if found is None:
        raise FileError(f"this is not a model in a known format. {_known()}", str(path))
    return found


def format_for_writing(path: str | Path) -> Format:
    found = _by_extension(Path(path))
    if found is None:
        raise FileError(f"the extension does not name a format. {_known()}", str(path))
    return found


def _by_extension(path: Path) -> Format | None:
    name = path.name.lower().removesuffix(".gz")
    return next((one for one in FORMATS if name.endswith(one.extensions)), None)


def _known() -> str:
    return "The formats are " + ", ".join(f"{one.title} ({one.extensions[0]})" for one in FORMATS)
