"""No label may lie where features meet."""

import os
import random
from dataclasses import replace
from itertools import combinations
from typing import get_args

import numpy as np
import pytest

from reliagui.analysis.cutsets import cut_sets
from reliagui.analysis.importance import importance
from reliagui.analysis.query import Query
from reliagui.analysis.results import Band
from reliagui.analysis.solve import solve
from reliagui.model.common_cause import expand
from reliagui.model.errors import SolveError
from reliagui.model.laws import Exponential
from reliagui.model.nodes import Component
from reliagui.model.state_laws import Law
from tests.support.crossed_models import FEATURES, LAWS, Recipe, assert_keeps_its_label
from tests.support.enumeration import marginals

SEEDS = range(int(os.environ.get("RELIAGUI_TEST_SEEDS", "48")))
QUERY = Query(targets=("T",), times=(0.4, 1.0), budget=0.3, samples=2000)


def failure(model, query=Query(targets=("T",))):  # noqa: B008
    return solve(model, query).nodes["T"].failure


def precise_failure(model):
    band = failure(model)
    return band.nominal[0] if band.quality == "exact" else np.nan


def is_possible(model):
    try:
        return not np.isnan(failure(model, QUERY).nominal).any()
    except SolveError as error:
        assert "impossible" in str(error)
        return False


def recipe_of(seed, without=()):
    recipe = Recipe(seed, without)
    if recipe.model.evidence and not is_possible(recipe.precise(np.full(recipe.count, 0.5))):
        return Recipe(seed, (*without, "evidence"))
    return recipe


def test_the_seeds_cross_every_law_and_every_three_features():
    assert set(LAWS) == set(get_args(Law))
    recipes = [Recipe(seed) for seed in range(48)]
    assert {recipe.law for recipe in recipes} == set(LAWS)
    for some in combinations(FEATURES, 3):
        assert any(recipe.features.issuperset(some) for recipe in recipes), some


@pytest.mark.parametrize("seed", SEEDS)
def test_a_band_keeps_its_label(seed):
    recipe = recipe_of(seed)
    bands = [failure(recipe.model, query) for query in (QUERY, Query(targets=("T",), budget=0, samples=2000))]
    for band in bands:
        assert_keeps_its_label(recipe, precise_failure, band)
    if "dynamic gates" not in recipe.features:
        assert {band.quality for band in bands} <= {"exact", "outer"}
        precise = recipe.precise(np.full(recipe.count, 0.5))
        assert bands[0].nominal[-1] == pytest.approx(marginals(expand(precise))["T"][1], rel=1e-9, abs=1e-14)


def improvement(model, event):
    """A member of a common-cause group is a gate once that is expanded. Its causes stay, for the other members."""
    expanded = expand(model)
    node = expanded.nodes[event]
    perfect = Component(event, law=Exponential(0.0), dormancy=getattr(node, "dormancy", None))
    return precise_failure(model) - precise_failure(expanded.with_nodes(perfect))


def birnbaum(model, event):
    given = [precise_failure(model.replace(evidence=model.evidence | {event: seen})) for seen in ("failed", "working")]
    return given[0] - given[1]


@pytest.mark.parametrize("measure", [improvement, birnbaum])
@pytest.mark.parametrize("seed", SEEDS[::3])
def test_an_importance_keeps_its_label(seed, measure):
    recipe = recipe_of(seed + 1000, without=["fuzzy"])
    model = recipe.model
    events = [name for name, node in model.nodes.items() if isinstance(node, Component) and len(node.states) == 2]
    for event in random.Random(seed).sample([name for name in events if name not in model.evidence] or [None], 1):
        if event:
            band = importance(model, QUERY, measure.__name__, components=[event]).components[event]
            assert_keeps_its_label(recipe, lambda precise, event=event: measure(precise, event), band, floor=1e-8)


@pytest.mark.parametrize("seed", SEEDS[::4])
def test_a_cut_set_keeps_its_label_and_is_no_more_probable_than_the_top(seed):
    recipe = recipe_of(seed + 2001, without=["evidence", "fuzzy"])
    query, top = replace(QUERY, times=(1.0,)), failure(recipe.model, QUERY)
    sets = cut_sets(recipe.model, query).sets
    if top.quality != "simulated":
        assert all(one.nominal <= top.nominal[-1] * (1 + 1e-5) for one in sets if one.quality != "simulated")
    for chosen in random.Random(seed).sample(sets, min(len(sets), 1)):

        def probability(precise, text=chosen.text):
            found = [one for one in cut_sets(precise, query).sets if one.text == text]
            return found[0].nominal if found and found[0].quality == "exact" else np.nan

        band = Band(*np.array([[chosen.lower], [chosen.nominal], [chosen.upper]]), chosen.quality)
        assert_keeps_its_label(recipe, probability, band)
