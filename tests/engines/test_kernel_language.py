"""Where Python and numba differ by nature, a kernel's two forms must agree, or the kernel must be refused."""

import heapq
import itertools
import math
from typing import NamedTuple

import numpy as np
import pytest

from reliagui.engines.control import Cancelled, Control
from reliagui.engines.jit import kernel
from reliagui.engines.kernels.lanes import accumulate, greater, if_less, lesser, load, splat, store
from reliagui.engines.kernels.uncompiled import GaveUp
from reliagui.engines.kernels.vocabulary import UNCOMPILED_FORMS, NotAKernel, names_used
from tests.support.kernels import both_ways

CHOOSES_KERNEL_MODE = True
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

INTEGERS = (0, 1, -1, 2, -7, 31, 63, 64, 65, 2**31, 2**53 + 1, 2**63 - 1, 1 - 2**63)
FLOATS = (0.0, -0.0, 1.0, -1.0, 0.1, -7.3, 3.0, 5e-324, 1e308, math.inf, -math.inf, math.nan)
LARGE = 2**62
TABLE = np.array([2**30, 3], np.int32)


class Pair(NamedTuple):
    numbers: np.ndarray
    count: int


@kernel
def arithmetic(a, b):
    return a + b, a - b, a * b, a / b, a // b, a % b, -a, abs(a), a < b, a == b, float(a), bool(b), np.float64(b)


@kernel
def bitwise(a, b):
    shifted = a
    shifted <<= b
    return a << b, a >> b, shifted, 1 << b, a & b, a | b, a ^ b, ~a, (a > b) & (a > 0), (a > b) + b, int(a > b)


@kernel
def extremes(a, b):
    return min(a, b), max(a, b), min(b, a, b), max(a, b, -a)


@kernel
def functions(x):
    size = abs(x) + 1e-300
    powers = math.exp(-size), math.expm1(-size), size**0.3, size ** (-1 / 12), x**2.0
    return powers, math.log(size), math.log1p(size), math.sqrt(size), math.isnan(x), math.isinf(x), np.bool_(x)


@kernel
def without_arguments(items):
    power, count = 1, 0
    for _ in range(70):
        power *= 3
    for step in range(3, 5):
        count += step * LARGE
    return power, count, len(items) * LARGE, 1 / len(items[:0]), len(items) // 0, TABLE[0] * TABLE[1], np.inf


@kernel
def narrow(given, value):
    made, filled, truths = np.zeros(2, np.int32), np.full(2, value, np.int16), np.empty(1, np.bool_)
    made[0] = given[0, 0] = truths[0] = value
    row = given[1]
    row[0] += value
    made[1] = made[0] * made[0] >> 32
    read = given[0, 0] * 100, row[0], filled[1] << 20
    return made, filled, truths, given, read, np.int8(value), np.int16(value), np.int32(value) * 4, np.int64(value)


@kernel
def whole_part(x):
    return int(x), np.int64(x)


@kernel
def put(numbers, x):
    numbers[0] = x


@kernel
def containers(pair, times):
    queue = [(0.5, pair.count)]
    for at in range(pair.numbers.shape[0]):
        heapq.heappush(queue, (times[at], np.int64(pair.numbers[at])))
    return heapq.heappop(queue), np.searchsorted(times, 0.2), pair, np.full(2, 0.5), None


@kernel
def lanes(rows):
    left, right = load(rows, 0), load(rows, 1)
    store(rows, 0, lesser(left, right))
    store(rows, 1, greater(left, right))
    store(rows, 2, if_less(left, right, left * right, splat(2.0) - right))
    accumulate(rows, 2, left + right)


@pytest.mark.parametrize(("lefts", "rights"), list(itertools.product((INTEGERS, FLOATS), repeat=2)))
def test_arithmetic_overflow_and_division_by_zero(lefts, rights):
    for pair in itertools.product(lefts, rights):
        both_ways(arithmetic, pair)
        if lefts is rights and not np.isnan(pair).any():
            both_ways(extremes, pair)


