"""Checks what a network file defines, and makes a model of it."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import product
from typing import Annotated, Any, NoReturn, TypeAlias

import msgspec

from reliagui.formats import limits
from reliagui.formats.networks.variables import Variable, described, with_original_names
from reliagui.formats.numbers import read_number
from reliagui.formats.wording import sentences, some
from reliagui.model.errors import FileError, ModelError
from reliagui.model.graph import CycleError, inputs_first
from reliagui.model.model import Drawing, Model, Note
from reliagui.model.nodes import Component, Node, NoisyGate, Table, TableRule
from reliagui.model.state_laws import Prior
from reliagui.model.value_checks import SUM_TOLERANCE

Numbers: TypeAlias = tuple[float, ...]
Case: TypeAlias = tuple[str | None, ...]

Cell = Annotated[float, msgspec.Meta(ge=0)]
_decode_cells = msgspec.json.Decoder(tuple[Cell, ...]).decode


def read_cells(text: str) -> Numbers:
    """Numbers parted by spaces or commas. Raises ModelError."""
    words = text.replace(",", " ").split()
    try:
        return _decode_cells(f"[{','.join(words)}]")  # several times faster than `float`
    except (msgspec.MsgspecError, ValueError):
        cells = tuple(map(read_number, words))
    if min(cells) < 0:
        raise ModelError(f"a probability is negative: {min(cells):g}")
    return cells


def _most_rounding(row: Numbers) -> float:
    """What rounding each cell to two decimals can add up to."""
    return min(0.005 * max(2, sum(map(bool, row))), 0.05) + 1e-12


class NetworkBuilder:
    """Declare all variables, then define their tables. `counts`: a row may be weights rather than probabilities."""

    def __init__(self, source: str, counts: bool = False) -> None:
        self.variables: dict[str, Variable] = {}
        self.notices: list[str] = []
        self._source = source
        self._counts = counts
        self._nodes: dict[str, Any] = {}
        self._lines: dict[str, int] = {}
        self._cell_count = 0
        self._rounded: dict[str, float] = {}
        self._weighted: dict[str, None] = {}
        self._unsupported: list[tuple[str, str, int]] = []

    def fail(self, cause: str, line: int) -> NoReturn:
        raise FileError(cause, self._source, line)

    def declare(self, variable: Variable) -> None:
        name, states, line = variable.name, variable.states, variable.line
        if not name.strip():
            self.fail("a node has no name", line)
        if name in self.variables:
            self.fail(f"“{name}” is defined twice: here and at line {self.variables[name].line}", line)
        if not states or not all(states):
            self.fail(f"“{name}” needs states, each with a name", line)
        if len(states) > limits.MAX_STATES:
            self.fail(f"“{name}” has more than the limit of {limits.MAX_STATES:,} states", line)
        if len(set(states)) < len(states):
            self.fail(f"“{name}” has two states named “{Counter(states).most_common(1)[0][0]}”", line)
        self.variables[name] = variable
        limits.check_node_count(len(self.variables), self._source, line)

    def unsupported(self, kind: str, name: str, line: int) -> None:
        self._unsupported.append((kind, name, line))

    def refuse_unsupported(self) -> None:
        if found := self._unsupported:
            kinds = dict.fromkeys(kind for kind, _, _ in found)
            listed = "; ".join(f"{kind} {some(name for own, name, _ in found if own == kind)}" for kind in kinds)
            self.fail(f"only discrete chance nodes are supported, and the file has these others: {listed}", found[0][2])

    def parent_states(self, child: str, parents: Sequence[str], line: int) -> list[tuple[str, ...]]:
        for name in (child, *parents):
            if name not in self.variables:
                self.fail(f"the table of “{child}” names “{name}”, which is not a node", line)
        if child in self._nodes:
            self.fail(f"“{child}” has two tables: here and at line {self._lines[child]}", line)
        if len(set(parents)) < len(parents):
            self.fail(f"“{Counter(parents).most_common(1)[0][0]}” is a parent of “{child}” twice", line)
        return [self.variables[name].states for name in parents]

    def case_count(self, child: str, parents: Sequence[str], line: int) -> int:
        """Of a table that is written out, and within the limit."""
        count = 1
        for states in self.parent_states(child, parents, line):
            count *= len(states)
            self._check_size(child, count, len(parents), line)
        return count

    def _check_size(self, child: str, rows: int, parents: int, line: int) -> int:
        # A rule names a state of each parent, so very many parents weigh as well.
        cells = rows * max(len(self.variables[child].states), parents // 8)
        if self._cell_count + cells > limits.MAX_TABLE_CELLS:
            self.fail(f"with “{child}”, the tables have more than the limit of {limits.MAX_TABLE_CELLS:,} cells", line)
        return cells

    def rows(self, child: str, text: str, count: int, line: int, transposed: bool = False) -> list[Numbers]:
        """`count` rows from a run of numbers in which the child's state varies fastest, unless `transposed`."""
        try:
            cells = read_cells(text)
        except ModelError as error:
            self.fail(f"in the table of “{child}”, {error}", line)
        size = len(self.variables[child].states)
        if len(cells) != count * size:
            hint = ". Write decimals with a point" if "," in text and "." not in text else ""
            self.fail(f"“{child}” needs {count * size:,} probabilities here, but has {len(cells):,}{hint}", line)
        if transposed:
            return [cells[start::count] for start in range(count)]
        return list(zip(*[iter(cells)] * size, strict=True))

    def dense(self, child: str, parents: Sequence[str], text: str, line: int) -> None:
        rows = self.rows(child, text, self.case_count(child, parents, line), line)
        self.table(child, parents, rows, line)

    def table(
        self,
        child: str,
        parents: Sequence[str],
        rows: list[Numbers],
        line: int,
        cases: list[Case] | None = None,
        line_of_row: Callable[[int], int] | None = None,
    ) -> None:
        """Unless `cases` are given, the rows are all there, and the first parent varies slowest."""
        states = self.parent_states(child, parents, line)
        self._cell_count += self._check_size(child, len(rows), len(parents), line)
        listed: list[Case] = list(product(*states)) if cases is None else cases

        def place(number: int) -> tuple[str, int]:
            case = ", ".join(f"{name} = {state}" for name, state in zip(parents, listed[number], strict=True) if state)
            row = f"row {number + 1} ({case or 'default'}) of “{child}”" if parents else f"“{child}”"
            return row, line_of_row(number) if line_of_row else line

        rows = self._normalised(child, rows, place)
        if parents:
            self._define(Table(child, tuple(parents), rules=tuple(map(TableRule, listed, rows))), line)
        else:
            self._define(Component(child, law=Prior(rows[0])), line)

    def copy_table(self, child: str, parents: Sequence[str], twin: str, line: int) -> None:
        """`twin` has the same table over the same states, as the slices of a dynamic network do."""
        node = self._nodes[twin]
        self._cell_count += self._check_size(child, len(node.rules), len(parents), line)
        self._define(Table(child, tuple(parents), rules=node.rules), line)
        if twin in self._rounded:
            self._rounded[child] = self._rounded[twin]

    def noisy(self, child: str, parents: Sequence[str], effects: list[list[Numbers]], leak: Numbers, line: int) -> None:
        """The state that comes first wins."""

        def checked(rows: list[Numbers], what: str) -> tuple[Numbers, ...]:
            return tuple(
                self._normalised(child, rows, lambda number: (f"row {number + 1} for {what} in “{child}”", line))
            )

        rows = tuple(checked(effect, f"“{name}”") for name, effect in zip(parents, effects, strict=True))
        self._define(
            NoisyGate(child, tuple(parents), effects=rows, leak=checked([leak], "the leak")[0], op="best"), line
        )

    def _define(self, node: Node, line: int) -> None:
        self._nodes[node.name], self._lines[node.name] = node, line

    def _normalised(self, child: str, rows: list[Numbers], place: Callable[[int], tuple[str, int]]) -> list[Numbers]:
        totals = list(map(sum, rows))
        if max(totals) - 1 <= SUM_TOLERANCE and 1 - min(totals) <= SUM_TOLERANCE:
            return rows
        rows, worst = list(rows), 0.0
        for number, total in enumerate(totals):
            if (error := abs(total - 1)) <= SUM_TOLERANCE:
                continue
            row = rows[number]
            if error <= 0.01 or error <= _most_rounding(row):
                worst = max(worst, error)
            elif self._counts and 0 < total < math.inf and (max(row) > 1 or not any(cell % 1 for cell in row)):
                self._weighted[child] = None
            else:
                name, line = place(number)
                self.fail(f"the probabilities of {name} sum to {total:.10g}, not 1", line)
            rows[number] = tuple([cell / total for cell in row])
        if worst:
            self._rounded[child] = max(worst, self._rounded.get(child, 0.0))
        return rows

    def finish(self, name: str = "", description: str = "", notes: Sequence[Note] = ()) -> tuple[Model, list[str]]:
        if not self.variables:
            self.fail("the network has no nodes", 1)
        nodes = {key: described(self._nodes.get(key) or Component(key), one) for key, one in self.variables.items()}
        try:
            inputs_first(Model(nodes=nodes))
        except CycleError as error:
            self.fail(str(error), self._lines[error.cycle[0]])
        nodes = with_original_names(nodes, self.variables)
        placed = zip(nodes, self.variables.values(), strict=True)
        drawing = Drawing({key: one.position for key, one in placed if one.position}, notes=tuple(notes))
        worst = max(self._rounded.values(), default=0.0)
        notices = sentences(
            (f"Rounded rows of {{}} were scaled to sum to 1; they were off by at most {worst:.2g}.", self._rounded),
            ("Rows of {} hold counts or weights, and were scaled to sum to 1.", self._weighted),
            (
                "The file has no table for {}. Give them probabilities.",
                (key for key in self.variables if key not in self._nodes),
            ),
        )
        model = Model(name=name, description=description, nodes=nodes, view="network", network=drawing)
        return model, self.notices + notices
