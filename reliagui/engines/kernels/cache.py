"""numba's disk cache, in the user's cache folder and keyed by the code rather than by where it lies."""

import contextlib
import os
import threading
from collections.abc import Iterator
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
import numpy as np
import platformdirs
from numba.core import caching, sigutils
from numba.core.runtime import rtsys

from reliagui.engines.kernels.fingerprint import digest
from reliagui.version import VERSION

_thread = threading.local()


class NotCached(Exception):
    def __init__(self, signature: Any) -> None:
        super().__init__()
        self.signature = signature


def cache_folder() -> Path:
    root = os.environ.get("RELIAGUI_CACHE") or platformdirs.user_cache_dir("ReliaGUI", appauthor=False)
    return Path(root, f"kernels-{VERSION}")


@contextlib.contextmanager
def compiling() -> Iterator[None]:
    """Lets this thread compile what is not in the cache."""
    _thread.may_compile = True
    try:
        yield
    finally:
        _thread.may_compile = False


def cached_dispatcher(function: FunctionType, options: dict[str, Any], fingerprint: str) -> Any:
    dispatcher = numba.njit(**options)(function)
    dispatcher._cache = _Cache(function, fingerprint)
    return dispatcher


class _Cache(caching.NullCache):  # type: ignore[misc]
    """Each signature has files of its own, so processes that fill the cache together cannot mix them up."""

    def __init__(self, function: FunctionType, fingerprint: str) -> None:
        self._function = function
        self._fingerprint = fingerprint

    def load_overload(self, signature: Any, context: Any) -> Any:
        files = self._files(signature)
        found = None
        if os.path.exists(files._cache_file._index_path):
            with contextlib.suppress(Exception):  # a damaged file is a miss
                # numba's `load_overload` would first import its whole compiler; finished code needs only its runtime.
                rtsys.initialize(context)
                found = files._load_overload(signature, context)
        if found is None and not getattr(_thread, "may_compile", False):
            raise NotCached(signature)
        return found

    def save_overload(self, signature: Any, compiled: Any) -> None:
        files = self._files(signature)
        with contextlib.suppress(OSError):  # a full or read-only disk only costs time
            cache_folder().mkdir(parents=True, exist_ok=True)
            files.flush()
            files.save_overload(signature, compiled)

    def _files(self, signature: Any) -> Any:
        types = [_described(one) for one in sigutils.normalize_signature(signature)[0]]
        key = digest(self._fingerprint, numba.__version__, np.__version__, types)[:20]

        class Locator(caching._CacheLocator):  # type: ignore[misc]
            _py_file = self._function.__code__.co_filename
            from_function = classmethod(lambda cls, *_: cls())

            def get_cache_path(self) -> str:
                return str(cache_folder())

            def get_source_stamp(self) -> str:
                return key

            get_disambiguator = get_source_stamp

        class Implementation(caching.CompileResultCacheImpl):  # type: ignore[misc]
            _locator_classes = (Locator,)

        class Files(caching.FunctionCache):  # type: ignore[misc]
            _impl_class = Implementation

        return Files(self._function)


def _described(kind: Any) -> Any:
    """The name of a named tuple's type leaves out its fields, whose places are compiled in."""
    members = [_described(one) for one in kind] if isinstance(kind, numba.types.BaseTuple) else []
    return getattr(kind, "name", kind), getattr(kind, "fields", None), members
