import math

import pytest

from reliagui import load
from tests.support import results
from tests.support.dynamic_trees import tree
from tests.support.results import column

user = results.user


def test_a_sequence_is_shown_in_its_order_and_lights_its_events(user):
    model = tree("T and spare C; spare csp A B", A=1.0, B=1.0, C=1.0)
    tab = user.open(model, user.panel.cut_sets)
    user.click(tab.find_button)
    assert column(tab.sets.view, "Cut set") == ["(A → B) · C"]
    [shown] = column(tab.sets.view, "Probability")
    assert float(shown) == pytest.approx((1 - 2 / math.e) * (1 - 1 / math.e), rel=1e-3)
    assert "cut sequence" in tab.orders.caption.text
    user.click_cell(tab.sets.view, 0)
    assert user.document.highlight == {"A", "B", "C"}


def test_the_chance_of_a_noisy_gate_stands_beside_the_fault(user):
    tab = user.open(load("example:hydraulic"), user.panel.cut_sets)
    user.click(tab.find_button)
    assert (column(tab.sets.view, "Cut set")[0], column(tab.sets.view, "Chance alone")[0]) == ("X3 = 1", "0.61")
