"""Opens and saves models for scripts."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from reliagui import formats
from reliagui.analysis.overrides import with_stated_failures
from reliagui.api.notices import warn
from reliagui.model.failure_states import guessed_notices
from reliagui.model.model import Model


def load(
    source: str | Path,
    *more_sources: str | Path,
    readings: Mapping[str, str] | None = None,
    failure_states: Mapping[str, str | Iterable[str]] | None = None,
) -> Model:
    """Reads a file in any supported format, `"example:NAME"`, or the files of one Open-PSA model.

    `readings`, such as `{"dorm": "dftcalc"}`, says whom to follow where programs read a file differently.
    `failure_states` is as in `with_failure_states`.
    """
    loaded = formats.load(source, *more_sources, readings=readings)
    model = with_stated_failures(loaded.model, failure_states or {})
    unchosen = (one for one in loaded.readings if one.ambiguity.name not in (readings or {}))
    warn(one.notice('readings={{"{name}": "{key}"}}') for one in unchosen)
    warn(loaded.notices)
    if loaded.format is not formats.NATIVE:
        warn(f"{notice} with_failure_states() states or confirms them." for notice in guessed_notices(model))
    return model


def save(model: Model, path: str | Path) -> None:
    """Writes the format that the extension names, after a warning for each thing that it cannot hold."""
    warn(formats.losses(model, path))
    formats.save(model, path)
