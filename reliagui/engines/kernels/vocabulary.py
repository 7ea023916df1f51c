"""All that a kernel may name besides constants and other kernels, each with an uncompiled form that acts the same.

The list is closed, since numba's version of a function often differs from the original: `sum` adds in another order,
`np.exp` rounds otherwise. A new word needs a case in `tests/engines/test_kernel_language.py`.
"""

import builtins
import dis
import heapq
import math
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reliagui.engines.kernels.values import IntegerType, working_copy


class NotAKernel(TypeError):
    """The function could act differently uncompiled than compiled."""

    def __init__(self, name: str, line: int | None, reason: str) -> None:
        super().__init__(f"kernel {name}, line {line}: {reason}")


def _full(shape: Any, value: Any, dtype: Any = None) -> NDArray[Any]:
    if dtype is None and not isinstance(value, float | bool | np.bool_):
        raise TypeError("the width of the integer is not known here")
    array = _zeros(shape, type(value) if dtype is None else dtype)
    array[...] = value
    return array


def _zeros(shape: Any, dtype: Any = np.float64) -> NDArray[Any]:
    return working_copy(np.zeros(shape, dtype.dtype if isinstance(dtype, IntegerType) else dtype))


def _giving_float(function: Callable[[float], float]) -> Callable[[float], np.float64]:
    return lambda number: np.float64(function(number))


UNCOMPILED_FORMS: dict[Any, Any] = {
    **{same: same for same in (abs, bool, max, min, heapq.heappop, heapq.heappush, math.isinf, math.isnan)},
    **{same: same for same in (np.bool_, np.float64, np.searchsorted)},
    **{one: IntegerType(one) for one in (np.int8, np.int16, np.int32, np.int64)},
    **{one: _giving_float(one) for one in (math.exp, math.expm1, math.log, math.log1p, math.sqrt)},
    float: np.float64,
    int: IntegerType(np.int64),
    len: lambda items: np.int64(len(items)),
    range: lambda *limits: map(np.int64, range(*limits)),
    np.empty: _zeros,
    np.full: _full,
    np.zeros: _zeros,
}

_MODULES = (heapq, math, np)
_SAME_EITHER_WAY = {"count", "index", "ndim", "shape", "size"}
_METHODS = {name for kind in (np.ndarray, np.float64, np.int64, list) for name in dir(kind)} - _SAME_EITHER_WAY
"""Any other attribute is a field of a named tuple."""


def names_used(function: FunctionType) -> dict[str, Any]:
    """What each name from outside stands for. A module's members come under dotted names."""
    known = vars(builtins) | function.__globals__
    found = {}
    module = None
    if function.__closure__ or function.__defaults__:
        raise NotAKernel(function.__name__, function.__code__.co_firstlineno, "it has a closure or defaults")
    for code in codes_in(function.__code__):
        for step in dis.get_instructions(code):
            name, refused = step.argval, False
            if step.opname == "EXTENDED_ARG":
                continue
            if module:
                refused = step.opname not in ("LOAD_ATTR", "LOAD_METHOD") or known[module] not in _MODULES
                found[f"{module}.{name}"] = None if refused else getattr(known[module], name)
                name, module = f"{module}.{name}", None
            elif step.opname == "LOAD_GLOBAL" and isinstance(known[name], ModuleType):
                module = name
            elif step.opname == "LOAD_GLOBAL":
                found[name] = known[name]
            elif step.opname in ("LOAD_ATTR", "LOAD_METHOD"):
                refused = name in _METHODS
            line = step.positions.lineno if step.positions else None
            if step.opname.endswith("_CONST") and isinstance(name, int) and not -(2**63) <= name < 2**63:
                raise NotAKernel(function.__name__, line, f"{name} does not fit into 64 bits with a sign")
            if refused:
                raise NotAKernel(function.__name__, line, f"`{name}` is not in kernels/vocabulary.py")
    return found


def codes_in(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes_in(constant)
