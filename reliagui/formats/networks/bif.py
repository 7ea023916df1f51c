"""The Bayesian Interchange Format, in the dialects of JavaBayes, bnlearn, pgmpy and aGrUM."""

import math
import re
from collections.abc import Sequence
from itertools import product

import msgspec

from reliagui.formats.comments import QUOTED, without_comments
from reliagui.formats.names import ascii_identifier
from reliagui.formats.networks.builder import Case, Cell, NetworkBuilder, Numbers
from reliagui.formats.networks.export import Dialect, Export, row_text
from reliagui.formats.networks.scanning import Block, blocks, unquoted
from reliagui.formats.networks.variables import Variable
from reliagui.formats.readings import Readings
from reliagui.formats.wording import shortened
from reliagui.model.errors import FileError
from reliagui.model.model import Model

_KEYWORDS = ("network", "variable", "probability", "property", "type", "discrete", "table", "default")
_KEYWORD = re.compile(r"[A-Za-z]*")
_TYPE = re.compile(r"type\s+discrete\s*+(?:\[\s*([0-9]{1,9})\s*\]\s*+)?=?\s*+\{(.*)\}", re.DOTALL | re.IGNORECASE)
_WORDS = re.compile(rf"{QUOTED}|[^\s,|]+")
_decode_rows = msgspec.json.Decoder(list[tuple[Cell, ...]]).decode


def read(text: str, source: str, readings: Readings | None = None) -> tuple[Model, list[str]]:
    builder = NetworkBuilder(source)
    name, tables = "", []
    for block in blocks(without_comments(text), source):
        keyword, rest = _keyword(block.head)
        if keyword == "network":
            name = unquoted(rest)
        elif keyword == "variable":
            _declare(builder, unquoted(rest), block)
        elif keyword == "probability" and rest.startswith("(") and rest.endswith(")"):
            tables.append((rest[1:-1], block))
        else:
            found = shortened(block.head)
            builder.fail(f"expected “network”, “variable” or “probability ( … )”, but found “{found}”", block.line)
    builder.refuse_unsupported()
    twins: dict[object, str] = {}
    for head, block in tables:
        child, *parents = _family(head, builder)
        states = builder.parent_states(child, parents, block.line)
        key = (block.body, len(builder.variables[child].states), *states)
        if parents and key in twins:
            builder.copy_table(child, parents, twins[key], block.line)
        elif not _read_plain_rows(builder, child, parents, block):
            _TableReader(builder, child, parents).read(block)
        twins[key] = child
    return builder.finish("" if name == "unknown" else name)


def _keyword(statement: str) -> tuple[str, str]:
    word = "".join(_KEYWORD.findall(statement[:20])[:1])
    return word.lower(), statement[len(word) :].strip()


def _names(text: str, count: int | None) -> list[str]:
    """Names may have spaces or commas in them without quotes; the stated count tells how they are parted."""
    ways = [_WORDS.findall(text)] if '"' in text else []
    ways += [text.split(","), re.split(r",\s", text), text.split()] if "," in text else [text.split(), [text]]
    return [unquoted(name) for name in next((way for way in ways if len(way) == count), ways[0])]


def _family(head: str, builder: NetworkBuilder) -> list[str]:
    names = [unquoted(name) for name in re.split("[|,]", head) if name.strip()]
    if not all(name in builder.variables for name in names):
        names = [unquoted(name) for name in _WORDS.findall(head)]
    return names or [""]


def _declare(builder: NetworkBuilder, name: str, block: Block) -> None:
    variable = Variable(name, line=block.line)
    for statement, line in block.statements():
        keyword, rest = _keyword(statement)
        if keyword == "property":
            variable.take_text(unquoted(rest))
            if (kind := dict(variable.attributes[-1:]).get("type", "")) in ("decision", "utility"):
                builder.unsupported(kind, name, line)
        elif (found := _TYPE.fullmatch(statement)) and not variable.states:
            count = int(found[1]) if found[1] else None
            variable.states = tuple(_names(found[2].strip().removesuffix(","), count))
            if count not in (None, len(variable.states)):
                builder.fail(f"“{name}” is said to have {count} states, but lists {len(variable.states)}", line)
        elif keyword == "type" and (kind := _keyword(rest)[0]) in ("continuous", "decision", "utility"):
            builder.unsupported(kind, name, line)
            return
        else:
            cause = f"in “{name}”, expected one “type discrete [ n ] {{ … }};”, but found “{shortened(statement)}”"
            builder.fail(cause, line)
    builder.declare(variable)


def _read_plain_rows(builder: NetworkBuilder, child: str, parents: list[str], block: Block) -> bool:
    """Large files have each row once, as “(a, b) 0.1, 0.9;”. This reads those in bulk, and leaves all else."""
    states = [builder.variables[name].states for name in parents]
    lead, *parts = block.body.replace("(", ")").split(")")
    cases, texts = parts[::2], parts[1::2]
    if lead.strip() or not parents or not len(cases) == len(texts) == math.prod(map(len, states)):
        return False
    distinct = dict.fromkeys(texts)
    try:
        rows = _decode_rows("[[" + "],[".join([text.rstrip().removesuffix(";") for text in distinct]) + "]]")
        if set(map(len, rows)) != {len(builder.variables[child].states)}:
            return False
        by_case = dict(zip(cases, map(dict(zip(distinct, rows, strict=True)).get, texts), strict=True))
        ordered = [by_case.pop(case) or () for case in map(", ".join, product(*states))]
        builder.table(child, parents, ordered, block.line)
    except (msgspec.MsgspecError, ValueError, KeyError, FileError):
        return False  # the careful reader names the line
    return True


