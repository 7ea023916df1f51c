"""Every way of putting an interval into a row of precise cells."""

import pytest
from PySide6.QtCore import Qt

from reliagui.gui.inspector import Inspector
from reliagui.gui.tables.event_table import EventTable
from reliagui.model.laws import Fixed
from reliagui.model.model import Model
from reliagui.model.nodes import CommonCause, Component, NoisyGate, Table, TableRule
from reliagui.model.state_laws import Prior
from tests.gui.test_table_editor import column, grid, reopen, show_rules
from tests.support import forms
from tests.support.forms import Key, Modifier, cell, click, click_cell, keys, paste, press, said, type_in

RANGE, ROW = "[0.7, 0.95]", (0.9, 0.1)
CAUSE = Component("A", law=Fixed(0.1))
TABLE = Table("T", ("A",), rules=(TableRule(("working",), ROW), TableRule(("failed",), ROW)))
NOISY = NoisyGate("T", ("A",), effects=((ROW, ROW),), leak=ROW)
PRIOR = Component("P", law=Prior(ROW))


@pytest.fixture
def inspector(qtbot, document):
    return forms.shown(qtbot, Inspector(document))


def by_keys(_):
    keys(f"{RANGE}\n")


def by_paste(_):
    paste(RANGE)


def by_pasting_the_row(_):
    paste(f"{RANGE}\t0.1")


def by_fill(root):
    click(root, "Fill")
    forms.dialog()
    keys(f"{RANGE}\n")


@pytest.mark.parametrize("enter", [by_keys, by_paste, by_pasting_the_row, by_fill])
@pytest.mark.parametrize("face", ["cases", "rules", "noisy"])
def test_the_row_gives_way_visibly_in_one_undo_step(inspector, document, face, enter):
    node = NOISY if face == "noisy" else TABLE
    reopen(document, CAUSE, node)
    if face == "rules":
        grid(inspector)
        show_rules(inspector)
    click_cell(grid(inspector), 0, 1)
    enter(inspector)
    assert document.model.nodes["T"].rows()[:2] == [(RANGE, "rest"), ROW]
    assert "P(failed) went from 0.1 to “rest”" in said(inspector)
    assert cell(grid(inspector), 0, 2, Qt.ItemDataRole.BackgroundRole) is not None
    document.undo_stack.undo()
    assert (document.model.nodes["T"], "went from" in said(inspector)) == (node, False)


def test_typing_goes_on_and_fill_down_gives_way_too(inspector, document):
    reopen(document, CAUSE, TABLE)
    click_cell(grid(inspector), 0, 1)
    keys(f"{RANGE}\n")
    assert grid(inspector).currentIndex().row() == 1
    press(Key.Key_D, Modifier.ControlModifier)
    assert document.model.nodes["T"].rows() == [(RANGE, "rest")] * 2


def test_the_quantity_dialog_gives_way(inspector, document):
    reopen(document, CAUSE, TABLE)
    click_cell(grid(inspector), 0, 2)
    press(Key.Key_Down, Modifier.AltModifier)
    forms.choose(forms.dialog(), "Shape", "Triangular fuzzy number")
    forms.dialog().accept()
    first, second = document.model.nodes["T"].rows()[0]
    assert (first, second[:4]) == ("rest", "tri(")
    assert "P(working) went from 0.9" in said(inspector)


def test_a_prior_gives_way(inspector, document):
    reopen(document, PRIOR)
    type_in(inspector, "working", f"{RANGE}\n")
    assert document.model.nodes["P"].law.row == (RANGE, "rest")
    assert (forms.find(inspector, "failed").text(), "went from 0.1" in said(inspector)) == ("rest", True)
    type_in(inspector, "failed", "0.1\n")
    assert "stays at 0.9" in said(inspector) and "went from" not in said(inspector)


def test_phi_factors_give_way(inspector, document):
    reopen(document, CAUSE, CAUSE.replace(name="B"), CommonCause("C", ("A", "B"), method="phi", factors=ROW))
    type_in(inspector, "φ1 (1 fails)", f"{RANGE}\n")
    assert document.model.nodes["C"].factors == (RANGE, "rest")


def test_a_prior_gives_way_in_the_event_table(qtbot, document):
    document.open(Model.of([PRIOR]))
    table = forms.shown(qtbot, EventTable(document), 1000, 400)
    click_cell(table.view, 0, table.events.keys.index("values"))
    keys(f"{RANGE} | 0.1\n")
    assert document.model.nodes["P"].law.row == (RANGE, "rest")
    assert "went from 0.1" in said(table)


def test_a_row_from_a_file_has_a_warning_in_place_of_the_tick(inspector, document):
    rules = (TableRule(("working",), (RANGE, "[0.1, 0.3]")), TableRule(("failed",), (RANGE, 0.1)))
    reopen(document, CAUSE, TABLE.replace(rules=rules))
    assert column(inspector, 3) == ["✓", "⚠"]
    assert "In 1 row the other cells keep a range from moving" in said(inspector)
    assert "stays at 0.9" in cell(grid(inspector), 1, 1, Qt.ItemDataRole.ToolTipRole)
    assert "ranges only over [0.7, 0.9]" in cell(grid(inspector), 0, 1, Qt.ItemDataRole.ToolTipRole)
