import itertools
from collections import Counter

import numpy as np
import pytest

from reliagui import load
from reliagui.analysis.cutsets import cut_sets
from reliagui.analysis.importance import importance
from reliagui.analysis.query import Query
from reliagui.engines.control import Control
from reliagui.engines.diagram import compile_diagram
from reliagui.engines.quality import Quality
from reliagui.model.errors import SolveError
from reliagui.model.laws import Fixed
from reliagui.model.model import Model, Parameter
from reliagui.model.nodes import CommonCause, Component, Gate, NoisyGate, Table, TableRule
from reliagui.report.decisions import cut_set_table, order_table
from tests.support.enumeration import engine_inputs, worlds
from tests.support.random_models import ALL_LOGIC, COHERENT, random_network, random_tree

QUERY = Query(times=(1.0,))


def some_model(seed):
    if seed >= 45:
        return without_leaks(random_network(seed, roots=4))
    if seed % 3 == 2:
        return random_network(seed, roots=5, kinds=("rank", "rules", "gate"))
    return random_tree(seed, 8, 7, COHERENT if seed % 3 else ALL_LOGIC)


def faults_in(model, world):
    return frozenset((name, state) for name, state in world.items() if state and not model.nodes[name].inputs)


def failing_worlds(model):
    last = len(model.nodes["top"].states) - 1
    return [(faults_in(model, world), weight) for world, weight in worlds(model) if world["top"] == last]


def minimal(failing):
    cuts = {faults for faults, _ in failing}
    return {cut for cut in cuts if not any(other < cut for other in cuts)}


def without_leaks(model):
    """The rows that are drawn from while all is healthy become certain of their best outcome."""
    states = {}
    for name, node in model.nodes.items():
        if isinstance(node, Table | NoisyGate):
            rows, inputs = node.rows(), [states[one] for one in node.inputs]
            if isinstance(node, Table):
                names = [model.nodes[one].states[states[one]] for one in node.inputs]
                matches = [all(a in (None, b) for a, b in zip(rule.when, names, strict=True)) for rule in node.rules]
                drawn = [matches.index(True)]
            else:
                drawn = [*(sum(map(len, node.effects[:at])) + state for at, state in enumerate(inputs)), len(rows) - 1]
            for at in drawn:
                best = np.flatnonzero(rows[at])[0]
                rows[at] = tuple(float(state == best) for state in range(len(node.states)))
            model = model.with_nodes(node.with_quantities(itertools.chain(*rows)))
        upto = Model(nodes={one: model.nodes[one] for one in (*states, name)})
        [states] = [world for world, _ in worlds(upto) if not faults_in(upto, world)]
    return model


def faults_of(model, cut):
    named = [(cause.nodes[0], cause.text.partition(" = ")[2]) for cause in cut.causes]
    return frozenset((name, model.nodes[name].states.index(state) if state else 1) for name, state in named)


def texts(found):
    return [cut.text for cut in found.sets]


def fixed(**chances):
    return [Component(name, law=Fixed(chance)) for name, chance in chances.items()]


@pytest.mark.parametrize("seed", range(90))
def test_sets_counts_and_limits_match_enumeration(seed):
    model = some_model(seed)
    failing = failing_worlds(model)
    expected = {cut: sum(weight for faults, weight in failing if cut <= faults) for cut in minimal(failing)}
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


@pytest.mark.parametrize("seed", range(90))
def test_the_union_of_a_components_sets_matches_enumeration(seed):
    model = some_model(seed)
    cuts, last = minimal(failing_worlds(model)), len(model.nodes["top"].states) - 1
    if seed % 2:
        seen = list(model.nodes)[-2]
        model = model.replace(evidence={seen: (0.2, 1.0, 0.5)[: len(model.nodes[seen].states)]})
    structure, inputs = engine_inputs(model, ["top"])
    engine = compile_diagram(structure, Control())
    outcomes = [(faults_in(model, world), weight) for world, weight in worlds(model) if world["top"] == last]
    for name in [name for name in structure.offsets if not model.nodes[name].inputs]:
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


def test_what_is_left_to_chance_is_no_fault():
    rules = (TableRule(("failed",), (0.25, 0.75)), TableRule((None,), (1.0, 0.0)))
    noisy = NoisyGate("n", ("b",), effects=(((1.0, 0.0), (0.5, 0.5)),), leak=(0.99, 0.01))
    found = cut_sets(
        Model.of([*fixed(a=0.2, b=0.1), Table("t", ("a",), rules=rules), noisy, Gate("top", ("t", "n"))]), QUERY
    )
    assert [(cut.text, cut.order) for cut in found.sets] == [("a", 1), ("b", 1), ("(leak of n)", 0)]
    assert [cut.chance_alone for cut in found.sets] == pytest.approx([0.75, 0.5, 1])
    expected = [0.2 * (1 - 0.25 * 0.95 * 0.99), 0.1 * (1 - 0.5 * 0.85 * 0.99), 0.01]
    assert [cut.nominal for cut in found.sets] == pytest.approx(expected)
    assert [cause.text for cause in found.single_points] == ["a", "b"]
    assert cut_set_table(found).header[-2:] == ("Flag", "Chance alone")


