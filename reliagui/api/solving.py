"""Solves models for scripts. The types here hide the analysis layer's, which are free to change."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reliagui.analysis.guesses import guess_notices
from reliagui.analysis.overrides import named_event, with_overrides
from reliagui.analysis.query import Query
from reliagui.analysis.results import Band, Result
from reliagui.analysis.solve import solve as solve_query
from reliagui.analysis.unavailability import UnavailabilityNote, recovery_of
from reliagui.api.notices import warn
from reliagui.engines.interface import Floats
from reliagui.model.errors import ModelError
from reliagui.model.model import Model
from reliagui.model.quantity import Quantity


@dataclass(frozen=True, eq=False)
class Curve:
    """A probability with its range: each array has a value for each time."""

    lower: Floats
    nominal: Floats
    upper: Floats
    quality: str
    """One of exact, outer, inner, simulated and approximate."""


class Solution:
    """Where there is one target, `node` may be left out."""

    def __init__(self, result: Result, model: Model, query: Query) -> None:
        self._model, self._query = model, query
        self._nodes = result.nodes
        self.times: Floats = result.times
        self.targets: tuple[str, ...] = tuple(result.nodes)

    def __repr__(self) -> str:
        return f"<Solution for {', '.join(self.targets)} at {len(self.times)} times>"

    def failure(self, node: str | None = None) -> Curve:
        """The probability of being in a failure state. With repair or NOT logic that is the unavailability."""
        name = self._name(node)
        warn(guess_notices(self._model, [name]))
        return _curve(self._nodes[name].failure)

    def reliability(self, node: str | None = None) -> Curve:
        """The probability of being in any other state. Warns where that is the availability, as with repair."""
        name = self._name(node)
        warn(guess_notices(self._model, [name]))
        if recovery := recovery_of(self._model, self._query, name):
            meaning = "availability, not reliability: the chance of no failure up to a time can be far lower"
            warn([f"{name}: {recovery.reason(name)}, so this is {meaning}"])
        return _curve(self._nodes[name].success)

    def states(self, node: str | None = None) -> dict[str, Curve]:
        return {state: _curve(band) for state, band in self._nodes[self._name(node)].states.items()}

    def _name(self, name: str | None) -> str:
        if name is None and len(self.targets) == 1:
            name = self.targets[0]
        if name is None or name not in self._nodes:
            raise ModelError(f"name one of the nodes that were solved: {', '.join(self.targets)}")
        return name


def _curve(band: Band) -> Curve:
    return Curve(band.lower.copy(), band.nominal.copy(), band.upper.copy(), str(band.quality))


def solve(
    model: Model,
    targets: str | Iterable[str] = (),
    times: float | Iterable[float] = (),
    *,
    evidence: Mapping[str, str | Sequence[float]] | None = None,
    parameters: Mapping[str, Quantity] | None = None,
    method: str = "auto",
    joint: str | None = None,
    budget: float = Query.budget,
    samples: int | None = None,
    seed: int = 0,
    time_slice: float | None = None,
) -> Solution:
    """By default the top nodes at the mission time. The options are those of `reliagui solve`."""
    evidence = evidence or {}
    if saved := [name for name in model.evidence if name not in evidence]:
        warn([f"the evidence saved in the model applies, on {', '.join(saved)}"])
    query = Query(
        targets=tuple(named_event(model, name).name for name in ([targets] if isinstance(targets, str) else targets)),
        times=tuple(map(float, times if np.iterable(times) else [times])),
        method=method,
        budget=budget,
        samples=samples,
        seed=seed,
        slice=time_slice,
    )
    model = with_overrides(model, evidence, parameters or {}, joint)
    result = solve_query(model, query)
    warn(notice for notice in result.notices if not isinstance(notice, UnavailabilityNote))
    return Solution(result, model, query)
