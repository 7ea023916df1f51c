"""All events as a sheet, with a column for each field of the laws that are in use."""

from collections.abc import Mapping, Sequence
from typing import Any

from reliagui.gui.document import Document
from reliagui.gui.kinds import kind_of
from reliagui.gui.quantity.reading import DORMANCY, TEST_COST, Expected, worked_out
from reliagui.gui.tables.listing import Listing
from reliagui.gui.tables.sheet import Cells, by_row
from reliagui.gui.theme import format_range
from reliagui.model.edits import rename
from reliagui.model.errors import ModelError
from reliagui.model.evaluator import Evaluator
from reliagui.model.giving_way import given_way, what_gave_way
from reliagui.model.law_edits import BINARY_LAWS, STATE_LAWS, converted, laws_for, with_group_laws
from reliagui.model.model import Model
from reliagui.model.nodes import Component, Event, Row
from reliagui.model.quantity import REST, Slot, quantity_text
from reliagui.model.recovery import Recovery, recoveries
from reliagui.model.state_laws import Prior
from reliagui.model.validation import row_doubt
from reliagui.report.wording import sentence, time_text, unavailability_help

_LEADING = {"name": "Name", "label": "Label", "kind": "Type", "law": "Law"}
_TRAILING = {"result": "", "dormancy": DORMANCY.label, "test_cost": TEST_COST.label, "description": "Description"}
_OPTIONAL = {"dormancy": DORMANCY, "test_cost": TEST_COST}
_LAW_FIELDS = {
    law: {field.name: Expected(field.label, field.domain, field.timed, field.precise) for field in law.FIELDS}
    for law in (*BINARY_LAWS, *STATE_LAWS)
}


def _expected(node: Any, key: str) -> Expected | None:
    if not isinstance(node, Component) or node.role == "house":
        return None
    return _OPTIONAL.get(key) or _LAW_FIELDS.get(type(node.law), {}).get(key)  # type: ignore[arg-type]


def _slots(node: Any) -> list[Slot]:
    """The quantities of a law that has no named fields, such as a prior."""
    law = getattr(node, "law", None)
    return law.slots() if law and not law.FIELDS else []


