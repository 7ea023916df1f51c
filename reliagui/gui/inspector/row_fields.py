"""A field for each cell of a row that sums to 1. The others give way to an uncertain number, and a note says so."""

from collections.abc import Sequence
from typing import Any

from reliagui.gui.inspector.form import Form
from reliagui.gui.inspector.subject import Get, Put
from reliagui.gui.quantity.reading import Expected
from reliagui.model.giving_way import given_way, what_gave_way
from reliagui.model.model import Model
from reliagui.model.nodes import Row
from reliagui.model.quantity import Quantity


def row_fields(form: Form, cells: Sequence[Expected], get: Get, put: Put, strict: bool = False) -> None:
    subject, labels = form.subject, [f"“{cell.label}”" for cell in cells]
    remarks: dict[tuple[str, Row], str] = {}
    """Of the last edit, by node and the row that it left."""

    def field(index: int) -> None:
        def change(model: Model, value: Quantity) -> Model:
            def with_value(node: Any, _: object) -> Any:
                old = get(node)
                typed = (*old[:index], value, *old[index + 1 :])
                fitted = given_way(model, old, typed, [index], strict)
                remarks[node.name, fitted] = what_gave_way(typed, fitted, labels)
                return put(node, fitted)

            remarks.clear()
            return subject.each(with_value)(model, value)

        form.quantity(cells[index], lambda node: get(node)[index], change)

    for index in range(len(cells)):
        field(index)
    form.note(lambda: next(filter(None, (remarks.get((one.name, get(one))) for one in subject.items)), ""), "text")
