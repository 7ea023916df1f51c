"""The commands and their options. docs/command-line.md describes them."""

import math
import os
from argparse import Action, ArgumentError, ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from typing import Any

from reliagui.ambiguities import alternative, choices_text
from reliagui.analysis.query import METHODS, Query, Sweep
from reliagui.model.errors import ReliaError
from reliagui.version import VERSION

_MAX_SWEEP_POINTS = 10_000
_DEFAULTS = Query()


def parse_arguments(arguments: Sequence[str]) -> Namespace:
    if arguments and arguments[0] in _COMMANDS:
        summary, add_options = _COMMANDS[arguments[0]]
        parser = ArgumentParser(f"reliagui {arguments[0]}", description=summary, allow_abbrev=False)
        add_options(parser)
        return parser.parse_intermixed_args(arguments[1:], Namespace(command=arguments[0]))
    listing = "\n".join(f"  {name:<16}{summary}" for name, (summary, _) in _COMMANDS.items())
    parser = ArgumentParser(
        "reliagui",
        usage="reliagui [FILE]\n       reliagui COMMAND ...",
        description="Fault trees, dynamic gates and Bayesian networks with uncertain data.",
        epilog=f"commands (each has its own --help):\n{listing}",
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("files", nargs="*", metavar="FILE", help="a model to open in the window, or example:NAME")
    _reading_option(parser)
    parser.add_argument("--self-test", action="store_true", help="open the window, solve every example and exit")
    parser.add_argument("--version", action="version", version=f"ReliaGUI {VERSION}")
    if (
        arguments
        and not os.path.exists(arguments[0])
        and (close := get_close_matches(arguments[0], _COMMANDS, 1, 0.85))
    ):
        parser.error(f"there is no file or command “{arguments[0]}”; did you mean “{close[0]}”?")
    options = parser.parse_intermixed_args(arguments, Namespace(command=None))
    if options.reading and not options.files:
        parser.error("--reading needs a FILE")
    return options


def _number(least: float = -math.inf, most: float = math.inf) -> Callable[[str], float]:
    def read(text: str) -> float:
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise ArgumentTypeError(f"“{text}” is not a number")
        if not least <= value <= most:
            allowed = f"{least:g} or more" if most == math.inf else f"between {least:g} and {most:g}"
            raise ArgumentTypeError(f"{text} is not {allowed}")
        return value

    return read


def _whole(least: int, most: float = math.inf) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not (value := _number(least, most)(text)).is_integer():
            raise ArgumentTypeError(f"{text} is not a whole number")
        return int(value)

    return read


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name and equals and value):
        raise ArgumentTypeError(f"“{text}” needs a name, then “=”, then a value")
    return name, value


def _likelihood(text: str) -> tuple[str, tuple[float, ...]]:
    name, values = _pair(text)
    return name, tuple(map(_number(0), values.split(",")))


def _test_result(text: str) -> tuple[str, bool]:
    name, found = _pair(text)
    if found not in ("good", "bad"):
        raise ArgumentTypeError(f"a test finds “good” or “bad”, not “{found}”")
    return name, found == "bad"


def _sweep(text: str) -> Sweep:
    name, values = _pair(text)
    if ":" not in values:
        return Sweep(name, tuple(map(_number(), values.split(","))))
    if len(parts := values.split(":")) != 3:
        raise ArgumentTypeError("a range is FROM:TO:POINTS")
    start, end, steps = _number()(parts[0]), _number()(parts[1]), _whole(2, _MAX_SWEEP_POINTS)(parts[2]) - 1
    return Sweep(name, tuple(float(f"{start + (end - start) * step / steps:.15g}") for step in range(steps + 1)))


def _repeated(parser: ArgumentParser, flag: str, metavar: str, read: Callable[[str], object], help: str) -> None:
    parser.add_argument(flag, action="append", default=[], type=read, metavar=metavar, help=f"{help}; may be repeated")


class _ChooseReading(Action):
    def __call__(self, parser: ArgumentParser, options: Namespace, values: Any, flag: str | None = None) -> None:
        name, _, key = values.partition("=")
        try:
            key = alternative(name, key).key
        except ReliaError as error:
            raise ArgumentError(self, str(error)) from None
        if options.reading.get(name, key) != key:
            raise ArgumentError(self, f"“{name}” is given two different readings")
        options.reading = options.reading | {name: key}


def _reading_option(parser: ArgumentParser) -> None:
    help = f"whom to follow where programs read a file differently, the default first: {choices_text()}"
    parser.add_argument("--reading", action=_ChooseReading, default={}, metavar="NAME=PROGRAM", help=help)


def _import_options(parser: ArgumentParser) -> None:
    _reading_option(parser)
    _repeated(parser, "--failure-state", "NODE=STATE", _pair, "a state that counts as failed, in place of the model's")
    parser.add_argument("--confirm-failure-states", action="store_true", help="accept those that an import guessed")


def _model_options(parser: ArgumentParser) -> None:
    help = "a model, example:NAME, or the files of one Open-PSA model"
    parser.add_argument("files", nargs="+", metavar="FILE", help=help)
    _import_options(parser)


