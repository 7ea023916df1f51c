"""Hugin's NET language, for discrete chance nodes."""

import re
from itertools import pairwise

from reliagui.formats.comments import QUOTED, without_comments
from reliagui.formats.names import ascii_identifier
from reliagui.formats.networks.builder import NetworkBuilder
from reliagui.formats.networks.export import Dialect, Export, ExportedNode, row_text
from reliagui.formats.networks.scanning import Block, blocks, unquoted
from reliagui.formats.networks.variables import OWN_PROPERTY, Variable
from reliagui.formats.readings import Readings
from reliagui.formats.wording import sentences, shortened
from reliagui.model.model import Model

_OTHER_NODES = ("decision", "utility", "continuous", "function", "instance", "temporal")
_KEYWORDS = (*_OTHER_NODES, "net", "node", "potential", "discrete", "class", "data", "states", "label", "position")
_POTENTIAL = re.compile(r"potential\s*\(([^|()]*)(?:\|([^|()]*))?\)", re.IGNORECASE)
_ITEMS = re.compile(rf'{QUOTED}|[^\s(),"]+')
_NAME = re.compile(r"\w+")
_DESCRIPTION = "HR_Desc"
# Hugin's own settings and layout: none bears on a probability.
_IGNORED = re.compile(r"HR_.*|states|state_values|subtype")


def read(text: str, source: str, readings: Readings | None = None) -> tuple[Model, list[str]]:
    builder = NetworkBuilder(source, counts=True)
    found = list(blocks(without_comments(text, r"%[^\n]*") if "%" in text else text, source))
    name = description = ""
    if len(found) == 1 and found[0].head.lower().split()[:1] == ["class"]:
        name = found[0].head[len("class") :].strip()
        found = list(blocks(found[0].body, source, found[0].body_line, skip_statements=True))
    potentials = []
    for block in found:
        words = block.head.split() or [""]
        kinds = [word.lower() for word in words[:-1]]
        if family := _POTENTIAL.fullmatch(block.head):
            potentials.append((family, block))
        elif block.head.lower() == "net":
            settings = _attributes(builder, block)
            name, description = (_string(settings.get(key, ("", 0))[0]) for key in ("name", _DESCRIPTION))
        elif kinds in (["node"], ["discrete", "node"]):
            _declare(builder, words[-1], block)
        elif kind := next((kind for kind in kinds[:2] if kind in (*_OTHER_NODES, "class")), None):
            builder.unsupported(
                kind, words[1].rstrip(":") if kind in ("instance", "temporal") else words[-1], block.line
            )
        else:
            builder.fail(
                f"expected “net”, “node” or “potential ( … )”, but found “{shortened(block.head)}”", block.line
            )
    builder.refuse_unsupported()
    _define_tables(builder, potentials)
    return builder.finish(name, description)


def _attributes(builder: NetworkBuilder, block: Block) -> dict[str, tuple[str, int]]:
    found: dict[str, tuple[str, int]] = {}
    for statement, line in block.statements():
        key, equals, value = map(str.strip, statement.partition("="))
        if not equals or not _NAME.fullmatch(key):
            builder.fail(f"expected “name = value;”, but found “{shortened(statement)}”", line)
        if not key.startswith("model_") and "=" in value and "=" in re.sub(QUOTED, "", value):
            builder.fail(f"a semicolon is missing after “{key}”", line)
        key = key if key.startswith("HR_") else key.lower()
        if found.setdefault(key, (value, line))[0] != value and not key.startswith("HR_"):
            builder.fail(f"“{key}” is given twice", line)
    return found


def _items(value: str) -> list[str]:
    return [unquoted(item) for item in _ITEMS.findall(value)]


def _string(value: str) -> str:
    return "".join(_items(value)) if value.startswith('"') else value


def _declare(builder: NetworkBuilder, name: str, block: Block) -> None:
    values = {key: value for key, (value, _) in _attributes(builder, block).items()}
    variable = Variable(name, _states(values), block.line, description=_string(values.get(_DESCRIPTION, "")))
    for key, value in values.items():
        if not _IGNORED.fullmatch(key):
            variable.take_property(key, _string(value))
    if variable.position:
        variable.position = (variable.position[0], 0.0 - variable.position[1])  # Hugin's y points up
    builder.declare(variable)


