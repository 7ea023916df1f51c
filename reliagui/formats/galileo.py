"""Galileo, the text format of dynamic fault trees, with Storm's extensions."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from reliagui.formats.decoding import line_at
from reliagui.formats.galileo_entries import EVENT, KINDS, Entry, Listing, to_model
from reliagui.formats.galileo_export import Export
from reliagui.formats.limits import check_node_count
from reliagui.formats.numbers import read_number
from reliagui.formats.readings import Readings
from reliagui.formats.wording import shortened
from reliagui.model.errors import FileError, ModelError
from reliagui.model.model import Model, TimeAxis
from reliagui.model.quantity import format_number

_BARE = r'(?:[^\s;="“”/]|/(?![/*]))++'
_TOKEN = re.compile(
    rf"""//[^\n]*|/\*.*?\*/
    |["“](?P<quoted>[^"“”\n]*)["”]
    |(?P<word>{_BARE})(?:[ \t]*=[ \t]*(?P<value>{_BARE}|"[^"\n]*"))?
    |(?P<end>;)|(?P<stray>/\*|\S)""",
    re.DOTALL | re.VERBOSE,
)
_VOTING = re.compile(r"vot([0-9]{1,9})|([0-9]{1,9})of([0-9]{1,9})")
_PRIORITY = re.compile(r"(pand|por)(?:-incl?|<=|(-excl?|-ex|<))?")
_MISSION = re.compile(r"^[ \t]*//[ \t]*mission time:[ \t]*(\S+)[ \t]*([^\n]*)", re.IGNORECASE | re.MULTILINE)
_STRAYS = {"/*": "a comment is not closed", '"': "a quote is not closed", "=": "“=” needs a name and a value"}


class _Word(NamedTuple):
    text: str
    is_quoted: bool
    value: str | None

    @property
    def keyword(self) -> str:
        return "" if self.is_quoted else self.text.lower()


def read(text: str, source: str = "", readings: Readings | None = None) -> tuple[Model, list[str]]:
    listing, offsets, top_offset = Listing("", []), [], None
    for offset, words in _statements(text, source):
        try:
            if words[0].keyword not in ("toplevel", "param"):
                listing.entries.append(_entry(words))
                offsets.append(offset)
                check_node_count(len(offsets), source)
            elif len(words) != 2 or any(word.value is not None for word in words):
                raise ModelError(f"“{words[0].keyword}” takes one name, and then a semicolon")
            elif words[0].keyword == "param":
                listing.parameters.append(words[1].text)
            elif top_offset is None:
                listing.top, top_offset = words[1].text, offset
            else:
                raise ModelError("the top is named twice")
        except ModelError as error:
            raise FileError(str(error), source, line_at(text, offset)) from None
    if top_offset is None:
        raise FileError("the top is not named: a line such as “toplevel System;” is missing", source)
    if mission := _MISSION.search(text):
        try:
            listing.time = TimeAxis(unit=mission[2].strip(), mission=read_number(mission[1]))
        except ModelError as error:
            raise FileError(f"mission time: {error}", source, line_at(text, mission.start())) from None
    offsets.append(top_offset)
    return to_model(listing, source, lambda position: line_at(text, offsets[position]), readings)


def _statements(text: str, source: str) -> Iterator[tuple[int, list[_Word]]]:
    start, words = 0, list[_Word]()
    # “<=” would read as the start of a value.
    for token in _TOKEN.finditer(re.sub(r"(?i)(?<=\s)(pand|por)<=(?=\s)", r"\1  ", text)):
        quoted, word, value, end, stray = token.groups()
        if stray:
            raise FileError(_STRAYS.get(stray, _STRAYS['"']), source, line_at(text, token.start()))
        if end and words:
            yield start, words
            words = []
        elif word or quoted is not None:
            start = start if words else token.start()
            words.append(_Word(word or quoted, not word, value and value.strip('"')))
    if words:
        raise FileError("the file ends before the semicolon of this statement", source, line_at(text, start))


def _entry(words: list[_Word]) -> Entry:
    name, *rest = words
    if name.value is not None or not rest:
        raise ModelError(f"“{shortened(name.text)}” must be a name, followed by a gate or by attributes")
    kind, children = rest[0], rest[1:]
    if kind.value is not None and kind.keyword != "pdep":
        return Entry(name.text, EVENT, values=_attributes(rest))
    if stray := next((word for word in children if word.value is not None), None):
        raise ModelError(f"a gate cannot have the attribute “{shortened(stray.text)}”: is a semicolon missing?")
    entry = Entry(name.text, kind.keyword, [word.text for word in children])
    if voting := _VOTING.fullmatch(kind.keyword):
        if voting[3] and int(voting[3]) != len(children):
            raise ModelError(f"“{shortened(name.text)}” is a {kind.keyword} gate, but has {len(children)} inputs")
        entry.kind, entry.k = "vot", int(voting[1] or voting[2])
    elif priority := _PRIORITY.fullmatch(kind.keyword):
        entry.kind, entry.exclusive = priority[1], bool(priority[2])
    elif kind.keyword == "pdep" and kind.value is not None:
        entry.values["prob"] = kind.value
    elif kind.keyword not in KINDS or kind.keyword in (EVENT, "vot", "pdep"):
        raise ModelError(f"“{shortened(name.text)}”: the kind of gate “{shortened(kind.text)}” is not supported")
    return entry


def _attributes(words: list[_Word]) -> dict[str, str]:
    values: dict[str, str] = {}
    for word in words:
        if word.value is None:
            raise ModelError(f"“{shortened(word.text)}” is not an attribute with a value: is a semicolon missing?")
        if word.keyword in values:
            raise ModelError(f"the attribute “{shortened(word.text)}” is given twice")
        values[word.keyword] = word.value
    return values


def write(model: Model) -> str:
    listing = Export(model).listing
    lines = [" ".join(f"// mission time: {format_number(listing.time.mission)} {listing.time.unit}".split())]
    lines += [f"param {name};" for name in listing.parameters]
    lines.append(f'toplevel "{listing.top}";')
    for entry in listing.entries:
        words = [f'"{entry.name}"', *_kind_words(entry), *(f'"{child}"' for child in entry.children)]
        lines.append(" ".join(words) + ";")
    return "\n".join(lines) + "\n"


def _kind_words(entry: Entry) -> list[str]:
    if entry.kind == EVENT:
        return [f"{key}={value}" for key, value in entry.values.items()]
    if entry.kind == "vot":
        return [f"{entry.k}of{len(entry.children)}"]
    if entry.kind == "pdep":
        return [f"pdep={entry.values['prob']}"]
    return [f"{entry.kind}-excl" if entry.exclusive and entry.kind in ("pand", "por") else entry.kind]


def losses(model: Model) -> list[str]:
    return Export(model).losses(keeps_labels=False)
