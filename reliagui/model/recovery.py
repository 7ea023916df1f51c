"""Which nodes can stop being failed. Their probability is an unavailability, and no chance of a failure by then.

The moves that each component can make between its states are carried up through the gates, one input at a time.
Inputs are taken to move freely, so a doubt ends in "unavailability", which is never the wrong word.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import groupby, permutations
from typing import Any, NamedTuple

import numpy as np

from reliagui.model.dynamic_inputs import COHERENT
from reliagui.model.errors import ReliaError
from reliagui.model.evaluator import Evaluator
from reliagui.model.graph import CycleError, inputs_first
from reliagui.model.law_moves import FAILS, RECOVERS, STILL, LawCourses, Moves
from reliagui.model.model import Model, Parameter
from reliagui.model.nodes import Component, DynamicGate, Event, Gate, NoisyGate, RankGate, Row, RuleGate, Table, Trigger
from reliagui.model.quantity import REST
from reliagui.model.shape_checks import shape_fault
from reliagui.model.table_edits import as_table, case_count
from reliagui.model.tables import rule_grid, rule_patterns

_MOST_RULE_CASES, _MOST_PAIRS = 5000, 300_000
_ROUNDING = 1e-14
_MODELS_KEPT = 6


class Recovery(NamedTuple):
    """Why a node can stop being failed: `origin` is the node itself or one below it."""

    origin: str
    cause: str
    """It completes “it …”."""

    def reason(self, subject: str) -> str:
        return f"{'it' if subject == self.origin else f'“{self.origin}”'} {self.cause}"


_recent: list[tuple[Model, float, dict[str, Recovery]]] = []


def recoveries(model: Model, until: float = 0.0) -> dict[str, Recovery]:
    """Within the mission, or up to `until` if that is later. The model may be half built."""
    global _recent
    horizon = max(model.time.mission, until)
    for other, its_horizon, found in _recent:
        if other.nodes is model.nodes and its_horizon == horizon and other.parameters == model.parameters:
            return found
    found = _Walk(model, horizon).found
    if len(model.nodes) > 1:  # The preview of one law must not push a large model out.
        _recent = [(model, horizon, found), *_recent[: _MODELS_KEPT - 1]]
    return found


@lru_cache(maxsize=_MODELS_KEPT)
def _kept(parameters: tuple[Parameter, ...], horizon: float) -> tuple[LawCourses, dict[str, tuple[object, Any]]]:
    """What an edit leaves as it was: the courses of laws, and the moves of tables."""
    return LawCourses({one.name: one for one in parameters}, horizon), {}


class _Walk:
    def __init__(self, model: Model, horizon: float) -> None:
        self.found: dict[str, Recovery] = {}
        self._model = model
        self._laws, self._tables = _kept(tuple(model.parameters.values()), horizon)
        self._moves: dict[str, Moves] = {}
        self._seen_as: dict[str, Moves] = {}
        """The moves as logic gates see them, between working and failed."""
        self._repairs: dict[str, Recovery] = {}
        """A repair at or below each node, also one that leaves no failure state."""
        triggered = {name for node in model.nodes.values() if isinstance(node, Trigger) for name in node.inputs[1:]}
        try:
            order = inputs_first(model)
        except CycleError:
            return
        for name in order:
            if isinstance(node := model.nodes[name], Event):
                self._visit(node, FAILS if name in triggered else STILL)

    def _visit(self, node: Event, forced: Moves) -> None:
        moves, cause = self._own_moves(node)
        if not (moves := moves | forced):
            return
        name, failed = node.name, node.failure_indices()
        self._moves[name] = moves
        self._seen_as[name] = seen = _between_working_and_failed(moves, failed)
        if self._repairs and (repair := _first(self._repairs, node.inputs)):
            self._repairs[name] = repair
        if (1, 0) in seen:
            below = _first(self.found, node.inputs) or (not isinstance(node, Gate) and self._repairs.get(name))
            self.found[name] = below or Recovery(name, cause or "can leave its failure state")

    def _own_moves(self, node: Event) -> tuple[Moves, str]:
        if isinstance(node, Component):
            if node.law is None:
                return STILL, ""
            moves, way_back = self._laws.of(node.law, node.states)
            if way_back:
                self._repairs[node.name] = Recovery(node.name, way_back)
            return moves, way_back
        if isinstance(node, DynamicGate):
            return FAILS, ""
        if isinstance(node, Gate):
            moves = STILL.union(*(self._seen_as.get(name, STILL) for name in node.inputs))
            if node.op in COHERENT:
                return moves, ""
            turned = frozenset((new, old) for old, new in moves)
            return turned | moves if node.op == "xor" else turned, f"has NOT logic ({node.op.upper()})"
        inputs = [self._moves.get(name, STILL) for name in node.inputs]
        if not any(inputs):
            return STILL, ""
        key = node, inputs, [getattr(self._model.nodes.get(name), "states", None) for name in node.inputs]
        known = self._tables.get(node.name)
        if known is None or known[0] != key:
            known = self._tables[node.name] = key, _multi_state_moves(self._model, node, inputs)
        return known[1]


def _first(found: dict[str, Recovery], names: Iterable[str]) -> Recovery | None:
    return next((found[name] for name in names if name in found), None)


@lru_cache(maxsize=1024)
def _between_working_and_failed(moves: Moves, failed: tuple[int, ...]) -> Moves:
    return frozenset((int(old in failed), int(new in failed)) for old, new in moves) & (FAILS | RECOVERS)


def _multi_state_moves(model: Model, node: Event, inputs: list[Moves]) -> tuple[Moves, str]:
    cause = "can improve when an input gets worse"
    if shape_fault(model, model.nodes[node.name]):
        return STILL, ""
    sizes = [len(model.event(name).states) for name in node.inputs]
    inputs = [frozenset(one for one in own if max(one) < size) for own, size in zip(inputs, sizes, strict=True)]
    try:
        if isinstance(node, RankGate | NoisyGate):
            return _ranked_moves(model, node, inputs), cause
        count = case_count(model, node)
        if count <= (_MOST_RULE_CASES if isinstance(node, RuleGate) else _MOST_PAIRS // len(node.states) ** 2):
            return _table_moves(model, node, inputs), cause
        if isinstance(node, Table) and (moves := _wide_table_moves(model, node, inputs)) is not None:
            return moves, cause
    except ReliaError:
        return STILL, ""
    return frozenset(permutations(range(len(node.states)), 2)), "has too many cases to rule out that it recovers"


def _ranked_moves(model: Model, gate: RankGate | NoisyGate, inputs: list[Moves]) -> Moves:
    """The gate follows an input's rank some of the way, as far as the other inputs let it."""
    steps: set[tuple[int, int]] = set()
    for at, (name, moves) in enumerate(zip(gate.inputs, inputs, strict=True)):
        if isinstance(gate, RankGate):
            ranks = model.ranks(gate, name)
            steps |= {(ranks[old], ranks[new]) for old, new in moves}
        elif moves:
            rows, (old, new) = _nominal(model, gate.effects[at]), np.array(list(moves)).T
            steps |= _least_moves(rows[old], rows[new])
    return frozenset(
        (one, two)
        for old, new in steps
        for one, two in permutations(range(min(old, new), max(old, new) + 1), 2)
        if (one < two) == (old < new)
    )


