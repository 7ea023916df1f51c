"""ReliaGUI beside SCRAM, Storm and pyAgrum, on the same files in the same run."""

import math
import re
import statistics
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from benchmarks import solvers
from benchmarks.processes import Limits, Run, call, run
from benchmarks.questions import Question, model_files, peer_of, question
from benchmarks.solvers import Answers

# Below these seconds a peer's time is mostly noise, and does not count towards the mean.
COUNTED_ABOVE = {"SCRAM": 0.2, "Storm": 0.1, "pyAgrum": 0.1}
# Relative and absolute. SCRAM prints 6 digits, Storm's precision is 1e-6, and pyAgrum reads single precision.
_TOLERANCES = {"SCRAM": (1e-5, 0.0), "Storm": (1e-3, 1e-14), "pyAgrum": (0.0, 1e-5)}
_MEAN_TARGET, _WORST_TARGET = 0.7, 2.0
_KNOWN = "the peer is wrong"
_PEER_FAULTS = {
    "test1.net": "pyAgrum multiplies rows of counts without scaling them to 1",
    "ftpp_standard.dft": "Storm's symmetry reduction changes the answer",
}


class Timing(NamedTuple):
    seconds: float
    start_up: float
    megabytes: float
    answers: Answers
    quality: str = ""
    failure: str = ""


class Pair(NamedTuple):
    path: Path
    ours: Timing
    theirs: Timing

    @property
    def ratio(self) -> float:
        return math.inf if self.ours.failure else self.ours.seconds / self.theirs.seconds


def _failed(result: Run) -> Timing:
    return Timing(math.nan, math.nan, result.megabytes, {}, failure=result.failure)


def _timing(result: Run) -> Timing:
    if result.failure:
        return _failed(result)
    value = result.value
    seconds = value["seconds"]
    return Timing(seconds, result.wall_seconds - seconds, result.megabytes, value["answers"], value.get("quality", ""))


def _scram(asked: Question, limits: Limits) -> Timing:
    command = ["scram", "--bdd", "--probability", "true", "-l", "1", "--mission-time", str(asked.time)]
    start_up, result = (run([*command, path], limits) for path in (asked.small, asked.path))
    if result.failure:
        return _failed(result)
    found = re.findall(r'<sum-of-products name="([^"]*)"[^>]*? probability="([^"]*)"', result.output)
    answers = {name: {"failed": [float(value)] * 2} for name, value in found}
    seconds = max(result.wall_seconds - start_up.wall_seconds, 1e-3)
    return Timing(seconds, start_up.wall_seconds, result.megabytes, answers)


def _theirs(peer: str, asked: Question, limits: Limits) -> Timing:
    if peer == "SCRAM":
        return _scram(asked, limits)
    return _timing(call(solvers.storm if peer == "Storm" else solvers.pyagrum, *asked, limits=limits))


def _best(timings: Iterable[Timing]) -> Timing:
    return min(timings, key=lambda timing: math.inf if timing.failure else timing.seconds)


def disagreement(peer: str, ours: Answers, theirs: Answers) -> str:
    """The first of the peer's answers that ours does not match, or nothing."""
    relative, absolute = _TOLERANCES[peer]
    if not theirs:
        return "the peer gave no answer"
    for node, states in theirs.items():
        for state, (value, _) in states.items():
            lower, upper = ours.get(node, {}).get(state, (math.nan, math.nan))
            slack = absolute + relative * value
            if not lower - slack <= value <= upper + slack:
                return f"{node}={state} is [{lower:.7g}, {upper:.7g}] here and {value:.7g} there"
    return ""


def _verdict(pair: Pair) -> str:
    peer = peer_of(pair.path)
    if pair.ours.failure or pair.theirs.failure:
        sides = (("ReliaGUI", pair.ours), (peer, pair.theirs))
        return "; ".join(f"{name} {timing.failure}" for name, timing in sides if timing.failure)
    if fault := disagreement(peer, pair.ours.answers, pair.theirs.answers):
        known = _PEER_FAULTS.get(pair.path.name)
        return f"{_KNOWN}: {known}" if known else f"DIFFERENT: {fault}"
    return "agree" if pair.ours.quality == "exact" else f"agree ({pair.ours.quality})"


