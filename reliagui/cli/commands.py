"""What each command does."""

from argparse import Namespace
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from reliagui import formats
from reliagui.analysis.guesses import failure_notices, joined
from reliagui.analysis.overrides import named_event, with_overrides, with_stated_failures
from reliagui.analysis.query import Query
from reliagui.cli.output import HOW_TO_CONFIRM, print_json, result_records, show, tell
from reliagui.cli.window import require_libraries
from reliagui.formats.examples import EXAMPLE_PREFIX, list_examples
from reliagui.model.errors import ModelError, ReliaError
from reliagui.model.failure_states import confirmed, failed_names, guessed_notices
from reliagui.model.model import Model
from reliagui.model.nodes import Event
from reliagui.model.quantity_parser import quantity_from_text
from reliagui.report.table import Cell, Table

Value = TypeVar("Value")


def run_command(options: Namespace) -> None:
    _COMMANDS[options.command](options)


def _load(options: Namespace) -> Model:
    """Guessed failure states are told with the results that rest on them."""
    loaded = formats.load(*options.files, readings=options.reading)
    tell(one.notice("--reading {name}={key}") for one in loaded.readings)
    tell(loaded.notices)
    failure_states: dict[str, list[str]] = {}
    for name, state in options.failure_state:
        failure_states.setdefault(name, []).append(state)
    model = with_stated_failures(loaded.model, failure_states)
    return confirmed(model) if options.confirm_failure_states else model


def _once_each(pairs: Iterable[tuple[str, Value]], what: str) -> dict[str, Value]:
    found: dict[str, Value] = {}
    for name, value in pairs:
        if found.setdefault(name, value) != value:
            raise ReliaError(f"“{name}” is given two different {what}")
    return found


def _question(options: Namespace) -> tuple[Model, Query]:
    if options.method != "evidential" and (options.slice is not None or options.constant_slice_probability):
        raise ReliaError("--slice and --constant-slice-probability need --method evidential")
    if options.sweep and len(set(options.time)) > 1:
        raise ReliaError("--sweep takes one --time")
    model = _load(options)
    evidence = _once_each([*options.evidence, *options.likelihood], "pieces of evidence")
    if options.no_saved_evidence:
        model = model.replace(evidence={})
    if saved := [f"{name}={seen}" for name, seen in model.evidence.items() if name not in evidence]:
        tell([f"the evidence saved in the model applies: {', '.join(saved)} (--no-saved-evidence ignores it)"])
    model = with_overrides(model, evidence, _once_each(options.set, "values"), options.joint)
    query = Query(
        targets=tuple(dict.fromkeys(named_event(model, name).name for name in options.target)),
        times=tuple(dict.fromkeys(options.time)),
        sweep=options.sweep,
        method=options.method,
        budget=options.budget,
        samples=options.samples,
        seed=options.seed,
        slice=options.slice,
        constant_slice_probability=options.constant_slice_probability,
        top_as_rate=options.top_as_rate,
    )
    return model, query


def _question_about_one(options: Namespace, several_times: bool = False) -> tuple[Model, Query]:
    model, query = _question(options)
    targets = query.targets or model.top_nodes()
    if not targets:
        raise ModelError("the model has no nodes")
    if len(targets) > 1:
        listed = ", ".join(targets[:10]) + (", …" if len(targets) > 10 else "")
        raise ReliaError(f"“{options.command}” is about one node: choose one of {listed} with --target")
    if len(query.times) > 1 and not several_times:
        raise ReliaError(f"“{options.command}” takes one --time")
    return model, replace(query, targets=targets)


def _solve(options: Namespace) -> None:
    from reliagui.analysis.solve import solve
    from reliagui.report.tables import result_table

    model, query = _question(options)
    result = solve(model, query)
    tell(result.notices)
    swept = query.sweep.parameter if query.sweep else None
    if options.format == "json" and not options.output:
        print_json(result_records(result, swept))
    else:
        show(result_table(result, swept), options, verbatim=True)


