"""The table of what makes a band wide shows each field's own value, and only the width that it has."""

import pytest
from pytest import approx
from scipy import stats

from reliagui import formats
from reliagui.analysis.query import Query
from reliagui.analysis.width import explain_width
from reliagui.model.laws import Fixed
from reliagui.model.model import Model, Parameter
from reliagui.model.nodes import Component, Gate
from reliagui.model.state_laws import PerState, Prior


def explained(law, parameters=(), **fields):
    nodes = [Gate("T", ("A", "B")), Component("A", law=law, **fields), Component("B", law=Fixed("[0.1, 0.2]"))]
    found = explain_width(Model.of(nodes, parameters), Query()).contributions
    return {(one.owner, one.label): (one.share, one.at_lower, one.at_upper) for one in found}


def test_a_cell_that_its_row_holds_still_has_no_width():
    found = explained(Prior(("[0.7, 0.95]", 0.1)))
    assert found == {("A", "P(working)"): approx((0, 0.9, 0.9)), ("B", "Probability"): approx((1, 0.1, 0.2))}


def test_a_cell_that_its_row_trims_is_held_at_the_value_that_it_has_there():
    """A's failure ranges over [0.1, 0.15]; the centres move by the same share of their room to sum to 1."""
    found = explained(Prior(("[0.7, 0.9]", "[0.1, 0.15]")))
    whole, held = 0.32 - 0.19, 0.1 * (1 - (0.125 + 0.075 * 0.025 / 0.125))
    assert found["A", "P(working)"] == approx((1 - held / whole, 0.9, 0.85))
    assert found["A", "P(failed)"] == approx((1 - held / whole, 0.1, 0.15))


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ("tri(1, 2, 4) * 1e-2", (0.01, 0.04)),
        ("1 / [10, 50]", (0.02, 0.1)),
        ("[1, 2] * [0.01, 0.03]", (0.01, 0.06)),
        ("0.1 / uniform(1, 2)", tuple(0.1 / stats.uniform(1, 1).ppf([0.95, 0.05]))),
    ],
)
def test_a_field_has_one_row_with_the_value_of_its_whole_formula(text, ends):
    assert explained(Fixed(text))["A", "Probability"][1:] == approx(ends)


def test_a_parameter_shows_its_own_value():
    found = explained(Fixed("2 * p"), [Parameter("p", "[10, 30] / 1000")])
    assert found["p", "Shared parameter"][1:] == approx((0.01, 0.03))


def test_the_probabilities_of_the_hydraulic_example_are_probabilities():
    found = explain_width(formats.load("example:hydraulic").model, Query(budget=1)).contributions
    assert found and all(0 <= one.at_lower <= 1 and 0 <= one.at_upper <= 1 for one in found)


def test_a_field_is_named_after_its_state_and_not_its_place():
    found = explained(PerState((Fixed("[0.01, 0.02]"), Fixed("[0.3, 0.4]"))), states=("0", "0.5", "1"))
    assert found["A", "Probability of state 1"][1:] == approx((0.3, 0.4))
