"""Says when a result rests on failure states that an import guessed and nobody has confirmed."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from reliagui.model.errors import Problem
from reliagui.model.failure_states import guesses, guesses_text, is_guessed
from reliagui.model.model import Model
from reliagui.model.nodes import Component, Dependency, DynamicGate, Gate, Node, NoisyGate, Table
from reliagui.model.validation import influences


@dataclass(frozen=True)
class GuessNotice(Problem):
    """A kind of its own, so that several can be joined, and each front end can add how to confirm them."""

    guessed: tuple[tuple[str, tuple[str, ...]], ...] = ()
    """Each node with its failure states."""


def _notice(guessed: dict[str, tuple[str, ...]]) -> list[Problem]:
    message = f"this result rests on guessed failure states that are not confirmed: {guesses_text(guessed)}"
    return [GuessNotice("warning", message, guessed=tuple(guessed.items()))] if guessed else []


def guess_notices(model: Model, names: Iterable[str]) -> list[Problem]:
    """One notice for those of the nodes whose failure states are guessed, or none."""
    return _notice(guesses(model, names))


def joined(notices: Iterable[Problem]) -> tuple[Problem, ...]:
    """Each notice once, with all those about guesses made into one, which comes first."""
    notices = dict.fromkeys(notices)
    guessed = dict(pair for one in notices if isinstance(one, GuessNotice) for pair in one.guessed)
    return (*_notice(guessed), *(one for one in notices if not isinstance(one, GuessNotice)))


def logic_inputs(model: Model) -> list[str]:
    """The nodes that are asked whether they have failed. Tables and rules ask for states by name instead."""
    askers = (node for node in model.nodes.values() if isinstance(node, Gate | DynamicGate | Dependency))
    return [name for node in askers for name in node.inputs]


def failure_notices(model: Model, targets: Collection[str]) -> list[Problem]:
    """For the targets' failure probability, reliability or mean life."""
    if not any(map(is_guessed, model.nodes.values())):
        return []
    bearing = influences(model, [*targets, *model.evidence])
    part = model.replace(nodes={name: node for name, node in model.nodes.items() if name in bearing})
    return guess_notices(model, [*targets, *logic_inputs(part)])


def ranking_notices(model: Model, target: str, states: Collection[str], by_cut_sets: bool = False) -> list[Problem]:
    """For the importance or cut sets of `target` in `states`. `model` holds only what bears on the target."""
    guessed = filter(is_guessed, model.nodes.values())
    causes = [node.name for node in guessed if isinstance(node, Component) or (by_cut_sets and _has_own_faults(node))]
    return guess_notices(model, causes if states else [target, *causes])


def _has_own_faults(node: Node) -> bool:
    """A row that leaves its outcome to chance may be a leak, which is a cause in cut sets."""
    return isinstance(node, Table | NoisyGate) and any(sum(map(bool, row)) > 1 for row in node.rows())
