"""One kernel's source, and its compiled and uncompiled forms."""

import functools
import threading
from abc import ABC, abstractmethod
from types import CodeType, FunctionType, SimpleNamespace
from typing import Any

import numpy as np

from reliagui.engines.kernels.fingerprint import digest, module_digest
from reliagui.engines.kernels.values import map_leaves, working_copy, working_number
from reliagui.engines.kernels.vocabulary import UNCOMPILED_FORMS, NotAKernel, names_used

_LINKING = threading.RLock()


class Linked(ABC):
    """What a kernel can call by name."""

    @abstractmethod
    def form(self, compiled: bool) -> Any:
        """What that name stands for, in compiled or in uncompiled code."""

    @abstractmethod
    def fingerprint(self) -> str:
        """Of all that is compiled in."""


class Source(Linked):
    def __init__(self, function: FunctionType, options: dict[str, Any]) -> None:
        functools.update_wrapper(self, function)  # type: ignore[arg-type]
        self.py_func = function
        self._options = options
        self._forms: dict[bool, Any] = {}

    @functools.cached_property
    def dispatcher(self) -> Any:
        """numba's form. It raises NotCached rather than compile."""
        return self.form(compiled=True)

    @functools.cached_property
    def plain(self) -> FunctionType:
        """The form that runs as Python, and calls other kernels as Python too."""
        return self.form(compiled=False)

    def compile(self, signature: Any) -> None:
        from reliagui.engines.kernels.cache import compiling

        with compiling():
            self.dispatcher.compile(signature)

    def fingerprint(self) -> str:
        """numba's own test misses a change in another file, and needs the file."""
        parts: list[Any] = [module_digest(__name__)]
        reached = [self]
        for source in reached:
            parts += [sorted(source._options.items()), source.py_func.__code__]
            for name, value in source._names.items():
                if isinstance(value, Source):
                    reached += [] if value in reached else [value]
                    parts.append((name, "kernel", reached.index(value)))
                elif isinstance(value, Linked):
                    parts.append((name, "linked", value.fingerprint()))
                else:
                    parts.append((name, (value.__module__, value.__name__) if callable(value) else value))
        return digest(*parts)

    @functools.cached_property
    def _names(self) -> dict[str, Any]:
        """Read once, so that both forms and every fingerprint are of the same values."""
        names = names_used(self.py_func)
        for name, value in names.items():
            if not isinstance(value, Linked) and not (callable(value) and value in UNCOMPILED_FORMS):
                try:
                    names[name] = map_leaves(value, _frozen)
                except (TypeError, OverflowError) as error:
                    reason = f"`{name}` is no kernel, no plain constant, and not in kernels/vocabulary.py"
                    raise NotAKernel(self.py_func.__name__, self.py_func.__code__.co_firstlineno, reason) from error
        return names

    def form(self, compiled: bool) -> Any:
        """Made from a copy of the function that sees the same form of all that it calls."""
        with _LINKING:
            if compiled not in self._forms:
                used, code = self._names, self.py_func.__code__
                names = {"__name__": self.py_func.__module__}
                copy = FunctionType(code if compiled else _with_working_numbers(code), names)
                self._forms[compiled] = self._new_dispatcher(copy) if compiled else copy
                try:
                    names |= self._compiled_names(used) if compiled else _uncompiled_names(used)
                except BaseException:
                    del self._forms[compiled]
                    raise
            return self._forms[compiled]

    def _new_dispatcher(self, function: FunctionType) -> Any:
        from reliagui.engines.kernels.cache import cached_dispatcher

        return cached_dispatcher(function, self._options, self.fingerprint())

    def _compiled_names(self, used: dict[str, Any]) -> dict[str, Any]:
        names = {}
        for name, value in used.items():
            module, dot, _ = name.partition(".")
            if dot:
                names[module] = self.py_func.__globals__[module]
            elif isinstance(value, Linked):
                names[name] = value.form(compiled=True)
            else:
                names[name] = value
        return names


def _uncompiled_names(used: dict[str, Any]) -> dict[str, Any]:
    names: dict[str, Any] = {}
    for name, value in used.items():
        if isinstance(value, Linked):
            form = value.form(compiled=False)
        else:
            form = UNCOMPILED_FORMS[value] if callable(value) else map_leaves(value, _working_constant)
        module, dot, member = name.partition(".")
        if dot:
            setattr(names.setdefault(module, SimpleNamespace()), member, form)
        else:
            names[name] = form
    return names


def _frozen(constant: Any) -> Any:
    _working_constant(constant)
    return constant.copy() if isinstance(constant, np.ndarray) else constant


def _working_constant(constant: Any) -> Any:
    return working_copy(constant) if isinstance(constant, np.ndarray) else working_number(constant)


def _with_working_numbers(code: CodeType) -> CodeType:
    def changed(constant: Any) -> Any:
        if isinstance(constant, CodeType):
            return _with_working_numbers(constant)
        return working_number(constant) if isinstance(constant, int | float) else constant

    return code.replace(co_consts=map_leaves(code.co_consts, changed))
