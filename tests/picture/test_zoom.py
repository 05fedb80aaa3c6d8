"""Views far beyond the reach of a double."""

import json
from pathlib import Path
from xml.etree import ElementTree

import mpmath
import numpy as np
import pytest

from oracle.exact_turtle import ExactTurtle
from support.program import messages, picture, refusal, run, saved, svg_lines

SIDE = 128
SIZE = ["--size", f"{SIDE}x{SIDE}"]
PLAIN = ["--color", "black", "--lighting", "none"]
GASKET = """axiom: A(1)
angle: 120
heading: 0
A(s) -> [A(s/2)][f(s/2)A(s/2)][+(60)f(s/2)-(60)A(s/2)]
homomorphism
A(s) -> {.f(s).+f(s).}
"""


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(700):
        yield


def center(point):
    return "--center=" + ",".join(mpmath.nstr(mpmath.mpf(one), 650) for one in point)


def start_of(*arguments):
    text = run("locate", *arguments, "--json").stdout
    return np.array(json.loads(text, parse_float=mpmath.mpf)["start"], object)


def ink(*arguments):
    return 1 - picture(*arguments, *SIZE, *PLAIN)[..., 0] / 255


def distances(lines):
    """From the middle of each pixel to the nearest line. They are in pixels from the centre."""
    across = np.arange(SIDE) + 0.5 - SIDE / 2
    points = across[None, :] - 1j * across[:, None]
    nearest = np.full(points.shape, np.inf)
    for start, end in lines[..., 0] + 1j * lines[..., 1]:
        share = np.clip(((points - start) / (end - start + 1e-12)).real, 0, 1)
        nearest = np.minimum(nearest, abs(points - start - share * (end - start)))
    return nearest


def assert_shows(coverage, inside_by):
    """`inside_by` is how far each pixel lies within the shape."""
    assert (inside_by > 0.9).sum() > 50 < (inside_by < -0.9).sum()
    assert coverage[inside_by > 0.9].min() > 0.9
    assert coverage[inside_by < -0.9].max() < 0.1


def svg_in_pixels(*arguments):
    run("render", *arguments, *SIZE, "-o", "a.svg")
    box = ElementTree.parse("a.svg").getroot().get("viewBox")
    left, top, width, height = map(float, box.split())
    return (svg_lines("a.svg") - [left + width / 2, -top - height / 2]) * SIDE / width


@pytest.mark.parametrize(
    ("axiom", "rules", "n", "degrees"),
    [
        ("F", {"F": "F+F--F+F"}, 630, 61.3),
        ("FA", {"A": "A+BF+", "B": "-FA-B"}, 150, 87.3),
        ("X", {"X": "F[+X]F[-X]+X", "F": "FF"}, 150, 20.7),
        ("F", {"F": "F&+F-/-F+^F"}, 100, 33.3),
    ],
)
def test_a_png_and_an_svg_show_the_segments_of_a_turtle_in_mpmath(axiom, rules, n, degrees):
    turtle = ExactTurtle(axiom, rules, n, degrees)
    number = turtle.node("", n + 1)[1] * 371 // 1000
    point = turtle.segment(number)[0]
    nearest = distances(turtle.segments_around(point, 8) * 14)
    text = "\n".join([f"axiom: {axiom}", *(f"{left} -> {right}" for left, right in rules.items())])
    flags = [saved(text), "-n", n, "--angle", degrees, "--camera", "0,0", "--line-width", 4]
    for place in [center(point), center(point[:2]), f"--at={number}", "--at=37.1%"]:
        assert_shows(ink(*flags, place, "--scale", 14), 2 - nearest)
    drawn = distances(svg_in_pixels(*flags, center(point), "--scale", 14))
    np.testing.assert_allclose(np.minimum(drawn, 2), np.minimum(nearest, 2), atol=0.02)


def test_a_segment_of_1e300_pixels_passes_where_it_should():
    start, end = ExactTurtle("F", {"F": "F+F--F+F"}, 3, 61.3).segment(21)
    scale = 1e300
    point = start + (end - start) / 3 + np.array([0, 20, 0]) / mpmath.mpf(scale)
    direction = np.array(end - start, float)
    nearest = distances(np.array([[direction * -500, direction * 500]]) - [0, 20, 0])
    flags = ["--axiom", "F", "--rule", "F=F+F--F+F", "-n", 3, "--angle", 61.3, center(point[:2])]
    assert_shows(ink(*flags, "--scale", scale, "--line-width", 6), 3 - nearest)


