"""A network's variable as files have it, and the properties that carry what a format has no field for."""

import json
import re
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote, unquote

import msgspec

from reliagui.formats.networks.state_words import guess_failure_states
from reliagui.model.nodes import Node, Table, TableRule

OWN_PROPERTY = "reliagui"

_POSITION = re.compile(r"\(?\s*(-?[0-9]{1,9}(?:\.[0-9]*)?)[\s,]+(-?[0-9]{1,9}(?:\.[0-9]*)?)\s*\)?")


class Originals(msgspec.Struct, omit_defaults=True):
    """What an export had to change or leave out. Other tools keep it as a property, and ignore it."""

    name: str = ""
    states: dict[str, str] = {}
    """By the name in the file, so that it stays right if another tool reorders the states."""
    failure_states: list[str] = []
    failure_states_guessed: bool = False
    label: str = ""
    description: str = ""
    attributes: list[tuple[str, str]] = []

    def text(self) -> str:
        """With no character that ends a property or a string in any of the formats; "" if there is nothing."""
        content = msgspec.to_builtins(self)
        return quote(json.dumps(content, separators=(",", ":")), safe=":,") if content else ""


@dataclass
class Variable:
    name: str
    states: tuple[str, ...] = ()
    line: int = 0
    label: str = ""
    description: str = ""
    position: tuple[float, float] | None = None
    attributes: list[tuple[str, str]] = field(default_factory=list)
    originals: Originals = field(default_factory=Originals)

    def take_property(self, key: str, value: str) -> None:
        key, value = key.strip(), value.strip()
        if key == OWN_PROPERTY:
            try:
                self.originals = msgspec.json.decode(unquote(value), type=Originals)
            except (msgspec.MsgspecError, ValueError, RecursionError):
                self.attributes.append((key, value))
        elif key.lower() == "position" and (found := _POSITION.fullmatch(value)):
            self.position = (float(found[1]), float(found[2]))
        elif key.lower() in ("label", "description"):
            setattr(self, key.lower(), value)
        elif key:
            self.attributes.append((key, value))

    def take_text(self, text: str) -> None:
        """A property written as “key = value”, or a free remark."""
        key, equals, value = text.strip().partition("=")
        if equals:
            self.take_property(key, value.strip().removeprefix('"').removesuffix('"'))
        elif key:
            self.description = "\n".join(filter(None, (self.description, key)))

    def properties(self) -> list[str]:
        """The opposite of `take_text`."""
        found = [f"position = ({self.position[0]:.0f}, {self.position[1]:.0f})"] if self.position else []
        return found + [f'{OWN_PROPERTY} = "{text}"' for text in [self.originals.text()] if text]


def described(node: Any, variable: Variable) -> Node:
    originals = variable.originals
    failure_states = tuple(state for state in variable.states if state in originals.failure_states)
    is_sure = not originals.failure_states_guessed
    if not failure_states:
        failure_states, is_sure = guess_failure_states(variable.name, variable.states)
    return node.replace(
        states=variable.states,
        failure_states=() if failure_states == variable.states[-1:] else failure_states,
        failure_states_guessed=not is_sure,
        label=originals.label or ("" if variable.label in (variable.name, originals.name) else variable.label),
        description=originals.description or variable.description,
        attributes=(*originals.attributes, *variable.attributes),
    )


def with_original_names(nodes: dict[str, Any], variables: dict[str, Variable]) -> dict[str, Any]:
    """Undoes the renaming of an export, unless another tool has since made the names clash."""
    names = {key: one.originals.name if one.originals.name.strip() else key for key, one in variables.items()}
    if len(set(names.values())) < len(names):
        names = {key: key for key in nodes}
    states: dict[str, dict[Any, Any]] = {}
    for key, one in variables.items():
        if one.originals.states:
            renamed = {state: one.originals.states.get(state) or state for state in one.states}
            if len(set(renamed.values())) == len(renamed):
                states[key] = renamed
    if not states and all(key == name for key, name in names.items()):
        return nodes
    restored = {}
    for key, node in nodes.items():
        if isinstance(node, Table) and not states.keys().isdisjoint(node.inputs):
            maps = [states.get(name, {}) for name in node.inputs]
            whens = (
                tuple(own.get(state, state) for own, state in zip(maps, rule.when, strict=True)) for rule in node.rules
            )
            node = node.replace(rules=tuple(map(TableRule, whens, node.rows())))
        if own := states.get(key):
            node = node.replace(states=tuple(own.values()), failure_states=tuple(map(own.get, node.failure_states)))
        restored[names[key]] = node.replace(name=names[key], inputs=tuple(names[name] for name in node.inputs))
    return restored
