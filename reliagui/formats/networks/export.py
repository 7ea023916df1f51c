"""Turns any static model into plain, written-out tables with legal names, and says what that loses."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliagui.formats import exporting, limits
from reliagui.formats.names import changed, legal_names
from reliagui.formats.networks.splitting import split_wide_gates
from reliagui.formats.networks.state_words import guess_failure_states
from reliagui.formats.networks.variables import Originals, Variable
from reliagui.formats.wording import sentences
from reliagui.model.common_cause import expand
from reliagui.model.errors import ModelError
from reliagui.model.graph import inputs_first
from reliagui.model.model import Drawing, Model
from reliagui.model.nodes import CommonCause, Component, Event, NoisyGate, Row, Table
from reliagui.model.quantity import Quantity
from reliagui.model.table_edits import as_table
from reliagui.model.tables import input_sizes, rule_grid
from reliagui.model.unknowns import Place
from reliagui.model.usage import Usage, UsageFinder

_MOST_GENERATED_ROWS = 2**17
_MOST_PARENTS = 30
_COLUMN, _ROW, _ROW_LENGTH = 220.0, 160.0, 40


class Dialect(NamedTuple):
    node_name: Callable[[str], str]
    state_name: Callable[[str], str]
    has_labels: bool = False
    has_noisy_max: bool = False


@dataclass
class ExportedNode:
    variable: Variable
    parents: list[Variable]
    cells: NDArray[np.float64]
    """With an axis for each parent, and one for its own states. For a noisy-MAX node, the leak."""
    effects: list[list[list[float]]] | None = None

    def rows(self) -> list[list[float]]:
        return self.cells.reshape(-1, len(self.variable.states)).tolist()


def row_text(row: Iterable[float], separator: str = " ") -> str:
    return separator.join(map(repr, row))


class Export:
    """Raises ModelError for a model whose results the file would change, or whose tables would be huge."""

    def __init__(self, model: Model, dialect: Dialect) -> None:
        exporting.refuse_dynamics(model)
        exporting.refuse_errors(model)
        self._original, self._dialect = model, dialect
        noisy = [node for node in model.nodes.values() if isinstance(node, NoisyGate) and dialect.has_noisy_max]
        self._noisy_max = {node.name for node in noisy if self._is_noisy_max(node)}
        # GeNIe's noisy-MAX has the state that wins first.
        self._reversed = {node.name: -1 for node in noisy if node.name in self._noisy_max and node.op == "worst"}
        self._model, self._split = split_wide_gates(expand(model), self._noisy_max)
        self._events = [self._model.event(name) for name in inputs_first(self._model)]
        self._names = legal_names(self._model.nodes, dialect.node_name)
        self._states = {node.name: legal_names(node.states, dialect.state_name) for node in self._events}
        self._check_size()

    def _is_noisy_max(self, gate: NoisyGate) -> bool:
        acting = slice(1, None) if gate.op == "worst" else slice(-1)
        rows = [[exporting.nominal_row(self._original, row) for row in effect] for effect in gate.effects]
        return bool(rows) and all(any(not any(row[acting]) for row in effect) for effect in rows)

    def _check_size(self) -> None:
        cells = 0
        for node in self._events:
            if node.name not in self._noisy_max:
                rows = math.prod(input_sizes(self._model, node.inputs[: _MOST_PARENTS + 1]))
                cells += rows * max(len(node.states), len(node.inputs) // 8)
                too_wide = len(node.inputs) > _MOST_PARENTS or (
                    rows > _MOST_GENERATED_ROWS and not isinstance(node, Table)
                )
                if too_wide or cells > limits.MAX_TABLE_CELLS:
                    raise ModelError(
                        f"this format writes every table out in full, and with “{node.name}” "
                        f"({len(node.inputs)} inputs) the file would be too large"
                    )

    @cached_property
    def nodes(self) -> list[ExportedNode]:
        """Parents first."""
        positions = self._positions()
        variables = {node.name: self._variable(node, positions.get(node.name)) for node in self._events}
        return [self._exported(node, variables) for node in self._events]

    def _positions(self) -> dict[str, tuple[float, float]]:
        """Tools that draw put a node with no position in the corner, so those go in rows below the others."""
        stated = self._model.network.positions
        positions = {
            name: point for name, point in stated.items() if name in self._names and max(map(abs, point)) < 1e8
        }
        if not self._dialect.has_labels:
            return positions
        top = max((y + _ROW for _, y in positions.values()), default=_ROW / 2)
        depths: dict[str, int] = {}
        layers: dict[int, list[str]] = {}
        for node in self._events:
            if node.name not in positions:
                depths[node.name] = 1 + max((depths.get(name, 0) for name in node.inputs), default=0)
                layers.setdefault(depths[node.name], []).append(node.name)
        for _, layer in sorted(layers.items()):
            for index, name in enumerate(layer):
                positions[name] = ((index % _ROW_LENGTH + 0.5) * _COLUMN, top + index // _ROW_LENGTH * _ROW)
            top += math.ceil(len(layer) / _ROW_LENGTH) * _ROW
        left, top = (min(point[axis] for point in positions.values()) for axis in (0, 1))
        shift = (_COLUMN / 2 - left if left < 0 else 0.0, _ROW / 2 - top if top < 0 else 0.0)
        return {name: (x + shift[0], y + shift[1]) for name, (x, y) in positions.items()}

    def _variable(self, node: Event, position: tuple[float, float] | None) -> Variable:
        name, legal = self._names[node.name], self._states[node.name]
        states = tuple(legal.values())[:: self._reversed.get(node.name, 1)]
        failed = [legal[node.states[index]] for index in node.failure_indices()]
        is_plain = guess_failure_states(name, states) == (tuple(failed), True) and not node.failure_states_guessed
        originals = Originals(
            name="" if name == node.name else node.name,
            states={new: old for old, new in legal.items() if new != old},
            failure_states=[] if is_plain else failed,
            failure_states_guessed=node.failure_states_guessed,
            attributes=list(node.attributes),
        )
        variable = Variable(name, states, position=position, originals=originals)
        texts = variable if self._dialect.has_labels else originals
        texts.label, texts.description = node.label, node.description
        return variable

    def _exported(self, node: Event, variables: dict[str, Variable]) -> ExportedNode:
        model, variable = self._model, variables[node.name]
        parents = [variables[name] for name in node.inputs]
        steps = [self._reversed.get(name, 1) for name in (*node.inputs, node.name)]

        def nominal(row: Row) -> Row:
            return tuple(exporting.nominal_row(model, row))

        if isinstance(node, Component):
            return ExportedNode(variable, [], np.array(exporting.nominal_states(model, node)))
        if isinstance(node, NoisyGate):
            node = node.replace(
                effects=tuple(tuple(map(nominal, one)) for one in node.effects), leak=nominal(node.leak)
            )
            if node.name in self._noisy_max:
                effects = [
                    np.array(one)[::step, :: steps[-1]].tolist() for one, step in zip(node.effects, steps, strict=False)
                ]
                return ExportedNode(variable, parents, np.array(node.leak)[:: steps[-1]], effects)
        table = as_table(model, node)
        cells = np.array([nominal(row) for row in table.rows()])[rule_grid(model, table)]
        return ExportedNode(variable, parents, cells[tuple(slice(None, None, step) for step in steps)])

    def losses(self) -> list[str]:
        model = self._original
        _ = self.nodes  # whatever would be refused is refused before the user is asked
        finder = UsageFinder(model.parameters)
        usages: dict[str, Usage] = {}
        for name, node in model.nodes.items():
            if isinstance(node, Table | NoisyGate):
                quantities: list[Quantity] = [cell for row in node.rows() for cell in row if isinstance(cell, str)]
            else:
                quantities = [
                    slot.quantity for slot in (node.plain_law() if isinstance(node, Component) else node).slots()
                ]
            usage = usages[name] = Usage()
            for quantity in quantities:
                usage.add(finder.usage(quantity, Place(name)))
        events = [node for node in model.nodes.values() if isinstance(node, Event)]
        states = (f"{name}: {change}" for name, legal in self._states.items() for change in changed(legal))
        losses = sentences(
            (
                f"The laws of {{}} become their probabilities at {exporting.mission_text(model)}.",
                (node.name for node in events if isinstance(node, Component) and node.plain_law().TIMED),
            ),
            (
                "The uncertain numbers of {} become their nominal values.",
                (name for name in usages if usages[name].unknowns),
            ),
            ("The shared parameters {} become plain numbers.", model.parameters),
            (
                "The gates {} become tables.",
                (
                    one.name
                    for one in events
                    if not isinstance(one, Component | Table) and one.name not in self._noisy_max
                ),
            ),
            ("The wide gates {} get helper nodes, which keep their tables small.", self._split),
            ("The states of {} are written in reverse, as GeNIe's noisy-MAX has the worst first.", self._reversed),
            (
                "The common-cause groups {} become a node for each set of members that can fail together.",
                (name for name, node in model.nodes.items() if isinstance(node, CommonCause)),
            ),
            ("Other programs will see changed names: {}.", (*changed(self._names), *states)),
        )
        if model.tree != Drawing() or model.network.notes:
            losses.append("The fault-tree drawing and the notes on the canvas are left out.")
        return losses + exporting.settings_losses(model)
