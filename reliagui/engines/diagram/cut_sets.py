"""The minimal cut sets of one target of a structure."""

from collections.abc import Mapping

from reliagui.engines.control import Control
from reliagui.engines.diagram.circuit import TRUE
from reliagui.engines.diagram.compiler import NODE_LIMIT, OPTIMISATIONS, Compiler
from reliagui.engines.diagram.families import Unions, minimal_family
from reliagui.engines.diagram.fault_rows import Rows
from reliagui.engines.diagram.lowering import Lowered
from reliagui.engines.diagram.polynomial import DiagramPolynomial
from reliagui.engines.diagram.program import Program
from reliagui.engines.interface import Structure
from reliagui.model.dynamic_inputs import COHERENT, is_binary
from reliagui.model.errors import LimitError
from reliagui.model.graph import inputs_first
from reliagui.model.model import Model
from reliagui.model.nodes import Component, Gate

_MAX_UNION_NODES = 300_000


def is_coherent(model: Model, target: str, states: tuple[int, ...]) -> bool:
    """Whether the kinds of node alone show that the faults of a cut set bring about the top, whatever else fails."""
    nodes = map(model.event, inputs_first(model, [target]))
    return states == model.event(target).failure_indices() and all(
        isinstance(node, Component) or (isinstance(node, Gate) and node.op in COHERENT and is_binary(node))
        for node in nodes
    )


class CutSetDiagram:
    """The sets do not depend on the structure's evidence.

    `constants` are components of a known state, and `healthy` those whose healthy state is not their best.
    """

    def __init__(
        self,
        structure: Structure,
        target: str,
        states: tuple[int, ...],
        constants: Mapping[str, int],
        control: Control,
        healthy: Mapping[str, int] | None = None,
    ) -> None:
        self._structure = structure
        self._lowered = lowered = Lowered(structure, control, constants)
        self.rows = Rows(structure, lowered, healthy or {})
        self.is_coherent = is_coherent(structure.model, target, states)
        self._top = lowered.in_states(target, states)
        compiler = Compiler(lowered.circuit, lowered.cells, NODE_LIMIT, OPTIMISATIONS)
        # A set that takes a module of three states to one of them may hold a set that takes it to another.
        self._compiled = compiler.compile(self._top, [], control, only_boolean_modules=True)
        self.family = minimal_family(self._compiled.units, self.rows, NODE_LIMIT, control)
        self._unions: Unions | None = None
        self._compiler = Compiler(lowered.circuit, lowered.cells, NODE_LIMIT, frozenset({"modules", "race"}))
        if not structure.observed:
            self._compiler.known_order = [lowered.circuit.variable(*row) >> 1 for row in self.family.variables]

    def top(self, control: Control) -> DiagramPolynomial:
        """P(the top), without the evidence."""
        return DiagramPolynomial(Program(self._compiled), 1, {}, control)

    def union(self, name: str, control: Control) -> DiagramPolynomial:
        """P(all faults of some cut set that holds a fault of this node have happened, the top and the evidence).

        The faults of a gate are those of the components under it: a common-cause member's, for example.
        """
        lowered, model = self._lowered, self._structure.model
        if len(self.family.nodes) > _MAX_UNION_NODES:
            raise LimitError("there are too many cut sets to work out the probability of their unions")
        self._unions = self._unions or Unions(self.family, lowered.circuit, control)
        faults = {
            self._structure.offsets[one] + state
            for one in inputs_first(model, [name])
            if isinstance(node := model.nodes[one], Component)
            for state in range(len(node.states))
        }
        top = TRUE if self.is_coherent else self._top
        function = lowered.circuit.all_of((self._unions.holding(faults, control), top, lowered.evidence))
        program = Program(self._compiler.compile(function, [], control))
        return DiagramPolynomial(program, 1, lowered.likelihood_cells, control)
