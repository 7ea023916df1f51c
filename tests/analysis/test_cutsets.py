import itertools
import math
from collections import Counter

import pytest

from reliagui.analysis.cutsets import cut_sets
from reliagui.analysis.importance import importance
from reliagui.analysis.query import Query
from reliagui.engines.control import Control
from reliagui.engines.diagram import compile_diagram
from reliagui.engines.quality import Quality
from reliagui.model.errors import SolveError
from reliagui.model.laws import Exponential, Fixed
from reliagui.model.model import Model, Parameter
from reliagui.model.nodes import CommonCause, Component, DynamicGate, Gate, NoisyGate, Table, TableRule
from tests.support.enumeration import engine_inputs, nominal_rows, worlds
from tests.support.random_models import ALL_LOGIC, COHERENT, random_network, random_tree

QUERY = Query(times=(1.0,))


def some_model(seed):
    if seed % 3 == 2:
        return random_network(seed, roots=5, kinds=("rank", "rules", "gate"))
    return random_tree(seed, 8, 7, COHERENT if seed % 3 else ALL_LOGIC)


def faults_in(model, world):
    return frozenset((name, state) for name, state in world.items() if state and not model.nodes[name].inputs)


def minimal_by_enumeration(model):
    last = len(model.nodes["top"].states) - 1
    cuts = {faults_in(model, world) for world, _ in worlds(model) if world["top"] == last}
    return {cut for cut in cuts if not any(other < cut for other in cuts)}


def faults_of(model, cut):
    named = [(cause.nodes[0], cause.text.partition(" = ")[2]) for cause in cut.causes]
    return frozenset((name, model.nodes[name].states.index(state) if state else 1) for name, state in named)


def texts(found):
    return [cut.text for cut in found.sets]


def fixed(**chances):
    return [Component(name, law=Fixed(chance)) for name, chance in chances.items()]


@pytest.mark.parametrize("seed", range(60))
def test_sets_counts_and_limits_match_enumeration(seed):
    model = some_model(seed)
    rows = nominal_rows(model)
    expected = {cut: math.prod(rows[name][0][state] for name, state in cut) for cut in minimal_by_enumeration(model)}
    found = cut_sets(model, QUERY)
    assert {faults_of(model, cut): cut.nominal for cut in found.sets} == pytest.approx(expected)
    assert {order.order: order.sets for order in found.orders if order.sets} == Counter(map(len, expected))
    assert (found.left_out, found.left_out_probability) == (0, 0)
    limited = cut_sets(model, QUERY, max_order=2, min_probability=0.03, count=3)
    best = sorted((chance for cut, chance in expected.items() if len(cut) <= 2 and chance >= 0.03), reverse=True)[:3]
    assert [cut.nominal for cut in limited.sets] == pytest.approx(best)
    assert limited.left_out == len(expected) - len(best)
    assert limited.left_out_probability == pytest.approx(sum(expected.values()) - sum(best))
    assert len(limited.single_points) == sum(len(cut) == 1 for cut in expected)


@pytest.mark.parametrize("seed", range(60))
def test_the_union_of_a_components_sets_matches_enumeration(seed):
    model = some_model(seed)
    cuts, last = minimal_by_enumeration(model), len(model.nodes["top"].states) - 1
    if seed % 2:
        seen = list(model.nodes)[-2]
        model = model.replace(evidence={seen: (0.2, 1.0, 0.5)[: len(model.nodes[seen].states)]})
    structure, inputs = engine_inputs(model, ["top"])
    engine = compile_diagram(structure, Control())
    outcomes = [(faults_in(model, world), weight) for world, weight in worlds(model) if world["top"] == last]
    for name in structure.offsets:
        own = [cut for cut in cuts if name in dict(cut)]
        union = engine.cut_set_union("top", (last,), name, Control())
        expected = sum(weight for faults, weight in outcomes if any(cut <= faults for cut in own))
        assert union.value(inputs)[0] == pytest.approx(expected)


def test_fussell_vesely_counts_a_set_only_while_the_top_holds():
    gates = [Gate("n", ("c",), op="not"), Gate("g", ("a", "n"), op="and"), Gate("top", ("g", "b"))]
    group = CommonCause("pumps", ("a", "b"), factors=(0.2,))
    found = importance(Model.of([*fixed(a=0.1, b=0.1, c=0.5), group, *gates]), QUERY, "fussell-vesely")
    top = 1 - 0.98 * 0.92 * (1 - 0.08 * 0.5)
    assert found.components["[a, b]"].nominal[0] == pytest.approx(0.02 / top)
    lone = importance(Model.of([*fixed(a=0.1, c=0.5), *gates[:2]]), QUERY, "fussell-vesely")
    assert [band.nominal[0] for band in lone.components.values()] == pytest.approx([1, 0])


def test_sets_are_counted_without_being_listed():
    parts = [Component(f"e{at}", law=Fixed(0.01 + at * 1e-4)) for at in range(120)]
    banks = [Gate(f"bank{at}", tuple(part.name for part in parts[at::12])) for at in range(12)]
    found = cut_sets(
        Model.of([*parts, *banks, Gate("top", tuple(bank.name for bank in banks), op="and")]), QUERY, count=2
    )
    assert [order.sets for order in found.orders] == [0] * 11 + [10**12]
    assert set(found.sets[0].nodes) == {part.name for part in parts[-12:]}


