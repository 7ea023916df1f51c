"""Laws of two-state components: the probability of being failed, over time."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, ClassVar, Literal, Self, TypeAlias

import numpy as np
from scipy import special

from reliagui.model.experts import Opinion, fuse
from reliagui.model.functions import share_in_state, weibull_hazard
from reliagui.model.periodic_test import time_since_test
from reliagui.model.quantity import Domain, Quantity, Slot, format_number
from reliagui.model.record import Field, Record

_RATE = Field("rate", "Failure rate", Domain.NON_NEGATIVE, "Failures per unit of time.")


class BaseLaw(Record, frozen=True, tag_field="type"):
    TITLE: ClassVar[str]
    HELP: ClassVar[str]
    TIMED: ClassVar[bool] = True
    LIFETIME: ClassVar[bool] = False
    """Once failed it stays failed, so dynamic gates can use it."""
    MONOTONE: ClassVar[bool] = True
    """Monotone in each slot while the others are fixed, so its extremes lie at corners."""

    def plain(self) -> "BaseLaw":
        """The law that solvers use: itself, unless it is a way to derive another."""
        return self

    def probabilities(self, values: Sequence[Any], time: Any, state_count: int = 2) -> list[Any]:
        """The probability of each state, from one value for each of `slots()`. Values broadcast."""
        raise NotImplementedError


def _from_hazard(hazard: Any) -> list[Any]:
    return [np.exp(-hazard), -np.expm1(-hazard)]


class Fixed(BaseLaw, frozen=True, tag="fixed"):
    probability: Quantity

    TITLE = "Fixed probability"
    HELP = "The same probability at all times, such as a failure on demand."
    TIMED = False
    LIFETIME = True
    FIELDS = (Field("probability", "Probability", Domain.PROBABILITY, "The chance of being failed."),)

    def probabilities(self, values: Sequence[Any], time: Any, state_count: int = 2) -> list[Any]:
        return [1.0 - values[0], values[0]]


class Formula(BaseLaw, frozen=True, tag="formula"):
    probability: Quantity

    TITLE = "Formula of time"
    HELP = "A probability written with the time t. The corners of a fuzzy number may use t too."
    FIELDS = (Field("probability", "Probability", Domain.PROBABILITY, "Such as 1e-4 + 2e-6*t.", timed=True),)

    def probabilities(self, values: Sequence[Any], time: Any, state_count: int = 2) -> list[Any]:
        return [1.0 - values[0], values[0]]


class Exponential(BaseLaw, frozen=True, tag="exponential"):
    rate: Quantity

    TITLE = "Exponential"
    HELP = "A constant failure rate, with no ageing and no repair: F = 1 − exp(−λt)."
    LIFETIME = True
    FIELDS = (_RATE,)

    def probabilities(self, values: Sequence[Any], time: Any, state_count: int = 2) -> list[Any]:
        return _from_hazard(values[0] * time)


class Weibull(BaseLaw, frozen=True, tag="weibull"):
    scale: Quantity
    shape: Quantity
    offset: Quantity = 0.0

    TITLE = "Weibull"
    HELP = "Wear-out (shape above 1) or early failures (below 1): F = 1 − exp(−((t − offset)/scale)^shape)."
    LIFETIME = True
    FIELDS = (
        Field("scale", "Scale", Domain.POSITIVE, "The time after the offset by which 63.2 % have failed."),
        Field("shape", "Shape", Domain.POSITIVE, "Above 1 the failure rate rises with age."),
        Field("offset", "Offset", Domain.REAL, "No failure happens before this time."),
    )

    def probabilities(self, values: Sequence[Any], time: Any, state_count: int = 2) -> list[Any]:
        return _from_hazard(weibull_hazard(values[0], values[1], values[2], time))


@lru_cache(maxsize=1024)
def _shape_with_variation(variation: float) -> float:
    """By bisection, as importing scipy's root finders would add half a second to the launch."""
    least, most = 0.5, 1e9
    for _ in range(64):
        shape = math.sqrt(least * most)
        is_too_small = math.lgamma(1 + 2 / shape) - 2 * math.lgamma(1 + 1 / shape) > math.log1p(variation**2)
        least, most = (shape, most) if is_too_small else (least, shape)
    return shape


class WeibullLife(BaseLaw, frozen=True, tag="weibull-life"):
    life95: float
    life50: float

    TITLE = "Weibull from an interval life"
    HELP = "The lives that 95 % and 50 % of units reach give a Weibull shape and an interval for its scale."
    LIFETIME = True

    def plain(self) -> Weibull:
        shape = _shape_with_variation((self.life50 - self.life95) / (self.life50 + self.life95))
        lives = ((self.life95, 0.95), (self.life50, 0.5))
        lower, upper = sorted(life / (-math.log(share)) ** (1 / shape) for life, share in lives)
        return Weibull(f"[{format_number(lower)}, {format_number(upper)}]", shape)


