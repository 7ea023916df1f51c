"""The charts that the window and the report have in common."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal

import numpy as np

from reliagui.analysis.query import Query
from reliagui.analysis.results import MEASURES, Band, Importance, NodeResult, Result, WidthExplanation
from reliagui.engines.interface import Floats
from reliagui.engines.quality import weakest
from reliagui.model.model import Model
from reliagui.model.nodes import Event
from reliagui.report.chart import Chart, Series
from reliagui.report.subject import limit_of
from reliagui.report.tables import importance_title
from reliagui.report.wording import axis_label, conditions, curve_names, is_unavailability, moment, state_phrase

MOST_CURVES, MOST_BARS = 8, 25


def view_names(recovers: bool) -> dict[str, str]:
    return curve_names(recovers) | {"states": "Every state"}


def default_view(model: Model, target: str) -> str:
    """In a network with states such as TRUE and FALSE, no one state is the obvious subject."""
    return "failure" if state_phrase(model, target, ()) == target else "states"


def bands_of(node: NodeResult, view: str) -> dict[str, Band]:
    return node.states if view == "states" else {"": node.failure if view == "failure" else node.success}


def state_grades(node: Event) -> dict[str, tuple[int, int]]:
    """Failure states are the worst, also where a network lists them first."""
    failed = node.failure_indices()
    order = sorted(range(len(node.states)), key=lambda index: index in failed)
    return {node.states[index]: (place, len(order)) for place, index in enumerate(order)}


def view_title(model: Model, target: str, view: str, recovers: bool) -> str:
    if view == "states":
        return f"States of {target}"
    name, phrase = curve_names(recovers)[view], state_phrase(model, target, ())
    if phrase == target:
        return f"{name} of {target}"
    if view == "success":
        return f"{name}: not {phrase}"
    return f"{name}: {phrase}" if recovers else f"Probability of {phrase}"


def _chart(model: Model, query: Query, x: Floats, title: str, value_label: str, series: Iterable[Series]) -> Chart:
    """Curves where there are several points, else bars."""
    chart = Chart(series=tuple(series), x=x, title=title, conditions=conditions(model, query))
    if len(x) == 1 or query.sweep:
        chart = replace(chart, title=title + moment(model, query))
    if len(x) == 1:
        return replace(chart, kind="bars", x_label=value_label)
    return replace(chart, x_label=x_label(model, query), y_label=value_label)


def x_label(model: Model, query: Query) -> str:
    if not query.sweep:
        return axis_label(model.time)
    parameter = model.parameters[query.sweep.parameter]
    return f"{parameter.name} ({parameter.unit})" if parameter.unit else parameter.name


def probability_chart(model: Model, query: Query, result: Result, target: str, view: str) -> Chart:
    bands = bands_of(result.nodes[target], view)
    grades = state_grades(model.event(target))
    series = [Series(state or target, band, grade=grades.get(state)) for state, band in bands.items()]
    recovers = is_unavailability(model, query, target)
    value_label = curve_names(recovers)[view] if recovers and view != "states" else "Probability"
    chart = _chart(model, query, result.x, view_title(model, target, view, recovers), value_label, series)
    limit = limit_of(model, target)
    if limit is not None and view != "states":
        chart = replace(chart, limit=limit if view == "failure" else 1 - limit)
    if chart.kind == "curves" and len(series) > MOST_CURVES:
        series.sort(key=lambda one: -max(one.band.nominal))
        chart = replace(chart, series=tuple(series[:MOST_CURVES]), left_out=len(series) - MOST_CURVES)
    return chart


def with_inputs(chart: Chart, model: Model, values: Result, target: str, view: str) -> Chart:
    """One bar says little, so the target's inputs stand beneath it."""
    names = [name for name in dict.fromkeys(model.nodes[target].inputs) if name in values.nodes]
    if chart.kind != "bars" or view != "failure" or not names:
        return chart
    names.sort(key=lambda name: -values.nodes[name].failure.nominal[0])
    inputs = [
        Series(state_phrase(model, name, ()), values.nodes[name].failure, colour=7) for name in names[:MOST_CURVES]
    ]
    return replace(
        chart, series=(*chart.series, *inputs), title=f"{chart.title} and its inputs", left_out=len(names) - len(inputs)
    )


