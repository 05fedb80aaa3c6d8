"""What vpype and trimesh make of the exports. .ci/run installs them."""

import numpy as np
import pytest

from support.program import run

vpype = pytest.importorskip("vpype")
trimesh = pytest.importorskip("trimesh")


def test_vpype_finds_little_travel_and_no_duplicate_in_the_bush():
    run("render", "bush", "--plot", "--size", "A4", "-o", "a.svg")
    document = vpype.read_multilayer_svg("a.svg", 0.1)
    millimetre = vpype.convert_length("1mm")
    assert document.page_size == pytest.approx((210 * millimetre, 297 * millimetre), rel=1e-4)
    assert document.pen_up_length() < 8000 * millimetre
    lines = [np.round(line / millimetre, 2) for line in document.layers[1]]
    strokes = [frozenset(ends) for line in lines for ends in zip(line, line[1:])]
    assert len(set(strokes)) == len(strokes) > 20_000


def test_vpype_finds_a_layer_for_each_colour():
    run("render", "sunflower", "--plot", "--size", "A4", "-o", "a.svg")
    assert sorted(vpype.read_multilayer_svg("a.svg", 0.1).layers) == [1, 2, 3, 4]


@pytest.mark.parametrize("name", run("list").stdout.decode().split())
def test_trimesh_finds_no_degenerate_triangle_or_wrong_normal(name):
    run("render", name, "-o", "a.glb")
    meshes = trimesh.load("a.glb", process=False).geometry
    has_limbs = name in ("lily", "maize", "oak")  # Smooth limbs have seams, for their texture.
    assert len(meshes) > 1 if has_limbs else ("wood" in meshes) == (name != "algae")
    for kind, mesh in meshes.items():
        assert mesh.nondegenerate_faces().all()
        assert (
            np.einsum("fij,fj->fi", mesh.vertex_normals[mesh.faces], mesh.face_normals).min() > 0.4
        )
        assert has_limbs or kind == "leaves" or mesh.is_volume
