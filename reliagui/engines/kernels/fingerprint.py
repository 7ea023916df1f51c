"""Digests of code and constants. They need no source file, which a frozen app lacks, and ignore where it lies."""

import functools
import hashlib
import importlib.util
from types import CodeType
from typing import Any

import numpy as np


def digest(*parts: Any) -> str:
    return hashlib.sha256(repr(_spelled_out(parts)).encode()).hexdigest()


@functools.cache
def module_digest(name: str) -> str:
    spec: Any = importlib.util.find_spec(name)
    return digest(spec.loader.get_code(name))


def _spelled_out(value: Any) -> Any:
    """In a form whose `repr` is complete, and the same in every process."""
    if isinstance(value, CodeType):
        parts = value.co_code, value.co_exceptiontable, value.co_argcount, value.co_names, value.co_consts
        return _spelled_out(parts)
    if isinstance(value, np.ndarray):
        return value.dtype.str, value.shape, value.tobytes()
    if isinstance(value, tuple | list):
        return getattr(value, "_fields", None), [_spelled_out(item) for item in value]
    if isinstance(value, frozenset):
        return sorted(map(repr, value))
    return value
