"""A histogram as the Open-PSA standard defines it: each bin has a value, which is drawn in proportion to its width."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from reliagui.model.errors import ModelError
from reliagui.model.quantity import format_number

_SLIVER = 1e-10


def bin_widths(bounds: Sequence[float]) -> list[float]:
    widths = [upper - lower for lower, upper in pairwise(bounds)]
    if not widths or min(widths) <= 0:
        raise ModelError("a histogram needs bins, and their bounds must rise")
    return widths


def drawn_values(values: Sequence[float], widths: Sequence[float]) -> str:
    """Quantities have no discrete distribution, so each value gets a sliver of a bin, with empty bins between."""
    weights: dict[float, float] = defaultdict(float)
    for value, width in zip(values, widths, strict=True):
        weights[_rounded(value, 9)] += width  # Slivers must not overlap.
    if len(weights) == 1:
        return format_number(values[0])
    numbers: list[float] = []
    for value, weight in sorted(weights.items()):
        # Towards 0, so that a probability of 1 stays a probability.
        start, end = sorted((value, _rounded(value * (1 - _SLIVER), 12) or 1e-300))
        numbers += [start, 0.0, end, weight] if numbers else [start, end, weight]
    return f"histogram({', '.join(map(format_number, numbers))})"


def mean_value(values: Sequence[str], widths: Sequence[float]) -> str:
    total = sum(widths)
    terms = (f"{format_number(width / total)} * ({value})" for value, width in zip(values, widths, strict=True))
    return f"({' + '.join(terms)})"


def _rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")
