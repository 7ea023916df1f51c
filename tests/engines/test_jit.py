import os
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

from reliagui.engines import jit
from reliagui.engines.control import Cancelled, Control
from reliagui.engines.kernels.uncompiled import GaveUp, run_uncompiled

CHOOSES_KERNEL_MODE = True

KERNELS = """
from reliagui.engines.jit import kernel
from helper import step

@kernel
def count(tally, turns):
    for _ in range(turns):
        tally[0] = step(tally[0])
"""
HELPER = """
from reliagui.engines.jit import kernel

@kernel
def step(value):
    return value + {}
"""
MAIN = """
import sys
import numpy as np
from reliagui.engines import jit
from kernels import count

if __name__ == "__main__":
    # The clock must not decide: a short call stays uncompiled however slow the machine.
    jit._ColdStart.uncompiled_seconds = 60.0 if sys.argv[1] == "3" else 0.05
    if "background" in sys.argv:
        jit.compile_in_background()
    for turns in map(int, sys.argv[1].split(",")):
        tally = np.zeros(1, np.int64)
        count(tally, turns)
        print(tally[0], len(count.dispatcher.overloads), len(count.dispatcher.stats.cache_hits))
"""


def launch(folder, cache, step, *arguments):
    """For each call: the result, the compiled forms in use, and how many of them came from the cache."""
    folder.mkdir()
    for name, text in (("kernels", KERNELS), ("helper", HELPER.format(step)), ("main", MAIN)):
        (folder / f"{name}.py").write_text(text)
    environment = os.environ | {"RELIAGUI_CACHE": str(cache), "PYTHONPATH": str(Path(jit.__file__).parents[2])}
    del environment["RELIAGUI_ALWAYS_COMPILE"]
    done = subprocess.run([sys.executable, "main.py", *arguments], cwd=folder, env=environment, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    return [tuple(map(int, line.split())) for line in done.stdout.splitlines()]


def test_a_child_fills_a_cache_that_follows_the_code_and_not_its_place(tmp_path):
    cache = tmp_path / "cache"
    assert launch(tmp_path / "a", cache, 1, "3,100000000", "background") == [(3, 0, 0), (100_000_000, 1, 1)]
    assert launch(tmp_path / "b", cache, 1, "3") == [(3, 1, 1)]
    assert launch(tmp_path / "c", cache, 2, "3") == [(6, 0, 0)]
    for file in cache.rglob("*.nb?"):
        file.write_bytes(b"damaged")
    assert launch(tmp_path / "d", cache, 1, "100000000") == [(100_000_000, 1, 0)]


def test_a_cache_that_cannot_be_written_costs_only_time(tmp_path):
    (tmp_path / "file").touch()
    assert launch(tmp_path / "a", tmp_path / "file", 1, "100000000") == [(100_000_000, 1, 0)]


def square_for_ever(numbers, turns):
    while turns:
        numbers[0] = numbers[1] * numbers[1] // 100_000
        turns -= 1
    return numbers


def test_uncompiled_code_works_in_64_bits_and_leaves_no_trace_when_dropped():
    numbers = np.array([0, 100_000], np.int32)
    answers = iter([False, True])
    with pytest.raises(GaveUp):
        run_uncompiled(square_for_ever, (numbers, -1), None, lambda: next(answers))
    assert numbers[0] == 0
    assert run_uncompiled(square_for_ever, (numbers, 1), None, lambda: False) is numbers
    assert numbers[0] == 100_000


def test_cancelling_does_not_wait_for_the_compiler(monkeypatch):
    control = Control()

    class NeverDone:
        def request(self, *_):
            control.cancel()
            return threading.Event()

    @jit.kernel
    def endless(flag):
        turns = 1
        while turns:
            turns += 1

    monkeypatch.setattr(jit._ColdStart, "background", NeverDone())
    with pytest.raises(Cancelled):
        endless(control.flag)
