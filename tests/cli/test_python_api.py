import inspect
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import reliagui as rg

ROOT = Path(__file__).parents[2]
MANUAL = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")

# This is promised to every later release: add to it, and never change it.
SIGNATURES = {
    "load": "(source, *more_sources, readings=None, failure_states=None)",
    "guessed_failure_states": "(model)",
    "with_failure_states": "(model, failure_states)",
    "save": "(model, path)",
    "component": "(name, law, /, **fields)",
    "gate": "(name, op, inputs, /, **fields)",
    "table": "(name, inputs, rows, /, **fields)",
    "build": "(nodes, *, parameters=None, tops=(), mission=8760.0, unit='h', name='')",
    "solve": "(model, targets=(), times=(), *, evidence=None, parameters=None, method='auto', joint=None, "
    "budget=20.0, samples=None, seed=0, time_slice=None)",
}
CLASSES = {"Curve", "Model", "ReliaError", "ReliaWarning", "Solution"}


def test_the_public_names_are_pinned_and_documented():
    assert set(rg.__all__) == SIGNATURES.keys() | CLASSES
    for name, expected in SIGNATURES.items():
        parameters = inspect.signature(getattr(rg, name)).parameters.values()
        assert str(inspect.Signature([one.replace(annotation=one.empty) for one in parameters])) == expected
    assert all(inspect.isclass(getattr(rg, name)) for name in CLASSES)
    assert [name for name in rg.__all__ if f"`{name}" not in MANUAL] == []


def test_the_scripts_of_the_manual_print_what_it_says_without_qt(tmp_path):
    script = "\n".join(re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL))
    start = f"import sys; sys.path.insert(0, {str(ROOT)!r})\n"
    end = "assert 'PySide6' not in sys.modules"
    done = subprocess.run([sys.executable, "-c", start + script + end], capture_output=True, text=True, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert done.stdout.splitlines() == re.findall(r"^print\(.*  # (.*)", script, re.MULTILINE)


def standby():
    pumps = [rg.component(name, "exponential", rate="rate") for name in ("A", "B")]
    return rg.build([rg.gate("Top", "cold-spare", ["A", "B"]), *pumps], parameters={"rate": np.float64(1e-3)})


def test_a_built_model_is_saved_loaded_and_solved(tmp_path):
    rg.save(standby(), tmp_path / "standby.relia")
    model, times = rg.load(tmp_path / "standby.relia"), np.linspace(0, 1000, 5)
    solution = rg.solve(model, times=times, parameters={"rate": 2e-3})
    assert model == standby()
    assert solution.targets == ("Top",)
    np.testing.assert_allclose(solution.reliability().nominal, np.exp(-2e-3 * times) * (1 + 2e-3 * times))
    assert solution.failure("Top").quality == "exact"


def test_losses_and_saved_evidence_come_as_warnings(tmp_path):
    model = rg.build([rg.component("A", "fixed", probability="[0.1, 0.3]"), rg.gate("Top", "not", "A")])
    with pytest.warns(rg.ReliaWarning):
        rg.save(model, tmp_path / "model.xml")
    with pytest.warns(rg.ReliaWarning, match="saved in the model"):
        assert rg.solve(model.replace(evidence={"A": "failed"}), times=1).failure().upper == [0]


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: rg.component("A", "exp", rate=1), "no law “exp”"),
        (lambda: rg.component("A", "weibull", scale=1), "shape"),
        (lambda: rg.component("A", "fixed", probability=0.1, lable="x"), "lable"),
        (lambda: rg.component("A", "fixed", probability=object()), "cannot be part of a model"),
        (lambda: rg.gate("G", "vote", ["A"]), "no gate “vote”"),
        (lambda: rg.build([rg.gate("G", "or", "A"), rg.gate("G", "and", "A")]), "two nodes"),
        (lambda: rg.solve(rg.build([rg.gate("G", "or", ["Missing"])])), "Missing"),
        (lambda: rg.solve(standby(), ["A", "B"]).failure(), "A, B"),
        (lambda: rg.solve(standby(), evidence={"A": 1}), "is a state, or a weight"),
        (lambda: rg.solve(standby(), method="fast"), "fast"),
        (lambda: rg.solve(standby(), times=-1), "time"),
        (lambda: rg.load("example:nothing"), "no such example"),
    ],
)
def test_mistakes_raise_one_kind_of_error(attempt, cause):
    with pytest.raises(rg.ReliaError, match=cause):
        attempt()
