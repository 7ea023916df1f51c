"""After any series of edits, a result is that of a solve which remembers nothing."""

import os
import random
import sys
from contextlib import suppress

import numpy as np
import pytest

from reliagui.analysis import engine_cache
from reliagui.analysis.importance import importance
from reliagui.analysis.query import Query
from reliagui.analysis.solve import solve
from reliagui.engines.dynamic.memory import forget_all
from reliagui.formats import native
from reliagui.model import edits, recovery, validation
from reliagui.model.errors import ReliaError
from reliagui.model.failure_states import stated
from reliagui.model.law_edits import converted, laws_for, with_group_laws
from reliagui.model.model import TimeAxis
from reliagui.model.nodes import CommonCause, Component, DynamicGate, Event, Gate, NoisyGate, Restriction, Table
from reliagui.model.reshape import with_states
from tests.support.crossed_models import Recipe

SEEDS = range(int(os.environ.get("RELIAGUI_TEST_SEEDS", "12")))
QUERY = Query(targets=("T",), budget=0, samples=200)
CHOICES = {
    Gate: {"op": ["and", "or", "xor", "nor", "atleast"], "k": [1, 2]},
    DynamicGate: {"op": ["pand", "por", "cold-spare", "hot-spare"], "exclusive": [False, True]},
    NoisyGate: {"op": ["worst", "best"]},
    Restriction: {"op": ["seq", "mutex"]},
    CommonCause: {"method": ["beta", "mgl", "alpha"]},
    Component: {"dormancy": [None, 0.0, 0.5, "[0.2, 0.6]"]},
}


def edited(model, rng):
    node = rng.choice(list(model.nodes.values()))
    other = rng.choice([one for one in model.nodes.values() if isinstance(one, Event)])
    number = rng.choice([0.0, 0.05, 0.2, 0.3, "[0.1, 0.2]", "tri(0.1, 0.15, 0.3)", *model.parameters])
    match rng.choice(["number"] * 3 + ["field"] * 3 + ["law", "link", "order", "states", "evidence", "model", "name"]):
        case "number" if slots := node.slots():
            at = rng.randrange(len(slots))
            values = (number if place == at else slot.quantity for place, slot in enumerate(slots))
            return with_group_laws(model, [node.with_quantities(values)])
        case "field" if type(node) in CHOICES:
            field, values = rng.choice(list(CHOICES[type(node)].items()))
            return model.with_nodes(node.replace(**{field: rng.choice(values)}))
        case "field" if isinstance(node, Table):
            return model.with_nodes(node.replace(rules=node.rules[::-1]))
        case "law" if isinstance(node, Component):
            law = converted(model, node.law, rng.choice(laws_for(len(node.states))), node.states)
            return with_group_laws(model, [node.replace(law=law)])
        case "link":
            return (edits.disconnect if other.name in node.inputs else edits.connect)(model, node.name, other.name)
        case "order" if node.inputs:
            return edits.reorder_input(model, node.name, node.inputs[-1], 0)
        case "states" if rng.random() < 0.5:
            return model.with_nodes(stated(other, [rng.choice(other.states)]))
        case "states":
            return with_states(model, other.name, other.states[::-1])
        case "evidence" if other.name != "T":
            return edits.with_evidence(model, other.name, rng.choice([None, *other.states]))
        case "name" if node.name != "T":
            return edits.rename(model, node.name, f"N{rng.randrange(3)}")
        case "model":
            values = {
                name: one.replace(value=rng.choice([0.3, "[0.2, 0.5]"])) for name, one in model.parameters.items()
            }
            changes = {"joint": rng.choice(["box", "ellipsoid"]), "time": TimeAxis(mission=rng.choice([0.5, 1.0]))}
            return model.replace(**dict([rng.choice([*changes.items(), ("parameters", values)])]))
    return model


def series(seed, length):
    """Valid models, each one edit on from the last. Now and then an edit is undone."""
    rng, models = random.Random(seed), [Recipe(seed).model]
    while len(models) < length:
        with suppress(ReliaError):
            model = models[-2] if len(models) > 2 and rng.random() < 0.1 else edited(models[-1], rng)
            if model != models[-1] and not any(one.severity == "error" for one in validation.problems(model)):
                models.append(model)
                yield model


def answers(model):
    try:
        top = solve(model, QUERY).nodes["T"]
        ranked = {} if top.failure.quality == "simulated" else importance(model, QUERY, "birnbaum").components
    except ReliaError as error:
        return str(error), {}
    return (validation.problems(model), recovery.recoveries(model)), {"T": top.failure, **ranked}


def forget_everything(monkeypatch):
    forget_all()
    engine_cache._entries.clear()
    monkeypatch.setattr(validation, "_last", validation._LastCheck())
    monkeypatch.setattr(recovery, "_recent", [])
    for name, module in list(sys.modules.items()):
        for value in vars(module).values() if name.startswith("reliagui.") and ".kernels" not in name else ():
            if hasattr(value, "cache_clear") and value.__module__ == name:
                value.cache_clear()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_result_after_edits_is_that_of_a_fresh_solve(seed, monkeypatch):
    for model, (remarks, bands) in [(model, answers(model)) for model in series(seed, 8)]:
        forget_everything(monkeypatch)
        fresh_remarks, fresh_bands = answers(native.loads(native.write(model)))
        assert (remarks, bands.keys()) == (fresh_remarks, fresh_bands.keys())
        for name, band in bands.items():
            fresh = fresh_bands[name]
            # How far an open band has been tightened depends on the clock.
            fields = ("lower", "nominal", "upper") if band.quality == fresh.quality == "exact" else ("nominal",)
            for field in fields:
                np.testing.assert_allclose(getattr(band, field), getattr(fresh, field), rtol=3e-6, atol=1e-9)
