"""Says in words when evidence cannot happen."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from reliagui.analysis.prepare import dynamic_options
from reliagui.analysis.study import Study, deadline_of
from reliagui.bounds.objective import Objective
from reliagui.bounds.search import Search
from reliagui.bounds.sources import Sources
from reliagui.bounds.space import Space
from reliagui.engines.interface import Inputs
from reliagui.engines.structure import lay_out
from reliagui.model.errors import LimitError, Problem, SolveError
from reliagui.model.graph import inputs_first
from reliagui.model.model import Model

_MOST_NAMED = 12
_RAREST = 1e-200


class EvidenceCheck:
    """Collects, over the chunks of a study, where the evidence is impossible."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._ever_possible = False
        self._impossible: tuple[list[str], float] | None = None
        prepared = study.prepared
        own = Model.of(prepared.assumed.values())
        swept = prepared.query.swept
        self._assumed = Sources(*lay_out(own, own.nodes), prepared.static.parameters, (), swept, vary_components=True)

    def possible(self, space: Space, by_engine: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """For each column, at its nominal values; `by_engine` is what the engine found."""
        study, possible = self._study, by_engine.copy()
        is_news = space.is_nominal and not self._impossible
        if is_news and not possible.all():
            column = int(np.argmin(possible))
            self._impossible = self._culprits(space.inputs(space.nominal[:, [column]])), space.columns.time[column]
        if study.prepared.assumed:
            own = Space(self._assumed, space.columns, {}, dynamic_options(study.query), study.control)
            for name, node in study.prepared.assumed.items():
                cell = own.rows[name].start + node.states.index(str(study.prepared.model.evidence[name]))
                allowed = own.nominal[cell] > 0
                possible &= allowed
                if is_news and not allowed.all() and not self._impossible:
                    self._impossible = [name], space.columns.time[np.argmin(allowed)]
                if np.any(allowed & (own.lower[cell] == 0)):
                    self._note_partly([name])
        self._ever_possible |= space.is_nominal and bool(possible.any())
        return possible

    def check_allowed_values(self, space: Space, possible: NDArray[np.bool_], deadline: float) -> None:
        """Warns if some allowed values make the evidence impossible. Call it before dividing by its probability."""
        study = self._study
        observed = [name for name in space.likelihoods if name in study.prepared.model.evidence]
        if not observed or (space.is_precise and not space.is_nominal):
            return
        target = study.prepared.targets[0]
        every = tuple(range(len(study.prepared.static.event(target).states)))
        polynomial = study.engine.polynomial(target, every, study.control)
        nominal = polynomial.value(space.inputs(space.nominal))
        if np.any(possible & (nominal < _RAREST)):
            raise LimitError(
                f"the evidence {self._stated(observed)} has a probability below {_RAREST:g}, "
                "too small for ranges and importance"
            )
        if space.is_precise or (not space.coupled and np.all(polynomial.value(space.inputs(space.lower)) > 0)):
            return
        # With the nominal value as its ceiling, the search looks for the lower edge alone.
        search = Search(space, Objective(lambda read: read.probability(polynomial)), nominal, (0.0, nominal))
        if np.any((search.run(min(deadline, deadline_of(0.0))).inner_lower == 0) & (nominal > 0)):
            self._note_partly(observed)

    def finish(self) -> None:
        """Raises SolveError if the evidence was impossible everywhere."""
        if not self._impossible:
            return
        names, time = self._impossible
        study = self._study
        together = " together" if len(names) > 1 else ""
        moment = f" at {study.prepared.model.time.moment(time)}" if study.sources.timed else ""
        message = f"the evidence {self._stated(names)} is impossible{together}"
        if any(row.ranged for row in study.sources.rows):
            message += " at the nominal values"
        if not self._ever_possible:
            raise SolveError(f"{message}{moment if len(study.x) == 1 else ''}: it has probability 0 there")
        where = "for some of the swept values" if study.query.sweep else moment.strip() or "in some samples"
        study.note(Problem("warning", f"{message} {where}, so there is no result there", names[0]))

    def _note_partly(self, names: list[str]) -> None:
        message = f"the evidence {self._stated(names)} is impossible for some allowed values; ranges cover the others"
        self._study.note(Problem("warning", message, names[0]))

    def _stated(self, names: list[str]) -> str:
        evidence = self._study.prepared.model.evidence
        said = [f"{name} = {evidence[name]}" if isinstance(evidence[name], str) else f"on {name}" for name in names]
        return ", ".join(said[:_MOST_NAMED]) + (", …" if len(said) > _MOST_NAMED else "")

    def _culprits(self, inputs: Inputs) -> list[str]:
        """A set of findings that is impossible, and from which none can be left out."""
        study, kept = self._study, dict(inputs.likelihoods)
        names = [name for name in kept if name in study.prepared.model.evidence]
        for name in list(names) if len(names) <= _MOST_NAMED else ():
            without = kept | {name: np.ones_like(kept[name])}
            if not study.engine.posteriors(replace(inputs, likelihoods=without), study.control).possible[0]:
                kept = without
                names.remove(name)
        below = inputs_first(study.prepared.static, names)
        return [*names, *(name for name in below if name in study.prepared.assumed)]
