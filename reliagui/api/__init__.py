"""What `import reliagui` offers."""

from reliagui.api.building import build, component, gate, guessed_failure_states, table, with_failure_states
from reliagui.api.files import load, save
from reliagui.api.notices import ReliaWarning
from reliagui.api.solving import Curve, Solution, solve
from reliagui.model.errors import ReliaError
from reliagui.model.model import Model

__all__ = [
    "Curve", "Model", "ReliaError", "ReliaWarning", "Solution",
    "build", "component", "gate", "guessed_failure_states", "load", "save", "solve", "table", "with_failure_states",
]  # fmt: skip
