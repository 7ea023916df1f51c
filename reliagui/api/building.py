"""Makes models in scripts. Field names are those of the native file, which are promised already."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, get_args

import msgspec

from reliagui.analysis.overrides import with_stated_failures
from reliagui.model.errors import ModelError
from reliagui.model.failure_states import guesses
from reliagui.model.model import Model
from reliagui.model.nodes import LogicOperator, Node
from reliagui.model.quantity import Quantity
from reliagui.model.state_laws import Law

_GATES: dict[str, dict[str, str]] = {
    **{op: {"kind": "gate", "op": op} for op in get_args(LogicOperator)},
    **{op: {"kind": "rank", "op": op} for op in ("worst", "best")},
    **{op: {"kind": "dynamic", "op": op} for op in ("pand", "por", "cold-spare", "warm-spare", "hot-spare")},
    **{op: {"kind": "restriction", "op": op} for op in ("seq", "mutex")},
    **{kind: {"kind": kind} for kind in ("rules", "noisy", "fdep", "common-cause")},
}
_LAW_FIELDS = {law.__struct_config__.tag: law.__struct_fields__ for law in get_args(Law)}


def component(name: str, law: str, /, **fields: Any) -> Node:
    """`component("Pump", "weibull", scale="[14000, 19000]", shape=2.2, label="Main pump")`"""
    if law not in _LAW_FIELDS:
        raise ModelError(f"{name}: there is no law “{law}”; there are {', '.join(_LAW_FIELDS)}")
    values = {field: fields.pop(field) for field in _LAW_FIELDS[law] if field in fields}
    return _converted({**fields, "kind": "component", "name": name, "law": {"type": law, **values}}, Node, name)


def gate(name: str, op: str, inputs: Iterable[str], /, **fields: Any) -> Node:
    """`gate("Fans", "atleast", ["Fan1", "Fan2", "Fan3"], k=2)`. Dependencies are made this way too."""
    if op not in _GATES:
        raise ModelError(f"{name}: there is no gate “{op}”; there are {', '.join(_GATES)}")
    kind = _GATES[op]
    if op == "atleast" and len(fields.get("states", ())) > 2:
        kind = kind | {"kind": "rank"}
    return _converted({**kind, **fields, "name": name, "inputs": _names(inputs)}, Node, name)


def table(name: str, inputs: Iterable[str], rows: Mapping[Any, Sequence[Quantity]], /, **fields: Any) -> Node:
    """`rows` gives a probability for each state, for a state of each input; None is any. The first match holds."""
    rules = [{"when": when if isinstance(when, tuple) else (when,), "then": then} for when, then in rows.items()]
    return _converted({**fields, "kind": "table", "name": name, "inputs": _names(inputs), "rules": rules}, Node, name)


def build(
    nodes: Iterable[Node],
    *,
    parameters: Mapping[str, Quantity] | None = None,
    tops: Iterable[str] = (),
    mission: float = 8760.0,
    unit: str = "h",
    name: str = "",
) -> Model:
    """A model of the nodes, in any order. Like a drawing it may be unfinished: `solve` says what is wrong."""
    settings = {
        "name": name,
        "tops": _names(tops),
        "time": {"mission": mission, "unit": unit},
        "parameters": {key: {"name": key, "value": value} for key, value in (parameters or {}).items()},
    }
    return _converted(settings, Model, "the model").replace(nodes=Model.of(nodes).nodes)


def guessed_failure_states(model: Model) -> dict[str, tuple[str, ...]]:
    """For each node whose failure states an import guessed and nobody has confirmed, those states."""
    return guesses(model)


def with_failure_states(model: Model, failure_states: Mapping[str, str | Iterable[str]]) -> Model:
    """`with_failure_states(model, {"Seal": "Defect", "Level": ["Low", "High"]})`. They are then no guess."""
    return with_stated_failures(model, failure_states)


def _names(names: Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _converted(fields: dict[str, Any], kind: Any, place: str) -> Any:
    try:
        return msgspec.convert(msgspec.to_builtins(fields, enc_hook=_from_numpy), kind)
    except (msgspec.ValidationError, TypeError) as error:
        raise ModelError(f"{place}: {error}") from None


def _from_numpy(value: Any) -> Any:
    if not hasattr(value, "tolist"):
        raise TypeError(f"a value of type {type(value).__name__} cannot be part of a model")
    return value.tolist()
