"""Text and JSON in the forms that people paste: it draws right, or says why not."""

import csv
from pathlib import Path

import pytest

from support.program import area, info, length, messages, refusal, run, saved, segments, word

CASES = Path(__file__).parent / "cases"
ROWS = list(csv.DictReader((CASES / "expected.tsv").read_text().splitlines(), delimiter="\t"))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['file']}-{row['expect']}")
def test_a_case_has_its_result(row):
    arguments = [CASES / row["file"], *row["flags"].split()]
    expect, value = row["expect"], row["value"]
    if expect == "word":
        assert word(*arguments) == value
    elif expect in ("warns", "says"):
        # Without the file's name and the quoted line, which could hold the value too.
        said = [line for line in messages(*arguments).splitlines() if line.startswith("lsys:")]
        assert value in " ".join(said).replace(str(arguments[0]), "")
        if expect == "warns":
            run("render", *arguments, "-o", "a.png")
    else:
        measure = {
            "length": lambda: length(segments(*arguments)),
            "area": lambda: area(*arguments, axes=[2]),
            "angle": lambda: info(*arguments)["angle"],
        }
        assert measure[expect]() == pytest.approx(float(value))


@pytest.mark.parametrize(
    "text",
    [
        "variables : X F\nconstants : + − [ ]\nstart : X\nrules : (X → F+X), (F → FF)\nangle : 60°",
        "Alphabet: X, F\nConstants: none\nInitiator: X\n"
        "Production rules:\nX → F+X\nF → FF\nθ = 60°",
        "Axiom: X\nRules: X=F+X;F=FF;\nOrder: 2\nStep length (px): 1\n"
        "Left angle: 60\nRight angle: 60",
        "Premise: X\nRule 1: X=F+X\nRule 2: F=FF\nRule 3:\nAngle: 60\nGenerations: 2",
        "axiom = X\nX -> F+X\nF -> FF\nangle = 60 degrees\nlength factor = 1.36",
        "n = 2, δ = 60◦\nX\np₁ : X → F+X\np2 : F → FF",
        "axiom: X; angle: 60; rules: X=F+X F=FF",
        "Premise X\nRule 1 X=F+X\nRule 2 = F=FF\nAngle 60",
        "start : X {the first word}\nangle: 60\nrules:\n1. X -> F+X,\n2) F -> FF",
        "b n=2,δ=60°\nX\nX →F+X\nF →FF",
        'Axiom → X\nangle: 60\n"X=F+X", "F=FF"',
        "; a title\naxiom: X ; where it starts\nangle: 60 ; degrees\n"
        "X -> F+X ; Fold it\n;F -> G\nF -> FF",
        "/* two\n   lines: F -> G */\naxiom: X /* first */\n"
        "angle: 60 // degrees\nX -> F /* and */ +X\n  // grow it\nF -> FF",
        "#define A 2\naxiom: X\nangle: 60\n#if A > 2\n"
        "X -> G\n#elif defined(A) && !B\nX -> F+X\n#else\nbad\n#endif\nF -> FF",
        "#if you like, change this\naxiom: X\nangle: 60\nX -> F+X #grow\nF -> FF # (2)",
        "Here it is:\n```\naxiom: X\nangle: 60\nX -> F+X\nF -> FF\n```\nEnjoy!",
        '{"start": "X", "productions": [["X", "F+X"], {"F": "FF"}], "theta": 60, "turtle": "abop"}',
        '{"axiom": "X", "rules": "X=F+X; F=FF", "turnAngle": 60, "draw": "F"}',
        '[{"axiom": "X", "angle": 60, "draw": "F", "rules": [{"symbol": "X", "replacement": "F+X"},'
        '{"predecessor": "F", "successors": [{"successor": "FF", "weight": 1}]}]}]',
    ],
)
def test_a_layout_gives_its_system_without_a_word(text):
    arguments = [saved(text, "pasted"), "-n", 2]
    assert word(*arguments) == "FF+F+X"
    assert info(*arguments)["angle"] == 60
    assert messages(*arguments) == ""


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("axiom: F\nF -> F,F;F", "F,F;F"),
        ("axiom: F\nF -> F//[+F]\n  //[-F]", "F//[+F]//[-F]"),
        ("axiom: F\nF -> F #(see page 3)", "F"),
        ("axiom: F*\nF -> *", "**"),
        ("axiom: F;\n; -> F # a rule", "FF"),
        ('axiom: "\n"-->F"', 'F"'),
        ("axiom: F\nF -> G\n  // # two rolls", "G//"),
        ("axiom: A(1)\nA(x) : x = 1 = F", "F"),
        ("axiom: A(1)\nA(x) -> #(x*2)F", "#(2)F"),
        ("define: generation = 7\naxiom: A\nA -> F(generation)", "F(7)"),
        ("module: step start\naxiom: step\nstep -> start F", "startF"),
    ],
)
def test_marks_that_can_be_symbols_stay_symbols(text, expected):
    assert word(saved(text), "-n", 1) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("axiom: F\nF -(0.3)-> FF", ": 0.3"),
        ("axiom: F\nF .33→ FF", ": .33"),
        ("axiom: F\nF -> FF (0.3)\nF -> F (0.7)", ": 0.7"),
        ("axiom: F\nF : 0.3 -> FF", ": 0.3"),
        ("axiom: F\nspeed: 3", "The keys are angle, "),
        ("axiom: F\nspeed = 3", "The keys are angle, "),
        ("axiom: F\nF -> F#F", "'#' starts a comment"),
        ("axiom: F\n#if 1 +\n#endif", "a.lsys:2:"),
        ("axiom: F\n#if 1\n#if 1\n#endif", "no #endif"),
        ("axiom: F\nmaximum depth: 2", "goes under"),
        ("axiom: F\nF : {x = 2; print(x);} -> F", "only assignments"),
        ("axiom: F\nangle: rand()", "only a rule or the axiom"),
        ("Premise: FJ", "homomorphism"),
        ("#include <lpfgall.h>\nmodule A(int);\nAxiom: A(0);", "lpfg"),
        ('{"axiom": "F", "angle": 1, "iterations": 1, "regeln": {}}', "productions"),
        ('{"axiom": "F", "angle": 1, "iterations": 1, "rules": {"bud": "F"}}', "module: bud"),
    ],
)
def test_a_slip_is_named(text, cause):
    assert cause in messages(saved(text))


