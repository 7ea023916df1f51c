"""A band that is wrong must not pass in silence. Each test breaks the bounds on purpose."""

import logging

import numpy as np
import pytest
from pytest import approx

import reliagui
from reliagui import formats
from reliagui.analysis import state_ranges
from reliagui.analysis.audit import FAULT_WARNING, BandFault
from reliagui.analysis.cutsets import cut_sets
from reliagui.analysis.importance import importance
from reliagui.analysis.mean_life import mean_life
from reliagui.analysis.query import Query
from reliagui.analysis.solve import solve
from reliagui.analysis.study import Study
from reliagui.analysis.width import explain_width
from reliagui.bounds import dynamic_box
from reliagui.bounds.points import seeded_positions, within_ellipsoid
from reliagui.bounds.search import Extent
from reliagui.cli import main
from reliagui.model.laws import Exponential
from reliagui.model.model import Model, TimeAxis
from reliagui.model.nodes import Component, Gate
from tests.bounds.test_hard_bands import sample
from tests.support.dynamic_trees import failure, tree

EVENTS = [Component(name, law=Exponential("[0.1, 0.3]")) for name in "AB"]
MODEL = Model.of([Gate("T", ("A", "B")), *EVENTS], time=TimeAxis(mission=1.0))


def breaking(monkeypatch, change, only=lambda key: True):
    found = Study._extents

    def broken(*arguments):
        extents, inner = found(*arguments)
        return {key: change(one) if only(key) else one for key, one in extents.items()}, inner

    monkeypatch.setattr(Study, "_extents", broken)


def narrowed(one):
    return Extent.exactly(one.nominal, *(one.nominal + 0.9 * (end - one.nominal) for end in (one.lower, one.upper)))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda one: Extent.exactly(one.nominal, one.upper, one.lower), "its other edge"),
        (lambda one: one._replace(lower=one.lower * np.nan), r"\[nan"),
        (lambda one: Extent.exactly(one.nominal, one.upper, one.upper), "the nominal value"),
        (lambda one: one._replace(upper=one.nominal), "a value that is reached"),
        (narrowed, "an allowed model"),
    ],
)
def test_each_kind_of_wrong_band_raises_in_tests(monkeypatch, change, words):
    breaking(monkeypatch, change)
    with pytest.raises(BandFault, match=words):
        solve(MODEL, Query())


def test_a_band_must_agree_with_that_of_the_opposite_state(monkeypatch):
    """Too wide to be exact, which no point could show."""
    breaking(
        monkeypatch,
        lambda one: Extent.exactly(one.nominal, one.lower, one.upper * 1.01),
        lambda key: key.states == (1,),
    )
    with pytest.raises(BandFault, match="opposite state"):
        solve(MODEL, Query())


@pytest.mark.parametrize(
    "analysis",
    [solve, mean_life, explain_width, cut_sets, lambda model, query: importance(model, query, "criticality")],
)
def test_every_analysis_is_audited_and_tells(monkeypatch, analysis):
    breaking(monkeypatch, narrowed)
    with pytest.raises(BandFault):
        analysis(MODEL, Query())
    monkeypatch.delenv("RELIAGUI_STRICT")
    assert FAULT_WARNING in analysis(MODEL, Query(budget=0.1)).notices


@pytest.mark.parametrize("name", ["mgl-2-of-3", "beta-factor", "shared-repair-rate", "ellipsoid"])
def test_corners_that_do_not_sum_to_one_are_caught(monkeypatch, name):
    monkeypatch.setattr(state_ranges, "summing_to_one", lambda lower, upper: (lower, upper))
    with pytest.raises(BandFault):
        solve(sample(name), Query())


def test_a_module_that_is_wrongly_taken_for_monotone_is_caught(monkeypatch):
    monkeypatch.setattr(dynamic_box.Trends, "directions", [1])
    with pytest.raises(BandFault, match="an allowed model"):
        failure(tree("T pand A B", A=1.234, B="[0.1, 0.11, 9]"), 4.0)


def test_a_user_gets_what_is_reached_with_a_warning_and_a_log_entry(monkeypatch, caplog):
    breaking(monkeypatch, lambda one: Extent.exactly(one.nominal, one.lower / 2, one.nominal))
    monkeypatch.delenv("RELIAGUI_STRICT")
    times = np.array([0.5, 1.0, 2.0])
    with caplog.at_level(logging.ERROR, "reliagui"), pytest.warns(reliagui.ReliaWarning, match="fault in the program"):
        curve = reliagui.solve(MODEL, times=times).failure()
    assert curve.quality == "inner"
    assert (curve.lower, curve.upper) == (approx(-np.expm1(-0.2 * times)), approx(-np.expm1(-0.6 * times)))
    assert "leaves out" in caplog.text


@pytest.mark.parametrize("command", ["solve", "mttf", "importance", "cutsets"])
def test_the_command_line_tells_too(monkeypatch, capsys, tmp_path, command):
    breaking(monkeypatch, narrowed)
    monkeypatch.delenv("RELIAGUI_STRICT")
    formats.save(MODEL, tmp_path / "model.relia")
    assert main([command, str(tmp_path / "model.relia"), "--budget", "0.1", "--format", "csv"]) == 0
    out, err = capsys.readouterr()
    assert "fault in the program" in err
    assert "inner" in out and "exact" not in out


def test_the_points_hold_every_corner_of_a_few_numbers_and_stay_in_the_ellipsoid():
    positions = seeded_positions(4, 32)
    assert len({tuple(point) for point in positions.T if set(point) <= {0, 1}}) == 16
    inside = within_ellipsoid(positions, "abcd", "abc")
    assert np.linalg.norm(inside[:3] - 0.5, axis=0).max() == approx(0.5)
    assert (inside[3] == positions[3]).all()
