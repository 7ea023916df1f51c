"""The band of the selected node, with what may be laid over it."""

from dataclasses import replace

from PySide6.QtCore import Slot
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCheckBox, QToolButton

from reliagui.analysis.guesses import guess_notices
from reliagui.analysis.query import Query
from reliagui.analysis.results import Result
from reliagui.analysis.solve import solve
from reliagui.engines.control import Control
from reliagui.gui.plots import BandPlot
from reliagui.gui.results.choosers import AxisChooser
from reliagui.gui.results.scheduler import Answer, Urgency
from reliagui.gui.results.session import Session
from reliagui.gui.results.summary import Summary, other_baseline_name
from reliagui.gui.results.tab import NOTHING_YET, Shown, Tab
from reliagui.gui.results.widgets import Choice, Field, labelled, read_number, row
from reliagui.model.model import Model
from reliagui.report import charts
from reliagui.report.chart import Chart
from reliagui.report.subject import limit_of, with_limit
from reliagui.report.table import Table
from reliagui.report.tables import result_table
from reliagui.report.wording import baseline_title, conditions, is_unavailability, sentence

_OVERLAYS = {
    "": "No overlay",
    "interval-arithmetic": "Interval arithmetic",
    "sampled-ellipsoid": "Sampled ellipsoid",
    "evidential": "Evidential network",
}


def _solve_with_joint(model: Model, query: Query, joint: str, control: Control) -> Result:
    return solve(model.replace(joint=joint), query, control)


class ReliabilityTab(Tab):
    TITLE = "Reliability"

    def __init__(self, session: Session, pin_action: QAction) -> None:
        super().__init__(session)
        self.plot, self.summary = BandPlot(), Summary(session)
        self.view = Choice("Curve", charts.view_names(recovers=False))
        self.axis = AxisChooser(session, self.plot)
        self.overlay = Choice(
            "Overlay", _OVERLAYS, "Lay a published method over the true range, to see how they differ."
        )
        self.limit = Field(
            session.document,
            "Requirement",
            lambda text: read_number(text, 0, 1),
            "such as 1e-3",
            "A requirement: the highest failure probability allowed for this node, or with repair the highest "
            "unavailability. It is saved with the model.",
        )
        self.log = QCheckBox("Log scale")
        self.pin_button = QToolButton(autoRaise=True)
        self.pin_button.setDefaultAction(pin_action)
        self._view_is_chosen = False
        self._result: Result | None = None
        buttons = row(self.log, None, self.pin_button, self.export_button)
        self.arrange(
            [self.view, self.axis, self.overlay, labelled("Limit", self.limit), buttons],
            {self.plot: 30, self.summary: 10},
        )
        self.view.activated.connect(self._choose_view)
        self.overlay.activated.connect(session.refresh)
        self.log.toggled.connect(session.refresh)
        self.limit.entered.connect(self._set_limit)

    def start_afresh(self) -> None:
        super().start_afresh()
        self._view_is_chosen = False
        self.overlay.choose("")
        self.summary.clear()

    def refresh(self) -> Shown:
        session, model, target, shown = self.session, self.session.model, self.session.target, Shown()
        self.axis.refresh()
        self.limit.setEnabled(target is not None)
        self.limit.show_value(limit_of(model, target or ""))
        if target is None:
            self.say(NOTHING_YET)
            self.summary.clear()
            return shown
        if not self._view_is_chosen:
            self.view.choose(charts.default_view(model, target))
        other_joint = "box" if model.joint == "ellipsoid" else "ellipsoid"
        self.overlay.offer(_OVERLAYS | {other_joint: f"True range, {other_joint}"})
        query = session.curve_query(target)
        answer = session.ask_tightened(solve, query, urgency=Urgency.FIRST_BAND)
        shown.hear(answer)
        if answer.value is None:
            self.stand_by(answer, self.plot)
            self.summary.stand_by(answer)
            return shown
        if self.view.key != "states" or session.is_timed or limit_of(model, target) is not None:
            shown.notices += guess_notices(model, [target])
        recovers = is_unavailability(model, query, target)
        self.view.offer(charts.view_names(recovers))
        chart = charts.probability_chart(model, query, answer.value, target, self.view.key)
        chart, is_whole = self._with_others(chart, query, target, shown)
        if is_whole or session.is_overdue:
            self._result = answer.value
            self.plot.show_chart(replace(chart, log=self.log.isChecked(), provisional=shown.provisional))
        else:
            self.stand_by(Answer(), self.plot)  # A moment's wait, rather than a plot that jumps twice.
        self.summary.refresh(answer.value, target, self.view.key, shown)
        shown.quality, shown.parts = chart.quality, answer.value.parts
        return shown

    def _with_others(self, chart: Chart, query: Query, target: str, shown: Shown) -> tuple[Chart, bool]:
        """Adds the baseline, the overlay and the inputs' bars, and says whether all of them have come."""
        session, view, overlay = self.session, self.view.key, self.overlay.key
        others: dict[str, Answer[Result]] = {}
        if session.baseline:
            others["baseline"] = session.ask_tightened(solve, query, of=session.baseline)
        if overlay in ("box", "ellipsoid"):
            others[overlay] = session.ask_tightened(_solve_with_joint, query, overlay)
        elif overlay:
            others[_OVERLAYS[overlay].lower()] = session.ask(solve, replace(query, method=overlay))
        for name, answer in others.items():
            if name != "baseline" or answer.error:
                shown.hear(answer, f"the {name}")
            shown.provisional |= answer.provisional
            if answer.value and name == "baseline" and session.baseline:
                title = baseline_title(session.baseline.model, session.model)
                if view != "states" and (measure := other_baseline_name(session, query, target, view)):
                    title += f", {measure}"
                chart = charts.with_overlay(chart, title, answer.value.nodes[target], view, "baseline")
            elif answer.value:
                chart = charts.with_overlay(chart, name, answer.value.nodes[target], view, "overlay")
        waited_for = list(others.values())
        if chart.kind == "bars" and not others:
            waited_for.append(values := session.all_values())
            if values.value:
                chart = charts.with_inputs(chart, session.model, values.value, target, view)
        return chart, not any(answer.is_pending for answer in waited_for)

    def tables(self) -> list[Table]:
        if not (self._result and self.plot.chart and not self.plot.is_stale):
            return []
        sweep = self.session.sweep
        return [
            result_table(self._result, sweep.parameter if sweep else None).noting(
                sentence(conditions(self.session.model, self.session.options))
            )
        ]

    @Slot()
    def _choose_view(self) -> None:
        self._view_is_chosen = True
        self.session.refresh()

    @Slot(object)
    def _set_limit(self, limit: float | None) -> None:
        if target := self.session.target:
            if self.view.key == "states" and limit is not None:
                self.view.choose("failure")
                self._view_is_chosen = True
            self.document.edit("Set Requirement", lambda model: with_limit(model, target, limit))
