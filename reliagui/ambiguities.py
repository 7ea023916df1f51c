"""What two programs read differently in one file. Notices, options and the window's choice are built from this.

It lies outside `formats`, so that the command line can be parsed without loading the readers.
"""

from dataclasses import dataclass
from typing import NamedTuple

from reliagui.model.errors import ReliaError


class Alternative(NamedTuple):
    key: str
    """What the user types."""
    program: str
    meaning: str
    """It follows "as the program does:"."""

    @property
    def command(self) -> str:
        return f"Read as {self.program} does"


@dataclass(frozen=True)
class Ambiguity:
    name: str
    construct: str
    """What is ambiguous, with {} for the places that have it."""
    alternatives: tuple[Alternative, ...]
    """The default first."""

    @property
    def default(self) -> Alternative:
        return self.alternatives[0]


BIN_WEIGHTS = Alternative("scram", "SCRAM", "a bin's second number is its weight")
BIN_VALUES = Alternative(
    "open-psa", "the Open-PSA standard", "a bin's second number is its value, its width the weight"
)
HISTOGRAM = Ambiguity("histogram", "the histogram in {}", (BIN_WEIGHTS, BIN_VALUES))

HOT_RESERVE = Alternative("storm", "Storm", "it is 1, so a spare fails at its full rate in reserve")
COLD_RESERVE = Alternative("dftcalc", "DFTCalc", "it is 0, so a spare cannot fail in reserve")
MISSING_DORM = Ambiguity("dorm", "the missing “dorm” of {}", (HOT_RESERVE, COLD_RESERVE))

FIRST_FASTEST = Alternative("agrum", "aGrUM", "the first parent varies fastest")
LAST_FASTEST = Alternative("genie", "GeNIe", "the last parent varies fastest")
XDSL_ORDER = Ambiguity("xdsl-order", "the table that aGrUM saved for {}", (FIRST_FASTEST, LAST_FASTEST))

AMBIGUITIES = {one.name: one for one in (HISTOGRAM, MISSING_DORM, XDSL_ORDER)}


def alternative(name: str, key: str) -> Alternative:
    """Raises ReliaError, which lists what may be chosen."""
    if name not in AMBIGUITIES:
        raise ReliaError(f"there is no reading of “{name}” to choose; there are {choices_text()}")
    known = {one.key: one for one in AMBIGUITIES[name].alternatives}
    if (found := known.get(str(key).lower())) is None:
        raise ReliaError(f"“{name}” is read as {' or '.join(f'“{one}”' for one in known)}, not as “{key}”")
    return found


def choices_text() -> str:
    return ", ".join(f"{name}={'|'.join(one.key for one in own.alternatives)}" for name, own in AMBIGUITIES.items())
