from reliagui.analysis import state_ranges
from tests.bounds.test_hard_bands import sample
from tests.support import results
from tests.support.dynamic_trees import tree
from tests.support.results import column, pumps

user = results.user


def test_spares_are_ranked_by_their_improvement_potential_until_the_user_chooses(user):
    model = tree("T or S X; S csp A B", A=0.1, B=0.1, X=0.1)
    tab = user.open(model, user.panel.importance)
    assert tab.plot.chart.title.startswith("Improvement potential for T")
    assert [round(float(value), 3) for value in column(tab.pane.view, "Nominal")] == [0.095, 0.004, 0.004]
    user.choose(tab.measure, "birnbaum")
    user.document.edit("Rename", lambda model: model.replace(name="edited"))
    user.wait()
    assert [round(float(value), 3) for value in column(tab.pane.view, "Nominal")][:2] == [0.995, 0.905]
    assert user.open(model, tab).measure.key == "improvement"
    assert user.open(pumps(), tab).measure.key == "birnbaum"


def test_a_band_that_fails_its_check_is_shown_as_inner_with_a_warning(user, monkeypatch):
    monkeypatch.setattr(state_ranges, "summing_to_one", lambda lower, upper: (lower, upper))
    monkeypatch.delenv("RELIAGUI_STRICT")
    tab = user.open(sample("beta-factor"))
    assert tab.plot.chart.quality == "inner"
    assert "fault in the program" in tab.notice.toolTip()
    assert any("fault in the program" in problem.message for problem in user.document.problems)


def test_the_name_of_the_measure_is_not_cut_off(user):
    tab = user.open(tree("T csp A B", A=0.1, B=0.1), user.panel.importance)
    assert tab.measure.visibleRegion().boundingRect().width() > tab.measure.fontMetrics().horizontalAdvance(
        tab.measure.currentText() + "MM"
    )
