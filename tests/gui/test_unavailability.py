"""With repair, the window and the report say unavailability and availability."""

from reliagui.analysis.query import Query
from reliagui.engines.control import Control
from reliagui.gui.canvas.look import heat_of
from reliagui.gui.canvas.tooltips import describe
from reliagui.gui.tables.event_sheet import EventSheet
from reliagui.model.laws import Exponential, Repairable
from reliagui.model.model import Model, Requirement, TimeAxis
from reliagui.model.nodes import Component, Gate
from reliagui.report.blocks import Facts
from reliagui.report.chart import Chart
from reliagui.report.content import gather
from tests.support.forms import said


def pair(law):
    nodes = [Gate("Top", ("A", "B"), op="and"), Component("A", law=law), Component("B", law=law)]
    return Model.of(nodes, time=TimeAxis(mission=1000.0), requirements=(Requirement("Top", 1e-3),))


MENDED, LASTING = pair(Repairable(1e-3, 0.1)), pair(Exponential(1e-3))


def test_the_names_follow_the_selected_node(user):
    user.open(MENDED.with_nodes(LASTING.nodes["B"]))
    user.solved()
    tab = user.window.workspace.results.reliability
    assert (tab.plot.chart.title, tab.plot.chart.y_label) == ("Unavailability of Top", "Unavailability")
    assert [tab.view.itemText(at) for at in range(2)] == ["Unavailability", "Availability"]
    assert tab.summary.toPlainText().startswith("Unavailability at 1000 h")
    assert "Unavailability limit 0.001" in tab.summary.toPlainText()
    assert "“A” is repaired" in describe(user.board, "Top")
    assert heat_of(user.model, "probability", user.document.values, None).title == "Unavailability"
    assert "Unavailability at 1000 h" in EventSheet(user.document).load()[1]
    user.click("B")
    user.solved()
    assert (tab.plot.chart.title, tab.view.currentText()) == ("Failure probability of B", "Failure probability")
    assert "navailability" not in tab.summary.toPlainText() + describe(user.board, "B")
    user.click("A")
    user.qtbot.waitUntil(lambda: "Unavailability at 1000 h: 0.0099" in said(user.window), timeout=60_000)


def test_a_baseline_with_repair_is_named_beside_a_design_without(user):
    user.open(MENDED)
    user.solved()
    results = user.window.workspace.results
    results.pin_action.trigger()
    user.document.edit("No repair", lambda _: LASTING)
    user.solved()
    assert "baseline, unavailability" in results.reliability.plot.chart.conditions
    assert "Baseline unavailability 9.8" in results.reliability.summary.toPlainText()


def test_the_report_names_it_and_says_why():
    def words(model):
        blocks = gather(model, Query(), Control()).blocks
        return "\n".join(
            one.title if isinstance(one, Chart) else str(one) for one in blocks if isinstance(one, Chart | Facts)
        )

    text = words(MENDED)
    for phrase in ("Unavailability at 1000 h: 9.8", "Unavailability at most 0.001", "Unavailability of Top", "“A” is"):
        assert phrase in text
    assert "Failure probability" not in text
    assert "navailability" not in words(LASTING)
