"""Results go to standard output or a spreadsheet, and messages to standard error."""

import csv
import json
import math
import sys
from argparse import Namespace
from collections.abc import Iterable
from typing import Any

from reliagui.analysis.guesses import GuessNotice
from reliagui.analysis.results import Band, Result
from reliagui.formats.cells import as_text
from reliagui.formats.spreadsheet import write_table
from reliagui.model.errors import Problem
from reliagui.model.quantity import format_number
from reliagui.report.table import Cell, Table, plain_text

HOW_TO_CONFIRM = (
    "“reliagui failure-states” lists them, --failure-state NODE=STATE changes one, "
    "and --confirm-failure-states accepts the rest."
)


def tell(notices: Iterable[Problem | str], severity: str = "note") -> None:
    for notice in dict.fromkeys(notices):
        advice = f". {HOW_TO_CONFIRM}" if isinstance(notice, GuessNotice) else ""
        print(f"{notice.severity if isinstance(notice, Problem) else severity}: {notice}{advice}", file=sys.stderr)


def show(table: Table, options: Namespace, verbatim: bool = False) -> None:
    """`verbatim` CSV is for programs: its names have no mark to keep a spreadsheet from running them."""
    if not options.output and options.format == "table":
        print(plain_text(table))
        return
    tell(table.notes)
    if options.output:
        write_table(options.output, table.header, table.rows)
    elif options.format == "csv":
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerows([table.header, *([_csv_cell(cell, verbatim) for cell in row] for row in table.rows)])
    else:
        print_json([dict(zip(table.header, map(_json_cell, row), strict=True)) for row in table.rows])


def _csv_cell(cell: Cell, verbatim: bool) -> Cell:
    if isinstance(cell, float):
        return None if math.isnan(cell) else format_number(cell)
    return as_text(cell) if isinstance(cell, str) and not verbatim else cell


def _json_cell(cell: Cell) -> Cell:
    """JSON has neither NaN nor infinity."""
    if isinstance(cell, float) and not math.isfinite(cell):
        return None if math.isnan(cell) else str(cell)
    return cell


def print_json(rows: list[dict[str, Any]]) -> None:
    lines = ",\n".join(f"  {json.dumps(row, ensure_ascii=False, allow_nan=False)}" for row in rows)
    print(f"[\n{lines}\n]")


def result_records(result: Result, swept: str | None) -> list[dict[str, Any]]:
    """The rows of the CSV, with what a flat table has no room for."""
    return [
        {"node": name, "state": state, "time": float(time)}
        | ({"sweep": {swept: float(result.x[column])}} if swept else {})
        | _band_record(band, column)
        for name, node in result.nodes.items()
        for state, band in node.states.items()
        for column, time in enumerate(result.times)
    ]


def _band_record(band: Band, column: int) -> dict[str, Any]:
    def at(**curves: Any) -> dict[str, Any]:
        return {name: _json_cell(float(curve[column])) for name, curve in curves.items()}

    record = at(lower=band.lower, nominal=band.nominal, upper=band.upper) | {"quality": str(band.quality)}
    if band.inner:
        record["inner"] = at(lower=band.inner[0], upper=band.inner[1])
    for key, levels in (("cuts", band.cuts), ("percentiles", band.percentiles)):
        if levels:
            record[key] = [{"level": one.level} | at(lower=one.lower, upper=one.upper) for one in levels]
    return record
