"""Phrases that plots, tables and reports share."""

from collections.abc import Iterable

from reliagui.analysis.query import PUBLISHED_METHODS, Query
from reliagui.analysis.results import Band, Part
from reliagui.analysis.unavailability import recovery_of
from reliagui.model.model import Model, TimeAxis
from reliagui.report.bands import has_width
from reliagui.report.numbers import number_text
from reliagui.report.subject import depends_on_time

_LASTING_NAMES = {"failure": "Failure probability", "success": "Reliability"}
_RECOVERING_NAMES = {"failure": "Unavailability", "success": "Availability"}


def is_unavailability(model: Model, query: Query, target: str) -> bool:
    """A probability that is read as a rate gives a failure that lasts."""
    return not query.top_as_rate and recovery_of(model, query, target) is not None


def curve_names(recovers: bool) -> dict[str, str]:
    """What the probabilities of "failure" and "success" are called."""
    return _RECOVERING_NAMES if recovers else _LASTING_NAMES


def unavailability_help(reason: str) -> str:
    return (
        f"Unavailability is the chance of being failed at a time. As {reason}, "
        "the chance of a failure by then can be far higher."
    )


def axis_label(axis: TimeAxis) -> str:
    return f"{axis.name} ({axis.unit})" if axis.unit else axis.name


def time_text(axis: TimeAxis, time: float) -> str:
    return number_text(time, 6) + axis.suffix


def short_list(names: Iterable[str], most: int = 6) -> str:
    names = list(names)
    if len(names) <= most + 1:
        return ", ".join(names)
    return f"{', '.join(names[:most])} and {len(names) - most:,} more"


def evidence_items(model: Model) -> list[str]:
    return [
        f"{name} = {seen}" if isinstance(seen, str) else f"{name} ~ {' : '.join(map(number_text, seen))} (soft)"
        for name, seen in model.evidence.items()
    ]


def conditions(model: Model, query: Query) -> str:
    """All that changes what a number means, and is not the default."""
    found = []
    if model.evidence:
        found.append(f"given {short_list(evidence_items(model))}")
    if model.joint == "ellipsoid":
        found.append("intervals bound by an ellipsoid")
    if query.top_as_rate:
        found.append("probability read as a rate λ in exp(−λt)")
    if query.method in PUBLISHED_METHODS:
        found.append(f"published method: {query.method}")
    if query.method == "evidential" and query.constant_slice_probability:
        found.append("constant slice probability")
    return "; ".join(found)


def baseline_title(pinned: Model, now: Model) -> str:
    """Names the conditions in which a baseline differs from the model beside it."""
    found = ["baseline"]
    if pinned.evidence != now.evidence:
        found.append(f"given {short_list(evidence_items(pinned))}" if pinned.evidence else "without evidence")
    if pinned.joint != now.joint:
        found.append("with the ellipsoid" if pinned.joint == "ellipsoid" else "without the ellipsoid")
    return ", ".join(found)


def band_meaning(band: Band) -> str:
    """What the shading stands for."""
    if band.percentiles:
        boxed = any((level.upper > level.lower).any() for level in band.percentiles)
        return "5th to 95th percentile" + (" of the p-box" if boxed else "")
    if band.cuts:
        return "α-cuts, darker as α rises"
    if not has_width(band):
        return ""
    if band.quality == "simulated":
        return "confidence interval"
    return "outer range; the darker part is reached" if band.inner else "range"


def methods_text(parts: Iterable[Part]) -> str:
    return ", ".join(dict.fromkeys(part.method for part in parts))


def state_phrase(model: Model, target: str, states: tuple[str, ...]) -> str:
    """The event that a measure is about: "Top", or "Bogie = 4 or 5"."""
    node = model.event(target)
    failure = tuple(node.states[index] for index in node.failure_indices())
    if len(node.states) == 2 and (states or failure) == ("failed",):
        return target
    return f"{target} = {' or '.join(states or failure)}"


def moment(model: Model, query: Query) -> str:
    """The end of a title for the query's first time; nothing if time does not matter."""
    if not (query.top_as_rate or depends_on_time(model)):
        return ""
    return f" at {time_text(model.time, (query.times or (model.time.mission,))[0])}"


def sentence(text: str) -> str:
    """A message as a sentence. A leading name, such as “k” or “tri(…)”, keeps its case."""
    first = text.split(" ", 1)[0]
    if first == "a" or (first.isalpha() and first.isascii() and len(first) > 1):
        text = text[0].upper() + text[1:]
    return text if not text or text[-1] in ".?!…" else f"{text}."
