"""Minimal cut sets. They can take long, so they are found only on demand."""

from dataclasses import replace
from functools import partial
from operator import itemgetter

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QPushButton

from reliagui.analysis.cutset_results import CutSets
from reliagui.analysis.cutsets import cut_sets
from reliagui.gui.results.choosers import StateChooser
from reliagui.gui.results.scheduler import Answer
from reliagui.gui.results.session import Session
from reliagui.gui.results.tab import NOTHING_YET, Shown, Tab, TablePane
from reliagui.gui.results.table_view import TableView
from reliagui.gui.results.widgets import Field, labelled, read_number, read_whole
from reliagui.model.model import Model
from reliagui.report.decisions import cut_set_table, order_table
from reliagui.report.table import Cell, Table

_LISTED, _MOST_LISTED = 1000, 100_000
_INVITATION = "A minimal cut set is a smallest set of faults that fails the node. Press “Find cut sets” to list them."


def _tables(model: Model, found: CutSets) -> tuple[Table, Table]:
    table = cut_set_table(found, model)
    # The flag goes last, so that it cannot push a number out of sight.
    places = sorted(range(len(table.header)), key=lambda place: table.header[place] in ("Quality", "Flag"))
    pick = itemgetter(*places)
    return replace(table, header=pick(table.header), rows=list(map(pick, table.rows))), order_table(found)


class CutSetsTab(Tab):
    TITLE = "Cut sets"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.sets, self.orders = TablePane(TableView("Minimal cut sets")), TablePane(TableView("Counts by order"))
        self.find_button, self.state = QPushButton("Find cut sets"), StateChooser(session)
        self.fields = {
            "order": Field(self.document, "Highest order", partial(read_whole, 1, 10**6), "any"),
            "least": Field(self.document, "Least probability", lambda text: read_number(text, 0, 1), "0"),
            "count": Field(self.document, "Sets to list", partial(read_whole, 1, _MOST_LISTED), str(_LISTED)),
        }
        self._limits: dict[str, float | None] = dict.fromkeys(self.fields)
        self._demand: object = None
        self._found: CutSets | None = None
        limits = map(labelled, ("Order ≤", "P ≥", "List up to"), self.fields.values())
        controls = [self.find_button, self.state, *limits, self.export_row()]
        self.arrange(controls, {self.sets: 23, self.orders: 10})
        for name, field in self.fields.items():
            field.entered.connect(partial(self._set_limit, name))
        self.find_button.clicked.connect(self._find)
        self.sets.view.row_chosen.connect(self._light)

    def start_afresh(self) -> None:
        super().start_afresh()
        self._limits = dict.fromkeys(self.fields)
        for field in self.fields.values():
            field.show_value(None)

    def refresh(self) -> Shown:
        session, shown = self.session, Shown()
        is_wanted = self._demand == (session.snapshot, session.gate)
        self.find_button.setEnabled(session.gate is not None and not is_wanted)
        states = self.state.states_of(session.gate) if session.gate else ()
        if session.gate is None or not (is_wanted or self.sets.view.table):
            self.say(_INVITATION if session.gate else NOTHING_YET)
            return shown
        if not is_wanted:
            self.stand_by(Answer(cancelled=True), self.sets, self.orders)
            return shown
        query = replace(session.point_query(session.gate), top_as_rate=False)
        order, least, count = self._limits.values()
        answer = session.ask(cut_sets, query, states, order, least or 0.0, count or _LISTED)
        shown.hear(answer)
        tables = session.derive(_tables, answer)
        if tables.value is None or answer.value is None:
            self.stand_by(tables, self.sets, self.orders)
            return shown
        self._found = answer.value
        self.sets.show_table(tables.value[0], "No cut set lies within the limits.")
        self.orders.show_table(tables.value[1])
        return replace(shown, quality=answer.value.quality, remark=answer.value.meaning)

    @Slot()
    def _find(self) -> None:
        self._demand = (self.session.snapshot, self.session.gate)
        self.session.refresh_now()

    def _set_limit(self, name: str, value: float | None) -> None:
        self._limits[name] = value
        self._find()

    @Slot(object)
    def _light(self, cells: dict[str, Cell]) -> None:
        if self._found and isinstance(rank := cells["Rank"], int) and not self.sets.view.is_stale:
            self.document.set_highlight(self._found.sets[rank - 1].nodes)
