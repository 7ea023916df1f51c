"""Opens and saves a model in any format."""

import gzip
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from reliagui.formats.atomic import write_atomically
from reliagui.formats.decoding import read_text
from reliagui.formats.examples import EXAMPLE_PREFIX, example_path
from reliagui.formats.limits import check_model_size
from reliagui.formats.readings import Reading, ReadingError, Readings
from reliagui.formats.registry import MEF, Format, format_for_reading, format_for_writing
from reliagui.model.errors import FileError, ReliaError
from reliagui.model.model import Model


class Loaded(NamedTuple):
    model: Model
    notices: tuple[str, ...]
    """What was changed, guessed or left out while reading. The user should see them."""
    format: Format
    path: Path | None
    """None for an example."""
    readings: tuple[Reading, ...] = ()
    """Where another program would read the file differently. The user should see these too."""


def load(source: str | Path, *more_sources: str | Path, readings: Mapping[str, str] | None = None) -> Loaded:
    """Reads a file or `example:NAME`. Only an Open-PSA model may have further files. Raises ReliaError.

    `readings` chooses among the alternatives in `ambiguities`, by name and key.
    """
    chosen = Readings(readings)
    try:
        return _load(source, more_sources, chosen)
    except FileError as error:
        for reading, other in ((one, other) for one in chosen.met() for other in one.others):
            retried = None
            with suppress(FileError):
                retried = _load(source, more_sources, Readings({**(readings or {}), reading.ambiguity.name: other.key}))
            if retried:
                raise ReadingError(error, reading, other) from None
        raise


def _load(source: str | Path, more_sources: tuple[str | Path, ...], readings: Readings) -> Loaded:
    is_example = isinstance(source, str) and source.startswith(EXAMPLE_PREFIX)
    path = example_path(str(source).removeprefix(EXAMPLE_PREFIX)) if is_example else Path(source)
    text, notices = read_text(path)
    found = format_for_reading(path, text)
    if not more_sources:
        model, more_notices = found.codec.read(text, str(path), readings)
    else:
        model, more_notices = _read_several([path, *map(Path, more_sources)], readings)
        notices = []
    check_model_size(model, str(path))
    said = tuple(map(str, [*notices, *more_notices, *readings.notices()]))
    return Loaded(model, said, found, None if is_example else path, readings.met())


def _read_several(paths: list[Path], readings: Readings) -> tuple[Model, list[str]]:
    from reliagui.formats.mef import read_together  # lxml is slow to import

    texts, notices = [], []
    for path in paths:
        text, guesses = read_text(path)
        if format_for_reading(path, text) is not MEF:
            raise FileError(f"only an {MEF.title} model can be made of several files", str(path))
        texts.append((text, str(path)))
        notices += guesses
    model, more_notices = read_together(texts, readings)
    return model, notices + more_notices


def losses(model: Model, path: str | Path) -> list[str]:
    """What the format of `path` cannot hold. Raises FileError if it cannot hold the model at all."""
    codec = format_for_writing(path).codec
    try:
        return codec.losses(model)
    except ReliaError as error:
        raise _in_file(error, path) from None


def save(model: Model, path: str | Path) -> None:
    """In the format that the extension names, gzipped after `.gz`. A failure leaves the old file as it was."""
    codec = format_for_writing(path).codec
    try:
        data = codec.write(model).encode("utf-8", "backslashreplace")
    except ReliaError as error:
        raise _in_file(error, path) from None
    write_atomically(path, gzip.compress(data, 6, mtime=0) if str(path).lower().endswith(".gz") else data)


def _in_file(error: ReliaError, path: str | Path) -> FileError:
    return FileError(error.cause if isinstance(error, FileError) else str(error), str(path))
