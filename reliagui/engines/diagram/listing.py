"""Counts the sets of a `Family` without listing them, and lists the most probable."""

import heapq
import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from reliagui.engines.control import Control
from reliagui.engines.diagram.bdd import HIGH, LOW
from reliagui.engines.diagram.families import FACTOR, Family
from reliagui.engines.interface import Floats, Indices
from reliagui.engines.jit import kernel
from reliagui.model.errors import LimitError

_NONE = 2**30
_NEVER = 1e5
"""The cost of a fault of probability 0, which still has its place in the list."""
_MAX_TALLIES = 150_000_000


@kernel
def _extremes(nodes: Any, sizes: Any, costs: Any, least: Any, most: Any, cheapest: Any) -> None:
    """For each node: the least and greatest order of its sets, and the cost of the cheapest."""
    least[0], most[0], cheapest[0] = _NONE, -1, np.inf
    for node in range(2, len(nodes)):
        factor, low, high = nodes[node, FACTOR], nodes[node, LOW], nodes[node, HIGH]
        least[node] = min(least[low], least[high] + (least[~factor] if factor < 0 else sizes[factor]))
        most[node] = max(most[low], most[high] + (most[~factor] if factor < 0 else sizes[factor]))
        cheapest[node] = min(cheapest[low], cheapest[high] + (cheapest[~factor] if factor < 0 else costs[factor]))


@kernel
def _tally(nodes: Any, sizes: Any, weights: Any, least: Any, most: Any, zero_at: Any, sums: Any, flag: Any) -> None:
    """`sums[zero_at[node] + order]` gets the sum, over the node's sets of that order, of their weights' product."""
    sums[zero_at[1]] = 1.0
    for node in range(2, len(nodes)):
        if flag[0]:
            return
        factor, low, high = nodes[node, FACTOR], nodes[node, LOW], nodes[node, HIGH]
        for order in range(least[low], most[low] + 1):
            sums[zero_at[node] + order] = sums[zero_at[low] + order]
        first, last = (least[~factor], most[~factor]) if factor < 0 else (sizes[factor], sizes[factor])
        for own in range(first, last + 1):
            weight = sums[zero_at[~factor] + own] if factor < 0 else weights[factor]
            for order in range(least[high], most[high] + 1 if weight else 0):
                sums[zero_at[node] + own + order] += weight * sums[zero_at[high] + order]


class Listing:
    def __init__(self, family: Family, probabilities: Floats, sizes: Indices, control: Control) -> None:
        """By fault: its probability, and what it adds to the order of a set."""
        self._family, self._sizes = family, sizes
        self._control = control
        with np.errstate(divide="ignore"):
            self._costs = np.minimum(-np.log(probabilities), _NEVER)
        size = len(family.nodes)
        self._least, self._most, self._cheapest = np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros(size)
        _extremes(family.nodes, sizes, self._costs, self._least, self._most, self._cheapest)

    def by_order(self, weights: Floats) -> Floats:
        """[order]: the sum over the sets of the product of their faults' weights."""
        least, most, root = self._least, self._most, self._family.root
        lengths = np.maximum(most - least + 1, 0)
        if lengths.sum() > _MAX_TALLIES:
            raise LimitError("the cut sets are of too many different orders to be counted")
        zero_at, sums = np.cumsum(lengths) - lengths - least, np.zeros(lengths.sum())
        _tally(self._family.nodes, self._sizes, weights, least, most, zero_at, sums, self._control.flag)
        self._control.check()
        result = np.zeros(most[root] + 1)
        result[least[root] :] = sums[zero_at[root] + least[root] :][: lengths[root]]
        return result

    def most_probable(self, max_order: int | None = None) -> Iterator[list[int]]:
        """The faults of each set, by falling probability.

        A partial set is ranked by its best completion. Its nodes still to be chosen from, and the faults
        that it has, are linked lists of pairs, which its alternatives share.
        """
        nodes, sizes, costs = self._family.nodes.item, self._sizes.item, self._costs.item
        least, cheapest = self._least.item, self._cheapest.item
        limit = _NONE - 1 if max_order is None else max_order
        root, turn = self._family.root, itertools.count(0, -1)
        heap: list[Any] = [(cheapest(root), 0, least(root), (root, None), None)] if least(root) <= limit else []
        while heap:
            cost, _, order, pending, faults = heapq.heappop(heap)
            while pending:
                self._control.check()
                node, rest = pending
                if node == 1:
                    pending = rest
                    continue
                factor, low, high = nodes(node, FACTOR), nodes(node, LOW), nodes(node, HIGH)
                if factor < 0:
                    taken = (
                        cheapest(high) + cheapest(~factor),
                        least(high) + least(~factor),
                        (~factor, (high, rest)),
                        faults,
                    )
                else:
                    taken = cheapest(high) + costs(factor), least(high) + sizes(factor), (high, rest), (factor, faults)
                best = None
                for own_cost, own_order, *lists in (taken, (cheapest(low), least(low), (low, rest), faults)):
                    extra, total = own_cost - cheapest(node), order + own_order - least(node)
                    if total <= limit and extra <= 0 and best is None:
                        best = total, *lists
                    elif total <= limit:
                        heapq.heappush(heap, (cost + extra, next(turn), total, *lists))
                if best is None:
                    break
                order, pending, faults = best
            else:
                found = []
                while faults:
                    fault, faults = faults
                    found.append(fault)
                yield found