def test_a_large_diagram_of_sets():
    parts = [Component(f"e{at}", law=Fixed(0.1)) for at in range(24)]
    pairs = [Gate(f"{a.name}{b.name}", (a.name, b.name), op="and") for a, b in itertools.combinations(parts, 2)][::3]
    votes = Gate("votes", tuple(part.name for part in parts), op="atleast", k=4)
    found = cut_sets(
        Model.of([*parts, *pairs, votes, Gate("top", ("votes", *(pair.name for pair in pairs)))]), QUERY, count=0
    )
    joined = {pair.inputs for pair in pairs}
    free = sum(joined.isdisjoint(itertools.combinations(four, 2)) for four in itertools.combinations(votes.inputs, 4))
    assert [order.sets for order in found.orders] == [0, len(pairs), 0, free]


def test_house_events_and_evidence_on_components_are_settings():
    house = Component("h", law=Fixed(1.0), role="house")
    gates = [Gate("g", ("h", "y")), Gate("top", ("g", "x", "z"), op="and")]
    model = Model.of([house, *fixed(x=0.1, y=0.2, z=0.3), *gates])
    assert texts(cut_sets(model, QUERY)) == ["x · z"]
    found = cut_sets(model.replace(evidence={"z": "failed", "top": "failed"}), QUERY)
    assert [cause.text for cause in found.single_points] == ["x"]
    assert {(notice.node, notice.severity) for notice in found.notices} == {("z", "note"), ("top", "warning")}


def test_common_causes_are_named_and_light_their_members():
    group = CommonCause("pumps", ("a", "b"), factors=(0.1,))
    found = cut_sets(Model.of([*fixed(a=0.01, b=0.01), group, Gate("top", ("a", "b"), op="and")]), QUERY)
    assert [(cut.text, cut.nodes) for cut in found.sets] == [("[a, b]", ("a", "b")), ("[a] · [b]", ("a", "b"))]
    assert [cut.nominal for cut in found.sets] == pytest.approx([1e-3, 0.009**2])


def test_what_is_left_to_chance_is_a_fault():
    rules = (TableRule(("failed",), (0.25, 0.75)), TableRule((None,), (1.0, 0.0)))
    noisy = NoisyGate("n", ("b",), effects=(((1.0, 0.0), (0.5, 0.5)),), leak=(0.99, 0.01))
    found = cut_sets(
        Model.of([*fixed(a=0.2, b=0.1), Table("t", ("a",), rules=rules), noisy, Gate("top", ("t", "n"))]), QUERY
    )
    assert texts(found) == ["a · t (by row 1)", "b · n (by b = failed)", "n (by its leak)"]
    assert "chance" in found.meaning


def test_not_logic_and_dynamic_gates_are_explained():
    found = cut_sets(Model.of([*fixed(a=0.1), Gate("top", ("a",), op="not")]), QUERY)
    assert [(order.order, order.sets) for order in found.orders] == [(0, 1)]
    assert "NOT logic" in found.meaning
    parts = [Component(name, law=Exponential(1.0)) for name in "ab"]
    found = cut_sets(Model.of([*parts, *fixed(c=0.01), DynamicGate("p", ("a", "b")), Gate("top", ("p", "c"))]), QUERY)
    assert texts(found) == ["a · b", "c"]
    assert found.sets[0].nominal == pytest.approx((1 - math.exp(-1)) ** 2)
    assert [cause.text for cause in found.single_points] == ["c"]
    assert "order of failures" in found.meaning
    assert found.quality is Quality.APPROXIMATE


def test_a_shared_spare_is_lost_to_a_rival_too():
    parts = [Component(name, law=Exponential(1.0)) for name in ("a", "b", "s", "t")]
    gates = [
        DynamicGate(name, (primary, "s", "t"), op="cold-spare") for name, primary in (("top", "a"), ("other", "b"))
    ]
    found = cut_sets(Model.of([*parts, *gates], tops=("top",)), QUERY)
    assert {frozenset(one.nodes) for one in found.sets} == set(map(frozenset, ("ast", "abs", "abt")))


@pytest.mark.parametrize(
    ("first", "second", "quality", "ends"),
    [
        ("[0.1, 0.2]", "[0.3, 0.5]", Quality.EXACT, (0.03, 0.1)),
        ("p", "p", Quality.EXACT, (0.04, 0.16)),
        ("p", "1 - p", Quality.OUTER, (0.12, 0.32)),
    ],
)
def test_ranges_earn_their_label(first, second, quality, ends):
    nodes = [*fixed(a=first, b=second), Gate("top", ("a", "b"), op="and")]
    found = cut_sets(Model.of(nodes, [Parameter("p", "[0.2, 0.4]")]), QUERY)
    assert found.quality is quality
    assert (found.sets[0].lower, found.sets[0].upper) == pytest.approx(ends)


def test_bad_limits_are_refused():
    with pytest.raises(SolveError, match="from 0 to 1"):
        cut_sets(random_tree(0), QUERY, min_probability=2)
