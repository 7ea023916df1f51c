import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from reliagui import formats
from reliagui.analysis.query import Query
from reliagui.engines.control import Control
from reliagui.gui.window import open_windows
from reliagui.model.failure_states import confirmed, failed_names, guesses
from reliagui.report.blocks import Heading, Paragraph
from reliagui.report.content import gather
from tests.support.field import STATE_GUESS, TWO_READINGS
from tests.support.forms import LEFT, activate, cell, choose, click, click_cell, sheet
from tests.support.gui import Driver, plant

SPARE = TWO_READINGS[1][0]


def open_file(user, path):
    user.questions.paths.append(path)
    user.press("Ctrl+O")
    return user.window.import_bars


def review(user, path=STATE_GUESS):
    bars = open_file(user, path)
    QTest.mouseClick(bars.guess_bar.button, LEFT)
    activate(bars.dialog)
    return bars.dialog


def show_tab(user, title):
    results = user.window.workspace.results
    place = next(place for place, tab in enumerate(results.tabs) if title == tab.TITLE)
    QTest.mouseClick(results.tab_bar, LEFT, pos=results.tab_bar.tabRect(place).center())
    user.solved()
    return results.current_tab


def top_failure(user):
    return user.solved().nodes[user.model.top_nodes()[0]].failure.nominal[0]


def test_a_click_changes_a_guess_and_one_button_confirms_the_rest(user):
    dialog = review(user)
    view, bar = dialog.view, user.window.import_bars.guess_bar
    assert [cell(view, 0, column) for column in range(5)] == ["Seal", "guessed", "Defect", "NoDefect", None]
    click_cell(view, 0, 3)
    assert (failed_names(user.model.nodes["Seal"]), cell(view, 0, 1)) == (("NoDefect",), "confirmed")
    assert cell(view, 0, 3, Qt.ItemDataRole.CheckStateRole) == Qt.CheckState.Checked
    user.press("Ctrl+Z")
    assert (guesses(user.model)["Seal"], cell(view, 0, 1)) == (("Defect",), "guessed")
    click_cell(view, 2, 2)
    assert "At least one state" in dialog.message.text()
    user.press("Right", "Right", "Space", "Return")
    assert failed_names(user.model.nodes["Alarm"]) == ("True", "Absurd")
    click_cell(view, 2, 4)
    assert failed_names(user.model.nodes["Alarm"]) == ("True",)
    assert list(guesses(user.model)) == ["Seal", "Level"]
    click(dialog, "Confirm All")
    assert (guesses(user.model), bar.isVisible(), dialog.isVisible()) == ({}, False, False)
    activate(user.window)
    user.press("Ctrl+Z")
    assert (list(guesses(user.model)), bar.isVisible()) == (["Seal", "Level"], True)


def test_nodes_with_the_same_states_change_together(user, tmp_path):
    states = {"A": "on, off", "B": "on, off", "C": "x, y"}
    (path := tmp_path / "lamps.bif").write_text(
        "network n {}"
        + "".join(
            f"variable {name} {{ type discrete [2] {{{own}}}; }} probability ({name}) {{ table 0.5, 0.5; }}"
            for name, own in states.items()
        )
    )
    dialog = review(user, path)
    click(dialog, dialog.alike.text())
    click_cell(dialog.view, 0, 2)
    assert [failed_names(node) for node in user.model.nodes.values()] == [("on",), ("on",), ("y",)]
    assert (list(guesses(user.model)), user.document.undo_stack.count()) == (["C"], 1)


def test_the_inspector_changes_or_confirms_a_guess(user):
    open_file(user, STATE_GUESS)
    inspector = user.window.workspace.inspector
    user.click("Seal")
    click_cell(sheet(inspector, "States"), 1, 1)
    user.press("Space")
    assert failed_names(user.model.nodes["Seal"]) == ("NoDefect",)
    user.click("Level")
    click(inspector, "Confirm")
    assert list(guesses(user.model)) == ["Alarm"]


