"""GeNIe's XDSL, with its chance, deterministic and noisy-MAX nodes."""

from itertools import islice

import numpy as np

from reliagui.ambiguities import FIRST_FASTEST, XDSL_ORDER
from reliagui.formats.names import ascii_identifier
from reliagui.formats.networks.builder import NetworkBuilder, Numbers
from reliagui.formats.networks.export import Dialect, Export, ExportedNode, row_text
from reliagui.formats.networks.variables import OWN_PROPERTY, Variable
from reliagui.formats.numbers import read_number
from reliagui.formats.readings import Readings
from reliagui.formats.xml_text import Element, add, parse_xml, xml_text
from reliagui.model.errors import ModelError
from reliagui.model.model import Model, Note

_SUPPORTED = ("cpt", "deterministic", "noisymax")
_KINDS = {"equation": "continuous", "mau": "utility", "noisyadder": "noisy-adder"}
_HALF_WIDTH, _HALF_HEIGHT = 50, 25


def _words(element: Element, tag: str) -> list[str]:
    return element.findtext(tag, "").split()


def _centre(drawn: Element) -> tuple[float, float] | None:
    try:
        left, top, right, bottom = (max(-1e9, min(read_number(word), 1e9)) for word in _words(drawn, "position"))
    except (ModelError, ValueError):
        return None
    return (left + right) / 2, (top + bottom) / 2


def read(text: str, source: str, readings: Readings | None = None) -> tuple[Model, list[str]]:
    root = parse_xml(text, source, "smile")
    builder = NetworkBuilder(source)
    elements = root.findall("nodes/*")
    drawings = {one.get("id", "").strip(): one for one in root.iterfind("extensions/genie//node")}
    for element in elements:
        name = element.get("id", "").strip()
        if element.tag not in _SUPPORTED:
            builder.unsupported(_KINDS.get(element.tag, element.tag), name, element.sourceline)
        elif element.get("dynamic"):
            builder.unsupported("temporal", name, element.sourceline)
        else:
            builder.declare(_variable(name, element, drawings.get(name)))
    builder.refuse_unsupported()
    genie = root.find("extensions/genie")
    is_agrums = genie is not None and genie.get("app", "").startswith("aGrUM")
    readings = readings or Readings()
    for element in elements:
        child, parents, line = element.get("id").strip(), _words(element, "parents"), element.sourceline
        if element.tag == "cpt":
            rows = builder.rows(
                child, element.findtext("probabilities", ""), builder.case_count(child, parents, line), line
            )
            if is_agrums:
                differs = _order_matters(rows, [len(builder.variables[name].states) for name in parents])
                if readings.take(XDSL_ORDER, [child] * differs) is FIRST_FASTEST:
                    parents.reverse()
            builder.table(child, parents, rows, line)
        elif element.tag == "deterministic":
            _deterministic(builder, child, parents, element)
        else:
            _noisy_max(builder, child, parents, element)
    if root.find("cases/*") is not None:
        builder.notices.append("The file's saved cases of evidence were not imported.")
    if genie is None:
        return builder.finish(root.get("id", ""))
    boxes = ((box.findtext("caption", "").strip(), _centre(box)) for box in genie.iter("textbox"))
    notes = [Note(caption, *centre) for caption, centre in boxes if caption and centre]
    return builder.finish(genie.get("name") or root.get("id", ""), genie.findtext("comment", "").strip(), notes)


def _order_matters(rows: list[Numbers], sizes: list[int]) -> bool:
    """Whether some case gets another row when the first parent varies fastest instead of the last."""
    places = np.arange(len(rows)).reshape([size for size in sizes if size > 1], order="F")
    return rows != [rows[place] for place in places.ravel()]


def _variable(name: str, element: Element, drawn: Element | None) -> Variable:
    states = tuple((state.get("id") or state.get("label", "")).strip() for state in element.iterfind("state"))
    variable = Variable(name, states, element.sourceline)
    for one in element.iterfind("property"):
        variable.take_property(one.get("id", ""), one.text or "")
    if drawn is not None:
        variable.label = drawn.findtext("name", variable.label).strip()
        variable.description = drawn.findtext("comment", variable.description).strip()
        variable.position = _centre(drawn)
    return variable


