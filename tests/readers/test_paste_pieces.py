"""The pieces of a paste are found among the marks of its page, and doubts are told."""

import itertools
import random

import numpy as np
import pytest

from support.program import info, messages, refusal, saved, segments, word


def assert_is_the_system(text):
    arguments = [saved(text, "pasted"), "-n", 2]
    assert word(*arguments) == "FF+F+X", text
    assert info(*arguments)["angle"] == pytest.approx(60), text
    assert messages(*arguments) == "", text


@pytest.mark.parametrize(
    "text",
    [
        "Axiom: X, Rules: X -> F+X, F -> FF, Angle: 60°",
        "Axiom X  Angle 60  Rule X -> F+X  Rule F -> FF",
        "angle: 60; X -> F+X; F -> FF; axiom: X",
        "axiom: X X=F+X F=FF angle=60",
        "The axiom is X with angle 60\nX becomes F+X\nF is replaced by FF",
        "Axiom: X\nRules: {X → F+X, F → FF}\nAngle: 60 degrees.",
        "axiom: X; X -> F+X; F -> FF; 60°",
        "axiom: X\nturn = π/3 rad\nrules:\n  - X: F+X\n  - F: 'FF'",
        "Axiom -> X\nX ==> F+X, and F ⟼ FF angle: 60",
        "**Axiom:** `X`\n**Angle**: 60\n**Rules:**\n* `X -> F+X`\n* `F -> FF`",
        "> - _Axiom_: X\n> - Angle: 60\n> - X → F+X\n> - F → FF",
        "1. Axiom: X\n2. Angle: 60\n3. X -> F+X\n4. F -> FF",
        "• variables: X F\n• start: X\n• rules:\n  ◦ (X → F+X)\n  ◦ (F → FF)\n• angle: 60°",
        "| Property | Value |\n|---|---|\n| Axiom | X |\n| Angle | 60 |\n| X | F+X |\n| F | FF |",
        "axiom: X\nangle: 60\n$X \\rightarrow F+X$\n$F \\to FF$",
        "axiom: X\nangle: 60\nX -&gt; F+X\nF &rarr; FF",
        "axiom: X\nangle: 60\n'X' -> 'F+X',\n“F” → “FF”",
        '"axiom": "X",\n"angle": 60,\n"X": "F+X",\n"F": "FF"',
        "Axiom\n\n  X\nAngle\n60\nRules\nX: F+X\nF: FF",
        "Axiom: X (the seed)\nAngle (degrees): 60\nRule A: X → F+X\nRule B: F → FF (it grows)",
        "| Axiom | Rule 1 | Rule 2 | Angle |\n|--|--|--|--|\n| X | X=F+X | F=FF | 60 |",
        "Name\tAxiom\tRules\tδ\nfern\tX\tX=F+X<br>F=FF\t60",
        "Axioma: X\nReglas: X → F+X; F → FF\nÁngulo: 60°",
        "Axiom: X • Rules: X → F+X • F → FF • Angle: 60",
        "$\\omega$: $X$\n$\\delta = 60^\\circ$\n$p_1: X \\to F+X$\n\\[ F \\rightarrow FF \\]",
        "Start: X. Rules: X -> F+X. F -> FF. Angle: 60.",
        "axiom: X\nangle: 2*Math.PI/6\nX > F+X\nProduction2 F -> FF (p = 1)",
        "axiom = 'X'\nruleX = 'F+X'\nrule_F = 'FF'\nangle = 60",
        "axiom: X\nangle: pi/3 rad\nX -> F+X;\nF -> FF;",
        "axiom: X, color: #f00, angle: 60deg\niter: 3\nX -> F+X and\nF -> FF",
        'start = "X"\nrules = {\n  "X": "F+X",  # grows\n  "F": "F" + "F",\n}\nangle = math.pi / 3',
        "AXIOM = 'X'\nRULES: list = [('X', 'F+X'), ('F', 'FF')]\nangle: float = math.radians(60)",
        'axiom = "X"; rules = dict(X="F+X", F=r"FF"); delta = 60',
        "{axiom: 'X', productions: {X: 'F+X', F: 'FF'}, angle: 60 * Math.PI / 180}",
        "{'axiom': 'X', 'rules': {'X': 'F+X', 'F': 'FF'}, 'angle': 60}",
        'var angle = 60;\nvar axiom = "X";\nvar rules = [];\n'
        'rules[0] = {\n  a: "X",\n  b: "F+X"\n}\nrules[1] = {a: "F", b: "FF"};',
        'let axiom = "X", angle = 60;\nrules["X"] = "F+X";\nrules.F = `FF`;',
        'String axiom = "X"; float theta = radians(60);\nlsys.addRule(\'X\', "F+X");\n'
        'rules.push(new Rule("F", "FF"));',
    ],
)
def test_a_paste_gives_its_system_without_a_word(text):
    assert_is_the_system(text)