class Lognormal(BaseLaw, frozen=True, tag="lognormal"):
    mu: Quantity
    sigma: Quantity

    TITLE = "Lognormal"
    HELP = "The logarithm of the life is normal, as in fatigue: F = Φ((ln t − μ)/σ)."
    LIFETIME = True
    FIELDS = (
        Field("mu", "μ (log mean)", Domain.REAL, "The mean of ln(life); log(5000) is a median life of 5000."),
        Field("sigma", "σ (log spread)", Domain.POSITIVE, "The standard deviation of ln(life)."),
    )

    def probabilities(self, values: Sequence[Any], time: Any, state_count: int = 2) -> list[Any]:
        score = (np.log(np.maximum(time, 1e-300)) - values[0]) / values[1]
        started = np.greater(time, 0) * 1.0
        return [special.ndtr(-score) * started + (1.0 - started), special.ndtr(score) * started]


class Erlang(BaseLaw, frozen=True, tag="erlang"):
    rate: Quantity
    phases: Quantity

    TITLE = "Erlang"
    HELP = "Fails after several phases in a row, each with the same constant rate."
    LIFETIME = True
    FIELDS = (
        Field("rate", "Rate of a phase", Domain.NON_NEGATIVE, "Phases completed per unit of time."),
        Field("phases", "Phases", Domain.COUNT, "How many phases lead to failure."),
    )

    def probabilities(self, values: Sequence[Any], time: Any, state_count: int = 2) -> list[Any]:
        return [special.gammaincc(values[1], values[0] * time), special.gammainc(values[1], values[0] * time)]


class Repairable(BaseLaw, frozen=True, tag="repairable"):
    rate: Quantity
    repair_rate: Quantity
    initial: Quantity = 0.0

    TITLE = "Repairable"
    HELP = "Fails and is repaired at constant rates. The result is its unavailability."
    FIELDS = (
        _RATE,
        Field("repair_rate", "Repair rate", Domain.NON_NEGATIVE, "One over the mean time to repair."),
        Field("initial", "Failed at start", Domain.PROBABILITY, "The chance of being failed at time 0."),
    )

    def probabilities(self, values: Sequence[Any], time: Any, state_count: int = 2) -> list[Any]:
        rate, repair, initial = values
        return [share_in_state(repair, rate, 1.0 - initial, time), share_in_state(rate, repair, initial, time)]


class Tested(BaseLaw, frozen=True, tag="tested"):
    rate: Quantity
    interval: Quantity
    first_test: Quantity = 0.0

    TITLE = "Periodically tested"
    HELP = "Failures stay hidden until the next test, which repairs them at once. The result is unavailability."
    MONOTONE = False
    FIELDS = (
        _RATE,
        Field("interval", "Test interval", Domain.POSITIVE, "The time between two tests."),
        Field("first_test", "First test", Domain.NON_NEGATIVE, "The time of the first test."),
    )

    def probabilities(self, values: Sequence[Any], time: Any, state_count: int = 2) -> list[Any]:
        return _from_hazard(values[0] * time_since_test(values[1], values[2], time))


class Points(BaseLaw, frozen=True, tag="points"):
    points: tuple[tuple[float, Quantity], ...]

    TITLE = "Table of points"
    HELP = "Probabilities of being failed at rising times, joined by straight lines and level beyond the ends."

    def slots(self) -> list[Slot]:
        return [Slot(f"Probability at {time:g}", value, Domain.PROBABILITY) for time, value in self.points]

    def with_quantities(self, quantities: Iterator[Quantity]) -> Self:
        return self.replace(points=tuple((time, next(quantities)) for time, _ in self.points))

    def probabilities(self, values: Sequence[Any], time: Any, state_count: int = 2) -> list[Any]:
        times = np.array([time for time, _ in self.points])
        weights = [np.interp(time, times, times == point) for point in times]
        pairs = list(zip(weights, values, strict=True))
        return [
            sum(weight * (1.0 - value) for weight, value in pairs),
            sum(weight * value for weight, value in pairs),
        ]


class Experts(BaseLaw, frozen=True, tag="experts"):
    opinions: tuple[Opinion, ...]
    fusion: Literal["dempster", "mean", "envelope"] = "dempster"

    TITLE = "Expert opinions"
    HELP = "Experts' masses on failed, working and “don't know”, fused into [belief, plausibility]."
    TIMED = False
    LIFETIME = True

    def plain(self) -> Fixed:
        belief, plausibility = fuse(self.opinions, self.fusion)
        return Fixed(f"[{format_number(belief)}, {format_number(plausibility)}]")


BinaryLaw: TypeAlias = (
    Fixed | Exponential | Weibull | WeibullLife | Lognormal | Erlang | Repairable | Tested | Points | Formula
    | Experts
)  # fmt: skip