@pytest.mark.parametrize("scale", [1e8, 1e13, 1e100, 1e300])
@pytest.mark.parametrize(
    ("axiom", "edge"),
    [("+(10)!(0.5)F(2)", 0.25), ("+(10)&(20)!(0.5)F(2)", 0.25), ("+(10){.f(2).+f(1).}", 0)],
)
def test_the_edge_of_a_huge_tube_or_polygon_is_in_place(axiom, edge, scale):
    along = mpmath.expjpi(mpmath.mpf(100) / 180)
    point = along * (1 - 1j * (edge + 7 / mpmath.mpf(scale)))
    across = np.arange(SIDE) + 0.5 - SIDE / 2
    to_the_left = ((across[None, :] - 1j * across[:, None]) / complex(along)).imag
    flags = ["--axiom", axiom, "--camera", "0,0", center([point.real, point.imag])]
    assert_shows(ink(*flags, "--scale", scale), to_the_left - 7)


@pytest.mark.parametrize("zoom", [1e7, 1e200])
@pytest.mark.parametrize("name", ["sunflower", "anabaena", "hilbert_3d"])
def test_a_view_within_a_tube_is_covered(name, zoom):
    assert (ink(name, "--at", "37%", "--zoom", zoom, "--shade", "flat") == 1).all()


@pytest.mark.parametrize(
    ("flags", "scale"),
    [
        ("dragon -n 1990 --angle 89.7", 3),
        ("plant_01 -n 900", 2),
        ("row_of_trees -n 40", 1e15),
        ("stochastic_plant -n 300 --variants 8 --shade path", 4),
        ("gasket.lsys -n 990", 1e299),
        ("stochastic_plant -n 5", 1e9),
    ],
)
def test_a_pan_of_64_pixels_moves_the_picture_by_64_pixels(flags, scale):
    saved(GASKET, "gasket.lsys")
    flags = flags.split()
    point = np.array([mpmath.mpf(1) / 3, 0]) if "gasket" in flags[0] else start_of(*flags, "41%")
    view = [*flags, "--size", "192x128", "--scale", scale]
    here = picture(*view, center(point))
    there = picture(*view, center(point + np.array([64, 0]) / mpmath.mpf(scale)))
    assert len(np.unique(here[:, 64:])) > 2
    assert np.abs(here[:, 64:] - there[:, :-64]).mean() < 0.1


def test_the_corner_of_a_deep_gasket_is_a_shallow_one():
    view = [saved(GASKET), *SIZE, "--center", "0,0", "--scale"]
    deep, near = picture(*view, 2.0**1002, "-n", 1000), picture(*view, 2.0**7, "-n", 5)
    assert np.abs(deep - near).mean() < 0.02 * np.abs(near - 255).mean()


@pytest.mark.parametrize(
    "rule",
    [
        "A(s) -> !(s/9)F(s)[&(40)'A(s*0.6)]/(137)[&(50){.f(s/2).+f(s/2).}]A(s*0.7)",
        "A(s) -> !(s/9)F(s)[&(40)$+A(s*0.6)]/(137)[^A(s*0.7)]",
        "A(s) -> F(s)[+A(s*0.6)]F(s/3)[-%A(s)]-A(s*0.7)\ntropism: 0 -1 0 0.2",
        "A(s) -> F(s)[+A(s*0.6)][-A(s*0.7)]",
    ],
)
@pytest.mark.parametrize("shade", [[], ["--shade", "path"], ["--shade", "depth"]])
def test_a_tree_far_from_the_origin_looks_as_it_does_there(rule, shade):
    view = ["-n", 6, "--angle", 33, *SIZE, *shade, "--lighting", "none", "--line-width", 5]
    near, far = (
        picture(saved(f"axiom: f({y})A(1)\n{rule}"), *view, "--scale", 36, center([0, middle, 0]))
        for y, middle in [(0, 1.5), (2.0**600, mpmath.mpf(2) ** 600 + 1.5)]
    )
    # Far out, steered pen lines become tubes, whose palette spans all depths and not those in view.
    changes_palette = "tropism" in rule and "depth" in shade
    most = 0.12 if changes_palette else 0.1
    assert np.abs(far - near).mean() < most * np.abs(near - 255).mean()


