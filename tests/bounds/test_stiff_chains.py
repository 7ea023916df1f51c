"""The enclosure of state-to-state rates keeps tiny states, also when an engine derives one from the sum of its row."""

import numpy as np
import pytest

from reliagui.bounds.enclosure import Enclosure
from reliagui.bounds.state_enclosures import enclose_law
from reliagui.model.state_laws import Chain, Transition

TIME = np.array([1000.0])


@pytest.mark.parametrize("seed", range(60))
def test_a_stiff_chain_stays_inside_its_enclosure(seed):
    rng = np.random.default_rng(seed)
    states = tuple("abcd"[: rng.integers(2, 5)])
    moves = [
        Transition(source, target, 1)
        for at, source in enumerate(states)
        for to, target in enumerate(states)
        if to == at + 1 or (to != at and rng.random() < 0.3)
    ]
    law = Chain(tuple(moves), states)
    slow = 10 ** rng.uniform(-13, 1, (len(moves), 1))
    fast = slow * (1 + 10 ** rng.uniform(-9, 0.5, slow.shape))
    found = enclose_law(law, list(map(Enclosure, zip(slow, fast, strict=True))), TIME, len(states))
    lower, upper = np.array([one.value for one in found])[..., 0].T
    rates = slow + np.clip(rng.uniform(-1, 2, (len(moves), 64)), 0, 1) * (fast - slow)
    reached = np.array(law.probabilities(list(rates), TIME))
    least, most = reached.min(axis=1) * (1 + 1e-9) + 1e-250, reached.max(axis=1) * (1 - 1e-9) - 1e-250
    assert (lower <= least).all()
    assert (upper >= most).all()
    assert (1 + 1e-15 - (lower.sum() - lower) >= most).all()
    assert (1 - 1e-15 - (upper.sum() - upper) <= least).all()
