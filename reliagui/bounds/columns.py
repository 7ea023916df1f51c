"""A batch of separate range problems: each column has its own time, α-level, sample and pins."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from reliagui.bounds.spans import Span, point
from reliagui.engines.interface import Floats, Indices
from reliagui.model.unknowns import Unknown, UnknownId

FREE, NOMINAL, LOWER, UPPER = np.nan, -1.0, 0.0, 1.0


@dataclass(frozen=True, eq=False)
class Columns:
    time: Floats
    alpha: Floats
    given: Mapping[str, Floats] = field(default_factory=dict)
    """Values of a swept parameter."""
    strata: Mapping[UnknownId, Floats] = field(default_factory=dict)
    """The quantile of a distribution in each sample; without any it stands at its mean."""
    sample: Indices | None = None
    """Which sample each column is; None for the first, second and so on."""
    pins: Mapping[UnknownId, Floats] = field(default_factory=dict)
    """Where an uncertain number is held: FREE, NOMINAL, or a position from LOWER to UPPER."""
    shrunk: Mapping[UnknownId, Floats] = field(default_factory=dict)
    """[column, end]: the part of a range that is allowed, on a scale from -1 to 1."""
    family: Indices | None = None
    """Columns of one family have the same nominal values, and each allows no more than those before it."""

    def __len__(self) -> int:
        return len(self.time)

    def take(self, index: Any) -> "Columns":
        def taken(arrays: Mapping[Any, Any]) -> dict[Any, Any]:
            return {key: array[index] for key, array in arrays.items()}

        return replace(
            self,
            time=self.time[index],
            alpha=self.alpha[index],
            given=taken(self.given),
            sample=None if self.sample is None else self.sample[index],
            pins=taken(self.pins),
            shrunk=taken(self.shrunk),
            family=None if self.family is None else self.family[index],
        )

    def range_of(self, unknown: Unknown) -> Span:
        pin = self.pins.get(unknown.id)
        if unknown.is_distribution:
            value = self._sampled(unknown)
            return point(value if pin is None else np.where(np.isnan(pin), value, unknown.nominal()))
        lower, upper = unknown.cut(self.alpha)
        if unknown.id in self.shrunk:
            lower, upper = (lower + (upper - lower) * (1 + end) / 2 for end in self.shrunk[unknown.id].T)
        if pin is None:
            return lower, upper
        held = np.where(pin == NOMINAL, unknown.nominal(), _between(lower, upper, pin))
        return np.where(np.isnan(pin), lower, held), np.where(np.isnan(pin), upper, held)

    def centre_of(self, unknown: Unknown) -> Any:
        """The allowed value that is nearest to the nominal one."""
        if not (self.pins or self.strata or self.shrunk):
            return unknown.nominal()
        lower, upper = self.range_of(unknown)
        return np.minimum(np.maximum(unknown.nominal(), lower), upper)

    def _sampled(self, unknown: Unknown) -> Any:
        levels = self.strata.get(unknown.id)
        if levels is None:
            return unknown.nominal()
        if self.sample is None:
            return unknown.quantile(levels)
        if any(map(np.ndim, unknown.arguments)):
            return unknown.quantile(levels[self.sample])
        return unknown.quantile(levels)[self.sample]


def _between(lower: Any, upper: Any, position: Any) -> Any:
    """Evenly in the logarithm where it can be, as results are smoother in that."""
    with np.errstate(all="ignore"):
        value = np.where(lower > 0, lower * (upper / lower) ** position, lower + (upper - lower) * position)
    return np.where(position == UPPER, upper, value)