class EventSheet(Listing):
    TITLE = "Edit events"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.with_gates = False
        self.keys: list[str] = []
        self._errors: dict[str, str] = {}
        self._recoveries: dict[str, Recovery] = {}

    def load_names(self) -> tuple[list[str], tuple[str, ...]]:
        kind = Event if self.with_gates else Component
        nodes = [node for node in self.model.nodes.values() if isinstance(node, kind)]
        used = {type(getattr(node, "law", None)) for node in nodes}
        fields: dict[str, str] = {}
        for law in filter(used.__contains__, _LAW_FIELDS):
            fields |= {key: fields.get(key, one.label) for key, one in _LAW_FIELDS[law].items()}
        if any(law in used and not own for law, own in _LAW_FIELDS.items()):
            fields["values"] = "Values"
        titles = _LEADING | fields | _TRAILING | {"result": self._load_results()}
        self.keys = list(titles)
        return [node.name for node in nodes], tuple(titles.values())

    def _load_results(self) -> str:
        """Gives the title of their column."""
        document = self.document
        self._errors = {one.node: one.message for one in document.problems if one.node and one.severity == "error"}
        time = float(document.values.times[0]) if document.values else document.time
        self._recoveries = recoveries(self.model, time)
        subject = "Unavailability" if self._recoveries else "Failed"
        return f"{subject} at {time_text(self.model.time, time)}{', given the evidence' * bool(self.model.evidence)}"

    def follow_results(self) -> None:
        """Leaves the rows, and a refused value's mark, as they are."""
        column = self.keys.index("result")
        self.headers = (*self.headers[:column], self._load_results(), *self.headers[column + 1 :])
        self.repaint()

    def cell(self, name: str, column: int) -> str:
        node, key = self.model.nodes[name], self.keys[column]
        if key in ("name", "label", "description"):
            return getattr(node, key)
        if key == "result":
            band = self._band(name)
            return format_range(band.lower[0], band.upper[0]) if band else ""
        if key == "kind":
            return kind_of(node).title
        law = getattr(node, "law", None)
        if key == "law":
            return law.TITLE if law else ""
        if key == "values":
            return " | ".join(quantity_text(slot.quantity) for slot in _slots(node))
        value = getattr(node if key in _OPTIONAL else law, key, None)
        return "" if value is None else quantity_text(value)

    def _band(self, name: str) -> Any:
        values = self.document.values
        return values.nodes[name].failure if values and name in values.nodes else None

    def sort_key(self, name: str, column: int, evaluator: Evaluator) -> Any:
        if self.is_derived(column):
            return (band := self._band(name)) and float(band.nominal[0])
        return super().sort_key(name, column, evaluator)

    def holds_numbers(self, column: int) -> bool:
        return self.keys[column] not in (*_LEADING, "description")

    def is_derived(self, column: int) -> bool:
        return self.keys[column] == "result"

    def expected(self, row: int, column: int) -> Expected | None:
        return _expected(self.model.nodes[self.names[row]], self.keys[column])

    def choices(self, row: int, column: int) -> Sequence[str]:
        node = self.model.nodes[self.names[row]]
        if self.keys[column] == "law" and isinstance(node, Component) and node.role != "house":
            return [law.TITLE for law in laws_for(len(node.states))]
        return ()

    def is_editable(self, row: int, column: int) -> bool:
        if self.keys[column] == "values":
            return bool(_slots(self.model.nodes[self.names[row]]))
        is_text = self.keys[column] in ("name", "label", "description")
        return is_text or bool(self.expected(row, column) or self.choices(row, column))

    def is_muted(self, row: int, column: int) -> bool:
        return self.document.values_are_stale if self.is_derived(column) else super().is_muted(row, column)

    def fault(self, row: int, column: int) -> str:
        return "" if column else self._errors.get(self.names[row], "")

    def doubt(self, row: int, column: int) -> str:
        node = self.model.nodes[self.names[row]]
        if self.keys[column] == "values" and isinstance(node, Component) and isinstance(node.law, Prior):
            return sentence(row_doubt(self.model, node.law.row, node.states))
        return ""

    def tip(self, row: int, column: int) -> str:
        text = self.text(row, column)
        if self.keys[column] == "values":
            slots = _slots(self.model.nodes[self.names[row]])
            return "\n".join(f"{slot.label}: {quantity_text(slot.quantity)}" for slot in slots)
        if self.is_derived(column) and (band := self._band(self.names[row])):
            if self.document.values_are_stale:
                return "Out of date."
            recovery = self._recoveries.get(self.names[row])
            reading = unavailability_help(recovery.reason(self.names[row])) if recovery else ""
            return f"{band.quality}: {band.quality.meaning}\n{reading}".strip()
        return f"{text}  {worked_out(self.model, text)}".strip() if text and self.expected(row, column) else text

    def copied(self, row: int, column: int) -> str | float:
        return "" if self.is_derived(column) and self.document.values_are_stale else super().copied(row, column)

    def placed(self, block: list[list[str]], top: int, left: int) -> Cells:
        """Rows that bring their names along go to those events. A law may be pasted together with its values."""
        block = self.without_headers(block, left)
        rows: Sequence[int] = range(top, top + len(block))
        width = max(map(len, block))
        if left == 0 and width > 1:
            known = {name: row for row, name in enumerate(self.names)}
            if missing := [line[0] for line in block if line[0].strip() not in known]:
                raise ModelError(f"no event “{missing[0]}” is listed; Import adds new events")
            rows = [known[line[0].strip()] for line in block]
            if len(set(rows)) < len(rows):
                raise ModelError("an event comes twice in the pasted rows")
        self.check_fits(max(rows) + 1 - len(block), len(block), left, width)
        return {
            (row, column): text
            for row, line in zip(rows, block, strict=True)
            for column, text in enumerate(line, left)
            if not self.is_derived(column)
        }

    def changed(self, model: Model, cells: Cells) -> Model:
        rows = by_row(cells)
        model = with_group_laws(model, [self._changed_node(model, row, texts) for row, texts in rows.items()])
        for row, texts in rows.items():
            if 0 in texts:
                with self.at(row):
                    model = rename(model, self.names[row], texts[0])
        return model

    def _changed_node(self, model: Model, row: int, texts: Mapping[int, str]) -> Any:
        node: Any = model.nodes[self.names[row]]
        for column, text in texts.items():
            if column and (text != self.text(row, column) or (text and _expected(node, self.keys[column]))):
                with self.at(row, column):
                    node = self._with_cell(model, node, self.keys[column], text.strip())
        old = getattr(model.nodes[self.names[row]], "law", None)
        if isinstance(old, Prior) and isinstance(node.law, Prior) and node.law != old:
            node = node.replace(law=self._fitted(model, row, old.row, node))
        return node

    def _fitted(self, model: Model, row: int, old: Row, node: Any) -> Prior:
        """All of a prior's cells are in one text, so those that differ count as typed."""
        typed = node.law.row
        fitted = given_way(model, old, typed, [at for at, cell in enumerate(typed) if (cell,) != old[at : at + 1]])
        if remark := what_gave_way(typed, fitted, [f"P({state})" for state in node.states]):
            self.note_adjustment(row, [self.keys.index("values")], f"“{node.name}”: {remark}")
        return Prior(fitted)

    def _with_cell(self, model: Model, node: Any, key: str, text: str) -> Any:
        if key in ("label", "description"):
            return node.replace(**{key: text})
        if key == "law" and _expected(node, "dormancy"):
            laws = {law.TITLE.casefold(): law for law in laws_for(len(node.states))}
            if text.casefold() not in laws:
                raise ModelError(f"there is no law “{text}” for {len(node.states)} states")
            return node.replace(law=converted(model, node.law, laws[text.casefold()], node.states))
        if key == "values" and (slots := _slots(node)):
            if len(texts := text.split("|")) != len(slots):
                raise ModelError(f"its law has {len(slots)} values, parted by |")
            words = (REST,) * isinstance(node.law, Prior)
            values = [
                self.read(model, one, Expected(slot.label, slot.domain, slot.timed, slot.precise, words))
                for one, slot in zip(texts, slots, strict=True)
            ]
            return node.replace(law=node.law.with_quantities(iter(values)))
        if (expected := _expected(node, key)) is None:
            if text:
                raise ModelError(f"this cell cannot take “{text}”")
            return node
        if key in _OPTIONAL:
            return node.replace(**{key: self.read(model, text, expected) if text else None})
        return node.replace(law=node.law.replace(**{key: self.read(model, text, expected)}))
