import re
from pathlib import Path

import numpy as np
import pytest

import reliagui
from reliagui.engines.jit import kernel
from tests.support.kernel_work import call_every_kernel
from tests.support.kernels import all_kernels, both_ways, compared_kernels, name_of

CHOOSES_KERNEL_MODE = True


def test_every_kernel_does_the_same_uncompiled_as_compiled():
    missed = sorted(map(name_of, all_kernels() - compared_kernels(call_every_kernel)))
    assert not missed, "add a problem that calls these to tests/support/kernel_work.py"


def test_the_search_finds_every_kernel_and_nothing_else_uses_numba():
    texts = {path: path.read_text("utf-8") for path in Path(reliagui.__file__).parent.rglob("*.py")}
    assert len(all_kernels()) == sum(len(re.findall(r"^ *@(jit\.)?kernel\b", text, re.M)) for text in texts.values())
    users = {path.parent.name for path, text in texts.items() if re.search(r"^ *(import|from) numba", text, re.M)}
    assert users == {"kernels"}


def _fill(numbers):
    numbers[0] = 1
    return 1, 0.0


@pytest.mark.parametrize(("stored", "result"), [(2, (1, 0.0)), (1, (True, 0.0)), (1, (1, -0.0)), (1, (1, 0))])
def test_the_comparison_notices_a_difference(stored, result):
    def otherwise(_, numbers):
        numbers[0] = stored
        return result

    assert both_ways(kernel(_fill), (np.zeros(1),)) == (1, 0.0)
    with pytest.raises(AssertionError, match="against"):
        both_ways(kernel(shortcut=otherwise)(_fill), (np.zeros(1),))
