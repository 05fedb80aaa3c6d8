"""A fractional n."""

import numpy as np
import pytest

from support.organs import assert_organs_grow_in_place
from support.program import area, info, length, picture, refusal, run, saved, segments, word

KOCH = ["--axiom", "F", "--rule", "F=F+F--F+F", "--angle", 60]
SYSTEMS = {
    "tropism": "tropism: 1 0 0 0.3\naxiom: FX\nF -> FF\nX -> F[+X]-X",
    "leaves": "axiom: A(1)\nA(s) -> F(s)[&(40)A(s*0.7)]/(99)A(s*0.8)\n"
    "homomorphism\nA(s) -> {.f(s).+f(s).+f(s).}",
    "chance_in_the_homomorphism": "axiom: A\nA -> F[+A]-A\nhomomorphism\nF -> F+(rand(-9,9))",
    "decomposition": "axiom: A(2)\nA(s) -> B(s*1.7)\ndecomposition\nB(s) -> F(s)[+A(s/3)]-A(s/2)",
    "erasing": "axiom: FGF\nF -> F+G\nG -> *",
    "cut": "axiom: [+AFFF]B\nA -> B\nB -> F[-AF]C\nC -> F%",
    "scale": 'turtle: houdini\nangle: 31\naxiom: AF\nA -> F"(0.8)[+A]!T(20)-A',
}


def flags_of(name):
    return [saved(SYSTEMS[name])] if name in SYSTEMS else name.split()


def bounds(lines):
    return np.array([lines.min(axis=(0, 1)), lines.max(axis=(0, 1))])


def test_half_a_generation_of_the_koch_curve():
    lines = segments(*KOCH, "-n", 0.5)
    steps = (lines[:, 1] - lines[:, 0]) @ [1, 1j]
    np.testing.assert_allclose(abs(steps), 0.625)
    np.testing.assert_allclose(np.angle(steps, deg=True), [90, 120, 60, 90])
    assert word(*KOCH, "-n", 0.5) == "F+F--F+F"
    assert info(*KOCH, "-n", 0.5)["iterations"] == 0.5


def test_a_bud_lengthens_and_a_replaced_segment_fades():
    lines = segments("--axiom", "FA", "--rule", "A=[+F]F", "--rule", "F=f", "-n", 0.25)
    expected = [[[0, 0], [0, 0.75]], [[0, 1], [-0.25, 1]], [[0, 1], [0, 1.25]]]
    np.testing.assert_allclose(lines, expected, atol=1e-15)


@pytest.mark.parametrize(
    ("name", "n"),
    [
        *((name, 3) for name in SYSTEMS),
        *((name, n) for name in ["dragon", "plant_01", "bush_3d", "honda_tree"] for n in [1, 5]),
        ("stochastic_plant --seed 5", 4),
        ("stochastic_plant --variants 7", 4),
        ("hogeweg_hesper", 17),
        ("hilbert_3d", 2),
        ("ternary_tree", 3),
        ("row_of_trees", 4),
        ("anabaena", 60),
        ("sunflower", 650),
        ("islands_and_lakes", 1),
    ],
)
def test_the_figure_is_continuous(name, n):
    flags = flags_of(name)
    for whole, near in [(n, n + 1e-4), (n + 1, n + 1 - 1e-4)]:
        exact, grown = segments(*flags, "-n", whole), segments(*flags, "-n", near)
        size = np.ptp(bounds(exact), axis=0).max()
        assert length(grown) == pytest.approx(length(exact), rel=0.01)
        showing = grown[
            np.linalg.norm(grown[:, 1] - grown[:, 0], axis=1) > 1e-3 * size / len(exact) ** 0.5
        ]
        if name != "sunflower":  # Its florets have no length.
            lasting = exact[np.linalg.norm(exact[:, 1] - exact[:, 0], axis=1) > 0]
            np.testing.assert_allclose(bounds(showing), bounds(lasting), atol=0.01 * size)
        assert area(*flags, "-n", near) == pytest.approx(
            area(*flags, "-n", whole), rel=0.01, abs=1e-4
        )
    halfway = [segments(*flags, "-n", n + 0.5, "--method", method) for method in ["auto", "scan"]]
    np.testing.assert_allclose(*halfway, atol=1e-9)


@pytest.mark.parametrize(
    "flags",
    [
        "plant_01 2",
        "plant_01 3 --shade path",
        "plant_01 3 --shade depth",
        "koch_island 1 --shade path",
        "dragon 40 --shade path",
        "stochastic_plant 3 --shade path",
        "bush_3d 4",
        "honda_tree 5 --shade depth",
        "cherry_tree 6",
        "hilbert_3d 1",
    ],
)
def test_the_picture_has_no_jump_at_a_whole_generation(flags):
    name, n, *look = flags.split()
    before, at, after, later = (
        picture(name, "-n", int(n) + step, *look, "--size", "160x160")
        for step in [-1e-4, 0, 1e-4, 0.25]
    )
    ink = np.abs(at - at[0, 0]).mean()
    assert np.abs(later - at).mean() > 0.1 * ink
    assert max(np.abs(before - at).mean(), np.abs(after - at).mean()) < 0.05 * ink


