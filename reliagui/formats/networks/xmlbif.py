"""XMLBIF 0.3."""

from lxml import etree

from reliagui.formats.networks.builder import NetworkBuilder
from reliagui.formats.networks.export import Dialect, Export, row_text
from reliagui.formats.networks.variables import Variable
from reliagui.formats.readings import Readings
from reliagui.formats.xml_text import Element, add, parse_xml, xml_text
from reliagui.model.model import Model

_DEFINITIONS = ("DEFINITION", "PROBABILITY")


def _texts(element: Element, *tags: str) -> list[str]:
    return [(child.text or "").strip() for child in element.iterchildren(*tags)]


def read(text: str, source: str, readings: Readings | None = None) -> tuple[Model, list[str]]:
    root = parse_xml(text, source, "BIF")
    for element in root.iter(etree.Element):
        element.tag = element.tag.rpartition("}")[2].upper().rpartition(":")[2]
    builder = NetworkBuilder(source)
    if (version := (root.get("VERSION") or root.get("version") or "").strip()) in ("0.1", "0.2"):
        builder.fail(f"this is XMLBIF {version}; only version 0.3 is read", root.sourceline)
    if len(networks := root.findall("NETWORK")) != 1:
        builder.fail(f"the file must have one <NETWORK>, not {len(networks)}", root.sourceline)
    network = networks[0]
    for element in network:
        if element.tag == "VARIABLE":
            _declare(builder, element)
        elif element.tag not in (*_DEFINITIONS, "NAME", "PROPERTY"):
            builder.fail(f"<{element.tag}> cannot stand in a network", element.sourceline)
    builder.refuse_unsupported()
    for element in network.iterchildren(*_DEFINITIONS):
        children, tables = _texts(element, "FOR"), element.findall("TABLE")
        if len(children) != 1 or len(tables) != 1:
            builder.fail(f"a <{element.tag}> needs one <FOR> and one <TABLE>", element.sourceline)
        builder.dense(children[0], _texts(element, "GIVEN"), " ".join(tables[0].itertext()), tables[0].sourceline)
    return builder.finish(" ".join(_texts(network, "NAME")), "\n".join(filter(None, _texts(network, "PROPERTY"))))


def _declare(builder: NetworkBuilder, element: Element) -> None:
    name, line = " ".join(_texts(element, "NAME")), element.sourceline
    for kind in (element.get("TYPE") or element.get("type") or "nature", *_texts(element, "TYPE")):
        if kind.strip().lower() not in ("nature", "chance", "discrete"):
            builder.unsupported(kind.strip().lower(), name, line)
            return
    variable = Variable(name, tuple(_texts(element, "OUTCOME", "VALUE")), line)
    for text in _texts(element, "PROPERTY"):
        variable.take_text(text)
    builder.declare(variable)


def _trimmed(name: str) -> str:
    return " ".join("".join(one if one.isprintable() else " " for one in name).split()) or "x"


_DIALECT = Dialect(node_name=_trimmed, state_name=_trimmed)


def write(model: Model) -> str:
    root = add(None, "BIF", VERSION="0.3")
    network = add(root, "NETWORK")
    add(network, "NAME", model.name or "Network")
    if model.description:
        add(network, "PROPERTY", model.description)
    nodes = Export(model, _DIALECT).nodes
    for node in nodes:
        element = add(network, "VARIABLE", TYPE="nature")
        add(element, "NAME", node.variable.name)
        for state in node.variable.states:
            add(element, "OUTCOME", state)
        for text in node.variable.properties():
            add(element, "PROPERTY", text)
    for node in nodes:
        element = add(network, "DEFINITION")
        add(element, "FOR", node.variable.name)
        for parent in node.parents:
            add(element, "GIVEN", parent.name)
        add(element, "TABLE", " ".join(map(row_text, node.rows())))
    return xml_text(root)


def losses(model: Model) -> list[str]:
    return Export(model, _DIALECT).losses()
