"""Finding a segment by its number, against exports and against a turtle in mpmath."""

import json
import random

import mpmath
import pytest

from oracle.exact_turtle import ExactTurtle
from support.program import info, refusal, run, saved, segments

EULER = ["--axiom", "FA", "--rule", "A -> A-BF-", "--rule", "B -> +FA+B"]


def locate(*arguments):
    text = run("locate", *arguments, "--json").stdout
    return json.loads(text, parse_float=mpmath.mpf)


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(700):
        yield


def test_project_euler_220():
    assert locate(*EULER, "-n", 10, 500)["start"] == [18, 16]
    assert locate(*EULER, "-n", 50, 10**12)["start"] == [139776, 963904]


@pytest.mark.parametrize(
    "flags",
    [
        "plant_01 -n 6",
        "bush_3d -n 5",
        "row_of_trees -n 7",
        "honda_tree -n 9",
        "ternary_tree -n 5",
        "cherry_tree -n 6",
        "stochastic_plant -n 5 --seed 3",
        "hogeweg_hesper -n 20",
        "dragon -n 9 --method scan",
        "--axiom A --rule A->F[BA]F[+A]%F --rule B->F%F -n 5",
        "--axiom A --rule A->F>&[+A]-A< --turtle bourke --angle 31 -n 6",
        '--axiom A --rule A->FT"[&A]/A --turtle houdini --angle 31 -n 6',
    ],
)
def test_it_finds_the_rows_of_an_export(flags):
    lines = segments(*flags.split())
    for number in [0, len(lines) - 1, *random.Random(1).sample(range(len(lines)), 4)]:
        found = locate(*flags.split(), number)
        ends = list(map(float, found["start"] + found["end"]))
        assert ends == pytest.approx(lines[number].ravel().tolist(), rel=1e-9, abs=1e-9)


@pytest.mark.parametrize(
    ("rules", "axiom", "n", "degrees"),
    [({"F": "F+F--F+F"}, "F", 600, 61.3), ({"A": "A+BF+", "B": "-FA-B"}, "FA", 1000, 89.7)],
)
def test_it_is_right_to_the_last_digits_at_an_angle_on_no_grid(rules, axiom, n, degrees):
    lines = [f"{left} -> {right}" for left, right in rules.items()]
    flags = [saved("\n".join([f"axiom: {axiom}", *lines])), "-n", n, "--angle", degrees]
    found = locate(*flags, "37.1%")
    assert found["segment"] == info(*flags)["segments"] * 371 // 1000
    expected = ExactTurtle(axiom, rules, n, degrees).segment(found["segment"])
    for ours, theirs in zip([found["start"], found["end"]], expected):
        assert max(abs(a - b) for a, b in zip(ours, theirs)) < 1e-9


def test_a_tiny_twig_of_a_steered_tree_has_its_length():
    text = "tropism: 0 -1 0 0.1\naxiom: A(1)\nA(s) -> F(s)/(77)[&(30)$A(s/1024)]^(20)A(s/1024)"
    found = locate(saved(text), "-n", 60, "100%")
    length = mpmath.norm(mpmath.matrix(found["end"]) - mpmath.matrix(found["start"]))
    assert length * mpmath.mpf(1024) ** 59 == pytest.approx(1, abs=1e-9)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("dragon -n 3 8", "has 8, counted from 0"),
        ("dragon 1.5", "is no segment"),
        ("dragon 101%", "is no segment"),
        ("dragon", "name a segment"),
        ("algae 0%", "has 0"),
        ("stochastic_plant -n 40 5", "--variants"),
    ],
)
def test_a_bad_request_is_named(flags, cause):
    assert cause in refusal("locate", *flags.split())


def test_a_segment_is_found_however_deep_the_graph():
    found = locate("--axiom", "F", "--rule", "F -> F+F-F-F+F", "--angle", 0, "-n", 300, "0%")
    assert found["end"] == [0, 1]
    ruler = locate("--axiom", "A", "--rule", "A -> FA", "-n", 300_000, 299_999)
    assert ruler["start"] == [0, 299_999]


def test_a_segment_within_polygons_lies_where_it_does_without_them():
    braces, plain = (
        locate("--axiom", "F", "--rule", rule, "-n", 30, "37%") for rule in ("F=F{F+F}", "F=FF+F")
    )
    assert braces == plain


def test_a_graph_that_does_not_fit_the_memory_is_named_as_the_cause():
    flags = ["--axiom", "F", "--rule", "F=F+F", "-n", 100_000, "50%", "--memory", "16M"]
    assert "--memory" in refusal("locate", *flags)
