"""Whether a requirement is met, in words that claim no more than the band's quality allows."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from reliagui.analysis.banding import mapped
from reliagui.analysis.requirement import crossing
from reliagui.analysis.results import Band
from reliagui.engines.interface import Floats
from reliagui.engines.quality import Quality


class Verdict(NamedTuple):
    outcome: Literal["met", "undecided", "broken"]
    text: str


def verdict(x: Floats, band: Band, limit: float, place: Callable[[float], str]) -> Verdict:
    """`place` words a point of the x axis."""

    def rounded(at: float) -> str:
        # Crossings are interpolated between the curve's points, so more digits would be false precision.
        return place(float(f"{at:.3g}"))

    known = ~np.isnan(band.upper)
    if not known.any():
        return Verdict("undecided", "No value to compare.")
    is_sure = band.quality in (Quality.EXACT, Quality.OUTER)
    caveat = "" if is_sure else f" The band is {band.quality}, so this is no guarantee."
    if not (band.upper > limit).any():
        if not known.all():
            return Verdict("undecided", f"Met wherever the model has a value.{caveat}")
        return Verdict(
            "undecided" if caveat else "met",
            (f"Met at all {len(x)} points of the curve." if len(x) > 1 else "Met.") + caveat,
        )
    broken = bool((band.lower > limit).any())
    if len(x) == 1:
        text = "Not met." if broken else "Undecided: the limit lies inside the range."
    elif band.upper[known][0] > limit:
        text = _from_the_start(x, band, limit, rounded)
    else:
        text = _crossings(*crossing(x, band, limit), rounded)
    return Verdict("broken" if broken else "undecided", text + caveat)


def _from_the_start(x: Floats, band: Band, limit: float, place: Callable[[float], str]) -> str:
    """For a band that begins above the limit, and so does not cross it there. It may fall, as along a sweep."""
    known = ~np.isnan(band.upper)
    extent = "throughout" if known.all() else "wherever the model has a value"
    surely, possibly = band.lower[known] > limit, band.upper[known] > limit
    if surely.all():
        return f"Exceeded {extent}."
    _, nominal, latest = crossing(x, band, limit)
    last_possible, _, last_sure = crossing(x[::-1], mapped(band, True, lambda values: values[::-1]), limit)
    assert last_possible is not None
    if latest is None or last_sure is None:
        text = f"May be exceeded {extent if possibly.all() else 'from the start'}"
    elif surely[0]:
        ends_once = np.count_nonzero(np.diff(surely)) == 1
        text = "Exceeded from the start" + (f" up to {place(last_sure)}" if ends_once else ", but not throughout")
    else:
        text = f"May be exceeded from the start; surely crossed by {place(latest)}"
    if not surely[0] and nominal is not None and band.nominal[known][0] <= limit:
        text += f" (nominal crossing at {place(nominal)})"
    is_met_at_last = known[-1] and not possibly[-1] and known[x >= last_possible].all()
    return f"{text}; met beyond {place(last_possible)}." if is_met_at_last else f"{text}."


def _crossings(
    earliest: float | None, nominal: float | None, latest: float | None, place: Callable[[float], str]
) -> str:
    assert earliest is not None
    if latest is not None and place(earliest) == place(latest):
        return f"Crossed at {place(earliest)}."
    middle = "" if nominal is None else f" (nominal {place(nominal)})"
    if latest is None:
        return f"May be crossed from {place(earliest)}{middle}."
    return f"Crossed between {place(earliest)} and {place(latest)}{middle}."
