"""The cache never serves a kernel whose source has changed, and the tests have one of their own."""

import os
import subprocess
import sys
from collections import namedtuple
from pathlib import Path

import platformdirs
import pytest

from reliagui.engines.jit import kernel
from reliagui.engines.kernels import fingerprint, lanes, source

CHOOSES_KERNEL_MODE = True

MODULE = """
import numpy as np
from math import exp as curve
from reliagui.engines.jit import kernel
from reliagui.engines.kernels.lanes import lesser as choose, load, store

STEP = 1
TABLES = (np.zeros(2000, np.int32),)

@kernel
def up(value):
    return value + STEP

@kernel(allocates=True)
def down(value):
    return value - 1.5

first, second, third = up, down, up

@kernel
def main(rows, value):
    store(rows, 0, choose(load(rows, 0), load(rows, 1)))
    return first(value) * second(value) + third(value) + curve(value) + TABLES[0][1000]
"""


def defined(text, file="kernels.py"):
    names = {"__name__": "kernels"}
    exec(compile(text, file, "exec"), names)
    return names


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("STEP = 1", "STEP = 2"),
        ("STEP = 1", "STEP = 1.0"),
        ("value + STEP", "value * STEP"),
        ("1.5", "2.5"),
        ("allocates=True", "allocates=False"),
        ("up, down, up", "up, down, down"),
        ("exp as", "expm1 as"),
        ("lesser as", "greater as"),
        ("np.int32", "np.int16"),
        ("\nfirst,", "\nTABLES[0][1000] = 1\nfirst,"),
        ("main(rows, value)", "main(value, rows)"),
    ],
)
def test_any_change_to_what_is_compiled_in_changes_the_fingerprint(old, new):
    before = defined(MODULE)["main"].fingerprint()
    assert defined("# Moved.\n" + MODULE, "elsewhere.py")["main"].fingerprint() == before
    assert defined(MODULE.replace(old, new))["main"].fingerprint() != before


@pytest.mark.parametrize("module", ["simd", "source"])
def test_so_does_a_change_to_the_code_that_compiles(module, monkeypatch):
    before = defined(MODULE)["main"].fingerprint()
    for user in (lanes, source):
        monkeypatch.setattr(
            user, "module_digest", lambda name: name.endswith(module) or fingerprint.module_digest(name)
        )
    assert defined(MODULE)["main"].fingerprint() != before


def test_the_digest_of_a_module_follows_its_code(tmp_path, monkeypatch):
    for name, number in (("one_kernel", 1), ("same_kernel", 1), ("other_kernel", 2)):
        (tmp_path / f"{name}.py").write_text(f"def give():\n    return {number}\n")
    monkeypatch.syspath_prepend(tmp_path)
    one, same, other = map(fingerprint.module_digest, ("one_kernel", "same_kernel", "other_kernel"))
    assert one == same != other


def test_a_constant_that_changes_later_does_not_spoil_the_cache():
    names = defined(MODULE)
    callee = names["up"].plain
    names["STEP"] = 2
    assert callee(0) == 1
    assert names["main"].fingerprint() == defined(MODULE)["main"].fingerprint()


def _low(record):
    return record.low


def test_fields_that_change_places_are_compiled_afresh(tmp_path, monkeypatch):
    monkeypatch.setenv("RELIAGUI_CACHE", str(tmp_path))
    for fields, hits in (("low high", 0), ("low high", 1), ("high low", 0)):
        record = namedtuple("Record", fields, module=__name__)
        monkeypatch.setitem(globals(), "Record", record)
        low = kernel(_low)
        assert low(record(low=1, high=2)) == 1
        assert len(low.dispatcher.stats.cache_hits) == hits


def test_a_child_process_is_kept_from_the_users_folders_too(pytestconfig):
    script = (
        "from reliagui.engines.kernels.cache import cache_folder; from reliagui.gui.preferences import user_folder;"
        "print(cache_folder(), user_folder(), sep='\\n')"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=pytestconfig.rootpath)
    cache, user = map(Path, done.stdout.splitlines())
    assert cache.parent == pytestconfig.rootpath.resolve() / ".kernel_cache"
    assert user == Path(os.environ["RELIAGUI_USER_FOLDER"]) != platformdirs.user_data_path("ReliaGUI", appauthor=False)
