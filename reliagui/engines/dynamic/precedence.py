"""The order of some faults, as a formula of AND and PAND over them."""

from collections.abc import Callable, Collection, Iterable, Iterator, Set
from typing import NamedTuple, TypeAlias


class Before(NamedTuple):
    """A fault comes before at least one of some others."""

    fault: int
    one_of: frozenset[int]


class Group(NamedTuple):
    """It is complete once all its parts are. If it is ordered, they must be completed from left to right."""

    parts: tuple["Formula", ...]
    is_ordered: bool


Formula: TypeAlias = int | Group


def faults_in(formula: Formula) -> Iterator[int]:
    if isinstance(formula, Group):
        for part in formula.parts:
            yield from faults_in(part)
    else:
        yield formula


def common_rules(later: dict[int, set[frozenset[int]]], spend: Callable[[int], None]) -> list[Before]:
    """All that some orders agree on. `later` has, for each fault, the faults that follow it in each of them."""
    rules = []
    for fault, followers in sorted(later.items()):
        hitting = [frozenset[int]()]
        for some in sorted(followers, key=len):
            kept = [one for one in hitting if one & some]
            grown = {one | {other} for one in hitting if not one & some for other in some}
            spend(len(hitting) + len(grown) * len(kept))
            hitting = kept + [one for one in grown if not any(other <= one for other in kept)]
        rules += [Before(fault, one) for one in sorted(hitting, key=sorted)]
    for rule in sorted(rules, key=lambda rule: -len(rule.one_of)):
        spend(len(rules) * len(later))
        others = [other for other in rules if other != rule]
        if _follows(rule, others, later.keys()):
            rules = others
    return rules


def _follows(rule: Before, others: list[Before], faults: Collection[int]) -> bool:
    """Tries to break the rule, by building an order without the faults that should be later."""
    return rule.fault not in placeable(set(faults) - rule.one_of, others)


def placeable(faults: Set[int], rules: list[Before]) -> set[int]:
    """Those that find a place when an order of these faults alone is built from its end."""
    placed, free = set[int](), set(faults)
    while ready := free - {rule.fault for rule in rules if placed.isdisjoint(rule.one_of)}:
        placed |= ready
        free -= ready
    return placed


def formula_of(faults: Collection[int], rules: Collection[Before]) -> Formula:
    """No rule follows from the others. A fault stands twice only where the rules do not nest."""
    rules = [rule for rule in rules if rule.fault in faults and rule.one_of.issubset(faults)]
    if not rules:
        return _group(sorted(faults), False)
    links = [rule.one_of | {rule.fault} for rule in rules]
    joined = _joined({min(faults)}, links)
    if rest := set(faults) - joined:
        return _group([formula_of(joined, rules), formula_of(rest, rules)], False)
    last = set(faults) - {rule.fault for rule in rules}
    tail = _joined(last, [link for link, rule in zip(links, rules, strict=True) if rule.one_of != last])
    if head := set(faults) - tail:
        return _group([formula_of(head, rules), formula_of(tail, rules)], True)
    earlier: dict[frozenset[int], list[int]] = {}
    for rule in rules:
        earlier.setdefault(rule.one_of, []).append(rule.fault)
    pairs = ([_group(first, False), _group(sorted(then), False)] for then, first in earlier.items())
    return _group([_group(pair, True) for pair in pairs], False)


def _joined(first: set[int], links: list[frozenset[int]]) -> set[int]:
    found = set(first)
    while touching := [link for link in links if link & found and link - found]:
        found.update(*touching)
    return found


def _group(parts: Iterable[Formula], is_ordered: bool) -> Formula:
    """A → (B → C) does not say that A comes before B, so an ordered group takes in only its first part."""
    flat: list[Formula] = []
    for part in parts:
        if isinstance(part, Group) and part.is_ordered == is_ordered and not (is_ordered and flat):
            flat += part.parts
        else:
            flat.append(part)
    return flat[0] if len(flat) == 1 else Group(tuple(flat), is_ordered)


def without(formula: Formula, unordered: Collection[int]) -> Formula:
    """Leaves out faults that are in no rule. An empty group may remain."""
    parts = formula.parts if isinstance(formula, Group) and not formula.is_ordered else (formula,)
    return _group([part for part in parts if part not in unordered], False)
