"""What reaches no top is named, and what is as it should be is not."""

import pytest

from reliagui import formats
from reliagui.formats.examples import list_examples
from reliagui.model.laws import Exponential
from reliagui.model.model import Model
from reliagui.model.nodes import CommonCause, Component, DynamicGate, Gate, Restriction, Table, TableRule, Trigger
from reliagui.model.validation import problems

TOP = Gate("T", ("A", "B"))
CHILD = Table("T", ("A",), rules=(TableRule((None,), (0.5, 0.5)),))


def event(name):
    return Component(name, law=Exponential(1e-3))


def warned(nodes, **settings):
    missing = {name for node in nodes for name in node.inputs} - {node.name for node in nodes}
    found = problems(Model.of([*nodes, *map(event, sorted(missing))], **settings))
    assert all(one.severity == "warning" for one in found), found
    return {one.node: one.message for one in found}


def spare(name, *inputs):
    return DynamicGate(name, inputs, op="cold-spare")


@pytest.mark.parametrize("settings", [{}, {"tops": ("T",)}, {"view": "network"}])
@pytest.mark.parametrize(
    ("nodes", "names"),
    [
        ([TOP, event("X")], "X"),
        ([spare("T", "A")], "T"),
        ([spare("T", "A"), Trigger("D", ("P", "A", "X"))], "TX"),
        ([TOP, Trigger("D", ("P", "A"))], ""),
        ([TOP, Trigger("D", ("G", "A")), Gate("G", ("P", "Q"))], ""),
        ([TOP, Trigger("D", ("P", "Q")), Trigger("E", ("Q", "A"))], ""),
        ([TOP, Trigger("D", ("P", "X"))], "DX"),
        ([TOP, Trigger("D", ("A", "X"), probability=0.5)], "DX"),
        ([TOP, Restriction("D", ("P", "A"))], ""),
        ([TOP, Restriction("D", ("A", "B", "X"))], "X"),
        ([TOP, Restriction("D", ("A", "P"), op="mutex")], ""),
        ([TOP, Restriction("D", ("G", "P"), op="mutex"), Gate("G", ("A", "Q"))], ""),
        ([TOP, Restriction("D", ("X", "Y"), op="mutex")], "DXY"),
        ([spare("T", "A", "S"), spare("G", "B", "S")], ""),
    ],
)
def test_what_is_warned_of(nodes, names, settings):
    assert set(warned(nodes, **settings)) == set(names)


def test_the_warnings_say_what_is_missing():
    found = warned([spare("T", "A"), Trigger("D", ("P", "X"))])
    assert "it has no spare" in found["T"]
    assert "none of its dependents reaches a top" in found["D"]
    assert "“D” passes no failure upward" in found["X"]


def test_a_member_of_a_common_cause_group_needs_a_gate():
    rare = [Component(name, law=Exponential(1e-7)) for name in "AXY"]
    assert set(warned([TOP, *rare[:2], CommonCause("C", ("A", "X"), factors=(0.1,))])) == {"X"}
    assert set(warned([TOP, *rare, CommonCause("C", ("X", "Y"), factors=(0.1,))])) == {"C", "X", "Y"}


def test_a_loose_branch_is_a_top_unless_tops_are_stated():
    nodes = [TOP, Gate("G", ("X",))]
    assert (set(warned(nodes)), set(warned(nodes, tops=("T",)))) == (set(), {"G", "X"})


@pytest.mark.parametrize("settings", [{}, {"view": "network"}, {"view": "network", "tops": ("T",)}])
def test_a_network_may_have_lone_and_barren_nodes(settings):
    assert not warned([CHILD, CHILD.replace(name="Sensor"), event("Lone")], **settings)


def test_events_without_any_gate_are_their_own_tops():
    assert not warned([Trigger("D", ("A", "B")), event("C")])


def test_many_loose_events_make_few_warnings():
    found = warned([TOP, *(event(f"X{number}") for number in range(500))])
    assert len(found) == 21 and found[None].startswith("480 more")


@pytest.mark.parametrize("name", [one.name for one in list_examples()])
def test_the_examples_are_whole(name):
    found = problems(formats.load(f"example:{name}").model)
    assert [one for one in found if "expert" not in one.message] == []
