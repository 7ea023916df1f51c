"""Solves all that a report shows, and puts it in order. Nothing here needs a display."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from reliagui.analysis.guesses import failure_notices, joined
from reliagui.analysis.query import METHODS, Query
from reliagui.engines.control import Control
from reliagui.engines.quality import Quality
from reliagui.formats.native import model_hash
from reliagui.model.errors import SolveError
from reliagui.model.model import Model
from reliagui.model.nodes import CommonCause, Dependency, DynamicGate
from reliagui.model.validation import problems
from reliagui.report.bands import result_quality
from reliagui.report.blocks import Block, Diagram, Facts, Heading, Paragraph, Report
from reliagui.report.findings import Findings
from reliagui.report.inputs import input_tables
from reliagui.report.subject import depends_on_time
from reliagui.report.table import Table
from reliagui.report.tables import parts_table, problem_table
from reliagui.report.wording import axis_label, evidence_items, moment, sentence, short_list, time_text
from reliagui.version import VERSION

_MOST_TARGETS = 4
_MOST_INPUT_ROWS = 5000


def gather(model: Model, query: Query, control: Control, file_title: str = "") -> Report:
    """For the query's targets; rankings are at its latest time. Raises SolveError if there is no main result.

    `file_title` heads the report of a model that has no name.
    """
    targets = query.targets or model.top_nodes()
    if not targets:
        raise SolveError("the model has no events, so there is nothing to report")
    findings = Findings(model, query, control)
    overview = findings.overview(targets)
    guessed = failure_notices(model, [*targets, *(one.node for one in model.requirements)])
    overview += [Paragraph(sentence(one.message)) for one in guessed]
    findings.notices += guessed
    details = [block for target in targets[:_MOST_TARGETS] for block in findings.details(target)]
    if others := targets[_MOST_TARGETS:]:
        overview.append(Paragraph(f"Only the first {_MOST_TARGETS} are studied below; not {short_list(others)}."))
    values = findings.all_values()
    caption = ""
    if values:
        given = f", given {short_list(evidence_items(model))}" if model.evidence else ""
        caption = f"Values are probabilities{moment(model, findings.point)}{given} ({result_quality(values)})."
    digest = model_hash(model)
    blocks = [
        _identity(model, digest),
        *(Paragraph(text) for text in model.description.split("\n\n") if text.strip()),
        Heading("Summary"),
        *overview,
        *details,
        Heading("Assumptions"),
        Facts(list(_assumptions(model, query))),
        Heading("Method and quality"),
        *_method(model, query, findings),
        Heading("Inputs"),
        *map(_within_limit, input_tables(model)),
        Diagram(model, values, caption),
    ]
    title = model.name or file_title or "Reliability report"
    return Report(title, f"ReliaGUI {VERSION} · model {digest[:16]}", blocks)


def _identity(model: Model, digest: str) -> Facts:
    return Facts(
        [
            ("Made", datetime.now().astimezone().strftime("%Y-%m-%d %H:%M %Z")),
            ("Program", f"ReliaGUI {VERSION}"),
            ("Model hash", digest),
            ("Size", f"Nodes: {len(model.nodes):,}. Shared parameters: {len(model.parameters):,}."),
        ]
    )


def _assumptions(model: Model, query: Query) -> Iterator[tuple[str, str]]:
    kinds = {type(node) for node in model.nodes.values()}
    if depends_on_time(model) or query.top_as_rate:
        yield "Axis", f"{axis_label(model.time)}; the mission ends at {time_text(model.time, model.time.mission)}."
    else:
        yield "Axis", "No input depends on time."
    is_tied = any(issubclass(kind, Dependency | DynamicGate) for kind in kinds)
    apart = ", apart from the dynamic gates and dependencies listed under Inputs" if is_tied else ""
    causes = "" if CommonCause in kinds else " No common-cause group is modelled."
    yield "Independence", f"Components fail independently{apart}. An event under several gates counts once.{causes}"
    joint = (
        "Intervals are bound jointly by an ellipsoid."
        if model.joint == "ellipsoid"
        else "Each range varies on its own."
    )
    yield "Uncertain inputs", f"{joint} A shared parameter has one value everywhere."
    yield "Nominal value", "The result at each interval's centre, fuzzy number's peak and distribution's mean."
    yield "Evidence", ", ".join(evidence_items(model)) or "None."
    if query.top_as_rate:
        yield "Reading", "The failure probability is read as a rate λ, and reported as 1 − exp(−λt)."
    for omission in model.omissions:
        yield "Not imported", omission.text


def _method(model: Model, query: Query, findings: Findings) -> Iterator[Block]:
    pairs = [("Method", f"{query.method}. {METHODS[query.method]}")]
    if Quality.SIMULATED in findings.qualities or query.method == "sampled-ellipsoid":
        pairs.append(("Sampling", f"Seed {query.seed}" + (f", {query.samples:,} samples." if query.samples else ".")))
    if query.method == "evidential" and query.slice:
        constant = ", with a constant slice probability" if query.constant_slice_probability else ""
        pairs.append(("Time slice", f"{time_text(model.time, query.slice)}{constant}."))
    yield Facts(pairs + [(f"“{one}” means", one.meaning) for one in Quality if one in findings.qualities])
    yield parts_table(dict.fromkeys(findings.parts))
    notices = problem_table(joined([*problems(model), *findings.notices]))
    yield _within_limit(notices) if notices.rows else Paragraph("The checks and the solver had nothing to remark.")


def _within_limit(table: Table) -> Table:
    if (extra := len(table.rows) - _MOST_INPUT_ROWS) <= 0:
        return table
    return replace(table, rows=table.rows[:_MOST_INPUT_ROWS]).noting(f"{extra:,} more rows are in the model file.")
