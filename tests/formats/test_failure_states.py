import itertools

import pytest

from reliagui import formats
from reliagui.formats.networks.state_words import guess_failure_states
from reliagui.model import clips, edits
from reliagui.model.failure_states import confirmed, failed_names, guesses, stated
from reliagui.model.model import Model
from reliagui.model.nodes import Component, Gate, NoisyGate, Table
from reliagui.model.reshape import rename_state, with_states
from reliagui.model.state_laws import Prior
from tests.support.field import STATE_GUESS

GUESSED = {"Seal": ("Defect",), "Level": ("High",), "Alarm": ("True",)}


@pytest.fixture
def plant():
    return formats.load(STATE_GUESS).model


@pytest.mark.parametrize(
    "marked",
    [
        "*Defect NoDefect", "*DEFECT NODEFECT", "*Occurred DidntOccur", "*occurs does_not_occur", "*Occur Didn'tOccur",
        "*High Normal", "*LOW NORMAL *HIGH", "*ZERO *LOW NORMAL *HIGH", "*True False Absurd", "*yes no", "*T F",
        "*1 0", "*NotOK OK", "*nok ok", "*Bad Good", "*Unavailable Available", "*inoperative operative",
        "*abnormal normal", "*Leak LeakFree", "*faulty faultless", "*Damaged Undamaged", "*smoker non_smoker",
        "*NoFlow Flow", "*NoFlow *LowFlow NormalFlow", "*FailsToStart Starts", "*Failed_no_output Working",
        "*OutOfService InService", "*Down Up", "NO *MILD *MOD *SEV", "NA No *Yes", "*High Medium Low",
        "*Poor Fair Good Excellent", "*AboveNormal Normal *below_normal", "ok degraded *failed",
        "OK *StuckOpen *Drifting", "*present absent", "*Fault_Yes Fault_No",
    ],
)  # fmt: skip
def test_the_words_tell_the_failures_in_any_order(marked):
    failed = {state[1:] for state in marked.split() if state[0] == "*"}
    for states in itertools.permutations(marked.replace("*", "").split()):
        assert set(guess_failure_states("X", states).failed) == failed, states


def test_true_is_no_failure_where_the_name_speaks_of_health():
    found = {name: guess_failure_states(name, ("true", "false")).failed for name in ("PumpWorks", "NoLeak", "Leak")}
    assert found == {"PumpWorks": ("false",), "NoLeak": ("false",), "Leak": ("true",)}
    assert guess_failure_states("NotWorking", ("true", "false")).failed == ("true",)


def test_only_plain_names_are_beyond_doubt_and_some_state_always_works():
    assert guess_failure_states("X", ("failed", "ok")).is_sure
    assert guess_failure_states("X", ("ok", "degraded", "failed")).is_sure
    assert not guess_failure_states("X", ("ok", "leaking", "failed")).is_sure
    assert guess_failure_states("X", ("a", "b", "c")) == (("c",), False)
    words = ("failed", "broken", "ok", "Good", "yes", "no", "High", "NA", "Absurd", "worn", "泵", "7")
    for states in itertools.chain(itertools.permutations(words, 2), itertools.permutations(words, 3)):
        guess = guess_failure_states("X", states)
        assert set() < set(guess.failed) < set(states)
        assert not guess.is_sure or ({"failed", "broken"} >= set(guess.failed))


@pytest.mark.parametrize("extension", [".relia", ".bif", ".xmlbif", ".net", ".xdsl"])
def test_a_file_keeps_both_the_choice_and_whether_it_is_a_guess(plant, reopened, extension):
    model = rename_state(confirmed(plant, ["Seal"]), "Alarm", "True", "Good")
    model = model.with_nodes(stated(model.nodes["Level"], ["Normal"]))
    again = reopened(model, extension)
    assert guesses(again) == {"Alarm": ("Good",)}
    assert [failed_names(again.nodes[name]) for name in ("Seal", "Level")] == [("Defect",), ("Normal",)]


@pytest.mark.parametrize("extension", [".xml", ".dft", ".json"])
def test_a_format_that_cannot_mark_a_guess_says_so(extension):
    event = Component("A", law=Prior((0.9, 0.1)), failure_states_guessed=True)
    model = Model.of([Gate("Top", ("A",)), event])
    if extension == ".xml":
        model = model.with_nodes(event.replace(law=None))
    assert any("unconfirmed" in loss for loss in formats.losses(model, f"x{extension}"))
    assert not any("unconfirmed" in loss for loss in formats.losses(confirmed(model), f"x{extension}"))


def test_no_other_edit_confirms_a_guess(plant):
    assert guesses(plant) == GUESSED
    assert guesses(edits.rename(plant, "Seal", "Gasket"))["Gasket"] == ("Defect",)
    assert guesses(with_states(plant, "Level", ("Normal", "Odd", "High"))) == GUESSED
    assert guesses(clips.paste(Model(), clips.copy(plant, ["Alarm"])).model) == GUESSED
    for kind in (Table(""), NoisyGate(""), Gate(""), Component("", role="house")):
        assert guesses(edits.change_kind(plant, "Seal", kind)) == GUESSED
