import itertools
import math
import os
import re

import pytest
from scipy import integrate

from reliagui import load
from reliagui.analysis import cutset_sequences
from reliagui.analysis.cutsets import cut_sets
from reliagui.analysis.query import Query
from reliagui.engines.control import Cancelled, Control
from reliagui.engines.dynamic.grouping import Grouping
from reliagui.engines.quality import Quality
from reliagui.model.laws import Exponential, Fixed, Weibull
from reliagui.model.model import Parameter
from reliagui.model.nodes import CommonCause, Component, Gate, NoisyGate, Trigger
from reliagui.report.decisions import cut_set_table, order_table
from tests.support.dynamic_trees import failure, random_tree, tree, whole
from tests.support.histories import Histories

SEEDS = range(int(os.environ.get("RELIAGUI_TEST_SEEDS", 40)))


def listed(model, target="T", budget=20.0, **limits):
    return cut_sets(model, Query(targets=(target,), times=(1.0,), budget=budget), **limits)


def texts(model):
    return {cut.text for cut in listed(model).sets}


def ones(text, **laws):
    """Events are the single letters that are no gates, with rate 1 unless given."""
    gates = re.findall(r"(?:^|; )(\w+)", text)
    return tree(text, **{name: 1.0 for name in re.findall(r"\b[A-Z]\b", text) if name not in gates} | laws)


def in_order(first, second):
    return 1 - math.exp(-second) - second / (first + second) * (1 - math.exp(-first - second))


def reader(text):
    """Whether a history has the faults of a row in the order that its text gives."""
    tokens = re.findall(r"[()→]|\w+", re.sub(r" \(by itself\)| spreads|no fault at all", "", text))

    def completed(rest, history):
        moments, is_ordered = [], False
        for token in itertools.takewhile(")".__ne__, rest):
            if token == "→":
                is_ordered = True
            else:
                moments.append(completed(rest, history) if token == "(" else history.get(token, math.inf))
        return math.inf if is_ordered and moments != sorted(moments) else max(moments, default=0)

    return lambda history: completed(iter(tokens), {name: at for at, name in enumerate(history)}) < math.inf


@pytest.mark.parametrize("at_once", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_sequences_match_the_enumeration_of_histories(seed, at_once, monkeypatch):
    trees = (random_tree(f"{seed} {attempt}", 5, at_once=at_once) for attempt in itertools.count())
    model = next(one for one in trees if sum(isinstance(node, Component) for node in one.nodes.values()) <= 6)
    oracle = Histories(model)
    possible, failing = oracle.possible(), oracle.failing(1.0)

    def is_minimal(history):
        parts = (part for size in range(len(history)) for part in itertools.combinations(history, size))
        return possible[history] and not any(map(possible.get, parts))

    minimal = set(filter(is_minimal, possible))
    top = failure(model)
    dependents = {name for node in model.nodes.values() if isinstance(node, Trigger) for name in node.inputs[1:]}
    if seed % 2:  # so that modules keep several outputs
        monkeypatch.setattr(Grouping, "_reduce_outputs", lambda *_: None)
    for target in ("T", "whole"):
        found = listed(whole(model), target)
        assert not found.gaps
        assert {frozenset(cut.nodes) for cut in found.sets} == set(map(frozenset, minimal))
        covered = []
        for cut in found.sets:
            holds = reader(cut.text)
            covered += filter(holds, itertools.permutations(cut.nodes))
            assert cut.nominal <= top.nominal[0] * (1 + 1e-9)
            # Where a dependency is plain logic, a dependent's own life runs on after its trigger has failed it.
            if len(dependents.intersection(cut.nodes)) == (cut.text.count("by itself") if target == "whole" else 0):
                expected = sum(chance for history, chance in failing if holds(history))
                assert cut.lower - 1e-9 <= expected <= cut.upper + 1e-9
                assert cut.upper - cut.lower < 1e-9 or at_once
        assert minimal <= set(covered)
        assert sorted(covered) == sorted(minimal) or at_once
        assert sum(order.probability for order in found.orders) == pytest.approx(sum(cut.nominal for cut in found.sets))
        assert {cause.nodes for cause in found.single_points} >= {history for history in minimal if len(history) == 1}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("T and P C; P pand A B", {"(A → B) · C"}),
        ("T pand P C; P and A B", {"(A · B) → C"}),
        ("T pand A P; P and B C", {"A → (B · C)"}),
        ("T pand A P; P or B C", {"A → B", "A → C"}),
        ("T csp A B C", {"A → B → C"}),
        ("T csp A P; P and B C", {"(A → B) · (A → C)"}),
        ("T por A B", {"A"}),
        ("T or B C; Q seq A B", {"A → B", "C"}),
        ("T or P C; P and A B; Q mutex A B", {"C"}),
        ("T csp A S; Q csp B S", {"A → S", "B → A"}),
        ("T and P Q; P csp A S; Q csp B S", {"(A → S) · B", "B → S → A"}),
        ("T csp A B; Q pdep=0.5 C B", {"A → B (by itself)", "A · C · (Q spreads)"}),
        ("T csp A B; Q fdep C B", {"A → B (by itself)", "A · C"}),
        ("T pand P Q; P and A B C D; Q and E F G H", {"(A · B · C · D) → (E · F · G · H)"}),
    ],
)
def test_the_order_is_given_just_where_it_matters(text, expected):
    assert texts(ones(text)) == expected


