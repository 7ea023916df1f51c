"""A polynomial with some rows held in one state each."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from reliagui.engines.diagram.polynomial import DiagramPolynomial
from reliagui.engines.interface import Floats, Inputs


class Pinned:
    """Each of `rows` is in its one of `cells`. The inputs may have more cells than the `size` that it knows."""

    def __init__(self, polynomial: DiagramPolynomial, size: int, rows: Sequence[range], cells: Sequence[int]) -> None:
        self._polynomial, self._size = polynomial, size
        self._held, self._ones = [cell for row in rows for cell in row], list(cells)

    def value(self, inputs: Inputs) -> Floats:
        return self._polynomial.value(self._own(inputs))

    def gradient(self, inputs: Inputs) -> tuple[Floats, Floats]:
        value, gradient = self._polynomial.gradient(self._own(inputs))
        return value, self._by_cell(gradient, inputs)

    def slopes(self, inputs: Inputs) -> Floats:
        return self._by_cell(self._polynomial.slopes(self._own(inputs)), inputs)

    def conditionals(self, inputs: Inputs) -> Floats:
        found = self._by_cell(self._polynomial.conditionals(self._own(inputs)), inputs)
        found[~self._free(inputs)] = self.value(inputs)
        return found

    def enclose(self, lower: Inputs, upper: Inputs) -> tuple[tuple[Floats, Floats], tuple[Floats, Floats]]:
        value, (least, most) = self._polynomial.enclose(self._own(lower), self._own(upper))
        return value, (self._by_cell(least, lower), self._by_cell(most, lower))

    def _free(self, inputs: Inputs) -> NDArray[np.bool_]:
        return (inputs.varying < self._size) & ~np.isin(inputs.varying, self._held)

    def _own(self, inputs: Inputs) -> Inputs:
        fixed, free = inputs.fixed[: self._size].copy(), self._free(inputs)
        fixed[self._held] = 0.0
        fixed[self._ones] = 1.0
        return Inputs(fixed, inputs.varying[free], inputs.values[free], {})

    def _by_cell(self, own: Floats, inputs: Inputs) -> Floats:
        found = np.zeros(inputs.values.shape)
        found[self._free(inputs)] = own
        return found