@pytest.mark.parametrize("name", ["dragon", "row_of_trees", "stochastic_plant --variants 8"])
def test_it_keeps_any_depth(name):
    whole, near = (info(*name.split(), "-n", n) for n in [60, 59.99999])
    assert near["segments"] >= whole["segments"]
    size = np.ptp(list(whole["bounds"].values()), axis=0).max()
    for end in ["min", "max"]:
        np.testing.assert_allclose(near["bounds"][end], whole["bounds"][end], atol=1e-3 * size)
    assert (
        picture(*name.split(), "-n", 60.5, "--at", "41%", "--zoom", 1e8, "--size", 64).min() < 200
    )


def test_small_parts_and_other_back_ends_give_the_same_figure():
    flags = ["stochastic_plant", "-n", 8.5]
    expected = segments(*flags)
    for running in [["--memory", "2M"], ["--backend", "emulated"]]:
        np.testing.assert_allclose(segments(*flags, *running), expected, atol=1e-8)


def test_files_and_batches_take_a_fraction():
    assert info(saved("axiom: F\niterations: 1.25\nF -> FF"))["bounds"]["max"] == [0, 2.5]
    run("batch", "dragon", "-n", "1:2:0.5", "--format", "npy", "--out-dir", "out")
    assert (np.load("out/dragon_n001.500.npy") == segments("dragon", "-n", 1.5)).all()


def test_errors_are_those_of_the_later_generation():
    assert "closes no branch" in refusal("info", "--axiom", "A", "--rule", "A=F]", "-n", 0.5)
    assert "not finite" in refusal("info", "--axiom", "A(0)", "--rule", "A(x)=F(1/x)", "-n", 0.5)
    assert "n=40.5 would" in refusal("render", "stochastic_plant", "-n", 40.5, "-o", "a.png")


LEAF = "{.-(30)f.+(60)f.+(120)f.}"


@pytest.mark.parametrize("method", ["auto", "scan"])
@pytest.mark.parametrize(
    "bud",
    [
        f"'(1)\"(0.1){LEAF}",
        f"'(1){LEAF}",
        f"F(0.1)[-(60)F(0.1)]'(1)F(0.1)[{LEAF}]",
        f"&(50)!(0.02)F(0.3)\"(0.2)'[{LEAF}]+(90)'{LEAF}",
        f"$'(1)F(0.2)+(70){LEAF}f(3)",
    ],
)
def test_a_leaf_keeps_its_size_its_place_and_its_colour(bud, method):
    text = f"axiom: FA\ncolors: sienna green lime\nA -> F(3)[+(30)A]A\nhomomorphism\nA -> {bud}"
    assert_organs_grow_in_place([saved(text), "--method", method], 1)


def test_old_leaves_shrink_where_they_grew():
    text = "axiom: FA\nA -> F(4)A\nhomomorphism\nA -> {.+(90)f.+(90)f.}"
    assert area(saved(text), "-n", 0.25) == pytest.approx((0.75**2 + 0.25**2) / 2)
    corners = run("render", "a.lsys", "-n", 0.25, "--format", "obj", "-o", "-").stdout
    assert b"v -0.75 0.25 0" in corners and b"v -0.25 1.75 0" in corners


@pytest.mark.parametrize("method", ["auto", "scan"])
@pytest.mark.parametrize("n", [0, 1])
@pytest.mark.parametrize(
    "text",
    [
        "axiom: A\ncolors: red blue green\nA -> F'A\nhomomorphism\nA -> [{.f.-f.-f.}]",
        "axiom: !(0.1)AF(3)\nA -> !(0.6)FA",
        "axiom: !(0.5)[AF(3)]+F\nA -> !(0.1)F!A",
        "axiom: !(0.1)F\nF -> F+(20)!(0.3)F",
        "axiom: !(0.4)AF(3)\nA -> F\nhomomorphism\nA -> !(0.1)F",
        "axiom: &(40)/(70)AF+F\nA -> $A",
        "axiom: &(40)/(70)AF+F\nA -> *\nhomomorphism\nA -> $",
        "axiom: {.F.+FA+F.}\nA -> .",
        "axiom: {A.F+F.+F.}\nA -> f(-0.5).A",
        'axiom: AF+F\nA -> F"(0.5)A',
        "axiom: !(0.2)AF\ncolors: red blue green\nA -> F'(2)F\nhomomorphism\nA -> '(1)F(2)",
        "axiom: A(1)\nangle: 45\nA(s) -> [{.f(s).--f(s).--f(s).}]f(s)[+A(s*.7)][-f(s*.7)A(s*.7)]\n"
        "iterations: 2\n",
    ],
)
def test_nothing_jumps_at_a_whole_generation(text, n, method):
    n += 2 * ("iterations" in text)
    flags = [saved(text), "--size", "200x200", "--method", method, "-n"]
    for whole, near in [(n, n + 2e-4), (n + 1, n + 1 - 2e-4)]:
        at, beside = picture(*flags, whole), picture(*flags, near)
        assert np.abs(beside - at).sum() < 0.06 * (255 - at).sum()


def test_a_width_that_later_modules_inherit_keeps_any_depth():
    flags = ["--axiom", "!(0.1)F", "--rule", "F -> F+!(0.3)F-'F", "-n", 60.25]
    assert info(*flags)["segments"] == 3**61
