"""Checks bands before they are shown. A band that fails is a fault in the program, never in the model."""

import logging
import os
from collections.abc import Hashable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliagui.bounds.search import Extent
from reliagui.engines.interface import Floats, Indices
from reliagui.model.errors import Problem

_RELATIVE = 1e-5
"""Numerical integration alone may be a tenth of this out, in the band and in the point that it is compared with."""
_SUMS = 2e-6
"""How far from 1 the probabilities of a state and its complement may add up."""

FAULT_WARNING = Problem(
    "warning",
    "the true range may be wider: a bound failed ReliaGUI's own check, so only values that are reached are shown. "
    "This is a fault in the program and not in your model. Please report it, with the model",
)


class BandFault(AssertionError):
    """Raised in place of the warning if RELIAGUI_STRICT is set, as it is in the tests."""


class Traits(NamedTuple):
    """What an evaluation can tell the audit about its results."""

    complements: Mapping[Hashable, Hashable] = MappingProxyType({})
    """For a key, that of the result which must be 1 minus it."""
    subtracts: bool = False
    """Its results are differences, so their rounding does not shrink with them."""


class Audit:
    """`bounded` are the keys whose extents claim to hold every value. Differences up to `noise` do not count."""

    def __init__(self, extents: Mapping[Hashable, Extent], bounded: Sequence[Hashable], noise: float) -> None:
        self._keys, self._noise = list(extents), noise
        self._place = {key: at for at, key in enumerate(extents)}
        self._all = Extent(*np.array(list(extents.values())).transpose(1, 0, 2))
        self._bounded = self._places(bounded)

    def fault(self, complements: Mapping[Hashable, Hashable]) -> str | None:
        """The first way in which the extents contradict themselves or each other."""
        every, own, bounded = np.arange(len(self._keys)), self._all, self._bounded
        paired = bounded[[self._keys[at] in complements for at in bounded]]
        others = self._places([complements[self._keys[at]] for at in paired])
        return (
            self._outside(every, own.lower, "its other edge")
            or self._outside(bounded, own.nominal[bounded], "the nominal value")
            or self._outside(bounded, own.inner_lower[bounded], "a value that is reached")
            or self._outside(bounded, own.inner_upper[bounded], "a value that is reached")
            or self._outside(paired, 1 - own.inner_lower[others], "what the opposite state leaves", slack=_SUMS)
            or self._outside(paired, 1 - own.inner_upper[others], "what the opposite state leaves", slack=_SUMS)
        )

    def missed(self, values: Mapping[Hashable, Floats], columns: Indices) -> str | None:
        """The first of the values of precise models, one for each of `columns`, that a bound leaves out."""
        stacked = np.array([values[self._keys[at]] for at in self._bounded])
        return self._outside(self._bounded, stacked, "the value of an allowed model", columns)

    def _places(self, keys: Sequence[Hashable]) -> Indices:
        return np.array([self._place[key] for key in keys], np.int64)

    def _outside(
        self, places: Indices, values: Floats, what: str, columns: Indices | slice = slice(None), slack: float = 0.0
    ) -> str | None:
        nominal, lower, upper = (array[places][:, columns] for array in self._all[:3])
        slack = max(slack, self._noise)
        is_inside = _at_most(values, upper, slack) & _at_most(-values, -lower, slack)
        is_out = ~(is_inside | np.isnan(values) | np.isnan(nominal))
        if not is_out.any():
            return None
        at = np.unravel_index(is_out.argmax(), is_out.shape)
        band = f"[{lower[at]:.9g}, {upper[at]:.9g}]"
        return f"the band {band} of {self._keys[places[at[0]]]} leaves out {what}, {values[at]:.9g}"


def _at_most(values: Floats, bounds: Floats, slack: float) -> NDArray[np.bool_]:
    return values <= bounds + _RELATIVE * np.abs(np.where(np.isinf(bounds), 0.0, bounds)) + slack


def report(fault: str) -> None:
    if os.environ.get("RELIAGUI_STRICT"):
        raise BandFault(fault)
    logging.getLogger(__name__).error("A band failed its check: %s", fault)
