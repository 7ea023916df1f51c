"""The `.relia` file: the model's own records as JSON. docs/file-format.md describes it."""

import hashlib
import json
import re
from collections.abc import Callable
from typing import Annotated, Any

import msgspec

from reliagui.formats.comments import without_comments
from reliagui.formats.json_text import JsonPath, line_of, parse_json
from reliagui.formats.limits import check_node_count
from reliagui.formats.native_layout import lay_out, plain
from reliagui.formats.readings import Readings
from reliagui.model.errors import FileError
from reliagui.model.model import Drawing, Model, Parameter
from reliagui.model.nodes import Node
from reliagui.version import VERSION

FORMAT_VERSION = 2
VERSION_KEY = "reliagui"

MIGRATIONS: dict[int, Callable[[dict[str, Any]], dict[str, Any]]] = {
    1: lambda content: content,  # Format 2 only adds fields, whose defaults say what format 1 meant.
}
"""For each older version, what turns its parsed JSON into that of the next. None is ever removed."""

# In the file these are lists, so that each name stands once.
_LISTS: dict[str, Any] = {"parameters": tuple[Parameter, ...], "nodes": tuple[Node, ...]}

_File: Any = msgspec.defstruct(
    "ModelFile",
    [
        (VERSION_KEY, Annotated[int, msgspec.Meta(ge=1, le=FORMAT_VERSION)]),
        *(
            (field.name, _LISTS[field.name], ())
            if field.name in _LISTS
            else (field.name, field.type, getattr(Model(), field.name))
            for field in msgspec.structs.fields(Model)
        ),
    ],
    kw_only=True,
    forbid_unknown_fields=True,
)

_WORDING = (
    (r"Object contains unknown field `(.*)`", r"there is no field “\1”"),
    (r"Object missing required field `(.*)`", r"the field “\1” is missing"),
    (r"Invalid (?:enum )?value (.*)", r"\1 is not a known choice"),
    (r"^Expected", "expected"),
)
_TYPES = {"float": "a number", "int": "a whole number", "str": "a text", "array": "a list", "object": "an object",
          "bool": "true or false", "|": "or"}  # fmt: skip


def dumps(model: Model) -> str:
    """Equal models give equal text. The model need not be valid."""
    content = plain(model)
    content |= {key: list(content[key].values()) for key in _LISTS if key in content}
    content = {VERSION_KEY: FORMAT_VERSION, **content}
    try:
        msgspec.convert(content, _File)
    except msgspec.ValidationError as error:
        raise FileError(f"the model cannot be saved in a form that would open again: {error}") from None
    return lay_out(content)


def loads(text: str, source: str = "") -> Model:
    """Checks the form of the file alone: a half-built model opens as it was saved. Raises FileError."""
    content = _migrate(parse_json(text, source), text, source)
    if isinstance(content.get("nodes"), list):
        check_node_count(len(content["nodes"]), source)
    try:
        fields = msgspec.structs.asdict(msgspec.convert(content, _File))
    except msgspec.ValidationError as error:
        cause, path = _explain(str(error), content)
        raise FileError(cause, source, line_of(text, path)) from None
    except UnicodeError:
        raise FileError("a name or a choice has half of a character in it", source) from None
    del fields[VERSION_KEY]
    for key in _LISTS:
        named: dict[str, Any] = {}
        for index, item in enumerate(fields[key]):
            if named.setdefault(item.name, item) is not item:
                raise FileError(f"two {key} are named “{item.name}”", source, line_of(text, (key, index)))
        fields[key] = named
    return Model(**fields)


def model_hash(model: Model) -> str:
    """SHA-256 of the file without its drawings: moving a node does not change it."""
    bare = model.replace(view="tree", tree=Drawing(), network=Drawing())
    return hashlib.sha256(dumps(bare).encode("utf-8", "backslashreplace")).hexdigest()


def schema() -> dict[str, Any]:
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **msgspec.json.schema(_File)}


def read(text: str, source: str, readings: Readings | None = None) -> tuple[Model, list[str]]:
    return loads(text, source), [] if without_comments(text) == text else [
        "The file has comments, which saving it will not keep."
    ]


def write(model: Model) -> str:
    return dumps(model)


def losses(model: Model) -> list[str]:
    return []


def _migrate(content: Any, text: str, source: str) -> dict[str, Any]:
    version = content.get(VERSION_KEY) if isinstance(content, dict) else None
    if type(version) is not int or version < 1:
        cause = f'this is not a ReliaGUI model, which starts with {{"{VERSION_KEY}": {FORMAT_VERSION}'
        raise FileError(cause, source, line_of(text, (VERSION_KEY,)))
    if version > FORMAT_VERSION:
        raise FileError(
            f"it was saved by a newer version of ReliaGUI, in format {version}. This is ReliaGUI {VERSION}, "
            f"which reads up to format {FORMAT_VERSION}: update it to open the file",
            source,
            line_of(text, (VERSION_KEY,)),
        )
    for older in range(version, FORMAT_VERSION):
        content = MIGRATIONS[older](content)
    return content


def _explain(message: str, content: dict[str, Any]) -> tuple[str, JsonPath]:
    """Turns msgspec's “cause - at `$.nodes[3].law`” into the user's words, and a path."""
    cause, _, place = message.rpartition(" - at `$") if " - at `$" in message else (message, "", "")
    path: list[str | int] = [int(index) if index else key for key, index in re.findall(r"\.(\w+)|\[(\d+)\]", place)]
    where = ".".join(step for step in path if isinstance(step, str))
    if len(path) > 1 and path[0] in _LISTS:
        item = content[str(path[0])][path[1]]
        if isinstance(item, dict) and "name" in item:
            where = ", ".join(filter(None, (f"“{item['name']}”", where.partition(".")[2])))
    if unknown := re.match(_WORDING[0][0], cause):
        path.append(unknown[1])
    for pattern, words in _WORDING:
        cause = re.sub(pattern, words, cause)
    cause = re.sub("`([a-z| ]+)`", lambda types: " ".join(_TYPES.get(one, one) for one in types[1].split()), cause)
    return f"in {where}: {cause}" if where else cause, tuple(path)


if __name__ == "__main__":
    print(json.dumps(schema(), indent=1))