def test_a_fault_that_needs_a_leak_is_no_single_point():
    rules = (TableRule(("failed",), (0.1, 0.9)), TableRule((None,), (0.99, 0.01)))
    nodes = [*fixed(a=0.2, b=0.1), Table("t", ("a",), rules=rules), Gate("top", ("t", "b"), op="and")]
    found = cut_sets(Model.of(nodes), QUERY)
    assert [(cut.text, cut.order) for cut in found.sets] == [("a · b", 2), ("b · (leak of t)", 1)]
    assert [cut.nominal for cut in found.sets] == pytest.approx([0.018, 0.001 * (0.8 + 0.2 * 0.9)])
    assert not found.single_points


@pytest.mark.parametrize("seed", range(25))
def test_sets_with_leaks_cover_the_top_and_stay_below_it(seed):
    model = random_network(seed, roots=4)
    found, top = cut_sets(model, QUERY, count=10_000), sum(weight for _, weight in failing_worlds(model))
    assert found.top_probability == pytest.approx(top)
    assert max((cut.nominal for cut in found.sets), default=0) <= top + 1e-12
    assert sum(order.probability for order in found.orders) >= top - 1e-12
    plain = {faults_of(model, cut) for cut in found.sets if not cut.has("leak")}
    assert plain >= minimal(failing_worlds(without_leaks(model)))


def test_single_failures_of_the_hydraulic_example_have_order_one():
    found = cut_sets(load("example:hydraulic"), Query(budget=0))
    assert [(order.order, order.sets) for order in found.orders] == [(1, 30)]
    assert {cut.text: cut.chance_alone for cut in found.sets}["X3 = 1"] == pytest.approx(0.7 * 0.7 + 0.3 * 0.4)


def test_with_not_logic_no_set_is_more_probable_than_the_top():
    nodes = [*fixed(a=0.1, b="[0.4, 0.8]"), Gate("n", ("b",), op="not")]
    [cut] = cut_sets(Model.of([*nodes, Gate("top", ("a", "n"), op="and")]), QUERY).sets
    assert (cut.lower, cut.nominal, cut.upper, cut.quality) == pytest.approx((0.02, 0.04, 0.06, Quality.EXACT))
    found = cut_sets(Model.of(nodes, tops=("n",)), QUERY)
    assert [(order.order, order.sets, order.probability) for order in found.orders] == [(0, 1, pytest.approx(0.4))]
    assert "NOT logic" in found.meaning


@pytest.mark.parametrize("seed", range(12))
def test_ranges_with_not_logic_are_those_of_the_corners(seed):
    model = random_tree(seed, 5, 5)
    wide = {"e0": (0.1, 0.6), "e1": (0.3, 0.9), "e2": (0.05, 0.5)}
    corners = [
        failing_worlds(model.with_nodes(*fixed(**dict(zip(wide, ends, strict=True)))))
        for ends in itertools.product(*wide.values())
    ]
    for cut in cut_sets(model.with_nodes(*fixed(**{name: str(list(ends)) for name, ends in wide.items()})), QUERY).sets:
        values = [sum(weight for faults, weight in one if faults_of(model, cut) <= faults) for one in corners]
        assert (cut.lower, cut.upper, cut.quality) == pytest.approx((min(values), max(values), Quality.EXACT))


def test_too_many_sets_to_work_out_are_ranked_and_their_sums_are_bounds():
    parts = [Component(f"e{at}", law=Fixed(0.01 + at * 1e-3)) for at in range(60)]
    banks = [Gate(f"bank{at}", tuple(part.name for part in parts[at::6])) for at in range(6)]
    top = Gate("top", ("n", *(bank.name for bank in banks)), op="and")
    found = cut_sets(Model.of([*parts, *banks, Gate("n", ("e0",), op="not"), top]), QUERY, count=2)
    assert (found.total, found.sums_are_bounds, found.gaps) == (900_000, True, ())
    assert found.sets[0].nominal == pytest.approx(0.99 * np.prod([part.law.probability for part in parts[-6:]]))
    assert "upper bounds" in order_table(found).notes[0]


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
