"""The gain from making an event perfect, against closed forms and models in which it is perfect."""

import numpy as np
import pytest
from pytest import approx

from reliagui.analysis.importance import importance
from reliagui.analysis.perfection import leading_measure
from reliagui.analysis.query import Query
from reliagui.engines.control import Control
from reliagui.model.laws import Exponential, Fixed
from reliagui.model.nodes import CommonCause, Component
from reliagui.report.blocks import Heading
from reliagui.report.content import gather
from tests.support.dynamic_trees import failure, random_tree, tree

QUERY = Query(targets=("T",), times=(1.0,))


def gains(model, measure="improvement"):
    return {name: band.nominal[0] for name, band in importance(model, QUERY, measure).components.items()}


def test_a_cold_spare_is_no_single_point_of_failure():
    model = tree("T or S X; S csp A B", A=0.1, B=0.1, X=0.1)
    pair, single = 1 - 1.1 * np.exp(-0.1), -np.expm1(-0.1)
    assert gains(model, "birnbaum")["B"] == approx(1 - single)
    assert gains(model) == approx({"A": pair * (1 - single), "B": pair * (1 - single), "X": single * (1 - pair)})


@pytest.mark.parametrize("seed", range(25))
def test_it_is_the_difference_from_a_model_in_which_the_event_cannot_fail(seed):
    model = random_tree(seed, size=5, at_once=bool(seed % 2))
    whole = failure(model).nominal[0]
    for name, gain in gains(model).items():
        event = model.nodes[name]
        perfect = model.with_nodes(event.replace(law=Exponential(0.0) if event.law.TIMED else Fixed(0.0)))
        assert gain == approx(whole - failure(perfect).nominal[0], abs=1e-8), name


def test_a_trigger_still_fails_a_perfect_event():
    model = tree("T or A; D fdep P A", A=0.2, P=0.5)
    assert gains(model)["A"] == approx(-np.expm1(-0.2) * np.exp(-0.5))


def test_a_perfect_member_escapes_the_common_cause_but_the_others_do_not():
    model = tree("T or A B", A=Fixed(0.05), B=Fixed(0.05)).with_nodes(CommonCause("cause", ("A", "B"), factors=(0.2,)))
    alone, both = 0.04, 0.01
    assert gains(model) == approx(
        {
            "A": alone * (1 - alone) * (1 - both),
            "B": alone * (1 - alone) * (1 - both),
            "[A, B]": both * (1 - alone) ** 2,
        }
    )


def test_its_range_is_that_of_the_difference_and_not_a_difference_of_ranges():
    model = tree("T pand G C; G or A B", A="[0.5, 1]", B="[0.5, 1]", C=1)
    band = importance(model, QUERY, "improvement", components=["A"]).components["A"]
    ends = [gains(tree("T pand G C; G or A B", A=first, B=second, C=1))["A"] for first, second in ((0.5, 1), (1, 0.5))]
    assert (band.lower[0], band.upper[0], band.quality) == (approx(ends[0]), approx(ends[1]), "exact")


def test_an_event_that_bears_on_nothing_gains_nothing():
    model = tree("T csp A B", A=1, B=1).with_nodes(Component("apart", law=Fixed(0.5)))
    assert importance(model, QUERY, "improvement", components=["apart"]).components["apart"].nominal[0] == approx(0)


def test_it_comes_first_only_where_events_depend_on_others():
    model = tree("T or S G; S csp A B; G and X Y", A=1, B=1, X=1, Y=1)
    assert (leading_measure(model, "T"), leading_measure(model, "G")) == ("improvement", "birnbaum")
    titles = [block.text for block in gather(model, QUERY, Control()).blocks if isinstance(block, Heading)]
    assert titles.index("Improvement potential") == titles.index("Birnbaum importance") - 1
    assert any("improvement" in notice.message for notice in importance(model, QUERY, "birnbaum").notices)
