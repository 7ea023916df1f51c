import pytest

from reliagui import formats
from reliagui.formats import limits
from tests.support.enumeration import marginals

FILES = ("motor.bif", "motor.xmlbif", "motor.net", "motor.xdsl")
WEAR = 0.9 * (0.5 * 0.01 + 0.3 * 0.2 + 0.2 * 0.4) + 0.1 * (0.5 * 0.1 + 0.3 * 0.3 + 0.2 * 0.75)


def bif(states, table, count=2):
    return (
        f"network n {{}}\nvariable a {{ type discrete [ {count} ] {{ {states} }}; }}\n"
        "variable b { type discrete [2] { x, y }; }\nprobability (a) { table 0.25 0.75; }\n"
        f"probability (b | a) {{\n{table}\n}}"
    )


@pytest.mark.parametrize("name", FILES)
def test_each_format_gives_the_same_asymmetric_network(samples, name):
    model, notices, *_ = formats.load(samples / name)
    assert marginals(model)["Wear"][1] == pytest.approx(WEAR)
    assert marginals(model)["Spare"].tolist() == pytest.approx([0.4, 0.6])
    assert (model.name, model.view, model.network.positions["Load"]) == ("Motor", "network", (10, 20))
    assert not notices
    assert model.nodes["Wear"] == formats.load(samples / FILES[0]).model.nodes["Wear"]


def test_genie_has_deterministic_and_noisy_nodes_labels_and_notes(samples):
    model = formats.load(samples / "motor.xdsl").model
    result = marginals(model)
    assert result["Stop"][1] == pytest.approx(WEAR * 0.6)
    # Each parent and the leak must stay at or below a level; "mid" is the strongest state of Load.
    assert result["Noise"][2] == pytest.approx((0.5 + 0.3 * 0.7 + 0.2 * 0.2) * (0.9 + 0.1 * 0.6) * 0.95)
    assert 1 - result["Noise"][0] == pytest.approx((0.5 + 0.3 * 0.9 + 0.2 * 0.5) * (0.9 + 0.1 * 0.8) * 0.99)
    noise = model.nodes["Noise"]
    assert (noise.label, noise.description, model.network.positions["Noise"]) == (
        "Noise of the motor",
        "At 1 m",
        (140, 220),
    )
    assert [note.text for note in model.network.notes] == ["Draft"]


@pytest.mark.parametrize(
    ("states", "table", "names"),
    [
        ("<5, >=5", "(>=5) 0.6, 0.4; (<5) 0.9, 0.1;", ("<5", ">=5")),
        ("very low, very high", "(very low) .9 1e-1; (very high) 0.6 0.4", ("very low", "very high")),
        ('"a, b" "c; {d}"', '("a, b") 0.9, 0.1; ("c; {d}") 0.6, 0.4;', ("a, b", "c; {d}")),
        ("(0,5], (5,9)", "((0,5]) 0.9, 0.1; ((5,9)) 0.6, 0.4;", ("(0,5]", "(5,9)")),
        ("p, q", "default 0.6, 0.4; (p) 0.9, 0.1;", ("p", "q")),
        ("p q", "table 0.9 0.6 0.1 0.4;", ("p", "q")),
        ("p, /* r, */ q", "(p) 0.9, 0.1; // (q) 0.5, 0.5;\n(q) 0.6, 0.4; property url = http://x;", ("p", "q")),
    ],
)
def test_bif_dialects(opened, states, table, names):
    model = opened("n.bif", bif(states, table)).model
    assert model.nodes["a"].states == names
    assert marginals(model)["b"][1] == pytest.approx(0.25 * 0.1 + 0.75 * 0.4)


def test_tables_with_the_same_text_keep_their_own_parents(opened):
    table = "(p) 0.9, 0.1; (q) 0.6, 0.4;"
    more = "".join(
        f"variable {name} {{ type discrete [2] {{ {states} }}; }}" for name, states in (("c", "p, q"), ("d", "x, y"))
    )
    model = opened(
        "n.bif", f"{bif('p, q', table)} {more} probability (c) {{ table 0, 1; }} probability (d | c) {{\n{table}\n}}"
    ).model
    assert marginals(model)["d"][1] == pytest.approx(0.4)


@pytest.mark.parametrize("name", FILES)
def test_rounded_thirds_are_scaled_with_a_notice(edited, opened, name):
    old, new = ("0.5, 0.3, 0.2", "0.33, 0.33, 0.33") if name.endswith(".bif") else ("0.5 0.3 0.2", "0.33 0.33 0.33")
    loaded = opened(name, edited(name, old, new)[0])
    assert loaded.model.nodes["Load"].law.row == pytest.approx([1 / 3] * 3, rel=1e-15)
    assert "Rounded rows of “Load”" in loaded.notices[0]


@pytest.mark.parametrize("name", FILES)
def test_a_large_error_names_the_node_and_the_row(edited, refusal, name):
    cause = refusal(name, edited(name, "0.75", "0.55")[0]).cause
    assert "row 6 (Load = high, Oil = old) of “Wear” sum to 0.8," in cause


