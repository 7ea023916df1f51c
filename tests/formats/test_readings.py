import math

import pytest

from reliagui import formats
from reliagui.ambiguities import AMBIGUITIES
from reliagui.analysis.query import Query
from reliagui.analysis.solve import solve
from reliagui.formats.readings import ReadingError
from reliagui.model.errors import FileError, ReliaError
from tests.support.field import FOLDER, TWO_READINGS

SPECIFIED = {"histogram": "open-psa"}


def failure(model):
    (node,) = solve(model, Query()).nodes.values()
    return node.failure


def histogram(tmp_path, *bins):
    def number(value):
        return value if isinstance(value, str) else f'<float value="{value}"/>'

    listed = "".join(f"<bin>{number(bound)}{number(value)}</bin>" for bound, value in bins)
    path = tmp_path / "bins.xml"
    path.write_text(
        '<opsa-mef><define-fault-tree name="F"><define-basic-event name="a">'
        f"<histogram>{number(0)}{listed}</histogram></define-basic-event></define-fault-tree></opsa-mef>"
    )
    return path


def test_every_ambiguity_has_a_file_here_and_the_default_first():
    declared = {name: [one.key for one in ambiguity.alternatives] for name, ambiguity in AMBIGUITIES.items()}
    assert declared == {name: list(numbers) for _, name, numbers in TWO_READINGS}


@pytest.mark.parametrize(("path", "name", "numbers"), TWO_READINGS)
def test_each_reading_gives_its_number_and_an_export_keeps_it(reopened, path, name, numbers):
    assert formats.load(path).model == formats.load(path, readings={name: next(iter(numbers))}).model
    for key, number in numbers.items():
        loaded = formats.load(path, readings={name: key})
        assert [(one.ambiguity.name, one.taken.key) for one in loaded.readings] == [(name, key)]
        assert not loaded.notices
        for model in (loaded.model, reopened(loaded.model, loaded.path.suffix)):
            assert failure(model).nominal[0] == pytest.approx(number, rel=1e-3)


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("spare-without-dorm.dft", '"B" lambda=0.1', '"B" lambda=0.1 dorm=0.5'),
        ("spare-without-dorm.dft", '"B" lambda=0.1', '"B" lambda=0'),
        ("spare-without-dorm.dft", "csp", "and"),
        ("genie-saved-again-by-agrum.xdsl", 'app="aGrUM 3.3.1"', 'app="GeNIe 4"'),
        ("genie-saved-again-by-agrum.xdsl", "0.9 0.1 0.2 0.8", "0.2 0.8 0.2 0.8"),
    ],
)
def test_nothing_is_said_where_the_readings_agree(opened, file, old, new):
    loaded = opened(file, (FOLDER / file).read_text().replace(old, new))
    assert (loaded.readings, loaded.notices) == ((), ())


def test_a_choice_that_changes_nothing_is_told(samples):
    loaded = formats.load(samples / "motor.bif", readings={"dorm": "DFTCalc"})
    assert loaded.notices == ("The reading dorm=dftcalc changes nothing in this file.",)


@pytest.mark.parametrize(
    ("choice", "listed"), [({"dormancy": "storm"}, r"dorm=storm\|dftcalc"), ({"dorm": 0}, "“storm” or “dftcalc”")]
)
def test_an_unknown_choice_lists_the_right_ones(choice, listed):
    with pytest.raises(ReliaError, match=listed):
        formats.load("example:pump", readings=choice)


def test_the_standard_draws_each_value_in_proportion_to_its_width(tmp_path):
    path = histogram(tmp_path, (10, 1), (50, 0.25), (60, 0), (100, 0.25))
    band = failure(formats.load(path, readings=SPECIFIED).model)
    assert (band.lower[0], band.nominal[0], band.upper[0]) == pytest.approx((0, 0.1 + 0.8 * 0.25, 1), abs=1e-9)
    assert all(one.lower[0] == pytest.approx(0.25) for one in band.percentiles if 0.2 < one.level < 0.8)
    assert failure(formats.load(histogram(tmp_path, (5, 0.3)), readings=SPECIFIED).model).upper[0] == 0.3


def test_values_that_are_expressions_give_their_mean_as_an_approximation(tmp_path):
    path = histogram(tmp_path, (1, '<exp><float value="-1"/></exp>'), (4, 0.2))
    loaded = formats.load(path, readings=SPECIFIED)
    band = failure(loaded.model)
    assert (band.nominal[0], str(band.quality)) == (pytest.approx(math.exp(-1) / 4 + 0.15), "approximate")
    assert "spread is left out" in loaded.notices[0]


def test_a_refusal_names_the_other_reading_only_if_that_opens(tmp_path):
    with pytest.raises(ReadingError, match=r"line 1.*histogram=open-psa"):
        formats.load(histogram(tmp_path, (50, 0.1), (100, 0.2)))
    for readings in ({}, SPECIFIED):
        with pytest.raises(FileError, match="must rise") as caught:
            formats.load(histogram(tmp_path, (0.5, 0.1), (0.2, 0.2)), readings=readings)
        assert not isinstance(caught.value, ReadingError)
