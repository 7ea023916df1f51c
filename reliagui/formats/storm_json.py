"""Storm's JSON format for dynamic fault trees."""

import json
from typing import Any

from reliagui.formats.galileo_entries import EVENT, KINDS, SPARES, Entry, Listing, to_model
from reliagui.formats.galileo_export import Export
from reliagui.formats.json_text import JsonPath, line_of, parse_json
from reliagui.formats.limits import check_node_count
from reliagui.formats.names import UniqueNames
from reliagui.formats.numbers import read_number
from reliagui.formats.readings import Readings
from reliagui.formats.wording import sentences, shortened
from reliagui.model.errors import FileError, ModelError
from reliagui.model.model import Model, TimeAxis

_DISTRIBUTIONS = {
    "probability": {"prob": "prob"},
    "exponential": {"rate": "lambda"},
    "erlang": {"rate": "lambda", "phases": "phases"},
    "weibull": {"rate": "rate", "shape": "shape"},
    "lognormal": {"mean": "mean", "stddev": "stddev"},
}
"""The keys of each, with their Galileo names."""
_FOR_DRAWING = ("id", "name", "type", "label", "relevant", "parent", "compound", "repeated", "classes")


def read(text: str, source: str = "", readings: Readings | None = None) -> tuple[Model, list[str]]:
    document = parse_json(text, source)
    if not isinstance(document, dict) or "toplevel" not in document or not isinstance(document.get("nodes"), list):
        raise FileError("this is not a fault tree of Storm's: it needs “toplevel” and a list of “nodes”", source, 1)
    nodes = document["nodes"]
    check_node_count(len(nodes), source)
    path: JsonPath = ()
    try:
        names, unique, renamed = dict[str, str](), UniqueNames(), []
        for position, node in enumerate(nodes):
            path = ("nodes", position)
            if not isinstance(node, dict) or not isinstance(data := node.get("data"), dict):
                raise ModelError("a node needs “data”")
            if (key := _text(data, "id")) in names:
                raise ModelError(f"two nodes have the id “{shortened(key)}”")
            wish = _text(data, "name") if "name" in data else key
            names[key] = unique.claim(wish)
            renamed += [names[key]] * (names[key] != wish)
        positions = [position for position, node in enumerate(nodes) if node["data"].get("type") != "compound"]
        entries = []
        for position in positions:
            path = ("nodes", position)
            entries.append(_entry(nodes[position]["data"], names))
        path = ("toplevel",)
        listing = Listing(_named(_text(document, "toplevel"), names), entries)
        path = ("parameters",)
        listing.parameters = _parameters(document.get("parameters") or [])
        path = ("mission_time",)
        if "mission_time" in document:
            unit = _text(document, "time_unit") if "time_unit" in document else ""
            listing.time = TimeAxis(unit=unit, mission=read_number(_text(document, "mission_time")))
    except ModelError as error:
        raise FileError(str(error), source, line_of(text, path)) from None
    paths: list[JsonPath] = [*(("nodes", position) for position in positions), ("toplevel",)]
    model, notices = to_model(listing, source, lambda position: line_of(text, paths[position]))
    return model, notices + sentences(("Nodes had the same name, so some are now named {}.", renamed))


def _text(data: dict[str, Any], key: str) -> str:
    value = data.get(key)
    if not isinstance(value, str | int | float):
        raise ModelError(f"“{shortened(key)}” must be a text or a number" if key in data else f"“{key}” is missing")
    return str(int(value) if isinstance(value, bool) else value)


def _flag(data: dict[str, Any], key: str, default: bool | None = None) -> bool:
    if not isinstance(value := data.get(key, default), bool):
        raise ModelError(f"“{key}” must be true or false")
    return value


def _named(key: Any, names: dict[str, str]) -> str:
    if str(key) not in names:
        raise ModelError(f"no node has the id “{shortened(str(key))}”")
    return names[str(key)]