@pytest.mark.parametrize("perspective", [0, 50])
def test_the_corner_of_a_deep_cube_is_that_of_a_shallow_one(perspective):
    view = [*SIZE, "--at", 0, "--scale", 16, "--perspective", perspective, "--camera=-130,-30"]
    view += ["--color", "teal", "--shade", "flat", "--lighting", "simple", "--line-width", 5]
    deep, shallow = (picture("hilbert_3d", "-n", n, *view) for n in (900, 18))
    assert np.abs(shallow - 255).mean() > 20
    assert np.abs(deep - shallow).mean() < 1


@pytest.mark.parametrize(
    "flags",
    [
        "plant_01",
        "dragon -n 40 --shade path",
        "dragon -n 400 --at 0 --zoom 1e50",
        "bush_3d -n 5 --lighting none --perspective 30 --zoom 2 --at 50%",
    ],
)
def test_rotate_turns_the_picture_anticlockwise_about_its_centre(flags):
    plain = picture(*flags.split(), *SIZE)
    turned = picture(*flags.split(), *SIZE, "--rotate", 90)
    assert np.abs(turned - np.rot90(plain)).mean() < 0.05 * np.abs(plain - 255).mean()


def test_a_turned_svg_and_plot_have_the_lines_of_the_png():
    flags = ["--axiom", "F+F", "--line-width", 4, "--rotate", 30]
    ends = np.array([[0.5 - 0.5j, 0.5 + 0.5j], [0.5 + 0.5j, -0.5 + 0.5j]]) * np.exp(1j * np.pi / 6)
    lines = np.stack([ends.real, ends.imag], axis=-1) * 60
    assert_shows(ink(*flags, "--scale", 60), 2 - distances(lines))
    run("render", *flags, *SIZE, "--scale", 60, "-o", "a.svg")
    assert 'rotate(30 -0.5 0.5)"' in Path("a.svg").read_text()
    run("render", *flags, *SIZE, "--scale", 60, "--plot", "-o", "a.svg")
    plotted = (svg_lines("a.svg") - SIDE / 2) * [1, -1]
    np.testing.assert_allclose(distances(plotted), distances(lines), atol=0.02)
    assert picture("--axiom", "FFF+F", "--rotate", 90).shape[1] == 1024


@pytest.mark.parametrize("flags", ["dragon -n 1000 --zoom 1e140", "stochastic_plant --zoom 20"])
def test_the_view_shade_spans_what_is_in_view(flags):
    def colours(shade):
        found = picture(*flags.split(), "--at", "37%", "--shade", shade, "--gradient", "grey")
        darkest = found[..., 0].reshape(-1, 64).min(axis=1)
        return np.ptp(np.percentile(darkest[darkest < 200], [2, 90]))

    assert colours("view") > 2 * colours("path") + 30


def test_a_file_holds_its_view_and_flags_replace_it():
    system = "axiom: FA\niterations: 200\nA -> A+BF+\nB -> -FA-B\n"
    view = "view_at: 37%\nview_zoom: 1e29\nview_rotate: 20\n"
    plain, placed = saved(system, "plain.lsys"), saved(view + system, "placed.lsys")
    expected = picture(plain, *SIZE, "--at", "37%", "--zoom", 1e29, "--rotate", 20)
    assert (picture(placed, *SIZE) == expected).all()
    whole = ["--center", "0,0", "--zoom", 1, "--rotate", 0, *SIZE]
    assert (picture(placed, *whole) == picture(plain, *whole)).all()


def test_it_says_where_a_figure_stops_being_exact():
    flags = [saved("tropism: 1 0 0 1e-9\naxiom: F+F\nF -> FF"), "-n", 17, "--at", "90%"]
    assert messages(*flags, "--zoom", 1e8) == ""
    assert "exact only up to a zoom of about" in messages(*flags, "--zoom", 1e11)
    assert "too many bends" in refusal("render", *flags, "--zoom", 1e30, "-o", "a.png")
    chance = ["stochastic_plant", "-n", 12, "--at", "50%", "--zoom", 1e30, "-o", "a.png"]
    assert "--variants" in refusal("render", *chance)
