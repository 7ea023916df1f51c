"""Strikes some faults out of every set of a zero-suppressed diagram, and keeps the sets that are then minimal."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from reliagui.engines.control import Control
from reliagui.engines.diagram.bdd import HIGH, LEVEL, LOW, find_or_add, mix
from reliagui.engines.diagram.zbdd import _without, empty_tables, family_at, grown
from reliagui.engines.jit import kernel

_LOW_DONE, _HIGH_DONE = range(2)


@kernel(allocates=False)
def _union(nodes: Any, table: Any, memo: Any, stack: Any, used: Any, one: Any, other: Any, flag: Any) -> Any:
    """The sets of both families; -1 if there is no room. Its keys in `memo` are negative, unlike `_without`'s."""
    depth = 0
    while True:
        if nodes[one, LEVEL] < nodes[other, LEVEL]:
            one, other = other, one
        slot = mix(one, ~other) & (len(memo) - 1)
        if one == 0 or other == 0 or one == other:
            result = max(one, other)
        elif memo[slot, 0] == one and memo[slot, 1] == ~other:
            result = np.int64(memo[slot, 2])
        else:
            if used[0] + len(stack) >= len(nodes) or flag[0]:
                return np.int64(-1)
            stack[depth, 0], stack[depth, 1], stack[depth, 2] = one, other, _LOW_DONE
            depth += 1
            if nodes[one, LEVEL] == nodes[other, LEVEL]:
                other = np.int64(nodes[other, LOW])
            one = np.int64(nodes[one, LOW])
            continue
        while depth and stack[depth - 1, 2] == _HIGH_DONE:
            depth -= 1
            level = np.int64(nodes[stack[depth, 0], LEVEL])
            result = find_or_add(nodes, table, used[0], level, stack[depth, 3], result)
            used[0] += result == used[0]
            slot = mix(stack[depth, 0], ~stack[depth, 1]) & (len(memo) - 1)
            memo[slot, 0], memo[slot, 1], memo[slot, 2] = stack[depth, 0], ~stack[depth, 1], result
        if not depth:
            return result
        one, other = stack[depth - 1, 0], stack[depth - 1, 1]
        stack[depth - 1, 2], stack[depth - 1, 3] = _HIGH_DONE, result
        other = np.int64(nodes[other, HIGH] if nodes[one, LEVEL] == nodes[other, LEVEL] else 0)
        one = np.int64(nodes[one, HIGH])


@kernel
def _project(old: Any, struck: Any, new: Any, nodes: Any, table: Any, memo: Any, stack: Any, flag: Any) -> Any:
    """Puts in `new` what becomes of each old node. False if there is no room."""
    new[1] = 1
    nodes[0, LEVEL] = nodes[1, LEVEL] = -1
    used = np.full(1, 2, np.int64)
    for node in range(len(old)):
        level, low = np.int64(old[node, LEVEL]), new[old[node, LOW]]
        high = _without(nodes, table, memo, stack, used, new[old[node, HIGH]], low, flag)
        if high < 0 or used[0] == len(nodes):
            return False
        if high and struck[level]:
            low = _without(nodes, table, memo, stack, used, low, high, flag)
            if low >= 0:
                low = _union(nodes, table, memo, stack, used, low, high, flag)
            if low < 0:
                return False
        elif high:
            low = find_or_add(nodes, table, used[0], level, low, high)
            used[0] += low == used[0]
        new[node + 2] = low
    return True


def projected(
    old: NDArray[np.int32], root: int, struck: NDArray[np.bool_], node_limit: int, control: Control
) -> tuple[NDArray[np.int32], int]:
    """Takes and gives a family as `zbdd.minimal_sets` does. `struck` is by level."""
    stack = np.zeros((len(struck) + 2, 4), np.int64)
    capacity = 1 << (2 * len(old) + 2 * len(stack)).bit_length()
    while True:
        new = np.zeros(len(old) + 2, np.int64)
        nodes, table, memo = empty_tables(capacity)
        is_done = _project(old, struck, new, nodes, table, memo, stack, control.flag)
        control.check()
        if is_done:
            break
        capacity = grown(capacity, node_limit)
    return family_at(nodes, int(new[root]))
