"""SVGs for a pen plotter, and sizes on paper."""

import io
from collections import Counter, defaultdict
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from support.program import SVG, length, path_lines, refusal, run, saved, segments

LABEL = "{http://www.inkscape.org/namespaces/inkscape}label"


def svg(*arguments):
    return ElementTree.fromstring(run("render", *arguments, "-o", "-", "--format", "svg").stdout)


def strokes(element):
    return [np.array(path_lines(path)) for path in element.iter(SVG + "path")]


def unit_lines(lines):
    """How often each step of the grid is drawn."""
    steps = Counter()
    for start, end in np.round(lines).astype(int):
        count = np.abs(end - start).max()
        points = [tuple(start + (end - start) * i // count) for i in range(count + 1)]
        steps.update(map(frozenset, zip(points, points[1:])))
    return steps


@pytest.mark.parametrize("seed", range(6))
def test_random_walks_are_drawn_once_with_the_fewest_lifts(seed):
    moves = ["F", "F(2)", "F(3)", "+", "-", "|", "[+F]", "[-F(2)]"]
    flags = ["--axiom", "".join(np.random.default_rng(seed).choice(moves, 300))]
    drawn = strokes(svg(*flags, "--plot", "--size", "2000x2000", "--center", "0,0", "--scale", 10))
    steps = unit_lines((np.concatenate(drawn) - 1000) * [0.1, -0.1])
    assert set(steps) == set(unit_lines(segments(*flags)))
    assert set(steps.values()) == {1}
    meeting = Counter(point for step in steps for point in step)
    assert len(drawn) == max(sum(count % 2 for count in meeting.values()) // 2, 1)


def covered_length(lines):
    """For a figure whose directions are multiples of 5 degrees."""
    spans = defaultdict(list)
    for ends in lines @ [1, 1j]:
        direction = round(np.angle(ends[1] - ends[0]) / np.pi * 36) % 36
        level = ends * np.exp(-1j * np.pi * direction / 36)
        spans[direction, round(level[0].imag + 0.123, 6)].append(sorted(level.real))
    total = 0
    for on_one_line in spans.values():
        reached = -np.inf
        for start, end in sorted(on_one_line):
            total += max(end - max(start, reached), 0)
            reached = max(reached, end)
    return total


def test_the_bush_on_a4_takes_little_travel_and_no_stroke_twice():
    root = svg("bush", "--plot", "--size", "A4")
    assert (root.get("width"), root.get("height")) == ("210mm", "297mm")
    assert root.find(SVG + "rect") is None
    drawn = strokes(root)
    assert sum(np.linalg.norm(b[0, 0] - a[-1, 1]) for a, b in zip(drawn, drawn[1:])) < 7000
    lines, figure = np.concatenate(drawn), segments("bush")
    scale = np.ptp(lines[..., 1]) / np.ptp(figure[..., 1])
    assert covered_length(figure) < 0.8 * length(figure)
    assert length(lines) == pytest.approx(covered_length(figure) * scale, rel=0.002)


@pytest.mark.parametrize("name", ["dragon", "koch_island", "hilbert_3d --shade flat"])
def test_a_curve_is_one_stroke(name):
    assert len(strokes(svg(*name.split(), "--plot"))) == 1


def test_each_colour_has_a_layer_and_polygons_are_outlines():
    # Red goes back over half of the black, and lies on one side of the blue square.
    saved("axiom: F(2)|'F+'{.f.+f.+f.}\ncolors: black red blue")
    root = svg("a.lsys", "--plot", "--size", "200mmx200mm", "--line-width", "0.5mm")
    layers = {layer.get("stroke"): layer for layer in root.findall(SVG + "g")}
    lengths = {colour: length(np.concatenate(strokes(one))) for colour, one in layers.items()}
    unit = lengths["#000000"]
    assert lengths == pytest.approx({"#000000": unit, "#ff0000": unit, "#0000ff": 3 * unit}, 1e-4)
    assert [one.get(LABEL)[0] for one in layers.values()] == ["1", "2", "3"]
    assert {(one.get("fill"), one.get("stroke-width")) for one in layers.values()} == {
        ("none", "0.5")
    }
    assert len(svg("dragon", "--plot", "--shade", "path").findall(SVG + "g")) == 8


@pytest.mark.parametrize("flags", ["bush", "sunflower", "dragon -n 60 --center 0,0 --scale 9"])
def test_nothing_is_off_the_page(flags):
    zoom = [] if "--scale" in flags else ["--zoom", 3]
    points = np.concatenate(strokes(svg(*flags.split(), *zoom, "--plot", "--size", "a5-landscape")))
    assert 0.15 <= points.min() < 0.2
    assert (points.max(axis=(0, 1)) <= [209.85, 147.85]).all()


def test_a_sphere_is_a_circle_and_a_point_a_dot():
    dot, circle = sorted(
        strokes(svg("--axiom", "F(0)f(3)!(2)F(0)", "--plot", "--scale", 50)), key=len
    )
    assert (len(dot), length(dot)) == (1, 0)
    assert length(circle) == pytest.approx(100 * np.pi, rel=0.01)


def test_a_long_stroke_is_split_for_libxml2_without_a_gap():
    drawn = strokes(svg("hexagonal_gosper", "-n", 6, "--plot"))
    assert len(drawn) > 2
    assert all((a[-1, 1] == b[0, 0]).all() for a, b in zip(drawn, drawn[1:]))


def test_one_length_is_the_longer_side():
    root = svg("plant_01", "--size", "200mm", "--line-width", "0.3mm")
    _, _, width, height = map(float, root.get("viewBox").split())
    assert root.get("height") == "200mm"
    assert float(root.get("width")[:-2]) == pytest.approx(200 * width / height)
    assert float(root.find(SVG + "g").get("stroke-width")) / height * 200 == pytest.approx(
        0.3, 1e-3
    )


@pytest.mark.parametrize("name", ["dragon", "hilbert_3d"])
def test_a_png_on_paper_records_its_resolution(name):
    def png(*flags):
        return Image.open(
            io.BytesIO(run("render", name, *flags, "-o", "-", "--format", "png").stdout)
        )

    assert png("--size", "A6").info["dpi"] == pytest.approx((96, 96), abs=0.2)
    fine = png("--size", "2inx1in", "--dpi", 300)
    assert (fine.size, fine.info["dpi"]) == ((600, 300), pytest.approx((300, 300), abs=0.02))
    assert "dpi" not in png("--size", 100).info


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--plot -o a.png", "--plot is for .svg"),
        ("--instanced -o a.obj", "--instanced is for .glb"),
        ("--joined -o a.npy", "--joined is for"),
        ("--plot -n 24 -o a.svg", "raise --memory"),
        ("--size A9 -o a.svg", "A4-landscape"),
        ("--dpi 300 -o a.png", "size on paper"),
        ("--line-width 0mm -o a.png", "above 0"),
    ],
)
def test_what_cannot_be_had_is_refused(flags, message):
    assert message in refusal("render", "dragon", *flags.split())
