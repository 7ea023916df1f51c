"""Generates the states of a module, the likeliest first."""

import heapq
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliagui.engines.control import Control
from reliagui.engines.dynamic.layout import Layout
from reliagui.engines.dynamic.reduction import forget, sort_alike
from reliagui.engines.dynamic.semantics import (
    ALLOWED,
    AWAKE,
    COLD,
    MAYBE,
    ONE,
    PHASES,
    STATUS,
    SURELY,
    TWIN,
    WORKING,
    begin,
    fail,
    failed_outputs,
    is_allowed,
    is_decided,
    is_due,
    is_free,
    next_at_once,
    survive_toss,
)
from reliagui.engines.dynamic.symmetry import Swap
from reliagui.engines.interface import Floats
from reliagui.engines.jit import kernel

UNEXPLORED, TIMED, INSTANT = range(3)
IN_USE, DORMANT, HIT, MISS = range(4)
"""Event e has the weights 4e + these: its two rates, and its chances of failing at once or not."""
ALWAYS, NOT_AT_ALL = -2, -1
"""The last two weights, 1 and 0."""

_MOST_BYTES = 1_000_000_000
_EDGES_PER_STATE = 24
_POSITIVE = 2**63 - 1


class Chain(NamedTuple):
    """States come after all that they lead to, so the last is the first in time.

    The edges of an instant state come in pairs, one for each event that may come next: it fails, or not.
    """

    kinds: NDArray[np.int8]
    masks: NDArray[np.int16]
    """The outputs that have failed."""
    starts: NDArray[np.int64]
    targets: NDArray[np.int32]
    weights: NDArray[np.int32]

    @property
    def is_whole(self) -> bool:
        return bool(self.kinds.all())

    @property
    def has_choices(self) -> bool:
        return bool((np.diff(self.starts)[self.kinds == INSTANT] > 2).any())


class _Store(NamedTuple):
    states: NDArray[np.int16]
    slots: NDArray[np.int32]
    """A hash table of state numbers, plus 1."""
    scores: Floats
    """[state]: how likely it is, and what that was when it was last queued."""
    spans: NDArray[np.int64]
    found: Chain
    work: NDArray[np.int16]
    lists: NDArray[np.int64]