def _states(values: dict[str, str]) -> tuple[str, ...]:
    """States may have no labels, above all those of numbered and interval nodes."""
    labels, numbers = _items(values.get("states", "")), _items(values.get("state_values", ""))
    subtype = values.get("subtype")
    if subtype == "interval":
        numbers = [f"{lower} - {upper}" for lower, upper in pairwise(numbers)]
    elif subtype == "boolean":
        numbers = ["false", "true"]
    if numbers and not any(labels) and len(labels) in (0, len(numbers)):
        return tuple(numbers)
    return tuple(label.strip() or f"state {number}" for number, label in enumerate(labels))


def _define_tables(builder: NetworkBuilder, potentials: list[tuple[re.Match[str], Block]]) -> None:
    uniform, generated = [], []
    for family, block in potentials:
        children, parents = _items(family[1]), _items(family[2] or "")
        if len(children) != 1:
            builder.fail("a potential must be that of one node: chain graphs are not supported", block.line)
        child, values = children[0], _attributes(builder, block)
        has_expression = bool(_items(values.get("model_data", ("", 0))[0]))
        if "data" in values:
            data, line = values["data"]
            if data.count("(") != data.count(")"):
                builder.fail(f"the brackets in the table of “{child}” do not match", line)
            builder.dense(child, parents, data.replace("(", " ").replace(")", " "), line)
            generated += [child] * has_expression
        elif has_expression:
            cause = f"the table of “{child}” is only an expression: have Hugin generate it, and save the file again"
            builder.fail(cause, block.line)
        else:
            builder.parent_states(child, parents, block.line)
            size = len(builder.variables[child].states)
            builder.table(child, parents, [(1 / size,) * size], block.line, [(None,) * len(parents)])
            uniform.append(child)
    builder.notices += sentences(
        ("The potentials of {} have no data, so their states are equally likely.", uniform),
        ("The expressions of {} were not imported; the tables stored with them were.", generated),
    )


def _identifier(name: str) -> str:
    legal = ascii_identifier(name)
    return f"{legal}_" if legal.lower() in _KEYWORDS else legal


def _state(name: str) -> str:
    """Not every reader knows escapes."""
    return "".join(one if one.isprintable() and one not in '"\\' else "_" for one in name).strip() or "_"


def _quoted(text: str) -> str:
    return '"' + re.sub(r'["\\]', r"\\\g<0>", text).replace("\r", "").replace("\x00", " ").replace("\n", "\\n") + '"'


_DIALECT = Dialect(node_name=_identifier, state_name=_state, has_labels=True)


def write(model: Model) -> str:
    nodes = Export(model, _DIALECT).nodes
    lines = _block(
        "net",
        {"name": model.name and _quoted(model.name), _DESCRIPTION: model.description and _quoted(model.description)},
    )
    bottom = max((node.variable.position[1] for node in nodes if node.variable.position), default=0.0)
    for node in nodes:
        variable = node.variable
        texts = {"label": variable.label, _DESCRIPTION: variable.description, OWN_PROPERTY: variable.originals.text()}
        attributes = {key: _quoted(text) for key, text in texts.items() if text}
        if variable.position:
            attributes["position"] = f"({variable.position[0]:.0f} {bottom - variable.position[1]:.0f})"
        lines += _block(
            f"node {variable.name}", attributes | {"states": f"({' '.join(map(_quoted, variable.states))})"}
        )
    for node in nodes:
        given = "".join([" |", *(f" {parent.name}" for parent in node.parents)]) if node.parents else ""
        lines += _block(f"potential ({node.variable.name}{given})", {"data": _nested(node)})
    return "\n".join(lines)


def _block(head: str, attributes: dict[str, str]) -> list[str]:
    return [head, "{", *(f"    {key} = {value};" for key, value in attributes.items() if value), "}", ""]


def _nested(node: ExportedNode) -> str:
    parts = [f"({row_text(row)})" for row in node.rows()]
    for parent in reversed(node.parents):
        size = len(parent.states)
        parts = ["(" + "\n        ".join(parts[start : start + size]) + ")" for start in range(0, len(parts), size)]
    return parts[0]


def losses(model: Model) -> list[str]:
    return Export(model, _DIALECT).losses()