def _table_moves(model: Model, node: Event, inputs: list[Moves]) -> Moves:
    table = as_table(model, node)
    order = sorted(range(len(node.states)), key=node.failure_indices().__contains__)
    rows, kinds = np.unique(_nominal(model, table.rows())[:, order], axis=0, return_inverse=True)
    grid = kinds.reshape(-1)[rule_grid(model, table)]
    found: set[tuple[int, int]] = set()
    for axis, moves in enumerate(inputs):
        for old, new in moves:
            before, after = np.divmod(np.unique(grid.take(old, axis) * len(rows) + grid.take(new, axis)), len(rows))
            found |= _least_moves(rows[before], rows[after])
    return frozenset((order[old], order[new]) for old, new in found)


def _wide_table_moves(model: Model, table: Table, inputs: list[Moves]) -> Moves | None:
    """For rules that only start to match, or only cease to, as a gate's do: the rule in force moves one way."""
    asked = [set(column) for column in rule_patterns(model, table).T.tolist()]
    ceases, starts = (
        any(move[end] in states for states, moves in zip(asked, inputs, strict=True) for move in moves)
        for end in (0, 1)
    )
    runs = _nominal(model, [row for row, _ in groupby(table.rows())])
    if (ceases and starts) or runs.size**2 > _MOST_PAIRS:
        return None
    earlier, later = (runs[numbers] for numbers in np.triu_indices(len(runs), 1))
    return frozenset(_least_moves(earlier, later) if ceases else _least_moves(later, earlier))


def _least_moves(before: Any, after: Any) -> set[tuple[int, int]]:
    """The moves that turn each row of probabilities into its partner, with every quantile keeping its place."""
    ends, new_ends = before.cumsum(axis=1)[:, :, None], after.cumsum(axis=1)[:, None, :]
    shared = np.minimum(ends, new_ends) - np.maximum(ends - before[:, :, None], new_ends - after[:, None, :])
    return {(old, new) for old, new in np.argwhere((shared > _ROUNDING).any(axis=0)).tolist() if old != new}


def _nominal(model: Model, rows: Sequence[Row]) -> Any:
    evaluator = Evaluator(model.parameters)
    cells = np.array([[np.nan if cell == REST else evaluator.value(cell) for cell in row] for row in rows])
    cells = np.where(np.isnan(cells), 1 - np.nansum(cells, axis=1, keepdims=True), cells).clip(0, 1)
    return cells / np.maximum(cells.sum(axis=1, keepdims=True), _ROUNDING)
