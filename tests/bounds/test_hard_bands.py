"""Small models that lead a search astray, against closed forms and dense scans."""

from math import gamma
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from reliagui import formats
from reliagui.analysis.importance import importance
from reliagui.analysis.mean_life import mean_life
from reliagui.analysis.query import Query
from reliagui.analysis.solve import solve
from reliagui.bounds.polytopes import summing_to_one
from reliagui.model.errors import ModelError
from reliagui.model.laws import Exponential, Fixed, Weibull
from reliagui.model.model import Model, Parameter
from reliagui.model.nodes import CommonCause, Component, Gate
from reliagui.model.state_laws import Prior
from tests.support.dynamic_trees import failure, tree

SAMPLES = Path(__file__).parent / "samples"


def sample(name):
    return formats.load(SAMPLES / f"{name}.relia").model


def top_of(model, **options):
    (node,) = solve(model, Query(**options)).nodes.values()
    return node.failure


def edges(band):
    return band.lower[0], band.upper[0]


@pytest.mark.parametrize(
    ("name", "lower", "upper"),
    [
        ("mgl-2-of-3", 0.00109682, 0.008181813),
        ("beta-factor", 0.2230237, 0.2347359),
        ("shared-repair-rate", 0.1875509, 0.2774859),
        ("ellipsoid", 0.09725241, 0.4046279),
    ],
)
def test_rows_whose_states_are_bounded_apart(name, lower, upper):
    band, first = top_of(sample(name)), top_of(sample(name), budget=0)
    assert (*edges(band), band.quality) == (approx(lower, rel=1e-5), approx(upper, rel=1e-5), "exact")
    assert first.lower[0] <= lower * (1 + 1e-5) and first.upper[0] >= upper * (1 - 1e-5)


def test_the_smaller_cell_decides_a_vertex():
    lower, upper = summing_to_one(np.array([[0.5, 0.0], [1e-20, 0.9]]), np.array([[0.9, 0.3], [0.6, 0.95]]))
    assert lower.tolist() == [[0.5, 0.0], [1e-20, 0.7]]
    assert upper.tolist() == [[1.0, 0.3], [0.5, 1.0]]


def cold_pair(first, second):
    """At time 1."""
    return 1 - (first * np.exp(-second) - second * np.exp(-first)) / (first - second)


@pytest.mark.parametrize(
    ("name", "ends", "rate"),
    [
        ("spare-wavy-formula", (0.3, 0.85), lambda p: 2 * (1 + 0.9 * np.sin(9 * p))),
        ("spare-kinked-formula", (0.06, 0.72), lambda p: 2 * np.minimum(p, 1 - p)),
    ],
)
def test_a_formula_under_a_spare_gate_that_turns(name, ends, rate):
    p = np.linspace(*ends, 2_000_000)
    spare = cold_pair(rate(p), 1.0)
    for target, values in (("S", spare), ("T", 1 - (1 - spare) * np.exp(-1e-3 * p))):
        band, first = (top_of(sample(name), targets=(target,), budget=budget) for budget in (20, 0))
        assert (*edges(band), band.quality) == (approx(values.min(), rel=2e-6), approx(values.max(), rel=2e-6), "exact")
        if first.quality != "inner":
            assert first.lower[0] <= values.min() * (1 + 2e-6) and first.upper[0] >= values.max() * (1 - 2e-6)


@pytest.mark.parametrize(
    ("text", "rate"),
    [
        ("1.1 + 5 * exp(-1e6 * (p - 0.337)^2)", lambda p: 1.1 + 5 * np.exp(-1e6 * (p - 0.337) ** 2)),
        ("1.1 + 5 * lt(abs(p - 0.337), 0.001)", lambda p: 1.1 + 5 * (abs(p - 0.337) < 0.001)),
    ],
)
@pytest.mark.parametrize("outside", [0.3, "0.3 * p"])
def test_a_spike_between_the_points_of_any_grid_stays_inside_the_bounds(text, rate, outside):
    model = tree("T or S X; S csp A B", A=text, B=1, X=outside).replace(parameters={"p": Parameter("p", "[0.1, 0.9]")})
    p = np.linspace(0.1, 0.9, 800_001)
    values = 1 - (1 - cold_pair(rate(p), 1.0)) * np.exp(-0.3 * (p if isinstance(outside, str) else 1))
    band = failure(model, budget=1)
    assert band.quality in ("exact", "outer")
    assert band.lower[0] <= values.min() * (1 + 2e-6) and band.upper[0] >= values.max() * (1 - 2e-6)


def test_a_grid_too_coarse_for_a_wide_range_is_not_trusted():
    """B fails, and before A, only while p is near 1, which is far below the grid's second point."""
    model = tree("T or G X; G por B A", A="p * p", B="p", X="1e-12 * p + 0.1")
    band = failure(model.replace(parameters={"p": Parameter("p", "[0, 1e9]")}), budget=1)
    at_one = 1 - (1 - -np.expm1(-2) / 2) * np.exp(-0.1)
    assert band.upper[0] >= at_one or band.quality == "inner"


