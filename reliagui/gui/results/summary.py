"""The figures beside the plot: the value at the cursor, the requirement's verdict and the mean life."""

import html
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTextBrowser

from reliagui.analysis.audit import FAULT_WARNING
from reliagui.analysis.mean_life import mean_life
from reliagui.analysis.query import Query
from reliagui.analysis.results import Band, Result
from reliagui.analysis.solve import solve
from reliagui.gui.results.scheduler import Answer, Snapshot, Urgency
from reliagui.gui.results.session import Session
from reliagui.gui.results.tab import Shown
from reliagui.gui.theme import blend, plain_tooltip, settings, theme
from reliagui.report.bands import band_at, has_width
from reliagui.report.charts import bands_of
from reliagui.report.numbers import number_text, range_text
from reliagui.report.subject import limit_of
from reliagui.report.verdict import verdict
from reliagui.report.wording import band_meaning, curve_names, is_unavailability, sentence, state_phrase, time_text

_OUTCOME_TONES = {"met": "success", "undecided": "warning", "broken": "error"}
_STYLES = {"plain": "", "heading": "margin-top: 5px;", "large": "font-size: xx-large; font-weight: 600;"}


def other_baseline_name(session: Session, query: Query, target: str, side: str) -> str:
    """What the baseline's curve is, where only one of the two designs has repair."""
    assert session.baseline
    before, now = (is_unavailability(model, query, target) for model in (session.baseline.model, session.model))
    return "" if before == now else curve_names(before)[side].lower()


class Summary(QTextBrowser):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.is_stale = False
        self._session = session
        self._lines: list[tuple[str, str, str]] = []
        self._markup = ""
        self.setFrameShape(self.Shape.NoFrame)
        self.setAccessibleName("Values at the cursor")
        self.setMinimumWidth(120)
        self.document().setDocumentMargin(5)

    def clear(self) -> None:
        self._lines = []
        self._show(stale=False)

    def stand_by(self, answer: Answer[Any]) -> None:
        if answer.error:
            self.clear()
        elif answer.cancelled or self._session.must_grey:
            self._show(stale=True)

    def refresh(self, curve: Result, target: str, view: str, shown: Shown) -> None:
        session, side = self._session, "success" if view == "success" else "failure"
        time, point = self._at_cursor(curve, target, side, None)
        if point.value is None:
            shown.hear(point, "the value at the cursor")
            self.stand_by(point)
            return
        phrase = state_phrase(session.model, target, ())
        recovers = is_unavailability(session.model, session.curve_query(target), target)
        subject = curve_names(recovers)[side]
        if side == "failure" and phrase != target:
            subject = f"{subject} ({phrase})" if recovers else phrase
        self._lines = []
        self.setToolTip("")
        self._add(f"{subject} at {time_text(session.model.time, time)}" if session.is_timed else subject, "muted")
        self._add_value(point.value)
        self._add_verdict(curve, target, recovers)
        if session.baseline:
            self._add_baseline(curve, target, side, session.baseline, point.value)
        if session.is_timed:
            self._add_mean_life(target)
        self._show(stale=False)

    def _at_cursor(self, curve: Result, target: str, side: str, of: Snapshot | None) -> tuple[float, Answer[Band]]:
        """From the curve where the cursor is on one of its points; else it is solved. Nothing is interpolated."""
        session = self._session
        time, columns = session.document.time, np.flatnonzero(curve.x == session.document.time)
        if session.sweep or not len(columns):
            time, columns = session.time, np.zeros(1, int)
            answer: Answer[Any] = session.ask_tightened(solve, session.point_query(target), of=of)
        else:
            answer = session.ask_tightened(solve, session.curve_query(target), of=of)
        if answer.value is None:
            return time, answer
        return time, Answer(band_at(bands_of(answer.value.nodes[target], side)[""], int(columns[0])))

    def _add(self, text: str, tone: str = "text", style: str = "plain") -> None:
        self._lines.append((text, tone, style))

    def _add_value(self, band: Band) -> None:
        digits = settings().digits
        if np.isnan(band.nominal[0]):
            self._add("The model has no value here.", "warning")
            return
        self._add(number_text(band.nominal[0], digits), style="large")
        if has_width(band):
            self._add(range_text(band.lower[0], band.upper[0], digits))
        if band.inner:
            self._add(f"reached: {range_text(band.inner[0][0], band.inner[1][0], digits)}", "muted")
        meaning = "support" if band.cuts and not band.percentiles else "range" if band.inner else band_meaning(band)
        self._add(f"{band.quality}{',' if band.percentiles else ''} {meaning}", "muted")

    def _add_verdict(self, curve: Result, target: str, recovers: bool) -> None:
        model, sweep = self._session.model, self._session.sweep
        if (limit := limit_of(model, target)) is None:
            return

        def place(x: float) -> str:
            return f"{sweep.parameter} = {number_text(x)}" if sweep else time_text(model.time, x)

        found = verdict(curve.x, curve.nodes[target].failure, limit, place)
        name = "Unavailability limit" if recovers else "Limit"
        self._add(f"{name} {number_text(limit, 12)}: {found.text}", _OUTCOME_TONES[found.outcome], "heading")

    def _add_baseline(self, curve: Result, target: str, side: str, baseline: Snapshot, now: Band) -> None:
        before = self._at_cursor(curve, target, side, baseline)[1].value
        if before is not None:
            old, new = before.nominal[0], now.nominal[0]
            change = f", now × {number_text(new / old, 3)}" if old > 0 else ""
            name = other_baseline_name(self._session, self._session.curve_query(target), target, side)
            subject = f"Baseline {name}".strip()
            self._add(f"{subject} {number_text(old, settings().digits)}{change}", style="heading")

    def _add_mean_life(self, target: str) -> None:
        session, digits = self._session, settings().digits
        query = replace(session.options, targets=(target,), budget=min(session.options.budget, 1.0))
        answer = session.ask(mean_life, query, urgency=Urgency.EXTRA)
        self.setToolTip(plain_tooltip(sentence(answer.error)))
        if life := answer.value:
            nominal = number_text(life.nominal, digits)
            unit = session.model.time.suffix if np.isfinite(life.nominal) else ""
            self._add(f"MTTF {nominal}{unit}", style="heading")
            span = range_text(life.lower, life.upper, digits)
            self._add(str(life.quality) if span == nominal else f"{span}, {life.quality}", "muted")
            if FAULT_WARNING in life.notices:
                self._add(sentence(FAULT_WARNING.message), "warning")
        elif answer.error:
            self._add(
                "No MTTF (hover for why)",
                "muted",
                "heading",
            )

    def _show(self, stale: bool) -> None:
        colours = theme()

        def colour(tone: str) -> QColor:
            return blend(colours.background, colours.muted, 0.6) if stale else getattr(colours, tone)

        markup = "".join(
            f'<div style="color: {colour(tone).name()}; {_STYLES[style]}">{html.escape(text)}</div>'
            for text, tone, style in self._lines
        )
        self.is_stale = stale
        if markup != self._markup:
            self._markup = markup
            self.setHtml(markup)
