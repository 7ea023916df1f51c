"""An uncertain cell beside precise ones: the row gives way in an edit, and a file gets a warning."""

import random

import pytest

from reliagui.analysis.query import Query
from reliagui.analysis.solve import solve
from reliagui.model.giving_way import given_way
from reliagui.model.laws import Fixed
from reliagui.model.model import Model, Parameter
from reliagui.model.nodes import Component, NoisyGate, Table, TableRule
from reliagui.model.state_laws import Prior
from reliagui.model.validation import problems

SHARED = Model.of([], [Parameter("p", "[0.7, 0.95]"), Parameter("q", 0.8)])


def typed(old, column, cell):
    return given_way(SHARED, old, (*old[:column], cell, *old[column + 1 :]), [column])


def root(row):
    return SHARED.with_nodes(Component("X", states=tuple("abcde"[: len(row)]), law=Prior(row)))


@pytest.mark.parametrize(
    ("old", "column", "cell", "row"),
    [
        ((0.9, 0.1), 0, "[0.7, 0.95]", ("[0.7, 0.95]", "rest")),
        ((0.5, 0.5), 1, "tri(0.1, 0.2, 0.3)", ("rest", "tri(0.1, 0.2, 0.3)")),
        (("rest", "0.5?"), 0, "0.9 ± 5%", ("0.9 ± 5%", "rest")),
        ((0.9, 0.1), 0, "p", ("p", "rest")),
        ((0.9, 0.1), 1, "beta(1, 9)", ("rest", "beta(1, 9)")),
        ((0.9, 0.09, 0.01), 2, "[0.005, 0.02]", ("rest", 0.09, "[0.005, 0.02]")),
        ((0.9, 0.0, 0.1), 0, "[0.7, 0.95]", ("[0.7, 0.95]", 0.0, "rest")),
        ((0.7, 0.2, 0.1), 0, "[0.4, 0.97]", ("[0.4, 0.97]", "rest", "[0.01, 0.1, 0.1]")),
        ((0.7, 0.2, 0.1), 0, "tri(0.4, 0.85, 0.97)", ("tri(0.4, 0.85, 0.97)", "rest", "tri(0.01, 0.05, 0.1)")),
        ((0.26, 0.0, 0.0), 1, "[0.35, 0.48]", (0.26, "[0.35, 0.48]", "rest")),
        ((0.9, 0.1), 0, "q", ("q", 0.1)),
        (("[0.7, 0.95]", "rest"), 1, 0.1, ("[0.7, 0.95]", 0.1)),
        (("[0.7, 0.95]", "rest", 0.0), 1, "[0.02, 0.3]", ("[0.7, 0.95]", "[0.02, 0.3]", 0.0)),
        (("p", "rest", 0.0), 1, "1 - p", ("p", "1 - p", 0.0)),
        (("missing", 0.1), 1, "[0, 0.2]", ("missing", "[0, 0.2]")),
    ],
)
def test_what_gives_way(old, column, cell, row):
    assert typed(old, column, cell) == row


@pytest.mark.parametrize(
    ("row", "gives_way"),
    [(("[0.7, 0.95]", 0.1), True), (("[0.7, 0.95]", 0.5), False), ((0.26, "[0.35, 0.48]", "[0.25, 0.36]"), False)],
)
def test_a_whole_row_gives_way_only_where_it_undoes_its_own_range(row, gives_way):
    assert ("rest" in given_way(SHARED, None, row, range(len(row)))) == gives_way


@pytest.mark.parametrize("seed", range(60))
def test_the_solver_reaches_the_typed_range(seed):
    rng = random.Random(seed)
    cuts = sorted(rng.choices(range(101), k=rng.randint(1, 4)))
    old = [(high - low) / 100 for low, high in zip([0, *cuts], [*cuts, 100], strict=True)]
    if rng.random() < 0.3:
        old[rng.randrange(len(old))] = "rest"
    lower, middle, upper = (one / 1000 for one in sorted(rng.sample(range(1001), 3)))
    column, shape = rng.randrange(len(old)), rng.choice(["[{}, {}, {}]", "tri({}, {}, {})"])
    model = root(typed(tuple(old), column, shape.format(lower, middle, upper)))
    assert not problems(model)
    bands = list(solve(model, Query()).nodes["X"].states.values())
    band = bands[column]
    assert (band.lower[0], band.nominal[0], band.upper[0]) == pytest.approx((lower, middle, upper))
    assert sum(one.nominal[0] for one in bands) == pytest.approx(1)
    for cut in band.cuts:
        ends = [end + cut.level * (middle - end) for end in (lower, upper)]
        assert [cut.lower[0], cut.upper[0]] == pytest.approx(ends)


def test_the_warning_names_the_place_the_range_in_force_and_the_mend():
    cause = Component("A", law=Fixed(0.1))
    rules = (TableRule(("failed",), (0.0, 1.0)), TableRule(("working",), ("[0.7, 0.95]", 0.1)))
    (found,) = problems(Model.of([cause, Table("T", ("A",), rules=rules)]))
    assert (found.severity, str(found)) == (
        "warning",
        "T: row 2 (A = working): P(working) is written as [0.7, 0.95], but stays at 0.9, "
        "because the row must sum to 1: write “rest” for P(failed)",
    )
    gate = NoisyGate("T", ("A",), effects=(((1.0, 0.0), (0.0, 1.0)),), leak=(0.9, "tri(0, 0.1, 0.2)"))
    assert "the leak: P(failed)" in problems(Model.of([cause, gate]))[0].message


def test_the_range_in_force_is_the_solvers():
    model = root(("[0.5, 0.95]", 0.1, "[0.01, 0.02]"))
    band = solve(model, Query()).nodes["X"].states["a"]
    assert f"ranges only over [{band.lower[0]:g}, {band.upper[0]:g}]" in problems(model)[0].message


@pytest.mark.parametrize(
    "row", [("[0.7, 0.95]", "[0.1, 0.3]"), ("[0, 1]", "[0.01, 0.02]"), ("[0.7, 0.95]", "rest"), ("p", "1 - p")]
)
def test_a_range_that_is_only_trimmed_is_no_problem(row):
    assert not problems(root(row))


def test_many_rows_make_few_warnings():
    states = tuple(map(str, range(40)))
    cause = Component("A", states=states, law=Prior((0.025,) * 40))
    table = Table("T", ("A",), rules=tuple(TableRule((state,), ("[0.7, 0.95]", 0.1)) for state in states))
    found = problems(Model.of([cause, table]))
    assert len(found) == 4 and "37 more rows" in found[-1].message