def test_marks_combine_at_random():
    chance = random.Random(23)
    for _ in range(40):
        arrow = chance.choice(["->", "→", "-->", "=>", "↦", "::=", "|->", "="])
        quote = chance.choice(["", '"', "`"])
        sign = chance.choice([": ", " = "])
        pieces = [f"Axiom{sign}{quote}X{quote}", f"angle{sign}60"] + [
            f"{quote}{left}{quote} {arrow} {quote}{right}{quote}"
            for left, right in [("X", "F+X"), ("F", "FF")]
        ]
        chance.shuffle(pieces)
        bullet = chance.choice(["", "- ", "* ", "• "])
        between = chance.choice(["\n", ";\n", ",\n", ", ", "; ", " | ", " and ", "\r\n\r\n"])
        assert_is_the_system(bullet + (between + bullet * between.endswith("\n")).join(pieces))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("define: turn = 2\naxiom: A\nA -> F(3\n  * turn +\n  turn)", "F(8)"),
        ("axiom: F-\n- -> +", "F+"),
        ("axiom: +AB\n+ A < B -> C", "+AC"),
        ("axiom: A|\nA<|->F", "AF"),
        ("axiom: F\nturtle: cpfg\nF -> F;", "F;"),
        ("axiom: F\nturtle: all\nF -> F,", "F,"),
        ("axiom: F\nF -> F,F,", "F,F,"),
        ("Premise: F\nF=F **F**", "F**F**"),
        ("module: and width\naxiom: A\nA -> F and width : 1", "Fandwidth"),
        ("axiom: A(1)\ndefine: step = 1\nA(x) : x > 0 && step = 1 -> F", "F"),
        ("turtle: cpfg\naxiom: I\nI -> F //Iff[+I]", "F//Iff[+I]"),
        ("Lsystem: 1\nderivation length: 1\nAxiom: A\nA --> F //Iff[+A]\nendlsystem", "F//Iff[+A]"),
        ("Lsystem: 1\nderivation length: 1\nAxiom: A\nA --> F // grows\nendlsystem", "F"),
        ("turtle: cpfg\naxiom: F\nF -> F # F # thicker", "F#F"),
        ('axiom = "A"\nrules = {"A": "F\\\\[\'F]\\F"}', "F\\['F]\\F"),
        ("axiom = 'a'\nrules = {a: 'b', b: 'ab'}", "b"),
    ],
)
def test_symbols_stay_symbols(text, expected):
    assert word(saved(text), "-n", 1) == expected


@pytest.mark.parametrize("successor", ["F;", "F,", "'F'", "F | F", "F and", "**F**", "F angle=6"])
def test_a_file_that_lsys_saved_keeps_its_meaning(successor):
    head = "name: a\naxiom: F\nangle: 0.5\niterations: 1\nturtle: abop\n"
    name = saved(f"{head}plus: left\nheading: 90\nstep: 1\n\nF -> {successor}\n")
    assert word(name) == successor.replace(" ", "")
    assert "radians" not in messages(name)