def test_a_module_that_is_only_tried_stays_inner_when_it_shares_a_parameter():
    model = tree("T or S X; S csp A B", A=1, B=Weibull(0.5, "k"), X="0.01 * k")
    band = failure(model.replace(parameters={"k": Parameter("k", "[1, 3]")}), budget=1)
    points = [failure(model.replace(parameters={"k": Parameter("k", k)})).nominal[0] for k in np.linspace(1, 3, 21)]
    assert band.quality == "inner"
    assert edges(band) == approx((min(points), max(points)), rel=1e-3)


def test_a_beta_factor_below_a_dynamic_gate_acts_both_ways():
    def model(beta):
        drawn = tree("T pand G C; G or A B", A=Fixed(0.09), B=Fixed(0.09), C=1)
        return drawn.with_nodes(CommonCause("cause", ("A", "B"), factors=(beta,)))

    band = failure(model("[0.1, 0.6]"))
    assert (*edges(band), band.quality) == (*(approx(failure(model(beta)).nominal[0]) for beta in (0.6, 0.1)), "exact")


def test_a_tiny_reliability_is_exact_to_its_own_digits():
    model = tree("T por A B", A="30 * p", B="1e-15 * (2 - p)").replace(parameters={"p": Parameter("p", "[0.5, 1.5]")})
    band = solve(model, Query(times=(1.0,))).nodes["T"].success
    assert (band.lower[0], band.quality) == (approx(np.exp(-45) + 0.5e-15 / 45, rel=2e-6, abs=0), "exact")


def test_an_inner_mean_life_is_reached():
    life = mean_life(sample("mttf-weibull-shape"), Query())
    least = 1000 + 1000 * min(gamma(1 + 1 / shape) for shape in np.linspace(1, 3, 2001))
    assert (life.lower, life.upper, life.quality) == (approx(least, rel=1e-5), approx(2000, rel=1e-6), "inner")


def test_nominal_values_outside_the_ellipsoid_are_drawn_in():
    result = solve(sample("nominal-outside-ellipsoid"), Query())
    band = result.nodes["T"].failure
    assert edges(band) == approx([(0.3 + sign * 0.2 / 3**0.5) ** 3 for sign in (-1, 1)], rel=1e-6)
    assert (band.nominal[0], band.quality) == (approx(band.lower[0]), "exact")
    assert ["outside the ellipsoid" in notice.message for notice in result.notices] == [True]
    assert not solve(sample("nominal-outside-ellipsoid").replace(joint="box"), Query()).notices


def test_fussell_vesely_with_not_logic_is_a_probability():
    found = importance(sample("fussell-vesely-not"), Query(), "fussell-vesely").components
    assert {name: band.nominal[0] for name, band in found.items()} == approx({"A": 1, "B": 0})


def group_of(row, **fields):
    members = [Component(name, law=Prior(row), **fields) for name in "AB"]
    return Model.of([Gate("T", ("A", "B"), op="and"), *members, CommonCause("cause", ("A", "B"), factors=(0.1,))])


def test_a_common_cause_shares_out_only_what_its_members_row_allows():
    assert edges(top_of(group_of((0.95, "[0.01, 0.09]")))) == approx(edges(top_of(group_of((0.95, 0.05)))))
    whole = top_of(group_of(("[0.91, 0.99]", "[0.01, 0.09]")))
    assert edges(whole) == approx(edges(top_of(group_of(("rest", "[0.01, 0.09]")))))
    with pytest.raises(ModelError, match=r"cause: .* write “rest”"):
        top_of(group_of(("[0.94, 0.96]", "[0.01, 0.09]")))
    with pytest.raises(ModelError, match=r"cause: .* must be the failed one"):
        top_of(group_of((0.05, 0.95), failure_states=("working",)))


def test_evidence_that_only_a_tried_corner_rules_out_leaves_a_result():
    model = tree("T csp A B", A=Exponential("[0, 2]"), B=1).replace(evidence={"A": "failed"})
    result = solve(model, Query(times=(1.0,), budget=1))
    assert result.nodes["T"].failure.nominal[0] == approx(1 - np.exp(-1) / -np.expm1(-1))
    assert not any("no result" in notice.message for notice in result.notices)


@pytest.mark.parametrize("law", [Fixed("4.4 * p * (1 - p)"), Exponential("0.5 + cos(6 * p)")])
def test_a_formula_that_leaves_its_domain_between_the_corners_is_refused(law):
    with pytest.raises(ModelError, match=r"A: .* but reaches"):
        top_of(Model.of([Component("A", law=law)], [Parameter("p", "[0.1, 0.15, 0.9]")]))
