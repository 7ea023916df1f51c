"""The minimal cut sets of one module, as a zero-suppressed diagram.

The method is that of Rauzy, "New algorithms for fault trees analysis", for any number of states: the
sets with a variable in a faulty state are those of that child, without the supersets of any set of
the healthy child. Node 0 is the family of no sets, and node 1 that of the empty set. Levels rise upwards.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reliagui.engines.control import Control
from reliagui.engines.diagram.bdd import HIGH, LEVEL, LOW, find_or_add, mark_reached, mix
from reliagui.engines.diagram.layers import TERMINALS, Diagram
from reliagui.engines.jit import kernel
from reliagui.model.errors import LimitError

HEALTHY, FAULT, NEVER = range(3)
"""The part that a state of a variable plays."""

_LOW_DONE, _HIGH_HALF_DONE, _HIGH_DONE = range(3)


@kernel(allocates=False)
def _without(nodes: Any, table: Any, memo: Any, stack: Any, used: Any, sets: Any, others: Any, flag: Any) -> Any:
    """Those of `sets` that hold none of `others`; -1 if there is no room. Both families are minimal."""
    depth = 0
    while True:
        while sets > 1 and nodes[others, LEVEL] > nodes[sets, LEVEL]:
            others = np.int64(nodes[others, LOW])
        slot = mix(sets, others) & (len(memo) - 1)
        if others == 1 or sets == others:
            result = np.int64(0)
        elif others == 0 or sets <= 1:
            result = sets
        elif memo[slot, 0] == sets and memo[slot, 1] == others:
            result = np.int64(memo[slot, 2])
        else:
            if used[0] + len(stack) >= len(nodes) or flag[0]:
                return np.int64(-1)
            stack[depth, 0], stack[depth, 1], stack[depth, 2] = sets, others, _LOW_DONE
            depth += 1
            sets = np.int64(nodes[sets, LOW])
            continue
        while depth and stack[depth - 1, 2] == _HIGH_DONE:
            depth -= 1
            low = stack[depth, 3]
            if result:
                result = find_or_add(nodes, table, used[0], np.int64(nodes[stack[depth, 0], LEVEL]), low, result)
                used[0] += result == used[0]
            else:
                result = low
            slot = mix(stack[depth, 0], stack[depth, 1]) & (len(memo) - 1)
            memo[slot, 0], memo[slot, 1], memo[slot, 2] = stack[depth, 0], stack[depth, 1], result
        if not depth:
            return result
        sets, others = stack[depth - 1, 0], stack[depth - 1, 1]
        if stack[depth - 1, 2] == _HIGH_HALF_DONE:
            stack[depth - 1, 2] = _HIGH_DONE
            sets, others = result, np.int64(nodes[others, LOW])
        elif nodes[sets, LEVEL] == nodes[others, LEVEL]:
            stack[depth - 1, 2], stack[depth - 1, 3] = _HIGH_HALF_DONE, result
            sets, others = np.int64(nodes[sets, HIGH]), np.int64(nodes[others, HIGH])
        else:
            stack[depth - 1, 2], stack[depth - 1, 3] = _HIGH_DONE, result
            sets = np.int64(nodes[sets, HIGH])


@kernel
def _minimise(
    children: Any,
    shapes: Any,
    parts: Any,
    root: Any,
    families: Any,
    nodes: Any,
    table: Any,
    memo: Any,
    stack: Any,
    flag: Any,
) -> Any:
    """`shapes` [layer] has the states and the nodes. Gives the family of `root`, or -1 if there is no room."""
    families[root] = 1
    edge, at = len(families), len(children)
    for layer in range(len(shapes) - 1, -1, -1):
        for _ in range(shapes[layer, 1]):
            edge, at = edge - 2, at - shapes[layer, 0]
            for flip in range(2):
                for state in range(shapes[layer, 0] if families[edge + flip] else 0):
                    families[children[at + state] ^ flip] = 1
    families[0], families[1] = 0, 1
    nodes[0, LEVEL] = nodes[1, LEVEL] = -1
    used = np.full(1, 2, np.int64)
    level = 0
    for layer in range(len(shapes)):
        size, healthy = shapes[layer, 0], 0
        while parts[level + healthy] != HEALTHY:
            healthy += 1
        for _ in range(shapes[layer, 1]):
            for flip in range(2):
                if not families[edge + flip]:
                    continue
                family = base = np.int64(families[children[at + healthy] ^ flip])
                for state in range(size):
                    if parts[level + state] == FAULT:
                        own = np.int64(families[children[at + state] ^ flip])
                        own = _without(nodes, table, memo, stack, used, own, base, flag)
                        if own < 0 or used[0] == len(nodes):
                            return -1
                        if own:
                            family = find_or_add(nodes, table, used[0], level + state, family, own)
                            used[0] += family == used[0]
                families[edge + flip] = family
            edge, at = edge + 2, at + size
        level += size
    return families[root]


def minimal_sets(
    diagram: Diagram, root: int, parts: Sequence[int], node_limit: int, control: Control
) -> tuple[NDArray[np.int32], int]:
    """The nodes from 2 upwards, and the root. A level is a position in `parts`: the states of each layer in turn."""
    shapes = np.array([diagram.sizes, diagram.counts], np.int64).T.copy()
    stack = np.zeros((len(parts) + 2, 4), np.int64)
    capacity = 1 << (2 * diagram.nodes + 2 * len(stack)).bit_length()
    while True:
        families = np.zeros(2 * (TERMINALS + diagram.nodes), np.int32)
        nodes, table, memo = empty_tables(capacity)
        arrays = families, nodes, table, memo, stack, control.flag
        top = int(_minimise(diagram.children, shapes, np.array(parts, np.int64), root, *arrays))
        control.check()
        if top >= 0:
            break
        capacity = grown(capacity, node_limit)
    return family_at(nodes, top)


def empty_tables(capacity: int) -> tuple[NDArray[np.int32], NDArray[np.int64], NDArray[np.int32]]:
    """The nodes, their hash table, and the memo of operations."""
    memo = np.zeros((min(2 * capacity, 1 << 23), 3), np.int32)
    return np.zeros((capacity, 3), np.int32), np.zeros(2 * capacity, np.int64), memo


def grown(capacity: int, node_limit: int) -> int:
    if 4 * capacity > 2 * node_limit:
        raise LimitError(f"the diagram of the cut sets would have more than {node_limit:,} nodes")
    return 4 * capacity


def family_at(nodes: NDArray[np.int32], top: int) -> tuple[NDArray[np.int32], int]:
    """Only the nodes below `top`, numbered anew from 2, and its own new number."""
    number = np.zeros(max(top + 1, 2), np.int32)
    number[[0, 1, top]] = 1
    mark_reached(nodes, number, 0)
    kept = nodes[np.flatnonzero(number)[2:]]
    number = np.cumsum(number, dtype=np.int32) - 1
    kept[:, LOW:] = number[kept[:, LOW:]]
    return kept, int(number[top])


def holds_when_healthy(diagram: Diagram, edge: int, healthy: Sequence[int]) -> bool:
    """`healthy` has a state for each layer."""
    node, at = TERMINALS + diagram.nodes, len(diagram.children)
    for size, count, state in zip(diagram.sizes[::-1], diagram.counts[::-1], healthy[::-1], strict=True):
        node, at = node - count, at - size * count
        if edge >> 1 >= node:
            edge = int(diagram.children[at + size * ((edge >> 1) - node) + state]) ^ edge & 1
    return bool(edge)
