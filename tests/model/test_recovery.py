"""Which probabilities are unavailabilities, and that every way to a result says so."""

import itertools
import math
import random
import warnings

import pytest

import reliagui
from reliagui import formats
from reliagui.analysis.query import Query, Sweep
from reliagui.analysis.solve import solve
from reliagui.analysis.unavailability import recovery_of
from reliagui.formats.examples import list_examples
from reliagui.model import laws
from reliagui.model.laws import Exponential, Fixed, Formula, Points, Repairable
from reliagui.model.model import Model, Parameter, TimeAxis
from reliagui.model.nodes import CommonCause, Component, Gate, NoisyGate, RankGate, RuleGate, Table, TableRule, Trigger
from reliagui.model.recovery import recoveries
from reliagui.model.state_laws import Competing, PerState, Transition, Transitions
from reliagui.model.table_edits import as_table

THREE = ("ok", "worn", "failed")
PARAMETERS = [
    Parameter("none", 0.0),
    Parameter("some", "[0, 0.1]"),
    Parameter("inner", "glm(0, 1e-3, 0.1, t)"),
    Parameter("outer", "0.5 * inner"),
]
AGES, FIXED, MENDED = (
    Component("A", law=Exponential(1e-3)),
    Component("F", law=Fixed(0.1)),
    Component("R", law=Repairable(1e-3, 0.1)),
)


def model_of(*nodes):
    return Model.of(nodes, PARAMETERS, time=TimeAxis(mission=1000.0))


def chain(*rates):
    return Transitions(tuple(Transition(THREE[old], THREE[new], rate) for old, new, rate in rates))


@pytest.mark.parametrize(
    ("law", "recovers"),
    [
        (Exponential(1e-3), False),
        (Repairable(1e-3, 0.1), True),
        (Repairable(1e-3, 0.0), False),
        (Repairable(1e-3, "2 * none", 0.1), False),
        (Repairable(1e-3, "some"), True),
        (laws.Tested(1e-3, 100.0), True),
        (Formula("exponential(1e-3, t)"), False),
        (Formula("glm(0, 1e-3, 0.1, t)"), True),
        (Formula("glm(0.1, 1e-3, none, t)"), False),
        (Formula("outer"), True),
        (Fixed("glm(0, 1e-3, 0.1, 500)"), True),
        (Formula("periodic_test(1e-3, 100, 0, t)"), True),
        (Formula("periodic_test(1e-3, 0.5, 100, 0, t)"), True),
        (Formula("periodic_test(1e-3, 0, 100, 0, t)"), False),
        (Formula("1e-4 * mod(t, 1000 / 256)"), True),
        (Formula("0.5 + [-1e-5, 1e-4] * t"), True),
        (Formula("missing * t"), False),
        (Points(((0.0, 0.0), (500.0, "[0.1, 0.3]"), (1000.0, "[0.2, 0.4]"))), False),
        (Points(((0.0, 0.0), (500.0, 0.2), (1000.0, 0.1))), True),
    ],
)
def test_two_state_laws(law, recovers):
    assert ("X" in recoveries(model_of(Component("X", law=law)))) == recovers


@pytest.mark.parametrize(
    ("law", "failed", "recovers"),
    [
        (PerState((Exponential(1e-5), Repairable(1e-3, 0.1))), (), True),
        (PerState((Repairable(1e-3, 0.1), Exponential(1e-5))), (), False),
        (PerState((Repairable(1e-3, 0.1), Exponential(1e-5))), THREE[1:], True),
        (Competing((Exponential(1e-3), Exponential(1e-3))), (), False),
        (chain((0, 1, 1.0), (1, 2, 1.0), (2, 1, 1.0)), (), True),
        (chain((0, 1, 1.0), (1, 2, 1.0), (2, 1, 1.0)), THREE[1:], False),
        (chain((0, 1, 1.0), (1, 2, 1.0), (1, 0, 1.0)), (), False),
        (chain((0, 1, 1.0), (1, 2, 1.0), (2, 0, "none")), (), False),
        (chain((0, 1, 1.0), (1, 2, 1.0)), ("worn",), True),
    ],
)
def test_only_a_way_out_of_the_failure_states_counts(law, failed, recovers):
    part = Component("X", states=THREE, failure_states=failed, law=law)
    assert set(recoveries(model_of(part, Gate("G", ("X",))))) == ({"X", "G"} if recovers else set())


def noisy(*rows):
    return NoisyGate("T", ("A",), effects=(rows,), leak=("rest", 0.0))


