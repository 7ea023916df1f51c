import dataclasses
import itertools

import numpy as np
import pytest

from reliagui.engines.control import Control
from reliagui.engines.diagram import compile_diagram, program
from reliagui.model.laws import Fixed
from reliagui.model.model import Model
from reliagui.model.nodes import Component, Gate
from tests.support.enumeration import engine_inputs, worlds
from tests.support.random_models import COHERENT, random_network, random_tree


@pytest.fixture(params=["pairs", "subtraction"])
def either_way(request, monkeypatch):
    """Large diagrams subtract children where small ones have a diagram of differences."""
    if request.param == "subtraction":
        monkeypatch.setattr(program, "_CHEAP_DIFFERENCES", -(10**9))


def some_model(seed):
    return random_tree(seed, 6, 7) if seed % 2 else random_network(seed, gates=3, evidence=seed % 4 // 2)


def polynomial_of(model, states=(1,), **options):
    structure, inputs = engine_inputs(model, ["top"])
    return structure, inputs, compile_diagram(structure, Control(), **options).polynomial("top", states, Control())


def with_values(inputs, values):
    return dataclasses.replace(inputs, values=np.ascontiguousarray(values))


def uncertain_rows(structure):
    """The cells of each row that leaves something to chance."""
    ends = [*list(structure.offsets.values())[1:], len(structure.zero)]
    for (name, first), end in zip(structure.offsets.items(), ends, strict=True):
        size = len(structure.model.nodes[name].states)
        yield from (
            slice(at, at + size) for at in range(first, end, size) if (~structure.zero[at : at + size]).sum() > 1
        )


def vertices(lower, upper):
    found = set()
    for order in itertools.permutations(range(len(lower))):
        row = lower.copy()
        for state in order:
            row[state] += min(upper[state] - lower[state], 1 - row.sum())
        found.add(tuple(row))
    return list(found)


@pytest.mark.parametrize("seed", range(30))
def test_value_gradient_slopes_and_conditionals(seed, either_way):
    model = some_model(seed)
    states = (seed % 3 % 2,)
    structure, inputs, polynomial = polynomial_of(model, states)
    value, gradient = polynomial.gradient(inputs)
    assert value[0] == pytest.approx(sum(weight for world, weight in worlds(model) if world["top"] in states))
    cells = len(inputs.values)
    raised = polynomial.value(with_values(inputs, inputs.values + np.eye(cells)))
    np.testing.assert_allclose(gradient[:, 0], raised - value, atol=1e-13)
    slopes, conditionals = polynomial.slopes(inputs), polynomial.conditionals(inputs)
    for row in uncertain_rows(structure):
        certain = inputs.values.repeat(row.stop - row.start, axis=1)
        certain[row] = np.eye(row.stop - row.start)
        given = polynomial.value(with_values(inputs, certain))
        np.testing.assert_allclose(conditionals[row, 0], given, rtol=1e-12)
        np.testing.assert_allclose(slopes[row, 0], given - given[0], atol=1e-13)


@pytest.mark.parametrize("seed", range(30))
def test_envelopes_contain_every_vertex(seed, either_way):
    structure, inputs, polynomial = polynomial_of(some_model(seed))
    rng = np.random.default_rng(seed)
    rows = list(uncertain_rows(structure))
    rows = [rows[at] for at in rng.permutation(len(rows))[:4]]
    lower, upper = inputs.values.copy(), inputs.values.copy()
    for row in rows:
        lower[row] *= rng.uniform(0.5, 1, lower[row].shape)
        upper[row] = np.minimum(1, upper[row] * rng.uniform(1, 1.5, upper[row].shape))
    corners = list(itertools.product(*[vertices(lower[row, 0], upper[row, 0]) for row in rows]))
    values = inputs.values.repeat(len(corners), axis=1)
    for at, row in enumerate(rows):
        values[row] = np.array([corner[at] for corner in corners]).T
    bounds = with_values(inputs, lower), with_values(inputs, upper)
    for (least, most), reached in [
        (polynomial.enclose(*bounds)[0], polynomial.value(with_values(inputs, values))),
        (polynomial.enclose(*bounds)[1], polynomial.slopes(with_values(inputs, values))),
    ]:
        assert (least - 1e-13 <= reached).all()
        assert (reached <= most + 1e-13).all()
    for bound in polynomial.enclose(inputs, inputs)[0]:
        assert bound == pytest.approx(polynomial.value(inputs), rel=1e-13)
    for bound in polynomial.enclose(inputs, inputs)[1]:
        np.testing.assert_allclose(bound, polynomial.slopes(inputs), atol=1e-13)


def widened(inputs):
    failed = inputs.values[1::2]
    corners = [np.stack((1 - factor * failed, factor * failed), axis=1).reshape(-1, 1) for factor in (0.8, 1.2)]
    return corners, (with_values(inputs, np.minimum(*corners)), with_values(inputs, np.maximum(*corners)))


@pytest.mark.parametrize("seed", range(10))
def test_the_envelope_of_a_coherent_tree_is_exact_and_its_slopes_are_never_negative(seed):
    _, inputs, polynomial = polynomial_of(random_tree(seed, 8, 9, COHERENT))
    corners, bounds = widened(inputs)
    expected = [polynomial.value(with_values(inputs, corner)) for corner in corners]
    np.testing.assert_allclose(polynomial.enclose(*bounds)[0], expected, rtol=1e-12)
    assert (polynomial.enclose(*bounds)[1][0] >= 0).all()


@pytest.mark.parametrize("scale", [1, 1e-20])
def test_slope_envelopes_are_exact_without_repeated_events(scale):
    parts = [Component(name, law=Fixed(scale * 0.1 * number)) for number, name in enumerate("abcde", 1)]
    gates = [Gate("x", ("a", "b")), Gate("y", ("x", "c"), op="and"), Gate("top", ("d", "y", "e"))]
    _, inputs, polynomial = polynomial_of(Model.of([*parts, *gates]))
    corners, bounds = widened(inputs)
    chosen = np.array(list(itertools.product([False, True], repeat=5))).T.repeat(2, axis=0)
    reached = polynomial.slopes(with_values(inputs, np.where(chosen, *corners)))
    least, most = polynomial.enclose(*bounds)[1]
    np.testing.assert_allclose(least[:, 0], reached.min(axis=1), rtol=1e-12)
    np.testing.assert_allclose(most[:, 0], reached.max(axis=1), rtol=1e-12)


def test_a_tiny_slope_beside_a_large_probability(either_way):
    parts = [Component(name, law=Fixed(chance)) for name, chance in (("x", 0.3), ("z", 1e-20), ("y", 0.1))]
    gates = [Gate("both", ("x", "z"), op="and"), Gate("also", ("y", "y2")), Gate("top", ("both", "also"))]
    model = Model.of([*parts, Component("y2", law=Fixed(0.0)), *gates])
    structure, inputs, polynomial = polynomial_of(model, optimisations=())
    assert polynomial.slopes(inputs)[structure.offsets["x"] + 1, 0] == pytest.approx(0.9e-20, rel=1e-12, abs=0)


def test_remembered_batches_never_hide_an_edit(monkeypatch):
    _, inputs, polynomial = polynomial_of(random_tree(3, 14, 9))
    edits = [
        with_values(inputs, np.where(np.arange(len(inputs.values))[:, None] // 2 == at, 0.5, inputs.values))
        for at in range(8)
    ]
    expected = [(polynomial.value(one), polynomial.enclose(*widened(one)[1])[0]) for one in edits]
    monkeypatch.setattr(program, "_WORTH_REMEMBERING", 0)
    monkeypatch.setattr(program, "_WORTH_THREADS", 0)
    assert [(polynomial.value(one), polynomial.enclose(*widened(one)[1])[0]) for one in edits] == expected
    wide = with_values(inputs, np.hstack([one.values for one in edits] * 3))
    assert polynomial.value(wide).tolist() == [value[0] for value, _ in expected] * 3