class _TableReader:
    def __init__(self, builder: NetworkBuilder, child: str, parents: Sequence[str]) -> None:
        self._builder = builder
        self._child = child
        self._parents = parents
        self._states = [builder.variables[name].states for name in parents]
        self._rows: dict[Case, tuple[Numbers, int]] = {}

    def read(self, block: Block) -> None:
        builder, child = self._builder, self._child
        anything = (None,) * len(self._parents)
        known = [set(states) for states in self._states]
        for statement, line in block.statements():
            keyword, rest = _keyword(statement)
            if keyword == "table":
                # Unlike in the XML formats, the child's state varies slowest here.
                rows = builder.rows(child, rest, builder.case_count(child, self._parents, line), line, transposed=True)
                for case, row in zip(product(*self._states), rows, strict=True):
                    self._add(case, row, line)
            elif keyword == "default":
                self._add(anything, builder.rows(child, rest, 1, line)[0], line)
            elif statement.startswith("(") and ")" in statement:
                # A lost semicolon must not make two rows look like one with odd names.
                if re.search(r"\)[\s0-9.,eE+-]*[0-9.]\s+\(", re.sub(QUOTED, "", statement)):
                    builder.fail(f"in the table of “{child}”, a semicolon is missing", line)
                names, _, numbers = statement[1:].rpartition(")")
                self._add(self._case(names, known, line), builder.rows(child, numbers, 1, line)[0], line)
            elif keyword != "property":
                builder.fail(f"in the table of “{child}”, expected a row, but found “{shortened(statement)}”", line)
        cases = self._ordered(anything, block.line)
        rows = [self._rows[case][0] for case in cases]
        builder.table(child, self._parents, rows, block.line, cases, lambda number: self._rows[cases[number]][1])

    def _case(self, text: str, known: list[set[str]], line: int) -> Case:
        case = _names(text, len(known)) if text.strip() else []
        if len(case) != len(known):
            cause = f"a row of “{self._child}” names {len(case)} states, but there are {len(known)} parents"
            self._builder.fail(cause, line)
        for name, states, state in zip(self._parents, known, case, strict=True):
            if state not in states:
                self._builder.fail(f"a row of “{self._child}” names the state “{state}”, which “{name}” lacks", line)
        return tuple(case)

    def _add(self, case: Case, row: Numbers, line: int) -> None:
        earlier, earlier_line = self._rows.setdefault(case, (row, line))
        if earlier != row:
            cause = f"“{self._child}” has two rows for {self._named(case)}: here and at line {earlier_line}"
            self._builder.fail(cause, line)

    def _ordered(self, anything: Case, line: int) -> list[Case]:
        if anything in self._rows:
            listed = [case for case in self._rows if case != anything]
            if not self._parents or len(listed) < math.prod(map(len, self._states)):
                return [*listed, anything]
        cases: list[Case] = []
        for case in product(*self._states):
            if case not in self._rows:
                self._builder.fail(f"“{self._child}” has no row for {self._named(case)}", line)
            cases.append(case)
        return cases

    def _named(self, case: Case) -> str:
        pairs = zip(self._parents, case, strict=True)
        return ", ".join(f"{name} = {state}" for name, state in pairs if state) or "any case"


def _identifier(name: str, prefix: str = "x") -> str:
    legal = ascii_identifier(name, prefix)
    return f"{legal}_" if legal.lower() in _KEYWORDS else legal


def _state(name: str) -> str:
    return name if re.fullmatch("0|[1-9][0-9]{0,8}", name) else _identifier(name, "s")


_DIALECT = Dialect(node_name=_identifier, state_name=_state)


def write(model: Model) -> str:
    lines = [f"network {_identifier(model.name or 'unknown')} {{", "}"]
    nodes = Export(model, _DIALECT).nodes
    for node in nodes:
        variable = node.variable
        lines.append(f"variable {variable.name} {{")
        lines.append(f"  type discrete [ {len(variable.states)} ] {{ {', '.join(variable.states)} }};")
        lines += [*(f"  property {text};" for text in variable.properties()), "}"]
    for node in nodes:
        given = f" | {', '.join(parent.name for parent in node.parents)}" if node.parents else ""
        lines.append(f"probability ( {node.variable.name}{given} ) {{")
        for case, row in zip(product(*(parent.states for parent in node.parents)), node.rows(), strict=True):
            lines.append(f"  {'(' + ', '.join(case) + ')' if case else 'table'} {row_text(row, ', ')};")
        lines.append("}")
    return "\n".join(lines) + "\n"


def losses(model: Model) -> list[str]:
    return Export(model, _DIALECT).losses()
