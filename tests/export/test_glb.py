"""Tubes, leaves and shared parts, as Blender and game engines get them."""

import numpy as np
import pytest

from support.gltf import Glb
from support.program import area, assimp_mesh, refusal, run, saved, word

BUNDLED = run("list").stdout.decode().split()


def wood(axiom):
    return Glb("--axiom", axiom).mesh("wood")


def assert_sound(glb):
    for mesh in filter(None, map(glb.mesh, ["wood", "leaves"])):
        assert np.linalg.norm(mesh.areas(), axis=1).min() > 0
        assert np.linalg.norm(mesh.normals, axis=1) == pytest.approx(1, abs=1e-4)
        assert mesh.worst_normal() > 0.4


def test_wood_and_leaves_are_meshes_with_their_own_materials():
    flags = ["--axiom", "!(0.2)F(2)&F'(3){.f.+f.}"]
    glb = Glb(*flags)
    leaves = glb.mesh("leaves")
    assert leaves.points[leaves.faces].tolist() == [[[0, 2, -1], [0, 2, -2], [-1, 2, -2]]]
    assert (leaves.colours[0] != glb.mesh("wood").colours[0]).any()
    assert [one["doubleSided"] for one in glb.json["materials"]] == [False, True]
    run("render", *flags, "-o", "a.glb")
    assert len(assimp_mesh("a.glb")["f"]) == len(glb.mesh("wood").faces) + 1


def test_a_straight_run_is_one_plain_tube():
    run_of_many, single = wood("!(0.2)" + "F[+]" * 50), wood("!(0.2)F(50)")
    assert run_of_many.points == pytest.approx(single.points)
    assert single.volume() == pytest.approx(50 * 0.1**2 * 2 * np.sqrt(2), rel=0.01)


@pytest.mark.parametrize(
    ("axiom", "tubes"),
    [
        ("F+(20)F&(90)F/(30)+(60)F", 1),
        ("F!(0.1)F'+F", 1),
        ("F[+F&F]-(10)F[^F]F", 3),
        ("[F][+F]", 2),
        ("FfF", 2),
        ("F|F", 2),
    ],
)
def test_a_branch_is_one_closed_tube(axiom, tubes):
    mesh = wood("!(0.2)" + axiom)
    assert (mesh.pieces(), mesh.is_closed()) == (tubes, True)
    assert mesh.worst_normal() > 0.8


def test_a_segment_of_no_length_is_a_sphere():
    mesh = wood("f!(3)F(0)")
    assert np.linalg.norm(mesh.points - [0, 1, 0], axis=1) == pytest.approx(1.5)
    assert mesh.volume() == pytest.approx(4 / 3 * np.pi * 1.5**3, rel=0.07)
    assert Glb("sunflower").mesh("wood").pieces() == word("sunflower").count("F")


@pytest.mark.parametrize("name", BUNDLED)
def test_no_bundled_system_has_a_flat_triangle_or_a_wrong_normal(name):
    glb = Glb(name)
    assert_sound(glb)
    # Smooth limbs have a seam for their textures.
    assert name in ("algae", "lily", "maize", "oak") or glb.mesh("wood").is_closed()


def test_random_branches_of_any_proportions_stay_closed():
    random = np.random.default_rng(1)
    steps = [
        f"!({width:.3g}){turn}({angle:.4g})F({length:.3g})"
        for width, turn, angle, length in zip(
            np.repeat(10 ** random.uniform(-7, 0.5, 150), 4),
            random.choice(list("+&/"), 600),
            random.choice([0, 1e-3, 20, 45, 90, 120, 179.9, 180], 600),
            random.choice([0, 1e-9, 1e-4, 0.1, 1, 1, 5, -1], 600),
        )
    ]
    glb = Glb("--axiom", "".join(steps))
    assert_sound(glb)
    assert glb.mesh("wood").is_closed()


def test_a_mesh_that_does_not_fit_the_memory_is_the_same():
    roomy, tight = Glb("bush_3d"), Glb("bush_3d", "--memory", "4M")
    for material in ["wood", "leaves"]:
        np.testing.assert_allclose(
            tight.mesh(material).points, roomy.mesh(material).points, 0, 1e-5
        )


def by_colour(mesh):
    """The area of each colour, and its first moments."""
    sizes = np.linalg.norm(mesh.areas(), axis=1, keepdims=True)
    moments = np.hstack([sizes, sizes * mesh.points[mesh.faces].mean(axis=1)])
    colours, which = np.unique(mesh.colours[mesh.faces[:, 0]], axis=0, return_inverse=True)
    return colours.tolist(), np.array(
        [moments[which.ravel() == i].sum(0) for i in range(len(colours))]
    )


@pytest.mark.parametrize(
    "flags",
    [
        "bush_3d -n 8 --line-width 1",
        "a.lsys --line-width 1",
        "plant_01 -n 7 --shade depth --line-width 0.2",
        "stochastic_plant -n 7 --variants 4 --line-width 0.2",
    ],
)
def test_instances_hold_the_same_figure(flags):
    rules = "A -> F[+!A]'[&/A]{.f.+f.}%F\nF -> FF"
    saved(f"axiom: A\nangle: 33\nstep: 3\nheading: 20\niterations: 9\n{rules}")
    whole, shared = Glb(*flags.split()), Glb(*flags.split(), "--instanced")
    assert len(shared.data) < len(whole.data) / 3
    assert_sound(shared)
    for material in [one["name"] for one in whole.json["materials"]]:
        (colours, moments), expected = map(by_colour, (shared.mesh(material), whole.mesh(material)))
        assert colours == expected[0]
        # Tubes end where parts do, and so have a few more caps.
        slack = 0.02 if material == "wood" else 1e-5
        assert (np.abs(moments - expected[1]) <= slack * np.abs(expected[1]).max()).all()
    if leaves := shared.mesh("leaves"):
        total = np.linalg.norm(leaves.areas(), axis=1).sum()
        assert total == pytest.approx(area(*flags.split()), rel=1e-5)


def test_a_deep_bush_fits_a_small_file_of_plain_nodes():
    glb = Glb("bush_3d", "-n", 12, "--instanced")
    assert len(glb.data) < 20e6
    assert "extensionsUsed" not in glb.json
    assert "--instanced" in refusal("render", "bush_3d", "-n", 16, "-o", "a.glb")
    assert "even with" in refusal("render", "bush_3d", "-n", 60, "--instanced", "-o", "a.glb")


def test_a_figure_without_a_graph_is_written_whole_with_a_warning():
    result = run("render", "stochastic_plant", "--instanced", "--format", "glb", "-o", "-")
    assert b"--variants" in result.stderr
    assert result.stdout == Glb("stochastic_plant").data


@pytest.mark.parametrize("flags", [[], ["--instanced"]])
def test_a_far_figure_keeps_its_widths_under_a_node_that_holds_the_offset(flags):
    near, far = (Glb("--axiom", f"{move}!(0.1)F+F+F", *flags) for move in ("", "f(1e8)"))
    assert "translation" not in near.json["nodes"][0]
    moved = far.mesh("wood").points + far.json["nodes"][0]["translation"] - [0, 1e8, 0]
    np.testing.assert_allclose(moved, near.mesh("wood").points, atol=1e-5)
