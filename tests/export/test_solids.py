"""3D figures, widths, colours and polygons in each format."""

import json
import struct
import subprocess
from pathlib import Path

import numpy as np
import pytest

from support.program import assimp_mesh, info, picture, pixels, run, segments

LEAF = ["--axiom", "!(0.2)F(2)&F'(3){.f.+f.}"]


def area(mesh):
    a, b, c = mesh["v"][mesh["f"]].transpose(1, 0, 2)
    return np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2


def test_npy_and_info_have_three_axes():
    assert segments(*LEAF).tolist() == [[[0, 0, 0], [0, 2, 0]], [[0, 2, 0], [0, 2, -1]]]
    assert info(*LEAF)["bounds"] == {"min": [0, 0, -1], "max": [0, 2, 0]}


@pytest.mark.parametrize("path", ["a.obj", "a.ply"])
def test_polygons_become_faces(path):
    run("render", *LEAF, "-o", path)
    mesh = assimp_mesh(path)
    assert mesh["v"][mesh["f"]].tolist() == [[[0, 2, -1], [0, 2, -2], [-1, 2, -2]]]


def test_glb_has_tubes_leaves_and_colours():
    run("render", *LEAF, "-o", "a.glb")
    mesh = assimp_mesh("a.glb")
    side, cap = 0.2 * np.sin(np.pi / 8), 0.01 * 2 * np.sqrt(2)
    assert area(mesh) == pytest.approx(8 * side * 3 + 4 * cap + 0.5, rel=1e-4)
    data = Path("a.glb").read_bytes()
    total, size = struct.unpack_from("<II", data, 8)
    scene = json.loads(data[20 : 20 + size])
    assert total == len(data)
    assert scene["accessors"][0]["min"] == pytest.approx(mesh["v"].min(axis=0), abs=1e-6)
    colours = np.frombuffer(data, "<u2", 16 * 35, 28 + size).reshape(-1, 16)[:, 12:]
    assert len(np.unique(colours, axis=0)) == 2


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
    banded = picture("bush_3d", "-n", 5, "--size", 400, "--memory", "16M", "--backend", "emulated")
    assert np.abs(whole - banded).sum() < 0.005 * (255 - whole).sum()