def test_shifts_and_bits():
    for pair in itertools.product(INTEGERS, (0, 1, 31, 32, 63)):
        both_ways(bitwise, pair)


def test_functions_of_floats():
    for x in (*FLOATS, *np.random.default_rng(0).normal(0, 3, 300)):
        both_ways(functions, (x,))


def test_literals_lengths_and_counters_wrap_around_too():
    assert both_ways(without_arguments, (np.zeros(2),))[2:6] == (-(2**63), math.inf, 0, 3 * 2**30)


def test_narrow_integers_are_cut_when_stored_and_widened_when_read():
    for value in (*INTEGERS, 200, 2**31 - 1):
        both_ways(narrow, (np.ones((2, 1), np.int8), value))
    assert both_ways(arithmetic, (np.int32(2**30), np.int32(8)))[2] == 2**33


def test_tuples_lists_and_searching():
    pair = Pair(np.array([4, 5], np.int32), 3)
    result = both_ways(containers, (pair, np.array([0.1, 0.3])))
    assert result[:2] == ((0.1, 4), 1) and result[2].numbers is pair.numbers


def test_lanes_with_nan_and_after_their_row_has_changed():
    for x in FLOATS:
        both_ways(lanes, (np.array([[x] * 8, FLOATS[:8], [0] * 8]),))
        both_ways(lanes, (np.array([[x] * 8, FLOATS[-8:], [0] * 8]),))


def test_every_word_of_the_vocabulary_is_tried_here():
    tried = arithmetic, bitwise, extremes, functions, without_arguments, narrow, containers
    assert set(UNCOMPILED_FORMS) <= {
        word for one in tried for word in names_used(one.py_func).values() if callable(word)
    }


@kernel
def there_and_back(written, read):
    written[0] += 1
    seen = read[0]
    written[0] -= 1
    return seen


@kernel
def tail(numbers):
    return numbers[1:]


SHARED = np.zeros(2)


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (there_and_back, (SHARED[:1], SHARED)),
        (there_and_back, (np.zeros(1, np.float32), SHARED)),
        (there_and_back, (np.zeros(1, np.uint8), SHARED)),
        (there_and_back, ([0.0], SHARED)),
        (there_and_back, (np.zeros(1), np.zeros(0))),
        (tail, (SHARED,)),
        (whole_part, (math.nan,)),
        (whole_part, (np.float64(1e300),)),
        (put, (np.zeros(1, np.int64), math.inf)),
        (put, (np.zeros(1, np.int64), 1e300)),
        (put, (np.zeros(1, np.int32), 1e10)),
        (arithmetic, (2**63, 1)),
    ],
)
def test_what_python_cannot_imitate_is_left_to_the_compiled_form(function, arguments):
    with pytest.raises(GaveUp):
        function.uncompiled(arguments, None, lambda: False)
    assert not SHARED.any()


def unsigned(x):
    return len(x) + 0x8000000000000000


def unknown_function(x):
    return np.exp(x[0])


def unknown_builtin(x):
    return sum(x)


def method(x):
    return x.sum()


def unknown_module(x):
    return pytest.version_tuple


@pytest.mark.parametrize(
    ("function", "reason"),
    [
        (unsigned, "64 bits"),
        (unknown_function, "`np.exp`"),
        (unknown_builtin, "`sum`"),
        (method, "`sum`"),
        (unknown_module, "`pytest.version_tuple`"),
    ],
)
def test_what_would_differ_is_refused(function, reason):
    with pytest.raises(NotAKernel, match=rf"kernel {function.__name__}, line \d+: .*{reason}"):
        kernel(function)(np.ones(2))


@kernel
def ignores(flag):
    return 1


def test_a_cancelled_call_raises_even_if_the_kernel_is_compiled():
    control = Control()
    assert ignores(control.flag) == 1
    control.cancel()
    with pytest.raises(Cancelled):
        ignores(control.flag)
