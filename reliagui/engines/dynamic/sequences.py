"""The minimal cut sequences of a module, the shortest first.

An order of faults is minimal if it fails outputs in a way that none of its subsequences does. The search carries the
states of all subsequences along, and drops an order that gets no further than they. Orders of the same faults that
agree in all this are one node, so it need not go through permutations.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

from reliagui.engines.dynamic.fault_steps import FaultSteps, States
from reliagui.engines.dynamic.precedence import Before, Formula, common_rules, formula_of, placeable

_EDGE_WORK = 15


class CutSequence(NamedTuple):
    formula: Formula
    mask: int
    """The outputs that it fails while all else is healthy."""
    lesser: frozenset[int]
    """The masks that its subsequences give."""


@dataclass(eq=False, slots=True)
class _Node:
    faults: frozenset[int]
    states: States
    shorter: States
    """The states of its proper subsequences."""
    before: list[tuple["_Node", int]] = field(default_factory=list)


_Orders = dict[_Node, dict[int, _Node]]
"""Some orders of the same faults, as the paths from the first node: for each node, where each fault leads."""


def cut_sequences(steps: FaultSteps, unordered: frozenset[int]) -> Iterator[list[CutSequence]]:
    """Those of no fault, of one, of two and so on. No order belongs to two sequences of one mask.

    The formulas say nothing of when the `unordered` happen: those are chances, taken as soon as they are due.
    """
    first = _Node(frozenset(), steps.start, frozenset())
    level = [first]
    while level:
        ends = defaultdict(list)
        for node in level:
            lesser = steps.masks_of(node.shorter)
            for mask in sorted(steps.masks_of(node.states) - lesser):
                ends[node.faults, mask, lesser].append(node)
        yield [
            CutSequence(formula_of(faults, rules), mask, lesser)
            for (faults, mask, lesser), nodes in ends.items()
            for rules in _described(steps, faults, faults - unordered, _leading_to(nodes))
        ]
        level = _next_level(steps, level)


def _next_level(steps: FaultSteps, level: list[_Node]) -> list[_Node]:
    found: dict[tuple[frozenset[int], States, States], _Node] = {}
    for node in level:
        own = [steps.moves(state) for state in node.states]
        faults = sorted(set().union(*own) - node.faults)
        others = [steps.moves(state) for state in node.shorter] if faults else []
        steps.spend(len(faults) * (_EDGE_WORK + len(others)))
        so_far = node.shorter | node.states
        for fault in faults:
            shorter = so_far.union(*[after[fault] for after in others if fault in after])
            if states := frozenset().union(*[after[fault] for after in own if fault in after]) - shorter:
                key = node.faults | {fault}, states, shorter
                if key not in found:
                    found[key] = _Node(*key)
                found[key].before.append((node, fault))
        node.shorter = frozenset()  # it is needed no more, and is most of the memory
    return list(found.values())


def _leading_to(ends: list[_Node]) -> _Orders:
    """Later nodes come first."""
    orders: _Orders = {node: {} for node in ends}
    nodes = list(ends)
    for node in nodes:
        for earlier, fault in node.before:
            if earlier not in orders:
                orders[earlier] = {}
                nodes.append(earlier)
            orders[earlier][fault] = node
    return orders


def _described(
    steps: FaultSteps, faults: frozenset[int], ordered: frozenset[int], orders: _Orders
) -> Iterator[list[Before]]:
    """Sets of rules that share out the orders. What one set cannot describe is split on the order of two faults."""
    rules = _rules(steps, ordered, orders)
    if not _strays(steps, ordered, orders, rules):
        yield rules
        return

    def strays(halves: list[_Orders]) -> int:
        return sum(_strays(steps, ordered, half, _rules(steps, ordered, half)) for half in halves)

    splits = (
        [_with_first(faults, orders, *pair), _with_first(faults, orders, *pair[::-1])]
        for pair in combinations(sorted(ordered), 2)
    )
    halves = min(filter(all, splits), key=strays, default=[])
    if not halves:
        yield rules
    for half in halves:
        yield from _described(steps, faults, ordered, half)


def _rules(steps: FaultSteps, faults: frozenset[int], orders: _Orders) -> list[Before]:
    later: dict[int, set[frozenset[int]]] = {fault: set() for fault in faults}
    for edges in orders.values():
        steps.spend(_EDGE_WORK * len(edges))
        for fault in faults.intersection(edges):
            later[fault].add(faults - edges[fault].faults)
    return common_rules(later, steps.spend)


def _strays(steps: FaultSteps, faults: frozenset[int], orders: _Orders, rules: list[Before]) -> int:
    """The ways to leave the orders that the rules allow. A chance that is due is taken first."""
    count = 0
    for node, edges in orders.items():
        for fault in faults - node.faults - edges.keys() if faults.issuperset(edges) else ():
            steps.spend(_EDGE_WORK + len(rules))
            count += _can_be_completed(faults - node.faults - {fault}, fault, rules)
    return count


def _can_be_completed(rest: frozenset[int], fault: int, rules: list[Before]) -> bool:
    """Whether the rules let the fault come next, and then the rest in some order."""
    return placeable(rest, rules) == rest and all(rule.one_of & rest for rule in rules if rule.fault == fault)


def _with_first(faults: frozenset[int], orders: _Orders, first: int, second: int) -> _Orders:
    """Those in which one fault comes before the other."""
    alive: _Orders = {}
    for node, edges in orders.items():
        own = {fault: after for fault, after in edges.items() if after in alive}
        if (own or node.faults == faults) and (first in node.faults or second not in node.faults):
            alive[node] = own
    reached = {node for node in alive if not node.faults}
    for node in reversed(alive):
        if node in reached:
            reached.update(alive[node].values())
    return {node: edges for node, edges in alive.items() if node in reached}
