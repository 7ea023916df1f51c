"""The shape of the uncertainty at the cursor, and the inputs that cause it."""

from dataclasses import replace

from PySide6.QtCore import Slot

from reliagui.analysis.guesses import guess_notices
from reliagui.analysis.query import Query
from reliagui.analysis.results import WidthExplanation
from reliagui.analysis.solve import solve
from reliagui.analysis.width import explain_width
from reliagui.gui.plots import BandPlot
from reliagui.gui.results.choosers import StateChooser
from reliagui.gui.results.scheduler import Urgency
from reliagui.gui.results.session import Session
from reliagui.gui.results.tab import NOTHING_YET, Shown, Tab, TablePane
from reliagui.gui.results.table_view import TableView
from reliagui.model.model import Model
from reliagui.report.bands import has_width
from reliagui.report.charts import profile_chart, width_chart
from reliagui.report.table import Cell, Table
from reliagui.report.tables import width_table
from reliagui.report.wording import conditions, moment, sentence, state_phrase

_ALPHAS = tuple(step / 10 for step in range(11))
_PRECISE = (
    "This value is a single number. Give an input a range, such as [1e-5, 2e-5], tri(1, 2, 4) or "
    "lognormal(1e-5, ef=3), to see the shape of the result and what makes it wide."
)


def _table(model: Model, explanation: WidthExplanation, query: Query, phrase: str) -> Table:
    table = width_table(explanation)
    title = f"Why is the band of {phrase} wide{moment(model, query)}?"
    return replace(table, title=title, notes=()).noting(sentence(conditions(model, query)), *table.notes)


class UncertaintyTab(Tab):
    TITLE = "Uncertainty"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.plot, self.pane = BandPlot(), TablePane(TableView("Contributions to the width"))
        self.state = StateChooser(session)
        self.arrange([self.state, self.export_row()], {self.plot: 10, self.pane: 18})
        self.pane.view.row_chosen.connect(self._light)

    def refresh(self) -> Shown:
        session, target, shown = self.session, self.session.target, Shown()
        if target is None:
            self.say(NOTHING_YET)
            return shown
        states, query = self.state.states_of(target), replace(session.point_query(target), alphas=_ALPHAS)
        answer = session.ask_tightened(solve, query)
        shown.hear(answer)
        if answer.value is None:
            self.stand_by(answer, self.plot, self.pane)
            return shown
        node, phrase = answer.value.nodes[target], state_phrase(session.model, target, states)
        band = node.states[states[0]] if states else node.failure
        shown.quality, shown.parts = band.quality, answer.value.parts
        self.pane.setVisible(has_width(band))
        if not has_width(band):
            self.say(_PRECISE if band.nominal[0] == band.nominal[0] else "The model has no value at this time.")
            return shown
        shown.notices += guess_notices(session.model, [] if states else [target])
        has_shape = bool(band.cuts or band.percentiles)
        if has_shape:
            self.plot.show_chart(
                replace(profile_chart(session.model, query, band, phrase), provisional=shown.provisional)
            )
        query = replace(session.point_query(target), budget=min(query.budget, 2.0))
        explanation = session.ask(explain_width, query, states, urgency=Urgency.TAB)
        table = session.derive(_table, explanation, query, phrase)
        if table.value is None or explanation.value is None:
            self.stand_by(table, self.pane, *(() if has_shape else (self.plot,)))
            return shown
        shown.notices += explanation.value.notices
        self.pane.show_table(table.value, "No input is uncertain: the width comes from the method.")
        if not has_shape:
            self.plot.show_chart(width_chart(session.model, query, explanation.value))
        return shown

    @Slot(object)
    def _light(self, cells: dict[str, Cell]) -> None:
        # Selecting it would make the input the subject of this tab.
        self.document.set_highlight({str(cells["Input"])} & self.session.model.nodes.keys())