@pytest.mark.parametrize(
    ("nodes", "origin"),
    [
        ([Gate("T", ("A", "F"))], None),
        ([Gate("T", ("A", "R"), op="and")], "R"),
        ([Gate("T", ("A", "N"), op="and"), Gate("N", ("F",), op="not")], None),
        ([Gate("T", ("F", "N"), op="and"), Gate("N", ("A",), op="not")], "N"),
        ([Gate("T", ("N",), op="not"), Gate("N", ("A",), op="not")], None),
        ([Gate("T", ("A", "F"), op="xor")], "T"),
        ([Gate("T", ("F",), op="not"), Trigger("D", ("A", "F"))], "T"),
        ([Gate("T", ("R",)), MENDED.replace(name="S"), CommonCause("C", ("R", "S"), factors=(0.1,))], "R"),
        ([RankGate("T", ("A", "F"))], None),
        ([RankGate("T", ("A", "R"), states=THREE)], "R"),
        ([RuleGate("T", ("A", "F"), rules=("failed if A = working and F = failed", "otherwise working"))], "T"),
        ([RuleGate("T", ("A", "R"), rules=("failed if A = failed", "otherwise working"))], None),
        ([noisy(("rest", 0.0), ("rest", "[0.7, 0.9]"))], None),
        ([noisy(("rest", 0.5), ("rest", 0.1))], "T"),
        ([Table("T", ("R",), rules=(TableRule(("failed",), (0.2, 0.8)), TableRule((None,), (0.9, 0.1))))], "R"),
        ([Table("T", ("R",))], None),
        ([Gate("T", ("T", "missing"))], None),
    ],
)
def test_each_target_is_judged_by_what_bears_on_it(nodes, origin):
    found = recoveries(model_of(AGES, FIXED, MENDED, *nodes)).get("T")
    assert (found and found.origin) == origin


@pytest.mark.parametrize(("op", "recovers"), [("or", False), ("and", False), ("nor", True), ("nand", True)])
def test_a_wide_gate_keeps_its_reading_as_a_table(op, recovers):
    parts = [AGES.replace(name=f"A{number}") for number in range(50)]
    model = model_of(*parts, Gate("T", tuple(part.name for part in parts), op=op))
    assert ("T" in recoveries(model.with_nodes(as_table(model, model.nodes["T"])))) == recovers


_LOGIC = {"and": all, "or": any, "nor": lambda x: not any(x), "nand": lambda x: not all(x), "xor": lambda x: sum(x) % 2}


@pytest.mark.parametrize("seed", range(60))
def test_no_recovery_that_enumeration_finds_is_missed(seed):
    rng = random.Random(seed)
    parts = [rng.choice([AGES, AGES, FIXED, FIXED, MENDED]).replace(name=f"E{number}") for number in range(4)]
    names, gates = [part.name for part in parts], []
    for number in range(4):
        gates.append(Gate(f"G{number}", tuple(rng.sample(names, 2)), op=rng.choice(["and", "or", *_LOGIC])))
        names.append(gates[-1].name)

    def failed(case):
        states = dict(zip(names, case, strict=False))
        for gate in gates:
            states[gate.name] = _LOGIC[gate.op]([states[name] for name in gate.inputs])
        return {name for name, state in states.items() if state}

    truth = set()
    for case, (at, part) in itertools.product(itertools.product((0, 1), repeat=4), enumerate(parts)):
        if part.law == MENDED.law or (part.law == AGES.law and not case[at]):
            truth |= failed(case) - failed((*case[:at], 1 - case[at], *case[at + 1 :]))
    model = model_of(*parts, *gates)
    tables = model.with_nodes(*(as_table(model, gate) for gate in gates))
    assert truth <= recoveries(tables).keys() == recoveries(model).keys()
    assert ("G0" in truth) == ("G0" in recoveries(model))


def test_a_sweep_or_a_later_time_can_bring_recovery():
    model = model_of(Component("X", law=Repairable(1e-3, "none")), Component("Y", law=Formula("1e-4 * mod(t, 2000)")))
    assert not recovery_of(model, Query(), "X") and not recovery_of(model, Query(), "Y")
    assert recovery_of(model, Query(sweep=Sweep("none", (0.0, 0.1))), "X")
    assert recovery_of(model, Query(times=(3000.0,)), "Y")


def test_of_the_examples_only_cooling_has_repair():
    models = {one.name: formats.load(f"example:{one.name}").model for one in list_examples()}
    assert [name for name, model in models.items() if recoveries(model)] == ["cooling"]


PAIR = model_of(Gate("Top", ("R", "S"), op="and"), MENDED, MENDED.replace(name="S"), Gate("Other", ("A",)), AGES)


def test_a_solve_notes_which_results_are_unavailability():
    (note,) = solve(PAIR, Query()).notices
    assert (note.severity, note.node) == ("note", "Top")
    assert "“R” is repaired, so this is unavailability" in note.message


def test_in_python_only_reliability_warns():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        solution = reliagui.solve(PAIR)
        assert solution.failure("Top").nominal[0] == pytest.approx((1e-3 / 0.101) ** 2)
        assert solution.reliability("Other").nominal[0] == pytest.approx(math.exp(-1))
    with pytest.warns(reliagui.ReliaWarning, match="Top: “R” is repaired, so this is availability") as caught:
        solution.reliability("Top")
    assert caught[0].filename == __file__