def _with_remark(chart: Chart, remark: str) -> Chart:
    return replace(chart, conditions="; ".join(filter(None, (chart.conditions, remark))))


def with_overlay(chart: Chart, name: str, node: NodeResult, view: str, role: Literal["baseline", "overlay"]) -> Chart:
    """Lays another result over the chart's, and says above the plot what it is and how good."""
    bands, series = bands_of(node, view), []
    results = [one for one in chart.series if one.role == "result"]
    for place, one in enumerate(results):
        series += [replace(one, colour=place), *(other for other in chart.series if other.beside == one.name)]
        if view != "states":
            series.append(Series(role, bands[""], role, beside=one.name))
        elif one.name in bands:
            series.append(Series(f"{one.name}, {role}", bands[one.name], role, place, one.name, one.grade))
    mark = role if chart.kind == "bars" else "dashed" if role == "baseline" else "dotted"
    quality = weakest(band.quality for band in bands.values())
    return _with_remark(replace(chart, series=tuple(series)), f"{mark}: {name} ({quality})")


def importance_chart(model: Model, query: Query, importance: Importance, names: list[str], total: int) -> Chart:
    """`names` are the components to draw, in order, out of `total`."""
    bands = importance.components
    if len(importance.x) == 1:
        series = [Series(name, bands[name], colour=0) for name in names]
    else:
        groups = _coinciding(names, bands)
        # A curve keeps its colour when the cursor moves and the order changes.
        order = sorted(map(min, groups))
        series = [Series(_group_name(one), bands[one[0]], colour=order.index(min(one))) for one in groups]
    title, measure = importance_title(model, importance), MEASURES[importance.measure].title
    chart = _chart(model, query, importance.x, title, measure, series)
    return replace(chart, names_its_curves=True, left_out=total - len(names))


def _coinciding(names: list[str], bands: dict[str, Band]) -> list[list[str]]:
    """Symmetric components have one curve, and would hide each other."""
    groups: list[list[str]] = []
    edges = {name: (bands[name].lower, bands[name].nominal, bands[name].upper) for name in names}
    for name in names:
        twins = next((one for one in groups if np.allclose(edges[one[0]], edges[name], 1e-9, 0, True)), None)
        if twins is None:
            groups.append(twins := [])
        twins.append(name)
    return groups


def _group_name(names: list[str]) -> str:
    return (
        ", ".join(names) if len(names) == 1 or len(", ".join(names)) <= 18 else f"{names[0]} and {len(names) - 1} alike"
    )


def width_chart(model: Model, query: Query, explanation: WidthExplanation) -> Chart:
    series = [
        Series(one.owner, Band(*(np.array([100 * one.share]),) * 3, explanation.quality), colour=0)
        for one in explanation.contributions[:MOST_BARS]
    ]
    chart = _chart(model, replace(query, sweep=None), np.zeros(1), "Width", "Share of the width, %", series)
    return replace(chart, left_out=len(explanation.contributions) - len(series))


def profile_chart(model: Model, query: Query, band: Band, phrase: str) -> Chart:
    """The shape of one fuzzy or sampled value."""
    if band.percentiles:
        boxed = any(level.upper[0] > level.lower[0] for level in band.percentiles)
        title, y_label = "P-box" if boxed else "Distribution", "Cumulative share"
    else:
        title, y_label = "Membership", "Level α"
    recovers = phrase in model.nodes and is_unavailability(model, query, phrase)
    return Chart(
        series=(Series(phrase, band),),
        kind="profile",
        title=title + moment(model, query),
        conditions=conditions(model, query),
        x_label=f"{'Unavailability' if recovers else 'Probability'} of {phrase}",
        y_label=y_label,
    )
