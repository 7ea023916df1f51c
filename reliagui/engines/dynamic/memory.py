"""Keeps the results that were used last. Threads may share it."""

import threading
from collections import OrderedDict
from collections.abc import Hashable
from typing import Generic, TypeVar

Value = TypeVar("Value")

_all: list["Memory[object]"] = []


class Memory(Generic[Value]):
    def __init__(self, most_bytes: int) -> None:
        self._most_bytes = most_bytes
        self._bytes = 0
        self._kept: OrderedDict[Hashable, tuple[Value, int]] = OrderedDict()
        self._lock = threading.Lock()
        _all.append(self)  # type: ignore[arg-type]

    def get(self, key: Hashable) -> Value | None:
        with self._lock:
            if (entry := self._kept.get(key)) is None:
                return None
            self._kept.move_to_end(key)
            return entry[0]

    def put(self, key: Hashable, value: Value, size: int) -> None:
        size += 10_000  # the key and its wrapping
        with self._lock:
            if self._kept.setdefault(key, (value, size))[0] is value:
                self._bytes += size
            while self._bytes > self._most_bytes and len(self._kept) > 1:
                self._bytes -= self._kept.popitem(last=False)[1][1]

    def clear(self) -> None:
        with self._lock:
            self._kept.clear()
            self._bytes = 0


def forget_all() -> None:
    """For benchmarks and tests, which must not be given a remembered chain or answer."""
    for memory in _all:
        memory.clear()
