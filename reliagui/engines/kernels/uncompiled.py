"""Runs a kernel as plain Python, in such a way that it can be dropped at any line and leave no trace."""

import itertools
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from reliagui.engines.kernels.values import arrays_in, map_leaves, true_array, working_copy, working_number

MAX_BYTES = 64_000_000
_LINES_BETWEEN_CHECKS = 2000


class GaveUp(Exception):
    """The arguments are as they were."""


def run_uncompiled(
    function: Callable[..., Any], arguments: tuple[Any, ...], flag: Any, give_up: Callable[[], bool]
) -> Any:
    """Gives, and does to the arguments, exactly what the compiled kernel would; or else raises GaveUp."""
    arrays = {id(array): array for array in arrays_in(arguments) if array is not flag}
    if give_up() or sum(array.nbytes for array in arrays.values()) > MAX_BYTES:
        raise GaveUp
    try:
        copies = _working_copies(arrays)
        on_copies = map_leaves(
            arguments, lambda one: copies.get(id(one), one) if isinstance(one, np.ndarray) else working_number(one)
        )
        result = _run_watched(function, on_copies, lambda: give_up() or (flag is not None and bool(flag[0])))
        originals = {id(copies[key]): array for key, array in arrays.items()}
        result = map_leaves(result, lambda one: originals[id(one)] if id(one) in originals else _returned(one, copies))
    except Exception as error:
        # Python refuses some things that compiled code allows, so only the compiled kernel's errors count.
        raise GaveUp from error
    for key, array in arrays.items():
        # Other threads may be reading what the kernel only read.
        if (after := true_array(copies[key])).tobytes() != array.tobytes():
            array[...] = after
    return result


def _working_copies(arrays: dict[int, Any]) -> dict[int, Any]:
    copies = {key: working_copy(array) for key, array in arrays.items()}
    for key, array in arrays.items():
        copies[key].flags.writeable = array.flags.writeable
    # A change to one of two overlapping arrays would not show in the copy of the other.
    for key, other in itertools.combinations(arrays, 2):
        if np.may_share_memory(arrays[key], arrays[other]):
            copies[key].flags.writeable = copies[other].flags.writeable = False
    return copies


def _returned(value: Any, copies: dict[int, Any]) -> Any:
    """As numba hands it to Python."""
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, np.ndarray) and not any(np.may_share_memory(value, copy) for copy in copies.values()):
        return true_array(value)
    if value is None or isinstance(value, bool | int | float):
        return value
    raise TypeError("only numbers, whole arguments, new arrays and tuples of them can be handed back")


def _run_watched(function: Callable[..., Any], arguments: tuple[Any, ...], give_up: Callable[[], bool]) -> Any:
    lines = 0

    def watch(*_: Any) -> Any:
        nonlocal lines
        lines += 1
        if lines == _LINES_BETWEEN_CHECKS:
            lines = 0
            if give_up():
                raise GaveUp
        return watch

    previous = sys.gettrace()
    sys.settrace(watch)
    try:
        with np.errstate(all="ignore"):
            return function(*arguments)
    finally:
        sys.settrace(previous)
