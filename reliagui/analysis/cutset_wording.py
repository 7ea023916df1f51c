"""Names the members of cut sets in the user's terms, and says what a list of them means."""

from functools import cached_property
from typing import NamedTuple

from reliagui.analysis.cutset_results import Cause, Kind
from reliagui.analysis.prepare import Prepared
from reliagui.engines.dynamic.precedence import Formula, Group, faults_in, without
from reliagui.engines.dynamic.split import Module
from reliagui.model.common_cause import expand
from reliagui.model.dynamic_inputs import COHERENT
from reliagui.model.graph import users
from reliagui.model.nodes import Component, Gate, NoisyGate, Trigger


class Words(NamedTuple):
    """One member of a set: a cause, or a module's sequence."""

    text: str
    """Of its faults alone."""
    causes: tuple[Cause, ...]
    is_ordered: bool = False


class Causes:
    def __init__(self, prepared: Prepared) -> None:
        self._prepared = prepared

    @cached_property
    def _users(self) -> dict[str, list[str]]:
        return users(expand(self._prepared.model))

    def kind(self, name: str) -> Kind:
        """Of a component. Those of a PDEP, and of a noisy-OR below a dynamic node, are made up."""
        drawn = self._prepared.model.nodes.get(self.drawn(name))
        if isinstance(drawn, NoisyGate) and name.startswith(f"{drawn.name}: "):
            return "leak" if name.rstrip("'") == f"{drawn.name}: leak" else "spread"
        return "spread" if isinstance(drawn, Trigger) else "fault"

    def of_cell(self, name: str, row: int, state: int) -> Cause:
        """For a row of a node of the static model that is in a faulty state."""
        static = self._prepared.structure.model
        node, drawn = static.event(name), self.drawn(name)
        ending = "" if len(node.states) == 2 and node.failure_indices() == (state,) else f" = {node.states[state]}"
        if not node.inputs:
            return self._named(name, ending)
        if isinstance(node, NoisyGate):
            sources = [f", with {one} = {its}" for one in node.inputs for its in static.event(one).states]
            ending += [*sources, ""][row]
        return Cause(f"(leak of {drawn}{ending})", (drawn,), "leak")

    def of_event(self, module: Module, event: int) -> Cause:
        return self._named(module.tree.names[event], " (by itself)" * bool(module.tree.shape.elements[event].causes))

    def of_module(self, module: Module, formula: Formula | None, state: int) -> Words:
        if formula is None:
            names = tuple(self.drawn(name) for bit, name in enumerate(module.outputs) if state >> bit & 1)
            cause = Cause(f"{' and '.join(names)} (as a whole)", names, "module")
            return Words(cause.text, (cause,))
        causes = {event: self.of_event(module, event) for event in faults_in(formula)}

        def text(part: Formula, is_inner: bool) -> str:
            if not isinstance(part, Group):
                return causes[part].text
            joined = (" → " if part.is_ordered else " · ").join(text(one, True) for one in part.parts)
            return f"({joined})" if is_inner else joined

        shown = without(formula, [event for event, cause in causes.items() if cause.kind != "fault"])
        return Words(text(shown, False), tuple(causes.values()), isinstance(shown, Group) and shown.is_ordered)

    def _named(self, name: str, ending: str) -> Cause:
        drawn, kind = self.drawn(name), self.kind(name)
        if kind == "leak":
            return Cause(f"(leak of {drawn})", (drawn,), kind)
        if kind == "spread":
            return Cause(f"({name} spreads)" if name == drawn else f"({name})", (drawn,), kind)
        if drawn in self._prepared.model.nodes:
            return Cause(name + ending, (drawn,))
        return Cause(name + ending, tuple(self._users[drawn]))  # a common cause: its members

    def drawn(self, name: str) -> str:
        return self._prepared.origins.get(name, name)


def set_text(members: list[Words]) -> str:
    """What is no fault comes last."""
    others = [cause.text for one in members for cause in one.causes if cause.kind in ("leak", "spread")]
    faults = [f"({one.text})" if one.is_ordered and (others or members[1:]) else one.text for one in members]
    return " · ".join(filter(None, [*faults, *others])) or "(no fault at all)"


def meaning(prepared: Prepared, has_chance: bool, has_leaks: bool, can_be_undone: bool) -> str:
    target, nodes = prepared.targets[0], prepared.model.nodes.values()
    verb = "can bring" if has_chance or has_leaks else "brings"
    sentences = [f"Each set is a least combination of faults that {verb} about “{target}” while all else is healthy."]
    if prepared.modules:
        sentences.append("A → B is A and later B; A · B is both, in any order. A bracket counts from its last fault.")
    if prepared.modules or can_be_undone:
        order = ", in that order," if prepared.modules else ""
        sentences.append(f"Its probability is that they have happened{order} and “{target}” holds.")
    if has_chance:
        sentences.append("“Chance alone” is the nominal chance that they bring it about with no other fault.")
    if has_leaks:
        sentences.append("A leak is a bad outcome that needs no faulty input; it does not count in the order.")
    if any(isinstance(node, Gate) and node.op not in COHERENT for node in nodes):
        sentences.append("With NOT logic a further fault may undo it; the sets do not name what must still work.")
    if any(isinstance(node, Component) and len(node.states) > 2 for node in nodes):
        sentences.append("Each faulty state of a component is a fault of its own.")
    return " ".join(sentences)
