"""The results in a report. A part that cannot be had says why; it is never left out in silence."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from reliagui.analysis.cutsets import cut_sets
from reliagui.analysis.diagnosis import diagnose
from reliagui.analysis.guesses import GuessNotice, joined
from reliagui.analysis.importance import importance
from reliagui.analysis.mean_life import mean_life
from reliagui.analysis.perfection import leading_measure
from reliagui.analysis.query import Query
from reliagui.analysis.results import MEASURES, Band, Part, Result
from reliagui.analysis.solve import solve
from reliagui.analysis.unavailability import recovery_of
from reliagui.analysis.width import explain_width
from reliagui.engines.control import Control
from reliagui.engines.quality import Quality
from reliagui.model.errors import Problem, ReliaError
from reliagui.model.model import Model
from reliagui.model.nodes import Component, Event
from reliagui.report import charts, decisions, tables
from reliagui.report.bands import has_width
from reliagui.report.blocks import Block, Facts, Heading, Paragraph
from reliagui.report.chart import Chart
from reliagui.report.numbers import number_text, range_text
from reliagui.report.subject import curve_times, depends_on_time, limit_of
from reliagui.report.table import Table
from reliagui.report.verdict import verdict
from reliagui.report.wording import (
    band_meaning,
    conditions,
    is_unavailability,
    moment,
    sentence,
    state_phrase,
    time_text,
    unavailability_help,
)

T = TypeVar("T")

_BARS, _CURVES, _RANKED_ROWS, _LISTED_ROWS = 12, 5, 40, 15
_SIDE_BUDGET = 8.0


def _value_text(lower: float, nominal: float, upper: float, quality: Quality, unit: str = "") -> str:
    value, span = number_text(nominal), range_text(lower, upper)
    return f"{value}{unit} ({quality})" if span == value else f"{value}{unit}, range {span} ({quality})"


def _first_rows(table: Table, count: int) -> Table:
    extra = len(table.rows) - count
    return replace(table, rows=table.rows[:count]).noting(f"{extra:,} more are not listed." if extra > 0 else "")


class Findings:
    def __init__(self, model: Model, query: Query, control: Control) -> None:
        self.parts: list[Part] = []
        self.notices: list[Problem] = []
        self.qualities: set[Quality] = set()
        self._model, self._control = model, control
        self._is_timed = query.top_as_rate or depends_on_time(model)
        self._times = tuple(sorted(query.times or (model.time.mission,)))
        self._sweep = query.sweep
        self.point = replace(query, times=self._times[-1:], sweep=None, partial=False)
        self._grid = (
            curve_times(model, max(model.time.mission, self._times[-1])) if self._is_timed else self._times[-1:]
        )
        self._solved: dict[Query, Result] = {}

    def overview(self, targets: tuple[str, ...]) -> list[Block]:
        model, pairs = self._model, []
        result = self._solve(replace(self.point, targets=targets))
        for target in targets:
            band, phrase = result.nodes[target].failure, state_phrase(model, target, ())
            subject = f"Failure of {target}" if phrase == target else phrase
            value = _value_text(band.lower[0], band.nominal[0], band.upper[0], band.quality)
            spread = f". The range is the {band_meaning(band)}." if band.percentiles else ""
            name = "Unavailability" if is_unavailability(model, self.point, target) else "Probability"
            pairs.append((subject, f"{name}{moment(model, self.point)}: {value}{spread}"))
        pairs += [self._requirement(name) for name in dict.fromkeys(one.node for one in model.requirements)]
        pairs += self._reading([*targets, *(one.node for one in model.requirements)])
        if self._is_timed:
            pairs.append((f"MTTF of {targets[0]}", self._mean_life(targets[0])))
        if given := conditions(model, self.point):
            pairs.append(("Conditions", sentence(given)))
        return [Facts(pairs)]

    def details(self, target: str) -> list[Block]:
        model, node = self._model, self._model.event(target)
        blocks: list[Block] = [Heading(f"Results for {target}"), *self._probabilities(target)]
        band = self._solve(replace(self.point, targets=(target,))).nodes[target].failure
        if has_width(band):
            blocks += self._section("Uncertainty", lambda: self._uncertainty(target, band))
        if node.inputs:
            second = "fuzzy" if band.cuts else "state" if len(node.states) > 2 else "criticality"
            first = leading_measure(model, target)
            for measure in dict.fromkeys((first, "birnbaum", second)):
                title = tables.measure_title(measure)
                blocks += self._section(title, partial(self._importance, target, measure, measure == first))
            blocks += self._section("Minimal cut sets", lambda: self._cut_sets(target))
        if node.inputs and any(isinstance(one, Component) and one.test_cost for one in model.nodes.values()):
            blocks += self._section("Diagnosis", lambda: self._diagnosis(target))
        for block in blocks:
            if isinstance(block, Chart) or (isinstance(block, Table) and "Quality" in block.header):
                self.qualities.add(block.quality)
        return blocks

    def all_values(self) -> Result | None:
        events = tuple(name for name, node in self._model.nodes.items() if isinstance(node, Event))
        query = replace(self._side(events[0]), targets=events, partial=True)
        try:
            return solve(self._model, query, self._control)
        except ReliaError as error:
            self.notices.append(Problem("note", f"the diagram has no values: {error}"))
            return None

    def _side(self, target: str) -> Query:
        budget = min(self.point.budget, _SIDE_BUDGET)
        return replace(self.point, targets=(target,), top_as_rate=False, budget=budget)

    def _heard(self, found: T) -> T:
        self.notices += getattr(found, "notices", ())
        return found

    def _solve(self, query: Query) -> Result:
        if query not in self._solved:
            self._control.report("solving")
            self._solved[query] = result = self._heard(solve(self._model, query, self._control))
            self.parts = self.parts or list(result.parts)
            self.qualities |= {node.failure.quality for node in result.nodes.values()}
        return self._solved[query]

    def _curve_query(self, target: str) -> Query:
        return replace(self.point, targets=(target,), times=self._grid)

    def _section(self, title: str, make: Callable[[], Iterator[Block]]) -> list[Block]:
        self._control.report(title)
        blocks: list[Block] = [Heading(title, 2)]
        given = sentence(conditions(self._model, replace(self.point, top_as_rate=False)))
        heard = len(self.notices)
        try:
            for block in make():
                blocks.append(block.noting(given) if isinstance(block, Table) else block)
        except ReliaError as error:
            blocks.append(Paragraph(sentence(f"not available: {error}")))
        guessed = (one for one in joined(self.notices[heard:]) if isinstance(one, GuessNotice))
        blocks[1:1] = [Paragraph(sentence(one.message)) for one in guessed]
        return blocks

    def _requirement(self, name: str) -> tuple[str, str]:
        model, limit = self._model, limit_of(self._model, name)
        assert limit is not None
        try:
            curve = self._solve(self._curve_query(name))
            found = verdict(curve.x, curve.nodes[name].failure, limit, lambda time: time_text(model.time, time)).text
        except ReliaError as error:
            found = sentence(f"not checked: {error}")
        bound = "Unavailability at most" if is_unavailability(model, self.point, name) else "At most"
        return f"Requirement on {name}", f"{bound} {number_text(limit, 12)}. {found}"

    def _reading(self, names: list[str]) -> list[tuple[str, str]]:
        found = next(filter(None, (recovery_of(self._model, self.point, name) for name in names)), None)
        return [("Reading", unavailability_help(found.reason("")))] if found and not self.point.top_as_rate else []

    def _mean_life(self, target: str) -> str:
        try:
            query = replace(self._side(target), times=(), top_as_rate=self.point.top_as_rate)
            life = self._heard(mean_life(self._model, query, self._control))
        except ReliaError as error:
            return sentence(f"not available: {error}")
        self.qualities.add(life.quality)
        return _value_text(life.lower, life.nominal, life.upper, life.quality, self._model.time.suffix)

    def _probabilities(self, target: str) -> Iterator[Block]:
        model, view = self._model, charts.default_view(self._model, target)
        queries = [self._curve_query(target)]
        if self._sweep:
            queries.append(replace(self.point, targets=(target,), sweep=self._sweep))
        for query in queries:
            result = self._solve(query)
            views = (view, "failure") if view == "states" and len(result.x) > 1 else (view,)
            yield from (charts.probability_chart(model, query, result, target, one) for one in views)
        band = result.nodes[target].failure
        if len(result.x) > 1 and has_width(band):
            yield Paragraph(f"The line is the nominal value. Shaded: {band_meaning(band)}.")
        for start in range(0, len(self._times) if self._is_timed else 1, 3):
            times = self._times[start : start + 3] if self._is_timed else self._times[-1:]
            result = self._solve(replace(self.point, targets=(target,), times=times))
            yield tables.values_table(model, result, self._is_timed).noting(sentence(conditions(model, self.point)))

    def _uncertainty(self, target: str, band: Band) -> Iterator[Block]:
        model = self._model
        if band.cuts or band.percentiles:
            yield charts.profile_chart(model, self.point, band, state_phrase(model, target, ()))
        query = self._side(target)
        table = tables.width_table(self._heard(explain_width(model, query, (), self._control)))
        yield _first_rows(replace(table, title=f"What makes the range wide{moment(model, query)}"), _LISTED_ROWS)

    def _importance(self, target: str, measure: str, with_plots: bool) -> Iterator[Block]:
        model, query = self._model, self._side(target)
        found = self._heard(importance(model, query, measure, control=self._control))
        table = tables.importance_table(model, found)
        names = [str(row[1]) for row in table.rows]
        yield Paragraph(MEASURES[measure].help)
        if with_plots and names:
            yield charts.importance_chart(model, query, found, names[:_BARS], len(names))
        yield _first_rows(replace(table, title=table.title + moment(model, query)), _RANKED_ROWS)
        along: dict[str, Any] = {"sweep": self._sweep} if self._sweep else {"times": self._grid}
        if with_plots and names and (self._sweep or depends_on_time(model)):
            query, leaders = replace(query, **along), names[:_CURVES]
            curves = self._heard(importance(model, query, measure, (), tuple(leaders), self._control))
            yield charts.importance_chart(model, query, curves, leaders, len(names))

    def _cut_sets(self, target: str) -> Iterator[Block]:
        found = self._heard(cut_sets(self._model, self._side(target), count=_LISTED_ROWS, control=self._control))
        yield decisions.order_table(found)
        yield decisions.cut_set_table(found, self._model)

    def _diagnosis(self, target: str) -> Iterator[Block]:
        found = self._heard(diagnose(self._model, self._side(target), control=self._control))
        yield Paragraph(" ".join(f"{name}: {text}" for name, text in decisions.DIAGNOSIS_HELP.items() if len(name) < 4))
        table = _first_rows(decisions.diagnosis_table(found, self._model), _RANKED_ROWS).without("Undecided with")
        yield replace(table.without(*(title for title in table.header if title[:2] in ("S ", "R ", "Q "))), notes=())
        ranges = ("DIF", "Birnbaum", "HIV", "Cost")
        scores = table.without(*(title for title in table.header if title.startswith(ranges)))
        yield replace(scores, title="VIKOR scores")
