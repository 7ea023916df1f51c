"""Runs the engines' tests with compiled kernels, and the first cases of each with uncompiled ones and with a mixture.

A module with `CHOOSES_KERNEL_MODE = True` is left alone.
"""

import hashlib
from collections import Counter

import pytest

from reliagui.engines.dynamic.memory import forget_all
from tests.support.kernels import run_uncompiled_where

_CASES_IN_OTHER_MODES = 2
_ALLOWANCE = 60
"""For each kernel in each test; see `run_uncompiled_where`."""


def pytest_generate_tests(metafunc):
    if not getattr(metafunc.module, "CHOOSES_KERNEL_MODE", False):
        metafunc.parametrize("kernel_mode", ["compiled", "uncompiled", "mixed"], indirect=True)


def pytest_collection_modifyitems(config, items):
    seen = Counter()

    def is_wanted(item):
        mode = item.callspec.params.get("kernel_mode", "compiled") if hasattr(item, "callspec") else "compiled"
        seen[key := (item.nodeid.partition("[")[0], mode)] += 1
        return mode == "compiled" or seen[key] <= _CASES_IN_OTHER_MODES

    if not config.getoption("--all-kernel-modes"):
        items[:] = filter(is_wanted, items)


@pytest.fixture(autouse=True)
def kernel_mode(request, monkeypatch):
    mode = getattr(request, "param", "compiled")
    if mode != "compiled":
        forget_all()
        # Each test has a mixture of its own, as if from a partly filled cache, and the same one in every run.
        run_uncompiled_where(
            monkeypatch,
            lambda name: mode == "uncompiled" or _tosses_heads(request.node.name + name),
            _ALLOWANCE * (10 if request.config.getoption("--all-kernel-modes") else 1),
        )


def _tosses_heads(seed):
    return hashlib.sha256(seed.encode()).digest()[0] % 2 == 1
