"""A node's named, ordered states, and the evidence on them."""

from collections.abc import Hashable
from typing import Any

from PySide6.QtCore import Qt

from reliagui.gui.fields import Option, tool_button
from reliagui.gui.inspector.form import Form, Part
from reliagui.gui.inspector.subject import Subject
from reliagui.gui.tables.sheet import Cells, Index, Role, Sheet
from reliagui.model.edits import unused_name, with_evidence
from reliagui.model.failure_states import confirmed, is_guessed, stated, toggled
from reliagui.model.model import Model
from reliagui.model.nodes import Event
from reliagui.model.quantity import Domain
from reliagui.model.reshape import rename_state, with_states

_NAME, _FAILED = 0, 1
_CHECK = int(Role.CheckStateRole)


class StateSheet(Sheet):
    """Serves several nodes at once where their states are the same."""

    TITLE = "Rename state"

    def __init__(self, subject: Subject) -> None:
        super().__init__(subject.document)
        self._subject = subject

    def load(self) -> tuple[int, tuple[str, ...]]:
        node = self._subject.items[0]
        self.states: tuple[str, ...] = node.states
        self._failed = node.failure_indices()
        ends_in_failures = min(self._failed, default=0) + len(self._failed) == len(self.states)
        return len(self.states), ("From best to worst" if ends_in_failures else "State", "Failed")

    def text(self, row: int, column: int) -> str:
        return self.states[row] if column == _NAME else ""

    def tip(self, row: int, column: int) -> str:
        return self.states[row] if column == _NAME else "Logic gates and reliability curves count these as failed."

    def is_editable(self, row: int, column: int) -> bool:
        return column == _NAME

    def is_derived(self, column: int) -> bool:
        return column == _FAILED

    def background(self, row: int, column: int) -> None:
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsUserCheckable if index.column() == _FAILED else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == _CHECK and index.column() == _FAILED:
            return Qt.CheckState.Checked if index.row() in self._failed else Qt.CheckState.Unchecked
        return super().data(index, role)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if role != _CHECK:
            return super().setData(index, value, role)
        change, failed = self._subject.each(stated), toggled(self._subject.items[0], self.states[index.row()])
        return self.edit("Change failure states", lambda model: change(model, failed))

    def changed(self, model: Model, cells: Cells) -> Model:
        for name in self._subject.names:
            for (row, _), text in cells.items():
                model = rename_state(model, name, model.event(name).states[row], text.strip())
        return model

    def arrange(self, title: str, states: list[str]) -> bool:
        def change(model: Model) -> Model:
            for name in self._subject.names:
                model = with_states(model, name, states)
            return model

        return self.edit(title, change)


def _build_states(form: Form) -> None:
    sheet = StateSheet(form.subject)
    view = form.sheet(sheet, "States")

    def add() -> None:
        form.document.commit_pending()
        states = list(sheet.states)
        row = view.selected_rows()[-1] + 1 if view.selectionModel().hasSelection() else len(states) - 1
        row = max(row, 1)
        name = unused_name("state ", states) if "degraded" in states or row == len(states) else "degraded"
        if sheet.arrange("Add state", [*states[:row], name, *states[row:]]):
            view.message.say(f"It has probability 0, and tables and logic gates treat it like “{states[row - 1]}”.")
            view.select_cell(row, _NAME)
            view.setFocus()
            view.edit(view.currentIndex())

    def remove() -> None:
        form.document.commit_pending()
        if gone := view.selected_rows():
            sheet.arrange("Remove state", [state for row, state in enumerate(sheet.states) if row not in gone])

    def move(step: int) -> None:
        form.document.commit_pending()
        states, row = list(sheet.states), view.currentIndex().row()
        if row >= 0 and 0 <= row + step < len(states):
            states.insert(row + step, states.pop(row))
            if sheet.arrange("Move state", states):
                view.select_cell(row + step, _NAME)

    form.buttons(
        tool_button("plus", "Add a state", add, "Add state"),
        tool_button("minus", "Remove the selected state", remove),
        tool_button("arrow-up", "Move the state up", lambda: move(-1)),
        tool_button("arrow-down", "Move the state down", lambda: move(1)),
    )
    _offer_confirmation(form)


def _offer_confirmation(form: Form) -> None:
    subject = form.subject

    def confirm() -> None:
        form.edit("Confirm failure states", lambda model: confirmed(model, subject.names))

    def is_due() -> bool:
        return any(map(is_guessed, subject.items))

    button = tool_button("check", "Confirm the failure states", confirm, "Confirm")
    form.note(lambda: "An import guessed which states are failures." if is_due() else "", "warning")
    form.add(button)
    form.on_refresh(lambda: button.setVisible(is_due()))


def _states_shape(subject: Subject) -> Hashable:
    return subject.all_are(Event) and bool(subject.common(lambda node: (node.states, node.failure_indices())))


def _evidence_shape(subject: Subject) -> Hashable:
    states = subject.all_are(Event) and subject.common(lambda node: node.states)
    return states and (states, all(isinstance(subject.model.evidence.get(name), tuple) for name in subject.names))


def _build_evidence(form: Form) -> None:
    subject = form.subject
    states = subject.items[0].states
    even = (1.0,) * len(states)

    def seen(node: Event) -> Any:
        evidence = subject.model.evidence.get(node.name, "")
        return even if isinstance(evidence, tuple) else evidence

    def observe(model: Model, value: Any) -> Model:
        for name in subject.names:
            if seen(model.event(name)) != value:
                model = with_evidence(model, name, value or None)
        return model

    def likelihoods(node: Event) -> tuple[Any, ...]:
        return (*subject.model.evidence[node.name], *even)[: len(states)]

    def likelihood(index: int) -> None:
        def change(model: Model, value: float) -> Model:
            for name in subject.names:
                old = likelihoods(model.event(name))
                model = with_evidence(model, name, (*old[:index], value, *old[index + 1 :]))
            return model

        form.number(states[index], lambda node: likelihoods(node)[index], change, Domain.NON_NEGATIVE)

    options = [
        Option("", "Nothing"),
        *(Option(state, state, "All results are then given this observation.") for state in states),
        Option(even, "Soft evidence…", "An uncertain observation, such as a test that can be wrong."),
    ]
    form.choice("Observed", options, seen, observe)
    if subject.common(seen) == even:
        form.note("How likely the observation is in each state. Only the ratios matter.")
        for index in range(len(states)):
            likelihood(index)


STATES = Part("States", _states_shape, _build_states)
EVIDENCE = Part("Evidence", _evidence_shape, _build_evidence)
