"""Probabilities, importances and their background as tables. Every row of results has its quality."""

from collections.abc import Iterable

from reliagui.analysis.ranking import RANKINGS, rank
from reliagui.analysis.results import MEASURES, Band, Importance, Part, Result, WidthExplanation
from reliagui.model.errors import Problem
from reliagui.model.model import Model
from reliagui.report.bands import has_width, leading
from reliagui.report.numbers import number_text, shortened_numbers
from reliagui.report.table import Cell, Table
from reliagui.report.wording import axis_label, sentence, short_list, state_phrase

SEVERITIES = ("error", "warning", "note")


def _numbers(band: Band, column: int) -> tuple[float, float, float]:
    return float(band.nominal[column]), float(band.lower[column]), float(band.upper[column])


def result_table(result: Result, sweep_name: str | None = None) -> Table:
    """A row for each state of each node at each point. A sweep adds a last column."""
    rows: list[tuple[Cell, ...]] = []
    for name, node in result.nodes.items():
        for state, band in node.states.items():
            for column, x in enumerate(result.x.tolist()):
                nominal, lower, upper = _numbers(band, column)
                time, swept = (float(result.times[0]), (x,)) if sweep_name else (x, ())
                rows.append((name, state, time, lower, nominal, upper, str(band.quality), *swept))
    header = ("node", "state", "time", "lower", "nominal", "upper", "quality")
    return Table("State probabilities", (*header, sweep_name) if sweep_name else header, rows)


def values_table(model: Model, result: Result, timed: bool = True) -> Table:
    """A row for each state, with the times side by side."""
    header = ["Node", "State"]
    for time in result.x.tolist():
        title = f"At {number_text(time, 6)}" if timed else "Probability"
        header += [title, f"{title}, lower", f"{title}, upper"]
    rows: list[tuple[Cell, ...]] = [
        (name, state, *(one for column in range(len(result.x)) for one in _numbers(band, column)), str(band.quality))
        for name, node in result.nodes.items()
        for state, band in node.states.items()
    ]
    title = f"State probabilities by {axis_label(model.time)}" if timed else "State probabilities"
    unsolved = (f"Not solved: {short_list(result.unsolved)}.",) if result.unsolved else ()
    return Table(title, (*header, "Quality"), rows, unsolved)


def importance_table(
    model: Model, importance: Importance, column: int = 0, ranking: str | None = None, theta: float = 0.5
) -> Table:
    bands = {name: importance.components[name] for name in leading(importance, column)}
    ranking = ranking or "weighted"
    ranked = rank({name: _numbers(band, column)[1:] for name, band in bands.items()}, ranking, theta)
    rows = [
        (
            one.rank,
            one.name,
            *_numbers(bands[one.name], column),
            str(bands[one.name].quality),
            short_list(one.undecided_with, 4),
            model.nodes[one.name].label if one.name in model.nodes else "",
        )
        for one in ranked
    ]
    notes: tuple[str, ...] = ()
    if any(map(has_width, bands.values())):
        how = RANKINGS[ranking].title.lower() + (f" with θ = {theta:g}" if ranking == "weighted" else "")
        notes = (f"Ranked by {how}. Where ranges overlap, the order is undecided.",)
    header = ("Rank", "Event", "Nominal", "Lower", "Upper", "Quality", "Undecided with", "Label")
    return Table(importance_title(model, importance), header, rows, notes)


def measure_title(measure: str) -> str:
    title = MEASURES[measure].title
    return title if title.endswith(("importance", "worth", "potential")) else f"{title} importance"


def importance_title(model: Model, importance: Importance) -> str:
    return f"{measure_title(importance.measure)} for {state_phrase(model, importance.target, importance.states)}"


def parts_table(parts: Iterable[Part]) -> Table:
    rows = [(short_list(part.nodes), part.method, str(part.quality), part.detail) for part in parts]
    return Table("Which method solved which part", ("Part", "Method", "Quality", "Detail"), rows)


def width_table(explanation: WidthExplanation) -> Table:
    rows = [
        (
            one.owner,
            one.label,
            100 * one.share,
            one.at_lower,
            one.at_upper,
            str(explanation.quality),
            shortened_numbers(one.text),
        )
        for one in explanation.contributions
    ]
    header = ("Input", "Quantity", "Share, %", "At lower edge", "At upper edge", "Quality", "Value")
    note = "The share is how much of the width goes when that input alone is fixed at its nominal value."
    return Table("Why is this band wide?", header, rows, (note,))


def by_severity(problems: Iterable[Problem]) -> list[Problem]:
    return sorted(dict.fromkeys(problems), key=lambda problem: SEVERITIES.index(problem.severity))


def problem_table(problems: Iterable[Problem]) -> Table:
    rows = [(one.severity, one.node or "", one.parameter or "", sentence(one.message)) for one in by_severity(problems)]
    return Table("Problems and notices", ("Severity", "Node", "Parameter", "Message"), rows)
