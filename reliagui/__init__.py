"""Fault trees, dynamic gates and Bayesian networks with uncertain data.

The names in `__all__` are the public API, described in docs/python.md. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from reliagui.version import VERSION

if TYPE_CHECKING:
    from reliagui.api import (
        Curve,
        Model,
        ReliaError,
        ReliaWarning,
        Solution,
        build,
        component,
        gate,
        guessed_failure_states,
        load,
        save,
        solve,
        table,
        with_failure_states,
    )

__version__ = VERSION
__all__ = [
    "Curve",
    "Model",
    "ReliaError",
    "ReliaWarning",
    "Solution",
    "build",
    "component",
    "gate",
    "guessed_failure_states",
    "load",
    "save",
    "solve",
    "table",
    "with_failure_states",
]


def __getattr__(name: str) -> Any:
    """The solvers load on first use, so that the command line and run.py start without them."""
    if name not in __all__:
        raise AttributeError(f"module 'reliagui' has no attribute '{name}'")
    return getattr(import_module("reliagui.api"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
