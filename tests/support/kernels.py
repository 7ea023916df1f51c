"""Finds the kernels, and compares their two forms."""

import importlib
import itertools
import pkgutil
import sys
import warnings
from collections import defaultdict
from pathlib import Path
from unittest import mock

import numpy as np

import reliagui
from reliagui.engines.diagram import cores
from reliagui.engines.jit import Kernel
from reliagui.engines.kernels.uncompiled import MAX_BYTES, GaveUp
from reliagui.engines.kernels.values import arrays_in, map_leaves

_either_way = Kernel._either_way


def name_of(kernel):
    return f"{kernel.__module__}.{kernel.__name__}"


def all_kernels():
    found = set()
    for module in pkgutil.walk_packages(reliagui.__path__, "reliagui."):
        if "engines.jit" in Path(module.module_finder.find_spec(module.name).origin).read_text("utf-8"):
            found |= {one for one in vars(importlib.import_module(module.name)).values() if isinstance(one, Kernel)}
    return found


def run_uncompiled_where(monkeypatch, is_chosen, allowance):
    """The kernels whose names are chosen run uncompiled, and each such call is compared with a compiled one.

    As in the program, a kernel is compiled once it has used up its allowance. Here that is not in seconds, so that
    every run is the same: a call costs 2, and every 2,000 lines cost 1.
    """
    spent = defaultdict(itertools.count)

    def run(kernel, arguments, flag):
        if is_chosen(name_of(kernel)):
            try:
                return both_ways(kernel, arguments, flag, lambda: next(spent[kernel]) > allowance)
            except GaveUp as stop:
                assert isinstance(stop.__cause__, GaveUp | None), f"{name_of(kernel)} cannot run uncompiled"
        return _either_way(kernel, arguments, flag)

    monkeypatch.setattr(Kernel, "_either_way", run)
    monkeypatch.setattr(cores, "CORES", 1)


def both_ways(kernel, arguments, flag=None, give_up=lambda: False):
    """Runs a kernel uncompiled, and asserts that the compiled one does the same to a copy of the arguments."""
    if give_up() or sum(array.nbytes for array in arrays_in(arguments)) > MAX_BYTES:
        raise GaveUp
    copies = {id(array): array.copy() for array in arrays_in(arguments)}
    twins = map_leaves(arguments, lambda one: copies.get(id(one), one))
    result = kernel.uncompiled(arguments, flag, give_up)
    expected = _either_way(kernel, twins, None)
    if flag is None or not flag[0]:
        assert_alike(result, expected, f"the result of {name_of(kernel)}")
        for name, one, twin in zip(kernel.py_func.__code__.co_varnames, arguments, twins, strict=False):
            is_scratch = kernel.shortcut and isinstance(one, np.ndarray) and (one.ndim, one.dtype) == (2, np.float64)
            if not is_scratch:
                assert_alike(one, twin, f"`{name}` after {name_of(kernel)}")
    return result


def assert_alike(uncompiled, compiled, what):
    assert type(uncompiled) is type(compiled), f"{what}: {uncompiled!r} against {compiled!r}"
    if isinstance(compiled, tuple):
        for pair in zip(uncompiled, compiled, strict=True):
            assert_alike(*pair, what)
    elif compiled is not None:
        one, other = np.asarray(uncompiled), np.asarray(compiled)
        assert (one.dtype, one.shape) == (other.dtype, other.shape), what
        assert one.tobytes() == other.tobytes() or _bits(one) == _bits(other), f"{what}: {one} against {other}"


def _bits(array):
    """A NaN's sign means nothing."""
    return np.where(array != array, np.nan, array).tobytes() if array.dtype.kind == "f" else array.tobytes()


def compared_kernels(work):
    """Does the work with every call compared. Gives the kernels that ran in such a call, as callers or as callees."""
    by_place = {_place(kernel.py_func.__code__): kernel for kernel in all_kernels()}
    compared = set()

    def run(kernel, arguments, flag):
        entered = set()

        def uncompiled(*given):
            sys.setprofile(lambda frame, *_: entered.add(frame.f_code))
            try:
                with warnings.catch_warnings(action="error"):
                    return Kernel.uncompiled(kernel, *given)
            finally:
                sys.setprofile(None)

        if kernel.shortcut:
            with mock.patch.object(kernel, "shortcut", None):
                both_ways(kernel, map_leaves(arguments, lambda one: one.copy() if np.ndim(one) else one))
        with mock.patch.object(kernel, "uncompiled", uncompiled):
            result = both_ways(kernel, arguments, flag)
        compared.update(by_place[place] for place in map(_place, entered) if place in by_place)
        return result

    with mock.patch.object(Kernel, "_either_way", run):
        work()
    return compared


def _place(code):
    return code.co_filename, code.co_firstlineno, code.co_name
