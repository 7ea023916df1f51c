"""What `cutsets.cut_sets` gives."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from reliagui.engines.quality import Quality
from reliagui.model.errors import Problem

Kind: TypeAlias = Literal["fault", "leak", "spread", "module"]
"""A component's fault; a bad outcome with healthy inputs; a fault's being passed on; a module not broken down."""


class Cause(NamedTuple):
    """One member of a cut set."""

    text: str
    """For users: “pump”, “wheel = worn”, “[A, B]” for a common cause."""
    nodes: tuple[str, ...]
    """The nodes of the user's model that it stands for."""
    kind: Kind = "fault"


@dataclass(frozen=True)
class CutSet:
    causes: tuple[Cause, ...]
    text: str
    """With the order of the faults, where it matters: “(A → B) · C”."""
    lower: float
    nominal: float
    upper: float
    """The probability that all its causes have happened, in that order, and the top holds."""
    quality: Quality
    chance_alone: float | None = None
    """Where tables or noisy gates leave it open: that the causes bring about the top while all else is healthy."""

    def has(self, kind: Kind) -> bool:
        return any(cause.kind == kind for cause in self.causes)

    @property
    def order(self) -> int | None:
        """The number of its faults; not known if it holds a module as a whole."""
        return None if self.has("module") else sum(cause.kind == "fault" for cause in self.causes)

    @property
    def nodes(self) -> tuple[str, ...]:
        """What to light on the canvas."""
        return tuple(dict.fromkeys(node for cause in self.causes for node in cause.nodes))

    @property
    def is_single_point(self) -> bool:
        return self.order == 1 and not self.has("leak")


class Order(NamedTuple):
    """All cut sets of one size, whatever the limits. Those with a module as a whole are not among them."""

    order: int
    sets: int
    probability: float
    """The sum of their nominal probabilities."""
    listed: int


@dataclass(frozen=True)
class CutSets:
    target: str
    states: tuple[str, ...]
    time: float
    sets: tuple[CutSet, ...]
    """Those within the limits, most probable first."""
    orders: tuple[Order, ...]
    """From order 1, or 0 if that occurs, up to the highest."""
    single_points: tuple[Cause, ...]
    """Every fault that can bring about the top alone, whatever the limits."""
    left_out: int
    left_out_probability: float
    """The sum of the nominal probabilities of the sets that are not listed. They add no more than that to the top."""
    top_probability: float
    """Nominal."""
    quality: Quality
    """The weakest of the probabilities."""
    meaning: str
    """What the list means for this model, in a few sentences."""
    notices: tuple[Problem, ...] = ()
    has_sequences: bool = False
    sums_are_bounds: bool = False
    """There were too many sets to work out each, so the sums are upper bounds."""
    gaps: tuple[str, ...] = ()
    """A sentence for each way in which the sets or their counts are incomplete."""

    @property
    def total(self) -> int:
        return sum(order.sets for order in self.orders)
