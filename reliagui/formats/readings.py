"""Which way an import reads each of the `ambiguities`, and where the file has them."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from reliagui.ambiguities import Alternative, Ambiguity, alternative
from reliagui.formats.wording import some
from reliagui.model.errors import FileError


class Reading(NamedTuple):
    """How a file's ambiguous construct was read."""

    ambiguity: Ambiguity
    taken: Alternative
    places: tuple[str, ...]

    @property
    def others(self) -> list[Alternative]:
        return [one for one in self.ambiguity.alternatives if one != self.taken]

    def notice(self, how_to_choose: str = "") -> str:
        """`how_to_choose` is a front end's own wording, with {name} and {key} in it."""
        construct = self.ambiguity.construct.replace("{}", some(self.places))
        parts = [f"{construct[0].upper()}{construct[1:]} is read as {self.taken.program} does: {self.taken.meaning}."]
        for other in self.others:
            how = how_to_choose.format(name=self.ambiguity.name, key=other.key)
            parts.append(f"In {other.program}, {other.meaning}{f' ({how})' if how else ''}.")
        return " ".join(parts)


class Readings:
    """The user's choices for one import, and the ambiguities that its reader met."""

    def __init__(self, chosen: Mapping[str, str] | None = None) -> None:
        self.chosen = {name: alternative(name, key) for name, key in (chosen or {}).items()}
        self._places: dict[Ambiguity, list[str]] = {}

    def take(self, ambiguity: Ambiguity, places: Iterable[str] = ()) -> Alternative:
        """The reading to follow. `places` are the nodes or parameters that another reading would change."""
        self._places.setdefault(ambiguity, []).extend(places)
        return self.chosen.get(ambiguity.name, ambiguity.default)

    def met(self) -> tuple[Reading, ...]:
        return tuple(Reading(one, self.take(one), tuple(places)) for one, places in self._places.items() if places)

    def notices(self) -> list[str]:
        """Of choices that were made in vain."""
        met = {one.ambiguity.name for one in self.met()}
        idle = (f"{name}={one.key}" for name, one in self.chosen.items() if name not in met)
        return [f"The reading {choice} changes nothing in this file." for choice in idle]


class ReadingError(FileError):
    """The file is refused as it was read, but another reading of it opens."""

    def __init__(self, error: FileError, reading: Reading, other: Alternative) -> None:
        name = reading.ambiguity.name
        cause = f"{error.cause}. {reading.notice()} Read that way ({name}={other.key}), the file opens"
        super().__init__(cause, error.source, error.line)
        self.name, self.other = name, other
