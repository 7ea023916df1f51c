"""Eight numbers at a time, for kernels: a row of a C-contiguous float array [row, LANES].

Rows are added, subtracted and multiplied with `+`, `-` and `*`. Compiled, each is a SIMD
value (`simd.py`); numba's own vectoriser spends more on checks than on work in so short a loop.
"""

import functools
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reliagui.engines.kernels.fingerprint import digest, module_digest
from reliagui.engines.kernels.source import Linked
from reliagui.engines.kernels.uncompiled import MAX_BYTES, GaveUp

LANES = 8


def aligned_zeros(*shape: int) -> NDArray[np.float64]:
    """[*shape, LANES], with each row in one cache line."""
    size = LANES * int(np.prod(shape))
    memory = np.zeros(size + LANES)
    start = -memory.ctypes.data // 8 % LANES
    return memory[start : start + size].reshape(*shape, LANES)


def as_one_block(function: Callable[..., None], *arguments: Any) -> None:
    """The `shortcut` of a kernel that treats each lane of [block, row, lane] alike, with [row, lane] as scratch.

    numpy takes hardly longer over a thousand lanes than over eight. The caller must not read the scratch afterwards.
    """
    shapes = [list(one.shape) if isinstance(one, np.ndarray) and one.dtype == np.float64 else [] for one in arguments]
    width = LANES * max(shape[0] for shape in shapes if len(shape) == 3)
    if 8 * width * sum(shape[0] for shape in shapes if len(shape) == 2) > MAX_BYTES:
        raise GaveUp
    wide = list(arguments)
    blocked = [at for at, shape in enumerate(shapes) if len(shape) == 3 and shape[0]]
    for at, shape in enumerate(shapes):
        if at in blocked:
            wide[at] = arguments[at].transpose(1, 0, 2).reshape(1, shape[1], width)
        elif len(shape) == 2:
            wide[at] = np.zeros((shape[0], width))
    function(*wide)
    for at in blocked:
        arguments[at][...] = wide[at].reshape(shapes[at][1], -1, LANES).transpose(1, 0, 2)


def _accumulate(array: Any, row: Any, value: Any) -> None:
    array[row] += value


def _if_less(left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    return np.where(left < right, then, otherwise)


class _Operation(Linked):
    """Its compiled form is the intrinsic of the same name."""

    def __init__(self, name: str, plain: Callable[..., Any]) -> None:
        self._name, self._plain = name, plain

    def form(self, compiled: bool) -> Any:
        if not compiled:
            return self._plain
        from reliagui.engines.kernels import simd

        return getattr(simd, self._name)

    def fingerprint(self) -> str:
        return digest(self._name, LANES, module_digest(f"{__package__}.simd"))


load: Any = _Operation("load", functools.partial(np.ndarray.take, axis=0))
"""(array, row): a copy, which keeps its value when the row changes."""
store: Any = _Operation("store", operator.setitem)
"""(array, row, value)"""
accumulate: Any = _Operation("accumulate", _accumulate)
splat: Any = _Operation("splat", np.float64)
"""One number in every lane."""
if_less: Any = _Operation("if_less", _if_less)
lesser: Any = _Operation("lesser", lambda left, right: np.where(left < right, left, right))
"""If either is NaN, the second: as in the processor's instruction, and unlike `np.minimum`."""
greater: Any = _Operation("greater", lambda left, right: np.where(right < left, left, right))