def test_inkscape_has_its_own_letters_and_two_angles():
    text = "Axiom: A+GB-C\nLeft angle: 90\nRight angle: 180\nOrder: 0"
    assert segments(saved(text)).round(9).tolist() == [
        [[0, 0], [0, 1]],
        [[-1, 1], [-2, 1]],
        [[-2, 1], [-1, 1]],
    ]


def test_a_collection_has_entries_and_one_bad_spoils_no_other():
    plain = '"angle": 60, "iterations": 1, "rules": {"F": "%s"}'
    systems = f'"a": {{"axiom": "F", {plain % "FF"}}}, "b": {{"axiom": "F", {plain % "F+F"}}}'
    name = saved(f'{{"version": 1, "systems": {{{systems}, "c": {{"axiom": "F"}}}}}}', "a.json")
    assert run("list", name).stdout == b"a\nb\nc\n"
    assert word(name, "--entry", "B") == "F+F"
    assert "missing the key 'rules'" in refusal("expand", name, "--entry", "c")


def test_json_with_parameters_in_its_keys_is_parametric():
    text = '{"axiom": "A(2)", "angle": 1, "iterations": 3, "rules": {"A(x) : x > 0": "F(x)A(x-1)"}}'
    assert length(segments(saved(text, "a.json"))) == 3


def test_a_constant_that_is_set_reaches_conditionals_and_weights():
    text = "define: B = 0\naxiom: FA\n#if B\nA -> G\n#endif\nF -> X : B\nF -> Y : 1 - B"
    assert [word(saved(text), "--set", f"B={value}") for value in (0, 1)] == ["YA", "XG"]


def test_no_bundled_system_has_a_warning():
    for name in set(run("list").stdout.decode().split()) - {"algae"}:
        assert messages(name) == "", name
