"""The values that an uncompiled kernel works with, which behave as numba's do.

Each number is one of numpy's 64-bit scalars. Python's own would never wrap around, and refuse to divide by zero.
numpy's narrower ones would overflow in their own width, where numba widens them as it reads them.
"""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray


class IntegerType:
    """Stands for `np.int32` and its like. Calling it keeps the low bits of an integer, or the whole part of a float."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = np.dtype(dtype)
        self._half = 1 << 8 * self.dtype.itemsize - 1

    def __call__(self, value: Any) -> np.int64:
        whole = int(value)
        if -self._half <= whole < self._half:
            return value if type(value) is np.int64 else np.int64(whole)
        if isinstance(value, float):
            raise OverflowError("compiled, the result depends on the processor")
        return np.int64((whole + self._half) % (2 * self._half) - self._half)


class _Widened(np.ndarray[Any, Any]):
    """Holds narrow integers in 64 bits, so that only storing one takes extra work. It takes one number at a time."""

    narrow: IntegerType

    def __setitem__(self, index: Any, value: Any) -> None:
        np.ndarray.__setitem__(self, index, self.narrow(value))


@functools.cache
def _widened_class(dtype: np.dtype[Any]) -> type[_Widened]:
    return type(f"Widened{dtype.name}", (_Widened,), {"narrow": IntegerType(dtype)})


def working_copy(array: NDArray[Any]) -> NDArray[Any]:
    if array.dtype in (np.int64, np.float64, np.bool_):
        return np.array(array)
    if array.dtype.kind != "i":
        raise TypeError(f"numpy and numba calculate differently with {array.dtype}")
    return np.array(array, np.int64).view(_widened_class(array.dtype))


def true_array(array: NDArray[Any]) -> NDArray[Any]:
    """What a working copy stands for."""
    return np.array(array, array.narrow.dtype) if isinstance(array, _Widened) else array


def working_number(value: Any) -> Any:
    if value is None or isinstance(value, bool | np.bool_ | str):
        return value
    if isinstance(value, int | np.signedinteger):
        return np.int64(value)
    if isinstance(value, float):
        return np.float64(value)
    raise TypeError(f"numpy and numba calculate differently with {type(value).__name__}")


def map_leaves(value: Any, change: Callable[[Any], Any]) -> Any:
    """Changes all that is not a tuple, at any depth."""
    if not isinstance(value, tuple):
        return change(value)
    items = [map_leaves(item, change) for item in value]
    return value._make(items) if hasattr(value, "_make") else tuple(items)


def arrays_in(value: Any) -> list[NDArray[Any]]:
    if isinstance(value, tuple):
        return [array for item in value for array in arrays_in(item)]
    return [value] if isinstance(value, np.ndarray) else []
