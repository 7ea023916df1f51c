"""The components ranked at the cursor, beside their bars or curves."""

from dataclasses import replace

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QCheckBox

from reliagui.analysis.importance import importance
from reliagui.analysis.perfection import leading_measure
from reliagui.analysis.query import Query
from reliagui.analysis.ranking import RANKINGS
from reliagui.analysis.results import MEASURES, Importance
from reliagui.gui.plots import BandPlot
from reliagui.gui.results.choosers import AxisChooser, StateChooser
from reliagui.gui.results.session import Session
from reliagui.gui.results.tab import NOTHING_YET, Shown, Tab, TablePane
from reliagui.gui.results.table_view import TableView
from reliagui.gui.results.widgets import Choice, Field, labelled, read_number, row
from reliagui.gui.theme import plain_tooltip
from reliagui.model.model import Model
from reliagui.report.charts import MOST_BARS, importance_chart
from reliagui.report.table import Cell, Table
from reliagui.report.tables import importance_table
from reliagui.report.wording import conditions, moment, sentence

_LEADING_CURVES = 5


def _table(model: Model, found: Importance, query: Query, ranking: str, theta: float) -> Table:
    table = importance_table(model, found, 0, ranking, theta)
    notes = tuple(filter(None, (sentence(conditions(model, query)), *table.notes)))
    return replace(table, title=table.title + moment(model, query), notes=notes)


class ImportanceTab(Tab):
    TITLE = "Importance"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        helps = {"Undecided with": "Their ranges overlap this one, so the data do not settle which comes first."}
        self.plot, self.pane = BandPlot(), TablePane(TableView("Importance ranking", "Event", helps))
        self.measure = Choice("Measure", {key: one.title for key, one in MEASURES.items()})
        self.measure.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.measure.explain({key: one.help for key, one in MEASURES.items()})
        self.state = StateChooser(session)
        self.ranking = Choice("Ranking", {key: one.title for key, one in RANKINGS.items()}, "How ranges are ranked.")
        self.ranking.explain({key: one.help for key, one in RANKINGS.items()})
        self.theta = Field(
            session.document, "θ", lambda text: read_number(text, 0, 1), help_text=f"θ in {RANKINGS['weighted'].help}"
        )
        self._theta_row = labelled("Upper share θ", self.theta)
        self._theta = 0.5
        self.axis = AxisChooser(session, self.plot)
        self.bars, self.log = QCheckBox("Bars"), QCheckBox("Log")
        controls = [self.measure, self.state, self.ranking, self._theta_row, self.axis]
        self.arrange([*controls, row(self.bars, self.log, None, self.export_button)], {self.plot: 10, self.pane: 11})
        self._measure_is_chosen = False
        self.measure.activated.connect(self._keep_measure)
        for signal in (self.measure.activated, self.ranking.activated, self.bars.toggled, self.log.toggled):
            signal.connect(session.refresh)
        self.theta.entered.connect(self._set_theta)
        self.pane.view.row_chosen.connect(self._reveal_row)
        self.plot.bar_clicked.connect(self._reveal_bar)

    def start_afresh(self) -> None:
        super().start_afresh()
        self._measure_is_chosen = False

    def refresh(self) -> Shown:
        session, target, shown = self.session, self.session.gate, Shown()
        if target is not None and not self._measure_is_chosen:
            self.measure.choose(leading_measure(session.model, target))
        self._refresh_controls()
        if target is None:
            self.say(NOTHING_YET)
            return shown
        states, query = self.state.states_of(target), replace(session.point_query(target), top_as_rate=False)
        answer = session.ask_tightened(importance, query, self.measure.key, states)
        shown.hear(answer)
        table = session.derive(_table, answer, query, self.ranking.key, self._theta)
        if table.value is None or answer.value is None:
            self.stand_by(table, self.plot, self.pane)
            return shown
        self.pane.show_table(table.value, "No component lies under this node.")
        self.pane.view.choose(session.target)
        ranked = [str(cells[1]) for cells in table.value.rows]
        curve_query = replace(session.curve_query(target), top_as_rate=False)
        if self.bars.isChecked() or self.bars.isHidden() or not ranked:
            self._draw(query, answer.value, ranked[:MOST_BARS], len(ranked), shown)
        else:
            names = ranked[:_LEADING_CURVES] + [name for name in ranked[_LEADING_CURVES:] if name == session.target]
            curves = session.ask_tightened(importance, curve_query, self.measure.key, states, tuple(sorted(names)))
            shown.hear(curves)
            if curves.value is None:
                self.stand_by(curves, self.plot)
            else:
                self._draw(curve_query, curves.value, names, len(ranked), shown)
        shown.quality, shown.parts = table.value.quality, answer.value.parts
        return shown

    def _refresh_controls(self) -> None:
        self.axis.refresh()
        self.measure.setToolTip(plain_tooltip(MEASURES[self.measure.key].help))
        self._theta_row.setVisible(self.ranking.key == "weighted")
        self.theta.show_value(self._theta)
        self.bars.setVisible(self.session.model_is_timed or self.session.sweep is not None)

    def _draw(self, query: Query, found: Importance, names: list[str], total: int, shown: Shown) -> None:
        chart = importance_chart(self.session.model, query, found, names, total)
        self.plot.show_chart(replace(chart, log=self.log.isChecked(), provisional=shown.provisional))

    @Slot()
    def _keep_measure(self) -> None:
        self._measure_is_chosen = True

    @Slot(object)
    def _set_theta(self, theta: float) -> None:
        self._theta = theta
        self.session.refresh()

    @Slot(object)
    def _reveal_row(self, cells: dict[str, Cell]) -> None:
        self.session.reveal(str(cells["Event"]))

    @Slot(int)
    def _reveal_bar(self, place: int) -> None:
        if self.plot.chart:
            self.session.reveal(self.plot.chart.series[place].name)