def _query_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    _model_options(parser)
    _repeated(parser, "--target", "NODE", str, "the node to work out (default: the top nodes)")
    _repeated(parser, "--time", "T", _number(0), "the time (default: the mission time)")
    _repeated(parser, "--evidence", "NODE=STATE", _pair, "a state that was seen")
    _repeated(parser, "--likelihood", "NODE=W,W,...", _likelihood, "soft evidence: a weight for each state")
    add("--no-saved-evidence", action="store_true", help="ignore the evidence saved in the model")
    _repeated(parser, "--set", "NAME=VALUE", _pair, "another value for a shared parameter")
    add("--method", choices=METHODS, default="auto", metavar="M", help=f"one of {', '.join(METHODS)}")
    add("--joint", choices=("box", "ellipsoid"), help="how intervals vary together (default: as in the model)")
    add("--budget", type=_number(0), default=_DEFAULTS.budget, metavar="SECONDS", help="for tightening ranges")
    add("--samples", type=_whole(2), metavar="N", help="for distributions, simulation and sampling")
    add("--seed", type=_whole(0, 2**53), default=_DEFAULTS.seed, metavar="N", help="of the random samples")
    add("--slice", type=_number(0), metavar="DT", help="the time slice of the evidential method")
    add("--constant-slice-probability", action="store_true", help="use F(DT) in every slice, as published")
    parser.set_defaults(sweep=None, top_as_rate=False)


def _output_options(parser: ArgumentParser) -> None:
    parser.add_argument("--format", choices=("table", "csv", "json"), default="table", help="of standard output")
    parser.add_argument("--output", metavar="PATH", help="write a spreadsheet (.csv or .xlsx) instead")


def _sweep_option(parser: ArgumentParser) -> None:
    parser.add_argument("--sweep", type=_sweep, metavar="NAME=VALUES", help="a parameter at V,V,... or FROM:TO:POINTS")


def _state_option(parser: ArgumentParser) -> None:
    _repeated(parser, "--state", "STATE", str, "the target's state of interest (default: its failure states)")


def _tabular(parser: ArgumentParser) -> None:
    _query_options(parser)
    _output_options(parser)


def _curve_options(parser: ArgumentParser) -> None:
    _sweep_option(parser)
    parser.add_argument("--top-as-rate", action="store_true", help="read the failure probability as a constant rate")


def _solve(parser: ArgumentParser) -> None:
    _tabular(parser)
    _curve_options(parser)


def _importance(parser: ArgumentParser) -> None:
    from reliagui.analysis.ranking import RANKINGS
    from reliagui.analysis.results import MEASURES

    _tabular(parser)
    _sweep_option(parser)
    _state_option(parser)
    parser.add_argument("--measure", choices=MEASURES, default="birnbaum", metavar="M", help=", ".join(MEASURES))
    parser.add_argument("--ranking", choices=RANKINGS, default="weighted", help="how ranges are put in order")
    parser.add_argument("--theta", type=_number(0, 1), default=0.5, help="the weight of the upper end")


def _cutsets(parser: ArgumentParser) -> None:
    _tabular(parser)
    _state_option(parser)
    parser.add_argument("--max-order", type=_whole(1), metavar="N", help="leave out cut sets with more events")
    parser.add_argument("--min-probability", type=_number(0, 1), default=0.0, metavar="P", help="leave out rarer ones")
    parser.add_argument("--count", type=_whole(0), default=1000, metavar="N", help="how many to list (default: 1000)")
    parser.add_argument("--by-order", action="store_true", help="count them by order instead of listing them")


def _diagnose(parser: ArgumentParser) -> None:
    _tabular(parser)
    _repeated(parser, "--tested", "NODE=good|bad", _test_result, "the result of a test")
    parser.add_argument("--weights", metavar="W", help="entropy, equal, or three quantities such as '2; 1; [1, 2]'")
    parser.add_argument("--compromise", type=_number(0, 1), metavar="V", help="VIKOR's v")


def _report(parser: ArgumentParser) -> None:
    _query_options(parser)
    _curve_options(parser)
    parser.add_argument("--output", "-o", metavar="PATH", help="a .pdf or .html file; it may also follow FILE")


def _convert(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="IN", help="a model, or the files of one Open-PSA model")
    parser.add_argument("output", metavar="OUT", help="its extension names the format")
    _import_options(parser)


def _failure_states(parser: ArgumentParser) -> None:
    _model_options(parser)
    _output_options(parser)


_COMMANDS: dict[str, tuple[str, Callable[[ArgumentParser], None]]] = {
    "solve": ("The probability of each state of the targets.", _solve),
    "mttf": ("The mean time to failure of the targets.", _tabular),
    "importance": ("Rank the components by a measure of importance.", _importance),
    "cutsets": ("The minimal cut sets, most probable first.", _cutsets),
    "diagnose": ("The order in which to test the parts of a failed system.", _diagnose),
    "report": ("Write a report in PDF or HTML.", _report),
    "convert": ("Save a model in another format.", _convert),
    "failure-states": ("List the states that count as failed, and which are guessed.", _failure_states),
    "examples": ("List the built-in examples.", _output_options),
}