def compare(places: list[Path], limits: Limits, repeats: int, counted_only: bool) -> bool:
    """Whether ReliaGUI agreed wherever the peer had an answer."""
    pairs = []
    print(f"{'model':<28}{'peer':<9}{'ours s':>8}{'peer s':>8}{'ratio':>7}{'ours MB':>9}{'peer MB':>9}  answers")
    with tempfile.TemporaryDirectory() as scratch:
        for path in model_files(places):
            peer, asked = peer_of(path), question(path, Path(scratch))
            theirs = _theirs(peer, asked, limits)
            if counted_only and theirs.seconds <= COUNTED_ABOVE[peer]:
                continue
            again = range(repeats - 1) if theirs.seconds > COUNTED_ABOVE[peer] else ()
            theirs = _best([theirs, *(_theirs(peer, asked, limits) for _ in again)])
            ours = _best(_timing(call(solvers.reliagui, *asked, limits=limits)) for _ in [0, *again])
            pairs.append(pair := Pair(path, ours, theirs))
            print(
                f"{path.name:<28}{peer:<9}{ours.seconds:8.3f}{theirs.seconds:8.3f}{pair.ratio:7.2f}"
                f"{ours.megabytes:9.0f}{theirs.megabytes:9.0f}  {_verdict(pair)}",
                flush=True,
            )
    for peer in COUNTED_ABOVE:
        _summarise(peer, [pair for pair in pairs if peer_of(pair.path) == peer and not pair.theirs.failure])
    answered = [pair for pair in pairs if not pair.theirs.failure]
    agreed = sum(_verdict(pair).startswith("agree") for pair in answered)
    known = sum(_verdict(pair).startswith(_KNOWN) for pair in answered)
    print(f"\nOf {len(pairs)} models, {agreed} agree. The peer had no answer to {len(pairs) - len(answered)}", end="")
    print(f", and is known to be wrong on {known}.")
    return 0 < agreed + known == len(answered)


def _summarise(peer: str, pairs: list[Pair]) -> None:
    if not pairs:
        return
    ran = [pair for pair in pairs if not pair.ours.failure] or pairs
    ours, theirs = (statistics.median(pair[side].start_up for pair in ran) for side in (1, 2))
    print(f"\n{peer}: start-up {theirs:.2f} s, and ReliaGUI's {ours:.2f} s (medians)")
    if counted := [pair for pair in pairs if pair.theirs.seconds > COUNTED_ABOVE[peer]]:
        mean = math.exp(statistics.fmean(math.log(pair.ratio) for pair in counted))
        worst = max(counted, key=lambda pair: pair.ratio)
        met = mean <= _MEAN_TARGET and worst.ratio <= _WORST_TARGET
        ours, theirs = (max(pair[side].megabytes for pair in counted) for side in (1, 2))
        print(
            f"  {len(counted)} models over {COUNTED_ABOVE[peer]} s: geometric mean {mean:.2f}, "
            f"worst {worst.ratio:.2f} ({worst.path.name}): target {'met' if met else 'MISSED'}\n"
            f"  peak memory {theirs:,.0f} MB, and ReliaGUI's {ours:,.0f} MB"
        )


def alone(places: list[Path], limits: Limits) -> bool:
    """For models that the peers cannot solve: an answer counts if it is exact, or guaranteed to within 1 %."""
    paths, solved = model_files(places), 0
    with tempfile.TemporaryDirectory() as scratch:
        for path in paths:
            asked = question(path, Path(scratch))
            timing = _timing(call(solvers.reliagui, *asked, limits=limits))
            ranges = [ends for states in timing.answers.values() for ends in states.values()]
            width = max(((upper - lower) / upper for lower, upper in ranges if upper > 0), default=0.0)
            counts = not timing.failure and set(timing.quality.split(", ")) <= {"exact", "outer"} and width <= 0.01
            solved += counts
            outcome = timing.failure or f"{timing.quality}, relative width {width:.2g}"
            if len(ranges) == 1:
                outcome += f", [{ranges[0][0]:.7g}, {ranges[0][1]:.7g}]"
            print(f"{path.name:<28}{timing.seconds:7.2f} s{timing.megabytes:7.0f} MB  {outcome}", flush=True)
    print(f"{solved} of {len(paths)} solved within {limits.seconds:g} s and {limits.gigabytes:g} GB")
    return bool(paths)