def test_hot_and_warm_spares_fail_in_any_order():
    for dormancy in (0.5, 1.0):
        model = ones("T wsp A B", B=Component("B", law=Exponential(1.0), dormancy=dormancy))
        [cut] = listed(model).sets
        assert (cut.text, cut.nominal) == ("A · B", pytest.approx(failure(model).nominal[0]))


def test_closed_forms():
    assert listed(ones("T pand A B", B=2.0)).sets[0].nominal == pytest.approx(in_order(1, 2))
    assert listed(ones("T csp A B")).sets[0].nominal == pytest.approx(1 - 2 / math.e)
    # A has failed, and the top too: by the POR, or else by C.
    first, a, c = (1 - math.exp(-2)) / 2, 1 - 1 / math.e, 0.1
    found = listed(ones("T or gate C; gate por A B", C=Fixed(c)))
    assert [cut.nominal for cut in found.sets] == pytest.approx([first + (a - first) * c, c])


def test_laws_that_age():
    model = ones("T pand gate C; gate or A B", A=Weibull(1.0, 2.0), C=Weibull(2.0, 3.0))
    cut = next(cut for cut in listed(model).sets if cut.text == "A → C")
    expected, _ = integrate.quad(lambda t: -math.expm1(-t * t) * 3 * t * t / 8 * math.exp(-(t**3) / 8), 0, 1)
    assert (cut.nominal, cut.quality) == (pytest.approx(expected, rel=1e-5), Quality.EXACT)
    spare = ones("T csp A B", A=Weibull(1.0, 2.0), B=Weibull(1.0, 2.0))
    assert listed(spare).sets[0].nominal == pytest.approx(failure(spare).nominal[0])


def test_what_is_simulated_says_so_and_stays_below_the_top():
    model = ones("T csp gate S; gate or A B", B=1e-9, S=Weibull(1.0, 2.0))
    found = listed(model)
    assert found.sets[0].quality is Quality.SIMULATED
    assert found.sets[0].lower <= failure(model).nominal[0] <= found.sets[0].upper * (1 + 1e-6)
    assert found.sets[0].nominal <= found.top_probability


def test_common_causes():
    model = ones("T pand A B").with_nodes(CommonCause("group", ("A", "B"), factors=(0.2,)))
    found = {cut.text: cut for cut in listed(model).sets}
    assert set(found) == {"[A] → [B]", "[A, B]"}
    assert found["[A, B]"].nodes == ("A", "B")
    assert found["[A] → [B]"].nominal == pytest.approx(0.8**2 * in_order(1, 1))
    # The common cause fails the top unless B alone has come before it and before A.
    spoilt = lambda t: math.exp(-t) * integrate.quad(lambda u: 0.8 * math.exp(-u) * (0.2 + 0.8 * math.exp(-u)), 0, t)[0]  # noqa: E731
    assert found["[A, B]"].nominal == pytest.approx(0.2 * (1 - 1 / math.e - integrate.quad(spoilt, 0, 1)[0]))


