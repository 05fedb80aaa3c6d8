"""The commands of the dialects, and those that a homomorphism can use."""

import math
import re
from pathlib import Path

import numpy as np
import pytest

from support.program import area, info, messages, picture, refusal, run, saved, segments, word


def drawn(axiom, turtle, more=""):
    return [saved(f"turtle: {turtle}\naxiom: {axiom}\niterations: 0\n{more}")]


@pytest.mark.parametrize(
    ("turtle", "axiom", "end"),
    [
        ("houdini", "+F", (1, 0)),
        ("houdini", "hH(4)", (0, 2.5)),
        ("houdini", '"F_F_(4)F', (0, 1.75)),
        ("houdini", ";(2)+F@(2)+F", (-1, -1)),
        ("houdini", ";+(90)F", (1, 0)),
        ("houdini", "*+F", (-1, 0, 0)),
        ("houdini", '+"(2)T(90)F', (0, -2)),
        ("houdini", "F(2,0.1)", (0, 2)),
        ("cpfg", "gG@D(3)F@D(2)F@Di(2)F", (0, 11)),
        ("cpfg", "+/(70)@v+F", (0, 0, 1)),
        ("cpfg", "F%F", (0, 2)),
        ("bourke", "&+>F<F", (1.5, 0)),
    ],
)
def test_a_word_ends_where_its_turtle_goes(turtle, axiom, end):
    found = segments(*drawn(axiom, turtle))[-1, 1]
    assert found == pytest.approx(end)


@pytest.mark.parametrize(
    ("turtle", "axiom", "more", "widths"),
    [
        ("houdini", "F(1,0.4)!(0.5)F?(0.25)F", "", [0.4, 0.2, 0.8]),
        ("cpfg", "F#F#(0.5)F!F", "width: 0.2\nwidth_step: 0.1", [0.2, 0.3, 0.5, 0.4]),
        ("abop", "F!F", "width: 0.5\nwidth_scale: 0.5", [0.5, 0.25]),
    ],
)
def test_widths_in_steps(turtle, axiom, more, widths):
    svg = run("render", *drawn(axiom, turtle, more), "--format", "svg", "-o", "-").stdout.decode()
    found = [float(width) for width in re.findall(r'<path [^>]*stroke-width="(.*?)"', svg)]
    assert found == pytest.approx(widths)


def test_widths_in_pixels_are_shares_of_the_line_width():
    arguments = drawn("#F#(8)F", "cpfg", "width: 2 pixels\nline_width: 2")
    ink = (255 - picture(*arguments, "--size", "60x200")[:, :, 0]) / (255 - 0x16)
    assert ink[[150, 50]].sum(axis=1) == pytest.approx([3, 8], abs=0.4)


@pytest.mark.parametrize(
    ("turtle", "axiom", "expected"),
    [
        ("cpfg", "{.FG+F+GF}", 1.5),
        ("abop", "{F+F+F}f(5)A", 1 + 12 * math.sin(math.pi / 12)),
        ("abop", "{.f(2).-(135)f(8^0.5).+(135)f(2).}", 2),
        ("abop", "{" + "f+(144)" * 5 + "}", 0.310270),
        ("abop", "{f(3)+f(3)+f(3)+f(3)+(135)f(2^0.5)+(45)f-f-f-f}", 8),
    ],
    ids=["corners", "disc", "bow tie", "star", "hole"],
)
def test_polygons_cover_what_they_wind_around_once(turtle, axiom, expected):
    assert area(*drawn(axiom, turtle, "homomorphism\nA -> @c(2)")) == pytest.approx(expected, 1e-4)


def test_a_filled_curve_of_thousands_of_corners_has_its_area():
    snowflake = saved("axiom: {F--F--F}\nangle: 60\niterations: 5\nF -> F+F--F+F")
    assert area(snowflake) == pytest.approx(3**10 * 3**0.5 / 20 * (8 - 3 * (4 / 9) ** 5))


def test_a_sphere_is_round_and_leaves_the_width_alone():
    arguments = drawn("AF(2)", "abop", "homomorphism\nA -> @O(2)")
    ink = picture(*arguments, "--size", "200x200", "--scale", 40, "--center", "0,0")[:, :, 0] < 200
    assert ink[100:].sum() == pytest.approx(math.pi * 40**2 / 2, rel=0.03)
    assert 0 < ink[30].sum() < 4


def test_a_random_turn_stays_within_its_angle_and_goes_by_the_seed():
    arguments = drawn("[~(10)F]" * 300, "houdini")
    ends = segments(*arguments)[:, 1]
    assert ends[:, 1].min() > math.cos(math.radians(10)) ** 2
    assert ends[:, [0, 2]].std(axis=0) == pytest.approx([0.1, 0.1], abs=0.015)
    assert not np.array_equal(ends, segments(*arguments, "--seed", 1)[:, 1])


def test_random_numbers_have_their_distributions():
    text = "axiom: " + "A" * 4000 + "B(rand(5, 6))\nA -> C(normal(3, 2), rand())"
    spelled = word(saved(text), "-n", 1)
    normal, uniform = np.array(re.findall(r"C\((.*?),(.*?)\)", spelled), float).T
    assert [normal.mean(), normal.std(), (abs(normal - 3) < 2).mean()] == pytest.approx(
        [3, 2, 0.683], rel=0.04
    )
    assert [uniform.mean(), uniform.var()] == pytest.approx([1 / 2, 1 / 12], rel=0.05)
    assert re.search(r"B\(5\.\d+\)$", spelled)


def test_a_lone_probability_of_houdini_is_absolute():
    text = "Premise: " + "A" * 4000 + "\nA=F:0.1"
    assert word(saved(text), "-n", 1).count("F") == pytest.approx(400, abs=60)


def test_a_homomorphism_keeps_any_depth_and_stays_out_of_the_word():
    name = saved("axiom: A\nA -> AB\nB -> A\nhomomorphism\nA -> F+\nB -> FF-")
    assert (word(name, "-n", 2), word(name, "-n", 2, "--interpreted")) == ("ABA", "F+FF-F+")
    found = info(name, "-n", 100)
    assert found["symbols"] == 927372692193078999176
    assert found["segments"] == 573147844013817084101 + 2 * 354224848179261915075
    run(name, "out", "-n", 2)
    assert Path("out.txt").read_text() == "ABA\n"


@pytest.mark.parametrize("section", ["homomorphism", "decomposition"])
@pytest.mark.parametrize("rule", ["F -> FF", "F -> FF : 1\nF -> FFF : 1"])
def test_rounds_without_end_are_refused(section, rule):
    name = saved(f"axiom: F\n{section}\nmaximum depth: 900\n{rule}")
    assert "--force" in refusal("render", name, "-o", "/dev/null", "--format", "npy")


def test_a_line_width_scales_widths_that_drown_the_figure():
    name = saved("axiom: !(10)F!(5)F")
    assert "--line-width" in messages(name)
    assert messages(name, "--line-width", 12) == ""
    ink = picture(name, "--size", "60x200", "--line-width", 12)[:, :, 0] < 128
    assert ink[[150, 50]].sum(axis=1).tolist() == [12, 6]
