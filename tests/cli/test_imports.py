import warnings

import pytest

import reliagui as rg
from tests.support.field import STATE_GUESS, TWO_READINGS

ALL = "Alarm = True, Seal = Defect, Level = High."


@pytest.fixture
def plant():
    with pytest.warns(rg.ReliaWarning, match="Seal = Defect, Level = High, Alarm = True"):
        return rg.load(STATE_GUESS)


@pytest.fixture
def no_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("error", rg.ReliaWarning)
        yield


def test_the_guess_ranks_the_real_faults(cli):
    ranked = cli("importance", STATE_GUESS, "--format", "csv").rows
    assert {row["Event"]: float(row["Nominal"]) for row in ranked} == pytest.approx({"Seal": 0.95, "Level": 0.99})
    assert [row["Cut set"] for row in cli("cutsets", STATE_GUESS, "--format", "csv").rows] == ["Level", "Seal"]


@pytest.mark.parametrize("command", ["importance", "cutsets", "diagnose"])
def test_a_ranking_says_once_that_it_rests_on_a_guess(cli, command):
    (line,) = [line for line in cli(command, STATE_GUESS).err.splitlines() if "guess" in line]
    assert line.startswith("warning:")
    assert ALL in line
    assert "guess" not in cli(command, STATE_GUESS, "--confirm-failure-states").err


def test_only_the_guesses_that_bear_on_a_result_are_named(cli):
    assert cli("solve", STATE_GUESS).err == ""
    assert "confirmed: Alarm = True." in cli("solve", STATE_GUESS, "--top-as-rate").err
    assert "confirmed: Alarm = True." in cli("mttf", STATE_GUESS).err
    assert "confirmed: Seal = Defect." in cli("importance", STATE_GUESS, "--target", "Seal").err
    stated = ("--state", "True", "--failure-state", "Seal=Defect")
    assert "confirmed: Level = High." in cli("cutsets", STATE_GUESS, *stated).err


def test_a_table_that_leaves_its_outcome_to_chance_is_a_cause_in_cut_sets_alone(cli, tmp_path):
    relay = rg.table("Relay", ["A"], {"working": (0.9, 0.1), "failed": (0, 1)}, failure_states_guessed=True)
    top = rg.table("Top", ["Relay"], {"working": (1, 0), "failed": (0, 1)})
    rg.save(rg.build([top, relay, rg.component("A", "fixed", probability=0.1)]), path := tmp_path / "relay.relia")
    assert "guess" not in cli("importance", path).err
    assert "Relay = failed" in cli("cutsets", path).err
    assert "Relay = failed" in cli("importance", path, "--measure", "fussell-vesely").err


def test_a_logic_gate_makes_even_state_probabilities_rest_on_a_guess():
    event = rg.component("A", "prior", row=(0.9, 0.1), failure_states_guessed=True)
    with pytest.warns(rg.ReliaWarning, match="confirmed: A = failed"):
        rg.solve(rg.build([rg.gate("Top", "or", ["A"]), event]))


def test_stated_failures_change_the_result_and_convert_keeps_them(cli, tmp_path):
    stated = ("--failure-state", "Seal=NoDefect", "--failure-state", "Alarm=True", "--failure-state", "Alarm=Absurd")
    assert "guessed from their names: Level = High." in cli("convert", STATE_GUESS, tmp_path / "p.relia", *stated).err
    rows = cli("failure-states", tmp_path / "p.relia", "--format", "csv").rows
    assert [(row["failed"], row["guessed"]) for row in rows] == [
        ("NoDefect", "no"), ("High", "yes"), ("True, Absurd", "no")
    ]  # fmt: skip
    assert float(cli("importance", tmp_path / "p.relia", "--format", "csv").rows[1]["Nominal"]) == pytest.approx(-0.95)


@pytest.mark.parametrize(
    ("stated", "cause"),
    [
        (["Sael=Defect"], "did you mean “Seal”"),
        (["Seal=Leak"], "it has Defect, NoDefect"),
        (["Seal=Defect", "Seal=NoDefect"], "one as not failed, in “Seal”"),
    ],
)
def test_impossible_failure_states_are_refused(cli, stated, cause):
    found = cli("solve", STATE_GUESS, *(f"--failure-state={one}" for one in stated))
    assert (found.status, cause in found.err) == (1, True)


def test_python_warns_of_a_failure_probability_until_it_is_confirmed(plant, no_warnings):
    assert rg.solve(plant).states()["True"].nominal[0] == pytest.approx(0.0595)
    for curve in (rg.solve(plant).failure, rg.solve(plant).reliability):
        with pytest.warns(rg.ReliaWarning, match="confirmed: Alarm = True$"):
            curve()
    guessed = rg.guessed_failure_states(plant)
    assert rg.load(STATE_GUESS, failure_states=guessed) == rg.with_failure_states(plant, guessed)
    changed = rg.with_failure_states(plant, {"Alarm": "False"})
    assert rg.solve(changed).failure().nominal[0] == pytest.approx(0.9405)


@pytest.mark.parametrize(("path", "name", "numbers"), TWO_READINGS)
def test_both_readings_on_the_command_line(cli, tmp_path, path, name, numbers):
    def failed(*arguments):
        return float(cli("solve", *arguments, "--format", "csv").rows[-1]["nominal"])

    (_, usual), (key, other) = numbers.items()
    assert cli("solve", path).err.count(f"--reading {name}={key}") == 1
    assert cli("convert", path, tmp_path / "other.relia", "--reading", f"{name}={key}").status == 0
    found = failed(path), failed(path, "--reading", f"{name}={key}"), failed(tmp_path / "other.relia")
    assert found == pytest.approx((usual, other, other), rel=1e-3)


@pytest.mark.parametrize(("path", "name", "numbers"), TWO_READINGS)
@pytest.mark.filterwarnings("ignore:.*ages even under a cold spare")
def test_both_readings_in_python(path, name, numbers):
    (_, usual), (key, other) = numbers.items()
    with pytest.warns(rg.ReliaWarning, match=f'readings={{"{name}": "{key}"}}'):
        models = rg.load(path), rg.load(path, readings={name: key})
    assert [rg.solve(one).failure().nominal[0] for one in models] == pytest.approx([usual, other], rel=1e-3)


@pytest.mark.parametrize(
    "command", ["", "solve", "mttf", "importance", "cutsets", "diagnose", "report", "convert x", "failure-states"]
)
def test_every_command_lists_the_readings_after_a_wrong_one(cli, command):
    for choices, cause in (
        (["dorm=0"], "“storm” or “dftcalc”"),
        (["order=genie"], "xdsl-order=agrum|genie"),
        (["dorm=storm", "dorm=dftcalc"], "two different readings"),
    ):
        found = cli(*command.split(), "model.dft", *(f"--reading={one}" for one in choices))
        assert (found.status, cause in found.err) == (2, True)


def test_the_window_gets_the_reading(cli, monkeypatch):
    opened = []
    monkeypatch.setattr("reliagui.cli.open_window", lambda *arguments: opened.append(arguments))
    cli("--reading", "dorm=dftcalc", "model.dft")
    assert opened == [(["model.dft"], False, {"dorm": "dftcalc"})]
