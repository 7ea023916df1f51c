"""What a solve gives. Every array runs along `x`, and is NaN where a notice says the model has no value."""

from dataclasses import dataclass, field
from typing import NamedTuple

from reliagui.engines.interface import Floats
from reliagui.engines.quality import Quality
from reliagui.model.errors import Problem


class Level(NamedTuple):
    """The range at a membership level α, or at a percentile (as a share, such as 0.95)."""

    level: float
    lower: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class Band:
    """`lower` and `upper` are the range, a fuzzy result's support, or the 5th and 95th percentile."""

    lower: Floats
    nominal: Floats
    """At the nominal values: an interval's centre, a fuzzy number's peak, a distribution's mean."""
    upper: Floats
    quality: Quality
    inner: tuple[Floats, Floats] | None = None
    """While an `outer` band is still open: the range that is known to be reached."""
    cuts: tuple[Level, ...] = ()
    """For a fuzzy result, by rising α."""
    percentiles: tuple[Level, ...] = ()
    """For distributions, rising. With intervals too, lower and upper differ: a p-box."""


@dataclass(frozen=True, eq=False)
class NodeResult:
    states: dict[str, Band]
    failure: Band
    """Of being in one of the node's failure states."""
    success: Band
    """Of being in any other state, worked out on its own so that it is accurate near 0 too."""


class Part(NamedTuple):
    """Which method solved which part of the model."""

    method: str
    nodes: tuple[str, ...]
    """The tops of that part."""
    detail: str
    quality: Quality


@dataclass(frozen=True, eq=False)
class Result:
    x: Floats
    """The times, or the values of the swept parameter."""
    times: Floats
    nodes: dict[str, NodeResult]
    parts: tuple[Part, ...] = ()
    notices: tuple[Problem, ...] = ()
    unsolved: dict[str, str] = field(default_factory=dict)
    """For a partial query: why each other target has no result."""
    can_tighten: bool = False
    """A larger budget may narrow an `outer` band."""


class Measure(NamedTuple):
    title: str
    help: str


MEASURES = {
    "birnbaum": Measure("Birnbaum", "P(top | failed) − P(top | working): how much the top turns on this event."),
    "improvement": Measure(
        "Improvement potential",
        "P(top) − P(top if this event could not fail): the gain from making it perfect. It means the same for every "
        "event, spares and common causes too.",
    ),
    "criticality": Measure("Criticality", "Birnbaum × P(failed) / P(top): the share of the top that it causes."),
    "fussell-vesely": Measure(
        "Fussell-Vesely", "The chance, given the top, that a minimal cut set with this event has failed."
    ),
    "diagnostic": Measure("Diagnostic", "P(failed | top): the posterior of this event once the top is seen."),
    "achievement": Measure("Achievement worth", "P(top | failed) / P(top): the factor by which a failure raises it."),
    "reduction": Measure("Reduction worth", "P(top) / P(top | working): the factor by which perfection lowers it."),
    "state": Measure(
        "Grey state importance", "P(top) − P(top | healthy), never below 0: what its present condition adds."
    ),
    "fuzzy": Measure(
        "Fuzzy importance", "The centroid of P(top | faulty state) less that of P(top | healthy), averaged."
    ),
}


@dataclass(frozen=True, eq=False)
class Importance:
    """One measure of each component under a target, whose `states` count as "the top"."""

    target: str
    states: tuple[str, ...]
    measure: str
    x: Floats
    components: dict[str, Band]
    """A band may be infinite (reduction worth), or NaN where the measure is 0/0."""
    parts: tuple[Part, ...] = ()
    notices: tuple[Problem, ...] = ()
    can_tighten: bool = False


class Contribution(NamedTuple):
    """One uncertain input's part in a band's width."""

    owner: str
    """A node, or a shared parameter if `is_parameter`."""
    is_parameter: bool
    label: str
    text: str
    share: float
    """The share of the width that goes when this input alone is fixed at its nominal value."""
    at_lower: float
    at_upper: float
    """The values of the whole field, formula and all, at the two edges of the band."""


@dataclass(frozen=True)
class WidthExplanation:
    lower: float
    upper: float
    quality: Quality
    contributions: tuple[Contribution, ...]
    """Largest first."""
    notices: tuple[Problem, ...] = ()


@dataclass(frozen=True)
class MeanLife:
    """Mean time to failure; infinite if the node may never fail."""

    lower: float
    nominal: float
    upper: float
    quality: Quality
    notices: tuple[Problem, ...] = ()