def test_hugin_has_counts_numbered_states_and_empty_potentials(opened):
    text = """class C { node_size = (80 40);
        node a { label = "50% \\"full\\""; subtype = interval; states = ("" ""); state_values = (0 5 infinity); }
        node b { states = ("failed" "ok"); }
        potential (a) { data = (1 3); } potential (b | a) { } }"""
    model, notices, *_ = opened("c.net", text)
    assert (model.nodes["a"].states, model.nodes["a"].label) == (("0 - 5", "5 - infinity"), '50% "full"')
    assert [row.tolist() for row in marginals(model).values()] == [[0.25, 0.75], [0.5, 0.5]]
    assert model.nodes["b"].failure_indices() == (0,)
    assert len(notices) == 2
    assert [node.failure_states_guessed for node in model.nodes.values()] == [True, False]


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("motor.bif", "(mid, old)", "(mid, new)", "“new”, which “Oil” lacks"),
        ("motor.bif", "(mid, old)", "(mid, good)", "two rows for Load = mid, Oil = good"),
        ("motor.bif", "(mid, old)", "(mid)", "names 1 states, but there are 2 parents"),
        ("motor.bif", "0.7, 0.3;", "0.7, 0.3 (low, old) 0.9, 0.1;", "a semicolon is missing"),
        ("motor.bif", "0.7, 0.3", "0,7, 0,3", "Write decimals with a point"),
        ("motor.bif", "0.7, 0.3", "1.3, -0.3", "negative"),
        ("motor.bif", "0.7, 0.3", "0.7, 0.7", "sum to 1.4"),
        ("motor.bif", "0.7, 0.3", "nan, 0.3", "“nan” is not a number"),
        ("motor.bif", "Load, Oil ) {\n  (low, good) 0.99, 0.01;", "Load, Oil ) {", "no row for Load = low, Oil = good"),
        ("motor.bif", "Load, Oil )", "Load, Fuel )", "“Fuel”, which is not a node"),
        ("motor.bif", "[ 3 ]", "[ 4 ]", "said to have 4 states, but lists 3"),
        ("motor.bif", "variable Spare", "variable Oil", "defined twice"),
        ("motor.bif", "( Spare )", "( Oil )", "two tables"),
        ("motor.bif", "( Spare ) {\n  table", "( Spare | Spare ) { default", "cycle: Spare → Spare"),
        ("motor.bif", "discrete [ 2 ] { yes, no }", "continuous", "continuous “Spare”"),
        ("motor.xmlbif", '"nature"><NAME>Oil', '"decision"><NAME>Oil', "decision “Oil”"),
        ("motor.xmlbif", " 0.25 0.75", "", "needs 12 probabilities here, but has 10"),
        ("motor.net", "node Oil", "utility U { } continuous node Oil", "utility “U”; continuous “Oil”"),
        ("motor.net", "data = (0.4 0.6);", "model_nodes = (); model_data = (Binomial (1, 0.6));", "only an expression"),
        ("motor.net", '"old");', '"old")', "a semicolon is missing"),
        ("motor.xdsl", "</nodes>", '<decision id="D"/><equation id="E"/></nodes>', "decision “D”; continuous “E”"),
        ("motor.xdsl", '<cpt id="Oil"', '<cpt dynamic="plate" id="Oil"', "temporal “Oil”"),
    ],
)
def test_an_error_names_its_line_and_cause(edited, refusal, name, old, new, cause):
    text, line = edited(name, old, new)
    error = refusal(name, text)
    assert cause in error.cause
    assert error.line == line


def test_a_huge_table_is_refused_before_it_is_built_but_a_default_row_may_stand_for_one(opened, refusal):
    names = [f"p{number}" for number in range(60)]
    head = "".join(f"variable {name} {{ type discrete [2] {{ a, b }}; }}" for name in ["c", *names])
    head += f"probability (c | {', '.join(names)})"
    assert f"limit of {limits.MAX_TABLE_CELLS:,} cells" in refusal("n.bif", head + "{ table 1, 0; }").cause
    assert len(opened("n.bif", head + "{ default 1, 0; }").model.nodes["c"].rules) == 1


@pytest.mark.parametrize(
    ("states", "failed"),
    [("TRUE, FALSE", 0), ("False, True", 1), ("yes, no", 0), ("Present, Absent", 0), ("low, high", 1), ("y, z", 1)],
)
def test_the_affirmative_state_is_the_failure_until_the_user_says_otherwise(opened, reopened, states, failed):
    text = f"network n {{ }} variable a {{ type discrete [2] {{ {states} }}; }} probability (a) {{ table 0.1, 0.9; }}"
    model = opened("a.bif", text).model
    node = model.nodes["a"]
    assert node.failure_indices() == (failed,)
    for chosen in (node.replace(failure_states=()), node.replace(failure_states=node.states[:1])):
        for extension in (".bif", ".xmlbif", ".net", ".xdsl"):
            assert reopened(model.with_nodes(chosen), extension).nodes["a"] == chosen


@pytest.mark.parametrize(("writer", "expected"), [("GeNIe 4.0", 0.9 * 0.8), ("aGrUM 3.3.1", 0.1 * 0.2)])
def test_agrum_orders_xdsl_tables_the_other_way(tmp_path, writer, expected):
    def node(name, cells, parents=""):
        return f'<cpt id="{name}"><state id="a"/><state id="b"/>{parents}<probabilities>{cells}</probabilities></cpt>'

    nodes = node("A", "0.9 0.1") + node("B", "0.2 0.8") + node("C", "1 0 0 1 1 0 1 0", "<parents>A B</parents>")
    path = tmp_path / "net.xdsl"
    path.write_text(f'<smile><nodes>{nodes}</nodes><extensions><genie app="{writer}"/></extensions></smile>')
    loaded = formats.load(path)
    assert marginals(loaded.model)["C"][1] == pytest.approx(expected)
    assert bool(loaded.readings) == writer.startswith("aGrUM")