def explore(layout: Layout, swaps: list[Swap], dont_care: bool, paces: Floats, limit: int, control: Control) -> Chain:
    """Stops at about `limit` states. `paces` are the weights, with rates per mission; they only set the order."""
    size = len(layout.table)
    limit = max(min(limit, _MOST_BYTES // (2 * size)), 1) + 2 * size
    edges = limit * min(size, _EDGES_PER_STATE) + 2 * size
    store = _Store(
        np.empty((limit, size), np.int16),
        np.zeros(2 ** (limit.bit_length() + 1), np.int32),
        np.zeros((limit, 2)),
        np.zeros((limit, 2), np.int64),
        _empty_chain(limit, edges),
        np.zeros((3, size), np.int16),
        np.zeros((4, size), np.int64),
    )
    pairs = np.array([pair for swap in swaps for pair in swap], np.int64).reshape(-1, 2)
    ends = np.cumsum([len(swap) for swap in swaps], dtype=np.int64)
    count, edges = _explore(*layout, pairs, ends, dont_care, paces, store, control.flag)
    control.check()
    chain = _empty_chain(count, edges)
    _put_in_order(store.found, store.spans, chain, control.flag)
    control.check()
    return chain


def _empty_chain(count: int, edges: int) -> Chain:
    return Chain(
        np.zeros(count, np.int8),
        np.zeros(count, np.int16),
        np.zeros(count + 1, np.int64),
        np.empty(edges, np.int32),
        np.empty(edges, np.int32),
    )


@kernel
def _explore(
    table: Any, links: Any, outputs: Any, swaps: Any, swap_ends: Any, dont_care: bool, paces: Any, store: Any, flag: Any
) -> tuple[int, int]:
    states, slots, scores, spans, chain, work, lists = store
    kinds, masks, _, targets, weights = chain
    state, new, trial, due = work[0], work[1], work[2], lists[3]
    size = len(state)
    begin(table, links, new)
    _settle(table, links, outputs, swaps, swap_ends, dont_care, new, trial, lists)
    count, edges = _number(states, slots, new, 0) + 1, 0
    masks[0], scores[0, 0] = failed_outputs(new, outputs), 1.0
    queue = [(-1.0, np.int64(0))]
    while len(queue) and count + 2 * size <= len(states) and edges + 2 * size <= len(targets) and not flag[0]:
        source = heapq.heappop(queue)[1]
        if kinds[source] != UNEXPLORED:
            continue
        for at in range(size):
            state[at] = states[source, at]
        is_open = not is_decided(state, outputs)
        options = next_at_once(table, links, state, trial, due) if is_open else 0
        kinds[source], spans[source, 0], total = INSTANT if options else TIMED, edges, 0.0 if options else 1.0
        for move in range(2 * options if options else size if is_open else 0):
            if flag[0] or (not options and (table[move, PHASES] == 0 or state[move] & STATUS != WORKING)):
                continue
            for at in range(size):
                new[at] = state[at]
            if options:
                weight = _take_at_once(table, links, new, due[move // 2], move % 2 == 0)
            else:
                weight = _age(table, links, new, move, trial)
                if weight < 0:
                    continue
            _settle(table, links, outputs, swaps, swap_ends, dont_care, new, trial, lists)
            targets[edges], weights[edges] = _number(states, slots, new, count), weight % len(paces)
            if targets[edges] == count:
                masks[count] = failed_outputs(new, outputs)
                count += 1
            total += paces[weight]
            edges += 1
        spans[source, 1] = edges
        for edge in range(spans[source, 0], edges):
            target = np.int64(targets[edge])
            scores[target, 0] += scores[source, 0] * paces[weights[edge]] / total + 1e-300
            if kinds[target] == UNEXPLORED and scores[target, 0] > 2.0 * scores[target, 1]:
                scores[target, 1] = scores[target, 0]
                heapq.heappush(queue, (-scores[target, 0], target))
    return count, edges


@kernel(inline="always")
def _take_at_once(table: Any, links: Any, state: Any, event: int, fails: bool) -> int:
    if is_due(table, links, state, event) == MAYBE and not fails:
        survive_toss(table, links, state, event)
        return 4 * event + MISS
    weight = 4 * event + HIT if is_due(table, links, state, event) == MAYBE else ALWAYS if fails else NOT_AT_ALL
    fail(table, links, state, event)
    return weight


@kernel(inline="always")
def _age(table: Any, links: Any, state: Any, event: int, trial: Any) -> int:
    """Lets a working event end a phase. Gives the weight, or -1 if it cannot."""
    is_awake = state[event] & AWAKE != 0
    if not is_awake and table[event, COLD]:
        return -1
    if state[event] // ONE + 1 < table[event, PHASES]:
        if not is_allowed(table, links, state, event, trial):
            return -1
        state[event] += ONE
    else:
        # Of spares that are alike, it is always the last that fails in reserve: only their number matters.
        last = event
        while is_free(state[last]) and table[last, TWIN] >= 0 and state[table[last, TWIN]] == state[last]:
            last = table[last, TWIN]
        if fail(table, links, state, last) != ALLOWED:
            return -1
    return 4 * event + (IN_USE if is_awake else DORMANT)


@kernel
def _settle(
    table: Any,
    links: Any,
    outputs: Any,
    swaps: Any,
    swap_ends: Any,
    dont_care: bool,
    state: Any,
    trial: Any,
    lists: Any,
) -> None:
    """Takes the steps that leave no choice, and reduces the state."""
    needed, stack, due = lists[0], lists[1], lists[2]
    while True:
        if dont_care:
            forget(table, links, outputs, state, needed, stack)
        if next_at_once(table, links, state, trial, due) != 1 or is_due(table, links, state, due[0]) != SURELY:
            break
        fail(table, links, state, due[0])
    sort_alike(swaps, swap_ends, state)


@kernel
def _number(states: Any, slots: Any, state: Any, count: int) -> int:
    """The number of a state, which is `count` if it is new."""
    code = np.int64(0)
    for value in state:
        code = ((code ^ value) * 1099511628211) & _POSITIVE
    slot = (code ^ code >> 29) & (len(slots) - 1)
    while slots[slot]:
        known, at = slots[slot] - 1, 0
        while at < len(state) and states[known, at] == state[at]:
            at += 1
        if at == len(state):
            return known
        slot = (slot + 1) & (len(slots) - 1)
    for at in range(len(state)):
        states[count, at] = state[at]
    slots[slot] = count + 1
    return count


@kernel
def _put_in_order(found: Any, spans: Any, chain: Any, flag: Any) -> None:
    count = len(chain.kinds)
    numbers, path, next_edges = np.full(count, -1, np.int64), np.zeros(count, np.int64), np.zeros(count, np.int64)
    depth, done, edges = 0, 0, 0
    next_edges[0] = spans[0, 0]
    while depth >= 0 and not flag[0]:
        state = path[depth]
        if next_edges[depth] < spans[state, 1]:
            target = found.targets[next_edges[depth]]
            next_edges[depth] += 1
            if numbers[target] < 0:
                depth += 1
                path[depth], next_edges[depth] = target, spans[target, 0]
            continue
        for edge in range(spans[state, 0], spans[state, 1]):
            chain.targets[edges], chain.weights[edges] = numbers[found.targets[edge]], found.weights[edge]
            edges += 1
        chain.kinds[done], chain.masks[done], chain.starts[done + 1] = found.kinds[state], found.masks[state], edges
        numbers[state] = done
        done += 1
        depth -= 1