def _parameters(declared: Any) -> list[str]:
    if not isinstance(declared, dict | list) or not all(isinstance(name, str) for name in declared):
        raise ModelError("“parameters” must list their names")
    return list(declared)


def _entry(whole: dict[str, Any], names: dict[str, str]) -> Entry:
    kind = _text(whole, "type")
    entry = Entry(names[_text(whole, "id")], EVENT if kind == "be_exp" else kind)
    entry.label = label if isinstance(label := whole.get("label"), str) and label != entry.name else ""
    data = {key: value for key, value in whole.items() if key not in _FOR_DRAWING}
    try:
        if entry.kind not in KINDS:
            raise ModelError(f"the type “{shortened(kind)}” is not supported")
        if entry.kind == EVENT:
            entry.values = _attributes(data)
            return entry
        if not isinstance(children := data.pop("children", None), list):
            raise ModelError("a gate needs a list of “children”")
        entry.children = [_named(child, names) for child in children]
        _read_rule(entry, data)
    except ModelError as error:
        raise ModelError(f"“{shortened(entry.name)}”: {error}") from None
    return entry


def _read_rule(entry: Entry, data: dict[str, Any]) -> None:
    key = ""
    if entry.kind == "vot":
        if (k := read_number(_text(data, key := "voting"))) % 1:
            raise ModelError("“voting” must be a whole number")
        entry.k = int(k)
    elif entry.kind == "pdep":
        entry.values["prob"] = _text(data, key := "prob" if "prob" in data else "probability")
    elif entry.kind in ("pand", "por"):
        entry.exclusive = not _flag(data, key := "inclusive", True)
    if others := [other for other in data if other != key]:
        raise ModelError(f"the attribute “{shortened(others[0])}” is not supported")


def _attributes(data: dict[str, Any]) -> dict[str, str]:
    distribution = _text(data, "distribution") if "distribution" in data else "exponential"
    data = {key: value for key, value in data.items() if key != "distribution" and (key, value) != ("children", [])}
    if distribution == "const":
        data["prob"], distribution = _flag(data, "failed"), "probability"
        del data["failed"]
    keys = _DISTRIBUTIONS.get("exponential" if distribution == "exp" else distribution)
    if keys is None:
        raise ModelError(f"the distribution “{shortened(distribution)}” is not supported")
    return {keys.get(key, key): _text(data, key) for key in (*data, *keys)}


def write(model: Model) -> str:
    listing = Export(model).listing
    ids = {entry.name: str(number) for number, entry in enumerate(listing.entries)}
    nodes = [{"data": _data(entry, ids), "group": "nodes"} for entry in listing.entries]
    document: dict[str, Any] = {"toplevel": ids[listing.top]}
    if listing.parameters:
        document["parameters"] = listing.parameters
    document |= {"mission_time": listing.time.mission, "time_unit": listing.time.unit, "nodes": nodes}
    return json.dumps(document, indent=2, ensure_ascii=False) + "\n"


def _data(entry: Entry, ids: dict[str, str]) -> dict[str, Any]:
    data: dict[str, Any] = {"id": ids[entry.name], "name": entry.name}
    data["type"] = "spare" if entry.kind in SPARES else entry.kind
    if entry.label:
        data["label"] = entry.label
    if entry.kind == EVENT:
        given = entry.values.keys() - {"dorm"}
        data["distribution"], keys = next(item for item in _DISTRIBUTIONS.items() if set(item[1].values()) == given)
        data |= {key: entry.values[name] for key, name in keys.items()} | {"dorm": entry.values["dorm"]}
        if data.get("phases", "").isdecimal():
            data["phases"] = int(data["phases"])
        return data
    data["children"] = [ids[child] for child in entry.children]
    if entry.kind == "vot":
        data["voting"] = entry.k
    elif entry.kind == "pdep":
        data["probability"] = entry.values["prob"]
    elif entry.kind in ("pand", "por"):
        data["inclusive"] = not entry.exclusive
    return data


def losses(model: Model) -> list[str]:
    return Export(model).losses(keeps_labels=True)
