"""All that decides how a diagram looks, apart from where its boxes are."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from PySide6.QtGui import QColor

from reliagui.analysis.results import MEASURES, Band, Importance, NodeResult, Result
from reliagui.gui.canvas.diagram import Box
from reliagui.gui.canvas.overlay import Mark, Overlay
from reliagui.gui.theme import Theme, blend, format_range
from reliagui.model.model import Model
from reliagui.model.recovery import recoveries
from reliagui.report.wording import curve_names

ColourBy: TypeAlias = Literal["kind", "probability", "importance"]
HEAT_STEPS = 12
_MAX_DECADES = 12


class Heat(NamedTuple):
    """Nodes on a logarithmic scale of `HEAT_STEPS` steps."""

    title: str
    steps: dict[str, int]
    least: float
    most: float


@dataclass
class Look:
    colours: Theme
    model: Model
    users: Mapping[str, list[str]]
    values: Result | None = None
    stale: bool = False
    heat: Heat | None = None
    overlay: Overlay | None = None
    selection: frozenset[str] = frozenset()
    link: tuple[str, str] | None = None
    """The selected link, as (user, source)."""
    current: tuple[str, str] | None = None
    """The link to the appearance of a repeated node that was picked."""
    note: int | None = None
    lit: frozenset[str] = frozenset()
    lit_below: frozenset[str] = frozenset()
    severities: Mapping[str, str] = field(default_factory=dict)
    severities_below: Mapping[str, str] = field(default_factory=dict)
    captions: Mapping[str, str] = field(default_factory=dict)
    """Under a transfer symbol: the page that it leads to."""
    headings: Mapping[str, str] = field(default_factory=dict)
    """Beside a root: which of its inputs are on this page."""

    def result(self, name: str) -> NodeResult | None:
        return self.values.nodes.get(name) if self.values and not self.overlay else None

    def mark(self, name: str) -> Mark | None:
        return self.overlay.mark(name) if self.overlay else None

    def is_lit(self, box: Box) -> bool:
        return box.name in (self.lit_below if box.fold else self.lit)

    def severity(self, box: Box) -> str | None:
        return (self.severities_below if box.fold else self.severities).get(box.name)

    def tint(self, name: str) -> QColor | None:
        """The fill of a node's box, if it has a meaning."""
        if self.overlay:
            mark = self.overlay.mark(name)
            return blend(self.colours.surface, mark.tint, 0.38) if mark and mark.tint else None
        if self.heat and name in self.heat.steps:
            colour = heat_colour(self.colours, self.heat.steps[name])
            return blend(colour, self.colours.border, 0.7) if self.stale else colour
        return None

    def value_colour(self) -> QColor:
        return blend(self.colours.surface, self.colours.muted, 0.6) if self.stale else self.colours.text

    def quality_colour(self, band: Band) -> QColor:
        return self.value_colour() if self.stale else self.colours.quality[band.quality]


def band_text(band: Band) -> str:
    return format_range(float(band.lower[0]), float(band.upper[0]))


def heat_colour(colours: Theme, step: int) -> QColor:
    """Up to vermilion. Its lightness changes steadily too, so it needs no colour vision."""
    share = step / (HEAT_STEPS - 1)
    low = QColor("#7a4fd0" if colours.dark else "#f0e442")
    return blend(colours.surface, blend(low, QColor("#d55e00"), share), 0.16 + 0.54 * share)


def heat_of(model: Model, colour_by: ColourBy, values: Result | None, importance: Importance | None) -> Heat | None:
    """By the upper end of each range, which is the cautious one."""
    if colour_by == "probability" and values:
        title = curve_names(bool(recoveries(model, float(values.times[0]))))["failure"]
        bands = {name: result.failure for name, result in values.nodes.items()}
    elif colour_by == "importance" and importance:
        title, bands = f"{MEASURES[importance.measure].title} for {importance.target}", importance.components
    else:
        return None
    numbers = {name: abs(float(band.upper[0])) for name, band in bands.items()}
    scale = [number for number in numbers.values() if 0 < number < math.inf]
    if not scale:
        return None
    most = max(scale)
    least = max(min(scale), most / 10**_MAX_DECADES)
    span = math.log(most / least) or 1.0
    steps = {
        name: round((HEAT_STEPS - 1) * (1 - math.log(most / min(max(number, least), most)) / span))
        for name, number in numbers.items()
        if number > 0
    }
    return Heat(title, steps, least, most)