def _mttf(options: Namespace) -> None:
    from reliagui.analysis.mean_life import mean_life

    if options.time:
        raise ReliaError("a mean time to failure covers all time, so it takes no --time")
    model, query = _question(options)
    rows: list[tuple[Cell, ...]] = []
    notices = failure_notices(model, query.targets or model.top_nodes())
    for target in query.targets or model.top_nodes():
        life = mean_life(model, replace(query, targets=(target,)))
        notices += life.notices
        rows.append((target, life.lower, life.nominal, life.upper, model.time.unit, str(life.quality)))
    tell(joined(notices))
    show(Table("Mean time to failure", ("node", "lower", "nominal", "upper", "unit", "quality"), rows), options)


def _importance(options: Namespace) -> None:
    from reliagui.analysis.importance import importance
    from reliagui.report.tables import importance_table

    model, query = _question_about_one(options, several_times=True)
    found = importance(model, query, options.measure, tuple(options.state))
    tell(found.notices)
    tables = [importance_table(model, found, column, options.ranking, options.theta) for column in range(len(found.x))]
    axis = query.sweep.parameter if query.sweep else "Time"
    rows = [(*row, float(x)) for table, x in zip(tables, found.x, strict=True) for row in table.rows]
    notes = tuple(dict.fromkeys(note for table in tables for note in table.notes))
    if options.format == "table":
        notes = (f"{tables[0].title}.", *notes)
    show(Table(tables[0].title, (*tables[0].header, axis), rows, notes), options)


def _cutsets(options: Namespace) -> None:
    from reliagui.analysis.cutsets import cut_sets
    from reliagui.report.decisions import cut_set_table, order_table

    model, query = _question_about_one(options)
    count = 0 if options.by_order else options.count
    found = cut_sets(model, query, tuple(options.state), options.max_order, options.min_probability, count)
    tell(found.notices)
    show(order_table(found) if options.by_order else cut_set_table(found, model), options)


def _diagnose(options: Namespace) -> None:
    from reliagui.analysis.diagnosis import diagnose
    from reliagui.report.decisions import diagnosis_table

    model, query = _question_about_one(options)
    settings = model.diagnosis
    if options.weights in ("entropy", "equal"):
        settings = settings.replace(weighting=options.weights)
    elif options.weights is not None:
        if len(weights := options.weights.split(";")) != 3:
            raise ReliaError("--weights is entropy, equal, or three quantities with “;” between them")
        settings = settings.replace(weighting="own", weights=tuple(map(quantity_from_text, weights)))
    if options.compromise is not None:
        settings = settings.replace(compromise=options.compromise)
    tested = _once_each(((named_event(model, name).name, bad) for name, bad in options.tested), "test results")
    found = diagnose(model.replace(diagnosis=settings), query, tested)
    tell(found.notices)
    show(diagnosis_table(found), options)


def _report(options: Namespace) -> None:
    if not options.output and len(options.files) < 2:
        raise ReliaError("name the report to write: reliagui report FILE REPORT.pdf")
    path = Path(options.output or options.files.pop())
    if path.suffix.lower() not in (".pdf", ".html", ".htm"):
        raise ReliaError(f"{path}: a report is a .pdf or an .html file")
    require_libraries(x11=False)
    from reliagui.gui.report import write_report

    model, query = _question(options)
    write_report(model, path, query, file_title=Path(options.files[0]).name)


def _convert(options: Namespace) -> None:
    target = formats.format_for_writing(options.output)
    model = _load(options)
    tell(f"{notice} {HOW_TO_CONFIRM}" for notice in guessed_notices(model))
    tell((f"lost in {target.title}: {loss}" for loss in formats.losses(model, options.output)), "warning")
    formats.save(model, options.output)


def _failure_states(options: Namespace) -> None:
    events = (node for node in _load(options).nodes.values() if isinstance(node, Event))
    rows = [
        (
            node.name,
            ", ".join(node.states),
            ", ".join(failed_names(node)),
            "yes" if node.failure_states_guessed else "no",
        )
        for node in events
    ]
    show(Table("Failure states", ("node", "states", "failed", "guessed"), rows), options)


def _examples(options: Namespace) -> None:
    rows = [(EXAMPLE_PREFIX + example.name, example.title) for example in list_examples()]
    show(Table("Examples", ("file", "title"), rows), options)


_COMMANDS: dict[str, Callable[[Namespace], None]] = {
    "solve": _solve,
    "mttf": _mttf,
    "importance": _importance,
    "cutsets": _cutsets,
    "diagnose": _diagnose,
    "report": _report,
    "convert": _convert,
    "failure-states": _failure_states,
    "examples": _examples,
}
