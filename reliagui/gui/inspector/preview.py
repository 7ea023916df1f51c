"""The band of the selected component's own law, worked out off the GUI thread."""

from functools import partial

import numpy as np
from PySide6.QtCore import Slot
from PySide6.QtWidgets import QVBoxLayout, QWidget

from reliagui.analysis.query import Query
from reliagui.analysis.results import Result
from reliagui.engines.control import Control
from reliagui.gui.fields import Message
from reliagui.gui.inspector.form import Form, Part
from reliagui.gui.inspector.subject import Subject
from reliagui.gui.plots import BandPlot
from reliagui.gui.theme import format_range, plain_tooltip, settings
from reliagui.gui.worker import Worker
from reliagui.model.model import Model
from reliagui.model.nodes import Component
from reliagui.model.recovery import recoveries
from reliagui.report.chart import Chart, Series
from reliagui.report.charts import state_grades
from reliagui.report.wording import axis_label, curve_names, sentence, time_text, unavailability_help

_POINTS = 121
_BUDGET_SECONDS = 0.3


def _solve_alone(model: Model, control: Control) -> Result:
    from reliagui.analysis.solve import solve  # slow to import, so that is left to the worker too

    times = tuple(np.linspace(0.0, model.time.mission, _POINTS).tolist())
    return solve(model, Query(times=times, budget=_BUDGET_SECONDS), control)


class Preview(QWidget):
    def __init__(self, subject: Subject) -> None:
        super().__init__()
        self._subject = subject
        self._alone = Model()
        self._result: Result | None = None
        self.worker = Worker(self)
        self.plot, self.caption = BandPlot(self, compact=True), Message()
        self.plot.setAccessibleName("Preview")
        self.plot.setFixedHeight(9 * self.fontMetrics().height())
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(self.plot)
        layout.addWidget(self.caption)
        settings().changed.connect(self._show_caption)

    def refresh(self) -> None:
        model, node = self._subject.model, self._subject.one
        bare = Component(node.name, states=node.states, failure_states=node.failure_states, law=node.law)
        alone = Model(time=model.time, parameters=model.parameters, joint=model.joint, nodes={node.name: bare})
        if alone != self._alone:
            self._alone, self._result = alone, None
            self.plot.set_stale(True)
            self.caption.say("Working it out…")
            self.worker.submit(partial(_solve_alone, alone), self._show, self._show_failure)

    def _show(self, result: Result) -> None:
        self._result = result
        (node,) = result.nodes.values()
        # Beside the healthy state, small probabilities would lie flat on the axis.
        grades = state_grades(self._alone.event(next(iter(result.nodes))))
        series = [Series(state, band, grade=grades[state]) for state, band in node.states.items() if grades[state][0]]
        name = curve_names(bool(recoveries(self._alone)))["failure"]
        shown = (Series(name, node.failure),) if len(series) == 1 else tuple(series)
        self.plot.show_chart(Chart(x=result.x, series=shown, x_label=axis_label(self._alone.time)))
        self._show_caption()

    @Slot()
    def _show_caption(self) -> None:
        if self._result is None:
            return
        (node,) = self._result.nodes.values()
        band, valid = node.failure, np.flatnonzero(np.isfinite(node.failure.nominal))
        last = valid[-1] if len(valid) else -1
        moment = time_text(self._alone.time, self._result.x[last])
        meaning = " (5th to 95th percentile)" if band.percentiles else ""
        helps = [unavailability_help(one.reason(name)) for name, one in recoveries(self._alone).items()]
        subject = "Unavailability" if helps else "Failed"
        value = format_range(band.lower[last], band.upper[last])
        self.caption.say(f"{subject} at {moment}: {value}{meaning}, by this law alone")
        self.caption.setToolTip(
            plain_tooltip(" ".join(["Its own law, without evidence, dependencies or standby.", *helps]))
        )

    def _show_failure(self, reason: str) -> None:
        self.plot.show_message(sentence(reason.removeprefix(f"{next(iter(self._alone.nodes))}: ")))
        self.caption.say("")


def _build(form: Form) -> None:
    preview = Preview(form.subject)
    form.add(preview)
    form.on_refresh(preview.refresh)


PREVIEW = Part("", lambda subject: isinstance(subject.one, Component) and subject.one.role != "house", _build)
