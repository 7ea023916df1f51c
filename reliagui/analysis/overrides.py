"""Evidence, parameter values and failure states, as the command line and the Python API give them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches

from reliagui.model.errors import ModelError
from reliagui.model.failure_states import stated
from reliagui.model.model import Evidence, Model
from reliagui.model.nodes import Event
from reliagui.model.quantity import Quantity
from reliagui.model.quantity_parser import quantity_from_text


def with_overrides(
    model: Model, evidence: Mapping[str, str | Sequence[float]], parameters: Mapping[str, Quantity], joint: str | None
) -> Model:
    """`evidence` is added to the model's own, and replaces it node by node."""
    if joint not in (None, "box", "ellipsoid"):
        raise ModelError(f"the joint constraint is “box” or “ellipsoid”, not “{joint}”")
    changed = dict(model.parameters)
    for name, value in parameters.items():
        if name not in changed:
            raise ModelError(f"there is no shared parameter “{name}”{_suggestion(name, changed)}")
        try:
            changed[name] = changed[name].replace(value=quantity_from_text(str(value)))
        except ModelError as error:
            raise ModelError(f"parameter {name}: {error}") from None
    seen = {name: _checked(named_event(model, name), value) for name, value in evidence.items()}
    return model.replace(parameters=changed, evidence=model.evidence | seen, joint=joint or model.joint)


def with_stated_failures(model: Model, failure_states: Mapping[str, str | Iterable[str]]) -> Model:
    """For each node, the state or states that count as failed."""
    nodes = (
        stated(named_event(model, name), [failed] if isinstance(failed, str) else list(failed))
        for name, failed in failure_states.items()
    )
    return model.with_nodes(*nodes)


def named_event(model: Model, name: str) -> Event:
    """As `Model.event`, for a name that was typed."""
    if name not in model.nodes:
        raise ModelError(f"there is no node “{name}”{_suggestion(name, model.nodes)}")
    return model.event(name)


def _checked(node: Event, seen: str | Sequence[float]) -> Evidence:
    states = ", ".join(node.states)
    if isinstance(seen, str):
        if seen not in node.states:
            raise ModelError(f"“{node.name}” has no state “{seen}”; it has {states}")
        return seen
    weights = tuple(map(float, seen)) if isinstance(seen, Iterable) else ()
    if len(weights) != len(node.states) or not all(0 <= weight < math.inf for weight in weights) or not any(weights):
        raise ModelError(
            f"evidence on “{node.name}” is a state, or a weight for each of {states}: 0 or more, and not all 0"
        )
    return weights


def _suggestion(name: str, known: Iterable[str]) -> str:
    by_case = {one.casefold(): one for one in known}
    close = get_close_matches(name.casefold(), by_case, 1)
    return f"; did you mean “{by_case[close[0]]}”?" if close else ""
