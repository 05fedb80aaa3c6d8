"""Surfaces, swept contours and smooth limbs as meshes, and meshes within a budget."""

import io
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from support.gltf import Glb, share_near
from support.program import area, picture, pixels, refusal, run, saved

CORNER = "v 1 0 0\nv 0 2 0\nv 0 0 3\nf 1 2 3\n"


def placed(word, *flags):
    saved(CORNER, "corner.obj")
    return Glb(saved(f"surface: s = corner.obj\naxiom: {word}"), *flags).mesh("leaves")


@pytest.mark.parametrize("flags", [[], ["--instanced"], ["--method", "scan"]])
@pytest.mark.parametrize(
    ("word", "corners"),
    [
        ("s", [(1, 0, 0), (0, 2, 0), (0, 0, 3)]),
        ("f s(2)", [(2, 1, 0), (0, 5, 0), (0, 1, 6)]),
        ('"(0.5) +(90) s', [(0, 0.5, 0), (-1, 0, 0), (0, 0, 1.5)]),
        ("&(90) s(3, 2, 1)", [(3, 0, 0), (0, 0, -4), (0, 3, 0)]),
    ],
)
def test_a_surface_lies_in_the_turtles_frame(word, corners, flags):
    mesh = placed(word, *flags)
    assert mesh.points[mesh.faces[0]] == pytest.approx(np.array(corners), abs=1e-5)


def test_a_surface_does_not_move_the_turtle():
    assert placed("s(5) f s").points[3:].min(axis=0) == pytest.approx([0, 1, 0], abs=1e-5)


@pytest.mark.parametrize("rule", ['F[+"(0.7)A]leaf&A', "F[+(rand(9,40))A]leaf(rand(1,2))&A"])
def test_a_surface_is_stored_once_with_instanced(rule):
    system = saved(f"surface: leaf = blade(bend=30)\nangle: 25\naxiom: A\nA -> {rule}")
    whole, shared = Glb(system, "-n", 6), Glb(system, "-n", 6, "--instanced")
    assert [mesh["name"] for mesh in shared.json["meshes"]].count("leaf") == 1
    assert shared.mesh("leaves").area() == pytest.approx(whole.mesh("leaves").area(), rel=1e-5)
    assert shared.mesh("leaves").bounds() == pytest.approx(whole.mesh("leaves").bounds(), abs=1e-4)


@pytest.mark.parametrize("bend", [0, 90, 180])
def test_a_blade_curves_along_an_arc(bend):
    system = saved(f"surface: s = blade(length=2, width=0.5, bend={bend}, taper=0)\naxiom: s")
    mesh, turn = Glb(system).mesh(), np.radians(bend or 1e-9)
    assert mesh.area() == pytest.approx(1, rel=0.005) == area(system)
    tip = [0, 2 / turn * np.sin(turn), -2 / turn * (1 - np.cos(turn))]
    assert np.linalg.norm(mesh.points - tip, axis=1).min() < 1e-5
    assert mesh.worst_normal() > 0.98


def test_rings_make_a_generalised_cylinder():
    square = "contour: r = closed(1,1, -1,1, -1,-1, 1,-1)\naxiom: { r(0.5) f(3) r(1) }"
    mesh = Glb(saved(square)).mesh()
    assert mesh.bounds() == pytest.approx(np.array([[-1, 0, -1], [1, 3, 1]]), abs=1e-5)
    assert mesh.area() == pytest.approx(4 * 1.5 * np.hypot(3, 0.5), rel=1e-4)
    assert np.all((mesh.normals * mesh.points)[:, ::2].sum(axis=1) > 0)


def test_smooth_limbs_are_the_same_in_a_mesh_a_png_and_an_svg():
    system = saved("limbs: smooth\naxiom: !(1) F(2) [+(50) !(0.4) F(2)] -(20) !(0.7) F !(0.2) F")
    mesh = Glb(system).mesh()
    assert mesh.points[:, 1].min() == pytest.approx(0, abs=1e-6)
    view = ["--camera", "0,0", "--center", "0,2", "--scale", 50, "--size", "256x256"]
    ours, drawn = mesh.silhouette((0, 1), [0, 2, 0], 50), picture(system, *view).min(axis=2) < 240
    run("render", system, *view, "-o", "a.svg")
    subprocess.run(["rsvg-convert", "a.svg", "-o", "a.png"], check=True)
    for other in (ours, pixels("a.png").min(axis=2) < 240):
        assert min(share_near(other, drawn), share_near(drawn, other)) > 0.998


def test_a_glb_has_its_textures_and_reads_back_as_a_surface():
    glb = Glb("oak", "-n", 3)
    materials = {one["name"]: one for one in glb.json["materials"]}
    assert materials["leaf"]["alphaMode"] == "MASK"
    assert "alphaMode" not in materials["limbs"]
    for image in glb.json["images"]:
        view = glb.json["bufferViews"][image["bufferView"]]
        decoded = Image.open(io.BytesIO(glb.data[glb.start + view["byteOffset"] :]))
        assert Image.MIME[decoded.format] == image["mimeType"]
    assert np.ptp(glb.mesh("leaf").uvs, axis=0) == pytest.approx([1, 1])
    Path("oak.glb").write_bytes(glb.data)
    view = ["--camera", "0,0", "--center", "0,2", "--scale", 40, "--size", "200x200"]
    again = picture(saved("surface: s = oak.glb\naxiom: s"), *view, "--lighting", "none")
    assert np.abs(again - picture("oak", "-n", 3, *view, "--lighting", "none")).mean() < 1


def test_an_svg_lacks_what_a_texture_cuts_out():
    flags = ["oak", "--axiom", "F(0.3) leaf", "--size", 200]
    run("render", *flags, "-o", "a.svg")
    subprocess.run(["rsvg-convert", "a.svg", "-o", "a.png"], check=True)
    svg, png = pixels("a.png"), picture(*flags, "--lighting", "none")
    inks = [image.min(axis=2) < 200 for image in (svg, png)]
    assert min(share_near(*inks), share_near(*inks[::-1])) > 0.98
    assert svg[inks[0]].mean(axis=0) == pytest.approx(png[inks[1]].mean(axis=0), abs=12)


@pytest.mark.parametrize("name", ["oak", "lily", "maize", "bush_3d", "wild_tree"])
def test_a_budget_keeps_the_outline_and_the_fullness(name):
    whole = Glb(name).mesh()
    most = min(20000, len(whole.faces) // 5)
    spare = Glb(name, "--max-triangles", most).mesh()
    assert 0.8 * most < len(spare.faces) <= most
    box = whole.bounds()
    for axes in [(0, 1), (2, 1)]:
        view = (axes, box.mean(axis=0), 240 / np.ptp(box, axis=0).max())
        truth, ours = whole.silhouette(*view), spare.silhouette(*view)
        assert ours.sum() == pytest.approx(truth.sum(), rel=0.15)
        assert min(share_near(truth, ours, 4), share_near(ours, truth, 4)) > 0.95


@pytest.mark.parametrize("most", [12, 100, 1000])
def test_a_budget_is_never_passed(most):
    assert 0 < len(Glb("oak", "--max-triangles", most).mesh().faces) <= most


def test_a_budget_that_is_met_changes_nothing():
    assert Glb("lily", "--max-triangles", 10**7).data == Glb("lily").data


def test_a_budget_is_refused_where_it_means_nothing():
    assert "for .glb" in refusal("render", "lily", "--max-triangles", 9, "-o", "a.png")
    assert "--instanced" in refusal(
        "render", "lily", "--max-triangles", 9, "--instanced", "-o", "a.glb"
    )