def _deterministic(builder: NetworkBuilder, child: str, parents: list[str], element: Element) -> None:
    line, states = element.sourceline, builder.variables[child].states
    results, count = _words(element, "resultingstates"), builder.case_count(child, parents, line)
    if len(results) != count:
        builder.fail(f"“{child}” needs {count:,} resulting states, but has {len(results):,}", line)
    rows = {result: tuple(float(state == result) for state in states) for result in dict.fromkeys(results)}
    for result, row in rows.items():
        if not any(row):
            builder.fail(f"“{result}” is not a state of “{child}”", line)
    builder.table(child, parents, [rows[result] for result in results], line)


def _noisy_max(builder: NetworkBuilder, child: str, parents: list[str], element: Element) -> None:
    """The rows of each parent come in the order of its `strengths`; the last has no effect. The leak follows."""
    line = element.sourceline
    sizes = [len(states) for states in builder.parent_states(child, parents, line)]
    rows = iter(builder.rows(child, element.findtext("parameters", ""), sum(sizes) + 1, line))
    strengths = _words(element, "strengths") or [str(state) for size in sizes for state in range(size)]
    order = iter(strengths)
    effects = []
    for name, size in zip(parents, sizes, strict=True):
        own = list(islice(rows, size))
        by_state = dict(zip(islice(order, size), own, strict=False))
        if len(strengths) != sum(sizes) or by_state.keys() != set(map(str, range(size))):
            builder.fail(f"the strengths of “{child}” must list each state of “{name}” once", line)
        if any(own[-1][:-1]):
            builder.fail(f"in the noisy-MAX node “{child}”, the weakest state of “{name}” must have no effect", line)
        effects.append([by_state[str(state)] for state in range(size)])
    builder.noisy(child, parents, effects, next(rows), line)


_DIALECT = Dialect(ascii_identifier, lambda name: ascii_identifier(name, "s"), has_labels=True, has_noisy_max=True)


def write(model: Model) -> str:
    root = add(None, "smile", version="1.0", id=ascii_identifier(model.name or "Network"), numsamples="10000")
    definitions = add(root, "nodes")
    genie = add(add(root, "extensions"), "genie", version="1.0", app="ReliaGUI", name=model.name or "Network")
    if model.description:
        add(genie, "comment", model.description)
    for node in Export(model, _DIALECT).nodes:
        _write_definition(definitions, node)
        variable = node.variable
        drawn = add(genie, "node", id=variable.name)
        add(drawn, "name", variable.label or variable.originals.name or variable.name)
        add(drawn, "interior", color="e5f6f7")
        add(drawn, "outline", color="000080")
        add(drawn, "font", color="000000", name="Arial", size="8")
        x, y = variable.position or (0, 0)
        add(
            drawn,
            "position",
            f"{x - _HALF_WIDTH:.0f} {y - _HALF_HEIGHT:.0f} {x + _HALF_WIDTH:.0f} {y + _HALF_HEIGHT:.0f}",
        )
        if variable.description:
            add(drawn, "comment", variable.description)
    return xml_text(root)


def _write_definition(parent: Element, node: ExportedNode) -> None:
    variable = node.variable
    if node.effects is not None:
        kind = "noisymax"
        # The state without effect goes last.
        orders = [
            sorted(range(len(rows)), key=[not any(row[:-1]) for row in rows].__getitem__) for rows in node.effects
        ]
        rows = [effect[state] for effect, order in zip(node.effects, orders, strict=True) for state in order]
        parts = {
            "strengths": " ".join(str(state) for order in orders for state in order),
            "parameters": " ".join(map(row_text, [*rows, *node.rows()])),
        }
    elif node.parents and ((node.cells == 0) | (node.cells == 1)).all():
        kind = "deterministic"
        parts = {"resultingstates": " ".join(variable.states[row.index(1.0)] for row in node.rows())}
    else:
        kind, parts = "cpt", {"probabilities": " ".join(map(row_text, node.rows()))}
    element = add(parent, kind, id=variable.name)
    for state in variable.states:
        add(element, "state", id=state)
    if node.parents:
        add(element, "parents", " ".join(one.name for one in node.parents))
    for tag, text in parts.items():
        add(element, tag, text)
    if text := variable.originals.text():
        add(element, "property", text, id=OWN_PROPERTY)


def losses(model: Model) -> list[str]:
    return Export(model, _DIALECT).losses()
