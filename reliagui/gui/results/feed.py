"""What the rest of the window gets from the solver, through the document: values on the canvas, and problems."""

from dataclasses import replace

from reliagui.analysis.importance import importance
from reliagui.analysis.results import Importance, Result
from reliagui.analysis.unavailability import UnavailabilityNote
from reliagui.engines.control import Control
from reliagui.gui.results.scheduler import Answer, Urgency
from reliagui.gui.results.session import Session
from reliagui.gui.results.tab import Shown
from reliagui.model.errors import Problem
from reliagui.model.model import Model
from reliagui.model.validation import problems
from reliagui.report.tables import by_severity


def feed_canvas(session: Session, measure: str | None) -> None:
    """With a `measure`, the canvas is coloured by it."""
    document = session.document
    values: Result | None = None
    colours: Importance | None = None
    stale = False
    if session.target:
        answer = session.all_values()
        values, is_due = answer.value, answer.value is None and not answer.error
        if measure and session.top:
            query = replace(session.point_query(session.top), top_as_rate=False, budget=0.0)
            ranked = session.ask(importance, query, measure, urgency=Urgency.CANVAS)
            colours = ranked.value
            is_due |= ranked.is_pending and not session.is_overdue  # Else the colours would blink on every edit.
        if is_due:
            values, colours = document.values, document.importance
            stale = document.values_are_stale or answer.cancelled or session.must_grey
    if (values, colours, stale) != (document.values, document.importance, document.values_are_stale):
        document.set_values(values, colours, stale)


def _validate(model: Model, control: Control) -> list[Problem]:
    return problems(model)


def feed_problems(session: Session, tab_notices: list[Problem]) -> None:
    """Those of the model, of its first band, of the canvas values and of the tab on show."""
    checked = session.ask(_validate, urgency=Urgency.PROBLEMS)
    listed = Shown(notices=[*(checked.value or ()), *tab_notices])
    listed.hear(checked, "checking the model")
    band: Answer[Result] = Answer()
    if session.target:
        band = session.first_band(session.target)
        listed.hear(band)
        listed.hear(session.all_values(), "" if band.error else "solving the values on the canvas")
    if band.error and not any(problem.severity == "error" for problem in listed.notices):
        listed.notices.append(Problem("error", band.error))
    # While quick answers are due, their notices are missing only for the moment.
    if checked.is_pending or checked.cancelled or (session.is_awaiting() and not session.is_overdue):
        return
    found = tuple(by_severity(one for one in listed.notices if not isinstance(one, UnavailabilityNote)))
    if found != session.document.problems:
        session.document.set_problems(found)