def test_what_passes_a_fault_on_does_not_count_in_the_order():
    found = listed(ones("T csp A B; link pdep=0.3 C A B"))
    assert [cause.text for cause in found.single_points] == ["C"]
    assert {cut.text: cut.order for cut in found.sets}["C · (link spreads)"] == 1
    noisy = NoisyGate("N", ("A",), effects=(((1.0, 0.0), (0.5, 0.5)),), leak=(0.9, 0.1))
    model = ones("T pand N B; N or A").with_nodes(noisy)
    assert {cut.text: cut.order for cut in listed(model).sets} == {
        "(A → B) · (N: effect of A)": 2,
        "B · (leak of N)": 1,
    }


def test_a_house_event_in_a_module_is_a_setting():
    house = Component("H", law=Fixed(1.0), role="house")
    assert texts(ones("T pand H B", H=house)) == {"B"}
    assert texts(ones("T and gate C; gate por H B", H=house)) == {"C"}


def test_not_logic_above_a_module():
    model = ones("T and gate N; gate pand A B; N or C", C=Fixed(0.3)).with_nodes(Gate("N", ("C",), op="not"))
    [cut] = listed(model).sets
    assert (cut.text, cut.nominal) == ("A → B", pytest.approx(0.7 * in_order(1, 1)))


def test_a_module_with_several_outputs():
    """NOT logic keeps the gates above out of the module."""
    text = "T or one two; one and left N; two and left right; left csp A S; right csp B S; N or C"
    model = ones(text, C=Fixed(0.3)).with_nodes(Gate("N", ("C",), op="not"))
    assert texts(model) == {"A → S", "B → A"}


@pytest.mark.parametrize(
    "text", ["T pand A B", "T pand gate B; gate or A C", "T or gate C; gate por A B", "T csp A C; other csp B C"]
)
@pytest.mark.parametrize("budget", [0.0, 3.0])
def test_ranges_hold_every_allowed_value(text, budget):
    def with_rates(a, b):
        return ones(text, A="a", B="b").replace(parameters={"a": Parameter("a", a), "b": Parameter("b", b)})

    grid = [listed(with_rates(a, b)).sets for a in (0.5, 1.0, 2.0) for b in (0.5, 1.0, 1.5, 2.0, 3.0, 4.0)]
    for cut in listed(with_rates("[0.5, 2]", "[0.5, 4]"), budget=budget).sets:
        values = [one.nominal for sets in grid for one in sets if one.text == cut.text]
        if cut.quality in (Quality.EXACT, Quality.OUTER):
            assert cut.lower * (1 - 1e-6) <= min(values) <= max(values) <= cut.upper * (1 + 1e-6)
        if cut.quality in (Quality.EXACT, Quality.INNER):
            assert min(values) * 0.97 <= cut.lower <= cut.upper <= max(values) * 1.03
        assert cut.quality in (Quality.EXACT, Quality.OUTER, Quality.INNER)


def test_a_module_that_is_too_large_stands_as_a_whole(monkeypatch):
    monkeypatch.setattr(cutset_sequences, "_MOST_WORK", 30_000)
    model = ones("T or gate K; gate pand A rest; rest or B many; many and C D E F G H I", K=0.01)
    found = listed(model)
    assert [(cut.text, cut.order) for cut in found.sets] == [("gate (as a whole)", None), ("A → B", 2), ("K", 1)]
    assert found.sets[0].nominal == pytest.approx(failure(model, target="gate").nominal[0])
    assert (found.total, found.left_out, [cause.text for cause in found.single_points]) == (2, 0, ["K"])
    for table in (cut_set_table(found), order_table(found)):
        assert any("too large" in note for note in table.notes)
    assert listed(model, count=0).left_out_probability == pytest.approx(sum(cut.nominal for cut in found.sets))


def test_the_search_can_be_cancelled():
    control = Control(lambda activity, _: "sequences" in activity and control.cancel())
    with pytest.raises(Cancelled):
        listed(ones("T pand A B C"), control=control)


def test_evidence_inside_a_module_is_named_and_not_applied():
    found = listed(ones("T pand A B").replace(evidence={"A": "failed"}))
    assert found.sets[0].nominal == pytest.approx(in_order(1, 1))
    assert [(notice.node, notice.severity) for notice in found.notices] == [("A", "warning")]


def test_the_braking_example():
    found = cut_sets(load("example:braking"), Query())
    assert (found.total, found.quality) == (18, Quality.EXACT)
    assert "(X20 → X21) · (X24 → X25)" in [cut.text for cut in found.sets]
