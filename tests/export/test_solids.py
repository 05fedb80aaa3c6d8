"""3D figures, widths, colours and polygons in each format."""

import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from support.program import (
    SVG,
    area,
    assimp_mesh,
    info,
    picture,
    pixels,
    run,
    saved,
    segments,
)

LEAF = ["--axiom", "!(0.2)F(2)&F'(3){.f.+f.}"]


def test_npy_and_info_have_three_axes():
    assert segments(*LEAF).tolist() == [[[0, 0, 0], [0, 2, 0]], [[0, 2, 0], [0, 2, -1]]]
    assert info(*LEAF)["bounds"] == {"min": [-1, 0, -2], "max": [0, 2, 0]}


@pytest.mark.parametrize("path", ["a.obj", "a.ply"])
def test_polygons_become_faces(path):
    run("render", *LEAF, "-o", path)
    mesh = assimp_mesh(path)
    assert mesh["v"][mesh["f"]].tolist() == [[[0, 2, -1], [0, 2, -2], [-1, 2, -2]]]


def test_an_svg_has_one_shape_for_a_polygon():
    run("render", "--axiom", "{.f(2).+f.+f.-f.+f.}", "-o", "a.svg")
    (polygon,) = ElementTree.parse("a.svg").iter(SVG + "polygon")
    assert polygon.get("points").split() == ["0,0", "0,2", "-1,2", "-1,1", "-2,1", "-2,0"]


@pytest.mark.parametrize(("camera", "order"), [("0,0", [1, 2, 0]), ("180,0", [0, 2, 1])])
def test_an_svg_is_drawn_back_to_front(camera, order):
    saved("axiom: [^f(2)&F]'[F]'[^f&{.f.+f.}]\ncolors: red blue lime")
    run("render", "a.lsys", "--camera", camera, "-o", "a.svg")
    colours = [one.get("stroke") for one in ElementTree.parse("a.svg").find(SVG + "g")]
    assert colours == [["#ff0000", "#0000ff", "#00ff00"][i] for i in order]


def joined_ply(*flags):
    data = run("render", *flags, "--joined", "--format", "ply", "-o", "-").stdout
    header, body = data.split(b"end_header\n")
    count, edges = (
        int(re.search(rb"element %b (\d+)" % name, header)[1]) for name in (b"vertex", b"edge")
    )
    vertices = np.frombuffer(body, "3<f8,3u1,<f4", count)
    ends = np.frombuffer(body[-8 * edges :], "<i4").reshape(-1, 2)
    return vertices["f0"], vertices["f1"], vertices["f2"], ends


@pytest.mark.parametrize("name", ["dragon", "bush", "branching_4", "honda_tree", "ternary_tree"])
def test_a_joined_figure_is_one_tree_of_the_same_segments(name):
    points, _, _, ends = joined_ply(name)
    expected = segments(name)
    np.testing.assert_allclose(points[ends][..., : expected.shape[2]], expected, atol=1e-9)
    assert len(points) == len(ends) + 1


def test_joined_files_carry_colours_and_widths():
    saved("axiom: !(0.5)F[+'!(0.25)F]f'(2)F{.f.+f.+f.}\ncolors: red blue lime\nstep: 2")
    points, colours, widths, ends = joined_ply("a.lsys")
    assert ends.tolist() == [[0, 1], [1, 2], [3, 4]]
    assert colours[ends[:, 1]].tolist() == [[255, 0, 0], [0, 0, 255], [0, 255, 0]]
    assert widths.tolist() == [1, 1, 0.5, 1, 1, 0, 0, 0, 0]
    for path in ["a.ply", "a.obj"]:
        run("render", "a.lsys", "--joined", "-o", path)
        assert len(assimp_mesh(path)["f"]) == 2
    rows = [line.split() for line in Path("a.obj").read_text().splitlines()]
    vertices = np.array([row[1:] for row in rows if row[0] == "v"], float)
    assert vertices == pytest.approx(np.hstack([points, colours / 255]))
    assert [float(row[1]) for row in rows if row[0] == "vt"] == widths.tolist()
    assert [row[1:] for row in rows if row[0] == "l"][2] == ["4/4", "5/5"]


@pytest.mark.parametrize(("camera", "front"), [("0,0", 2), ("180,0", 0)])
def test_nearer_tubes_hide_farther_ones(camera, front):
    text = "axiom: !(0.3)[f(-1)F(2)]^f&+'(1)f(-1)F(2)\ncolors: red blue"
    Path("cross.lsys").write_text(text)
    assert picture("cross.lsys", "--camera", camera, "--size", 101)[50, 50].argmax() == front


def test_widths_are_in_steps():
    image = picture("--axiom", "!(0.5)F(4)", "--scale", 40, "--size", "100x100")
    assert (image[50, :, 0] < 128).sum() == 20


@pytest.mark.parametrize("name", ["honda_tree", "sunflower", "signal"])
def test_svg_and_png_show_the_same_shape(name):
    run("render", name, "-o", "a.svg", "--size", 600)
    subprocess.run(["rsvg-convert", "a.svg", "-o", "a.png"], check=True)
    theirs, ours = pixels("a.png").min(axis=2) < 200, picture(name, "--size", 600).min(axis=2) < 200
    assert (theirs & ours).sum() > 0.8 * (theirs | ours).sum()


def test_bands_and_back_ends_give_the_same_solid():
    whole = picture("bush_3d", "-n", 5, "--size", 400)
    banded = picture("bush_3d", "-n", 5, "--size", 400, "--memory", "64M", "--backend", "emulated")
    assert np.abs(whole - banded).sum() < 0.005 * (255 - whole).sum()


def test_a_folded_polygon_keeps_all_its_corners():
    run("render", "--axiom", "{.f.&f.+f.^f.}", "-o", "a.obj")
    mesh = assimp_mesh("a.obj")
    assert len(np.unique(mesh["v"][mesh["f"]].reshape(-1, 3), axis=0)) == 5


def test_a_long_outline_has_its_exact_area():
    flags = ["--axiom", "{F--F--F}", "--rule", "F -> F+F--F+F", "--angle", 60, "-n", 8]
    assert area(*flags) == pytest.approx(9**8 * 3**0.5 / 20 * (8 - 3 * (4 / 9) ** 8))


@pytest.mark.parametrize("method", ["auto", "scan"])
def test_bounds_hold_the_polygons(method):
    bounds = info("--axiom", "F{.-(30)f(5).+(60)f(5).+(120)f(5).}", "--method", method)["bounds"]
    assert [*bounds["min"], *bounds["max"]] == pytest.approx([-2.5, 0, 2.5, 1 + 5 * 3**0.5])