@pytest.mark.parametrize(
    ("text", "expected", "doubt"),
    [
        ("axiom: F\nangle: 0.436\nF -> F+F", "F+F", "24.981 degrees"),
        ('{"axiom": "F", "angle": 1.57, "n": 1, "rules": {"F": "F+F"}}', "F+F", "radians"),
        ("Angle 12\nAxiom F\nF=F+F", "F+F", "360/12 = 30"),
        ("axiom: F\nF -> F+F.", "F+F.", "sentence"),
        ("F: draw forward\n+: turn left\naxiom: F", "F", "left out"),
        ("axiom: 'F'", "'F'", "quotes"),
        ("axiom: F\nF -> F+F | F-F", "F+F|F-F", "weight"),
        ("axiom: F\nF = draw forward", "F", "left out"),
        ("Fern 3\n======\naxiom: F\nsize: 4\nF -> F+F\nStep 1: F+F", "F+F", "'size' is no setting"),
        ("Angle: 60\n```\naxiom: F\nF -> F+F\n```", "F+F", "outside the blocks"),
        ("| Axiom | Rules |\n|--|--|\n| F | F=F+F |\n| G | G=GG |", "F+F", "first row"),
        ("axiom: F\nF -> F ; Leaf F", "F", "left out"),
        ("axiom: F\nangle: 60 ; F -> FF", "F", "left out"),
        ("Koch curve\naxiom: F\nF -> F+F\nHere, F means draw forward.", "F+F", "left out"),
        ('axiom = "F"\nrules = {"F": "FF"}\nangle = 6\ndraw(axiom)', "FF", "not run"),
        ('axiom = "F"\nrules = {"F": "FF"}\nangle = pick', "FF", "no angle"),
        ('axiom="F"\nrules={"F":"FF"}\naxiom="G"\nrules={"F":"G"}', "FF", "another system"),
    ],
)
def test_a_second_reading_is_told(text, expected, doubt):
    assert word(saved(text), "-n", 1) == expected
    assert doubt in messages(saved(text))


@pytest.mark.parametrize("angle", ["2.5°", "2.5 deg", "180/pi", "1"])
def test_an_angle_that_is_plainly_in_degrees_gets_no_warning(angle):
    assert messages(saved(f"axiom: F+F\nangle: {angle}")) == ""


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('axiom = "F"\nrules = {"F": "F" * 2}', "a.lsys:2:19: code is not run"),
        ("axiom: F\nangle: 60, 30 each", "more follows"),
        ("axiom: F\nangle: 22,5", "decimals take a point"),
        ("axiom: F\nitera: 2", "did you mean 'iterations'"),
        ("- **Axiom**: F\n- **Angle**: sixty", "a.lsys:2:14:"),
    ],
)
def test_an_error_has_the_true_cause_and_place(text, cause):
    assert cause in refusal("expand", saved(text))


def test_the_advice_for_a_blank_figure_in_space_works():
    text = "axiom: A\nangle: 30\nA -> B[&A]/[^A]\n"
    line = "".join(itertools.takewhile("'".__ne__, messages(saved(text)).split("line '")[1]))
    assert len(info(saved(text + line))["bounds"]["min"]) == 3


def test_a_refusal_shows_what_was_understood_and_what_was_left():
    said = refusal("expand", saved("- **Start**: F\n- Angle: 60\np1: F → F+F\n+[F]?\nA fern"))
    assert said.endswith(
        "This was understood:\n  axiom: F\n  angle: 60\n  F → F+F\n"
        "These lines were left:\n  +[F]?\n  A fern\n"
    )


@pytest.mark.parametrize("more", ["", "\nhomomorphism\nZ -> Z"])
def test_the_general_commands_need_no_homomorphism(more):
    lines = segments(saved(f'turtle: abop\naxiom: F"(0.5)~(30)F@O(2){more}'))
    lengths = np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1)
    assert lengths == pytest.approx([1, 0.5, 0]) and lines[1, 1, 2] != 0


def test_a_symbol_with_a_rule_is_no_general_command():
    lines = segments(saved('axiom: F"(0.5)~(30)F\n"(x) -> Y\n~(x) -> ~(x)'))
    assert lines.tolist() == [[[0, 0], [0, 1]], [[0, 1], [0, 2]]]
