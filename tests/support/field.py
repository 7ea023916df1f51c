"""Small files with the faults of real ones."""

from pathlib import Path

FOLDER = Path(__file__).parents[1] / "formats" / "field"
STATE_GUESS = str(FOLDER / "state-guess.bif")

# A file, its ambiguity, and the failure probability of its top under the default reading and under the other.
TWO_READINGS = [
    (str(FOLDER / "histogram.xml"), "histogram", {"scram": 1.0, "open-psa": 0.494}),
    (str(FOLDER / "spare-without-dorm.dft"), "dorm", {"storm": 0.00906, "dftcalc": 0.00468}),
    (str(FOLDER / "genie-saved-again-by-agrum.xdsl"), "xdsl-order", {"agrum": 0.4966, "genie": 0.1466}),
]