def test_a_guess_outlasts_the_clipboard_and_the_file(user, tmp_path):
    bars = open_file(user, STATE_GUESS)
    user.click("Seal")
    user.press("Ctrl+C", "Ctrl+N")
    assert not bars.guess_bar.isVisible()
    user.questions.paths.append(path := tmp_path / "seal.relia")
    user.press("Ctrl+V", "Ctrl+S", "Ctrl+N")
    open_file(user, path)
    assert (bars.guess_bar.isVisible(), "Seal = Defect" in bars.guess_bar.label.text()) == (True, True)
    user.pick("Analysis", "Guessed Failure States")
    assert cell(bars.dialog.view, 0, 0) == "Seal"


@pytest.mark.parametrize("title", ["Importance", "Cut sets", "Diagnosis"])
def test_a_ranking_says_in_its_tab_that_it_rests_on_a_guess(user, title):
    def solve():
        if title == "Cut sets":
            QTest.mouseClick(tab.find_button, LEFT)
        user.solved()

    bars = open_file(user, STATE_GUESS)
    assert not show_tab(user, "Values").guess_notice.isVisible()
    tab = show_tab(user, title)
    solve()
    assert tab.guess_notice.isVisible()
    assert tab.guess_notice.text.endswith("Alarm = True, Seal = Defect, Level = High.")
    QTest.mouseClick(tab.guess_notice, LEFT)
    click(bars.dialog, "Confirm All")
    user.solved()
    solve()
    assert (tab.guess_notice.isVisible(), len(tab.tables()[0].rows)) == (False, 2)


def test_a_reliability_rests_on_the_guess_and_plain_states_do_not(user):
    open_file(user, STATE_GUESS)
    tab = show_tab(user, "Reliability")
    assert not tab.guess_notice.isVisible()
    choose(tab, "Curve", "Reliability")
    user.solved()
    assert tab.guess_notice.text.endswith(": Alarm = True.")


def test_the_report_says_so_under_each_heading_that_rests_on_a_guess():
    def warned(model):
        found, heading = [], ""
        for block in gather(model, Query(), Control()).blocks:
            heading = block.text if isinstance(block, Heading) else heading
            found += [heading] * (isinstance(block, Paragraph) and "guessed" in block.text)
        return found

    model = formats.load(STATE_GUESS).model
    assert warned(model)[:2] == ["Summary", "Birnbaum importance"]
    assert warned(confirmed(model)) == []


@pytest.mark.parametrize(("path", "name", "numbers"), TWO_READINGS)
def test_the_bar_and_the_menu_choose_the_reading(user, path, name, numbers):
    usual, other = numbers.values()
    bar = open_file(user, path).reading_bar
    assert top_failure(user) == pytest.approx(usual, rel=1e-3)
    QTest.mouseClick(bar.button, LEFT)
    assert top_failure(user) == pytest.approx(other, rel=1e-3)
    user.pick("File", "Reading of the Import", bar.button.text())
    assert top_failure(user) == pytest.approx(usual, rel=1e-3)
    user.open(plant())
    assert not bar.isVisible()


def test_another_reading_leaves_an_edited_model_as_it_is(user):
    bar = open_file(user, SPARE).reading_bar
    user.click("A")
    user.press("F2", "P", "Return")
    edited = user.model
    assert "A" not in edited.nodes
    for answer, windows in (("Cancel", 1), ("Open in a New Window", 2)):
        user.questions.answers.append(answer)
        QTest.mouseClick(bar.button, LEFT)
        assert (user.model, len(open_windows())) == (edited, windows)
    assert top_failure(Driver(user.qtbot, open_windows()[1], user.questions)) == pytest.approx(0.00468, rel=1e-3)


def test_a_file_that_opens_only_the_other_way_offers_that(user, tmp_path):
    (path := tmp_path / "bins.xml").write_text(
        '<opsa-mef><define-fault-tree name="F"><define-basic-event name="a"><histogram><float value="0"/><bin>'
        '<float value="100"/><float value="0.2"/></bin></histogram></define-basic-event></define-fault-tree></opsa-mef>'
    )
    user.questions.answers.append("Read as the Open-PSA standard does")
    open_file(user, path)
    assert top_failure(user) == pytest.approx(0.2)
