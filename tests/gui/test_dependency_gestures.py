"""A dependency adds a link and moves nothing, whatever the gesture."""

import pytest

from reliagui.gui.kinds import KINDS
from reliagui.model.laws import Exponential
from reliagui.model.model import Model
from reliagui.model.nodes import Component, DynamicGate, Gate, Table, TableRule
from tests.support.forms import dialog

every_kind = pytest.mark.parametrize("key", ["fdep", "pdep", "seq", "mutex", "common-cause"])


def standby(key):
    gates = [Gate("Top", ("Pumps", "C", "D")), DynamicGate("Pumps", ("A", "B"), op="hot-spare")]
    events = [Component(name, law=Exponential(1e-6)) for name in "ABCD"]
    return Model.of([*gates, *events, KINDS[key].template.replace(name="Tie", inputs=("C", "D"))])


def linked(model, name="A"):
    return model.with_nodes(model.nodes["Tie"].replace(inputs=("C", "D", name))).nodes


def show(user, model):
    user.open(model)
    user.press("Ctrl+0")
    return model


@every_kind
def test_a_drop_on_a_dependency_leaves_the_event_in_its_gate(user, key):
    model = show(user, standby(key))
    user.hold(user.at("A"), user.at("Tie"))
    assert user.window.workspace.pane.pointer.gesture.promise().endswith("It stays under Pumps")
    user.release(user.at("Tie"))
    assert user.model.nodes == linked(model)
    user.press("Ctrl+Z")
    assert user.model == model


@every_kind
def test_a_drag_out_of_a_dependency_leaves_the_event_in_it(user, key):
    show(user, standby(key))
    user.drag(user.at("D", user="Tie"), user.at("Pumps"))
    assert [user.inputs(name) for name in ("Tie", "Pumps", "Top")] == [("C", "D"), ("A", "B", "D"), ("Pumps", "C", "D")]


@every_kind
@pytest.mark.parametrize("chord", ["Ctrl+X", "Ctrl+C"])
def test_a_paste_on_a_dependency_links_the_event_itself(user, key, chord):
    model = show(user, standby(key))
    user.click("A")
    user.press(chord, "Ctrl+0")
    user.click("Tie")
    user.press("Ctrl+V")
    assert user.model.nodes == linked(model)
    assert ("back under Pumps" in user.toast) == (chord == "Ctrl+X")


def test_what_was_cut_goes_back_also_after_another_edit(user):
    rules = (TableRule(("failed", None), (0.2, 0.8)), TableRule((None, None), (0.9, 0.1)))
    model = show(user, standby("fdep").with_nodes(Table("Pumps", ("A", "B"), rules=rules)))
    user.click("A")
    user.press("Ctrl+X", "Ctrl+0")
    user.document.edit("Name", lambda model: model.replace(name="Plant"))
    user.click("Tie")
    user.press("Ctrl+V")
    assert (user.model.nodes, user.model.name) == (linked(model), "Plant")


def test_a_cut_from_a_dependency_that_is_pasted_on_a_gate_stays_in_it(user):
    show(user, standby("fdep"))
    user.click(user.at("C", user="Tie"))
    user.press("Ctrl+X", "Ctrl+0")
    assert "Its trigger is now “D”" in user.toast
    user.click("Pumps")
    user.press("Ctrl+V")
    assert (user.inputs("Tie"), user.inputs("Pumps")) == (("C", "D"), ("A", "B", "C"))


@every_kind
def test_the_palette_and_the_keyboard_move_nothing(user, key):
    show(user, standby("fdep"))
    user.drop_kind(key, "B", "New")
    user.press("L")
    prompt = dialog()
    prompt.line.setText("A")
    prompt.accept()
    assert (user.inputs("New"), user.inputs("Pumps")) == (("B", "A"), ("A", "B"))


def test_a_gate_dropped_on_a_dependent_goes_above_it_in_the_tree(user):
    show(user, standby("fdep"))
    user.drop_kind("or", user.at("D", user="Tie"), "New")
    assert [user.inputs(name) for name in ("Tie", "New", "Top")] == [("C", "D"), ("D",), ("Pumps", "C", "New")]
