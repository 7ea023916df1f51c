"""`@kernel`: a hot loop, compiled by numba without the GIL and cached for each user.

Nobody waits for the compiler to do small work. While a kernel is not in the cache, its source runs as
plain Python; if that takes too long, it is dropped and the compiled kernel starts afresh. So a kernel

- is a module-level function, called with positional arguments: numbers, arrays and tuples of them;
- calls other kernels, and reads constants, by their bare names;
- uses nothing else but what `kernels/vocabulary.py` lists, or is refused with `NotAKernel`;
- names `Control.flag`, if it takes it, `flag`. The call raises `Cancelled` if that is set.

Both forms do the same, bit for bit: integers wrap around in 64 bits, division by zero is as in numpy, nothing warns,
and the caller gets Python's own numbers. A test compares the two forms of every kernel.
"""

import functools
import os
import time
from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeVar, overload

from reliagui.engines.control import Cancelled
from reliagui.engines.kernels.background import BackgroundCompiler
from reliagui.engines.kernels.source import Source
from reliagui.engines.kernels.uncompiled import GaveUp, run_uncompiled

Function = TypeVar("Function", bound=Callable[..., Any])

_UNCOMPILED_SECONDS_PER_CALL = 3.0
_ALWAYS_COMPILE = bool(os.environ.get("RELIAGUI_ALWAYS_COMPILE"))


class _ColdStart:
    """What this process does about kernels that are not in the cache."""

    background: BackgroundCompiler | None = None
    uncompiled_seconds = 0.0 if _ALWAYS_COMPILE else 0.5
    """Without a background compiler: what is left to spend before compiling pays."""


def compile_in_background() -> None:
    """From now on a child process fills the cache. It starts when needed and ends with this process.

    The main module must be safe to import, and a frozen app must call `multiprocessing.freeze_support`.
    """
    if not _ALWAYS_COMPILE:
        _ColdStart.background = _ColdStart.background or BackgroundCompiler()


def always_compile() -> None:
    """From now on nothing runs uncompiled: for warming up, and for measuring speed."""
    _ColdStart.background, _ColdStart.uncompiled_seconds = None, 0.0


class Kernel(Source):
    def __init__(self, function: FunctionType, options: dict[str, Any], shortcut: Callable[..., Any] | None) -> None:
        super().__init__(function, options)
        self.shortcut = shortcut
        parameters = function.__code__.co_varnames[: function.__code__.co_argcount]
        self._flag_at = parameters.index("flag") if "flag" in parameters else None

    def __call__(self, *arguments: Any) -> Any:
        flag = None if self._flag_at is None else arguments[self._flag_at]
        result = self._either_way(arguments, flag)
        if flag is not None and flag[0]:
            raise Cancelled
        return result

    def _either_way(self, arguments: Any, flag: Any) -> Any:
        from reliagui.engines.kernels.cache import NotCached  # numba takes a while to import

        try:
            return self.dispatcher(*arguments)
        except NotCached as miss:
            signature = miss.signature
        try:
            if _ColdStart.background:
                return self._while_compiling(_ColdStart.background, signature, arguments, flag)
            return self._within_allowance(arguments, flag)
        except GaveUp:
            if flag is not None and flag[0]:
                raise Cancelled from None
        self.compile(signature)
        return self.dispatcher(*arguments)

    def uncompiled(self, arguments: Any, flag: Any, give_up: Callable[[], bool]) -> Any:
        function = functools.partial(self.shortcut, self.plain) if self.shortcut else self.plain
        return run_uncompiled(function, arguments, flag, give_up)

    def _while_compiling(self, compiler: BackgroundCompiler, signature: Any, arguments: Any, flag: Any) -> Any:
        compiled = compiler.request(self, signature)
        deadline = time.monotonic() + _UNCOMPILED_SECONDS_PER_CALL
        try:
            return self.uncompiled(arguments, flag, lambda: compiled.is_set() or time.monotonic() > deadline)
        except GaveUp:
            while not (flag is not None and flag[0]) and not compiled.wait(0.02):
                pass
            raise

    def _within_allowance(self, arguments: Any, flag: Any) -> Any:
        deadline = time.monotonic() + _ColdStart.uncompiled_seconds
        try:
            return self.uncompiled(arguments, flag, lambda: time.monotonic() >= deadline)
        finally:
            _ColdStart.uncompiled_seconds = deadline - time.monotonic()


@overload
def kernel(function: Function, /) -> Function: ...
@overload
def kernel(
    *, allocates: bool = ..., shortcut: Any = ..., inline: str = ..., forceinline: bool = ...
) -> Callable[[Function], Function]: ...
def kernel(
    function: Any = None,
    /,
    *,
    allocates: bool = True,
    shortcut: Any = None,
    inline: str = "never",
    forceinline: bool = False,
) -> Any:
    """`inline` and `forceinline` are numba's. Its other options, such as `fastmath`, would change the results.

    A kernel that makes no arrays may say so, and is spared counting references to those it passes on.
    `shortcut(function, *arguments)` is a quicker way to run the uncompiled function.
    """
    options = {"nogil": True, "error_model": "numpy", "inline": inline, "forceinline": forceinline}
    if not allocates:
        options["_nrt"] = False

    def decorate(function: Any) -> Kernel:
        return Kernel(function, options, shortcut)

    return decorate if function is None else decorate(function)
