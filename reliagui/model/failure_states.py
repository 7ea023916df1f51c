"""Which states of a node count as failed: stated by the user, or guessed by an import until it is confirmed."""

from collections.abc import Collection, Iterable

from reliagui.model.errors import ModelError
from reliagui.model.model import Model
from reliagui.model.nodes import DynamicGate, Event, Gate, Node
from reliagui.model.reshape import with_failure_states

_MOST_STATES, _LINE_LENGTH = 4, 70


def failed_names(node: Event) -> tuple[str, ...]:
    return tuple(node.states[index] for index in node.failure_indices()) if node.states else ()


def is_guessed(node: Node | None) -> bool:
    return isinstance(node, Event) and node.failure_states_guessed


def guesses(model: Model, names: Iterable[str] | None = None) -> dict[str, tuple[str, ...]]:
    """The unconfirmed failure states of those nodes, or of all."""
    found = (name for name in (model.nodes if names is None else names) if is_guessed(model.nodes.get(name)))
    return {name: failed_names(model.event(name)) for name in found}


def guesses_text(guessed: dict[str, tuple[str, ...]]) -> str:
    """Such as "Seal = Defect, Level = Low or High and 12 more"."""
    listed: list[str] = []
    for name, states in guessed.items():
        if sum(map(len, listed)) > _LINE_LENGTH:
            return f"{', '.join(listed)} and {len(guessed) - len(listed):,} more"
        listed.append(f"{name} = {_either(states)}")
    return ", ".join(listed)


def guessed_notices(model: Model) -> list[str]:
    """What to say of a model that has just been read: one sentence, or none."""
    guessed = guesses(model)
    return [f"Failure states are guessed from their names: {guesses_text(guessed)}."] if guessed else []


def _either(states: tuple[str, ...]) -> str:
    return " or ".join(states if len(states) <= _MOST_STATES else (*states[:2], f"{len(states) - 2:,} others"))


def stated(node: Event, failed: Collection[str]) -> Node:
    """With the failure states that the user chose, which are therefore no guess."""
    for state in failed:
        if state not in node.states:
            raise ModelError(f"“{node.name}” has no state “{state}”; it has {', '.join(node.states)}")
    if set(failed) != set(failed_names(node)):
        if isinstance(node, Gate | DynamicGate):
            raise ModelError(f"the second state of this kind of gate is always its failed one, as in “{node.name}”")
        if not 0 < len(set(failed)) < len(node.states):
            raise ModelError(f"at least one state must count as failed, and one as not failed, in “{node.name}”")
    return with_failure_states(node.replace(failure_states_guessed=False), list(failed))


def toggled(node: Event, state: str) -> set[str]:
    """The failure states after a click on one. Of two states, the one that is ticked takes the other's place."""
    failed = set(failed_names(node))
    return {state} if len(node.states) == 2 and state not in failed else failed ^ {state}


def confirmed(model: Model, names: Iterable[str] | None = None) -> Model:
    """Accepts the guesses for those nodes, or for all."""
    return model.with_nodes(
        *(model.nodes[name].replace(failure_states_guessed=False) for name in guesses(model, names))
    )
