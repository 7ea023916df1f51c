import errno
import json
import math
import os
from typing import get_args

import msgspec
import numpy as np
import pytest

from reliagui import formats
from reliagui.formats import native
from reliagui.formats.examples import list_examples
from reliagui.model import laws, nodes
from reliagui.model.errors import FileError
from reliagui.model.failure_states import guesses
from reliagui.model.model import Drawing, Model, TimeAxis
from reliagui.model.state_laws import Law
from reliagui.paths import shipped_folder

SAMPLE = f"format-{native.FORMAT_VERSION}.relia"


def records(value):
    if isinstance(value, msgspec.Struct):
        yield value
        value = msgspec.structs.astuple(value)
    if isinstance(value, dict | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from records(item)


@pytest.mark.parametrize("version", range(1, native.FORMAT_VERSION + 1))
def test_a_file_of_each_format_keeps_its_meaning(samples, version):
    """A sample stands for every file that users have saved: it may grow, but never change."""
    path = samples / f"format-{version}.relia"
    model = formats.load(path).model
    assert list(guesses(model)) == (["Alarm"] if version > 1 else [])
    assert model.time == TimeAxis("Distance", "km", 1000)
    assert model.nodes["Weibull"].law == laws.Weibull(scale=5000, shape="2 ± 5%", offset=100)
    assert model.nodes["Top"].op == "or"
    assert model.nodes["泵"].law.probability == 1e-17
    assert model.nodes["Alarm"].rules[1] == nodes.TableRule((None, None), ("rest", "[0.8, 0.9]"))
    assert model.evidence == {"Alarm": "on", "Noise": (0.2, 0.8)}
    renumbered = path.read_text("utf-8").replace(f'"reliagui": {version}', f'"reliagui": {native.FORMAT_VERSION}')
    assert native.dumps(model) == renumbered


def test_the_sample_uses_every_kind_and_field(samples):
    text = (samples / SAMPLE).read_text("utf-8")
    kinds = {type(record) for record in records(native.loads(text))}
    assert kinds >= {*get_args(nodes.Node), *get_args(Law)}
    assert [field for kind in kinds for field in kind.__struct_fields__ if f'"{field}":' not in text] == []


def test_the_published_schema_has_todays_fields_and_defaults():
    """Saved files rely on the defaults. For a new field: python -m reliagui.formats.native > docs/relia.schema.json"""

    def defaults(text):
        kinds = json.loads(text)["$defs"]
        return {(kind, name): one.get("default") for kind in kinds for name, one in kinds[kind]["properties"].items()}

    published = (shipped_folder("docs") / "relia.schema.json").read_text("utf-8")
    assert defaults(published) == defaults(json.dumps(native.schema()))


def test_a_half_built_model_reopens_whole(reopened):
    model = Model.of(
        [
            nodes.Gate("", ("missing", "loop"), op="atleast", k=-3),
            nodes.Gate("loop", ("loop",), label='"\\\n\x00\u2028\ud83d'),
            nodes.Component("bad", law=laws.Weibull("tri(", -math.inf), states=()),
            nodes.Table("empty", rules=(nodes.TableRule((), ()),)),
        ],
        tops=("gone",),
        evidence={"gone": ()},
    )
    assert reopened(model, ".relia") == model


def test_equal_models_give_equal_text():
    def build(number, states, names):
        positions = {name: (number(1), number(2)) for name in names}
        return Model.of(
            [nodes.Component("a", states=states, law=laws.Weibull(number(5), 2.5, number(0)))], tree=Drawing(positions)
        )

    one, other = build(int, nodes.TWO_STATES, "ab"), build(np.float64, tuple(["working", "failed"]), "ba")  # noqa: C409
    assert native.dumps(one) == native.dumps(other)


def test_an_edit_changes_one_line_and_a_move_keeps_the_hash(samples):
    model = formats.load(samples / SAMPLE).model
    table = model.nodes["Alarm"]
    edited = model.with_nodes(table.replace(rules=(table.rules[0].replace(then=(0.5, 0.5)), table.rules[1])))
    moved = model.replace(tree=model.tree.replace(positions=model.tree.positions | {"Top": (7.0, 7.0)}))
    for after in (edited, moved):
        lines = zip(native.dumps(model).splitlines(), native.dumps(after).splitlines(), strict=True)
        assert sum(old != new for old, new in lines) == 1
    assert native.model_hash(moved) == native.model_hash(model) != native.model_hash(edited)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"name": "All"', '"name": "Vote"', "two nodes are named “Vote”"),
        ('"name": "r"', '"name": "lambda"', "two parameters are named “lambda”"),
        ('"k": 2', '"k": 2, "k": 3', "“k” is given twice"),
        ('"Vote": [-120.5', '"Top": [-120.5', "“Top” is given twice"),
        ('"k": 2', '"k": "two"', "in “Vote”, k: expected a whole number, got a text"),
        ('"op": "xor"', '"op": "maybe"', "'maybe' is not a known choice"),
        ('"shape":', '"form":', "in “Weibull”, law: there is no field “form”"),
        ('"joint":', '"joined":', "there is no field “joined”"),
        ('"then": [0.99, 0.01]', '"then": [0.99, null]', "in “Alarm”, rules.then: expected a number or a text"),
        ('"op": "nand"', '"op" "nand"', "a colon is missing"),
        ('  "joint"', '<<<<<<< HEAD\n  "joint"', "merge conflict"),
        ('"reliagui": 2', '"reliagui": 3, "future": true', "newer version of ReliaGUI, in format 3"),
        ('"reliagui": 2', '"reliagui": "two"', "not a ReliaGUI model"),
    ],
)
def test_an_error_names_its_line_and_cause(edited, refusal, old, new, cause):
    text, line = edited(SAMPLE, old, new)
    error = refusal(SAMPLE, text)
    assert cause in error.cause
    assert error.line == line


def test_older_versions_pass_through_the_migrations(monkeypatch):
    monkeypatch.setattr(native, "FORMAT_VERSION", 3)
    monkeypatch.setattr(
        native, "MIGRATIONS", {1: lambda old: old | {"name": "a"}, 2: lambda old: old | {"name": old["name"] + "b"}}
    )
    assert native.loads('{"reliagui": 1}').name == "ab"


def test_a_failed_save_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "model.relia"
    formats.save(Model(name="old"), path)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(FileError, match="the disk is full"):
        formats.save(Model(name="new"), path)
    assert formats.load(path).model.name == "old"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("name", "cause"), [("nowhere/a.relia", "folder does not exist"), ("a.docx", "does not name a format")]
)
def test_a_save_that_cannot_work_says_why(tmp_path, name, cause):
    with pytest.raises(FileError, match=cause):
        formats.save(Model(), tmp_path / name)


@pytest.mark.skipif(os.name == "nt", reason="POSIX links and modes")
def test_saving_keeps_links_and_permissions(tmp_path):
    real, link = tmp_path / "real.relia", tmp_path / "link.relia"
    formats.save(Model(), real)
    real.chmod(0o640)
    link.symlink_to(real)
    formats.save(Model(name="new"), link)
    assert link.is_symlink()
    assert (formats.load(real).model.name, real.stat().st_mode & 0o777) == ("new", 0o640)


def test_examples_open_by_name_and_have_no_path_to_save_over():
    example = list_examples()[0]
    loaded = formats.load(f"example:{example.name}")
    assert (loaded.model.name, loaded.path) == (example.title, None)
    with pytest.raises(FileError, match=f"no such example; there are {example.name}"):
        formats.load("example:../pump")
