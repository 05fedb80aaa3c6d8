"""Pictures, labels, organs and points agree with the oracle and with one another."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from oracle import ray_caster
from oracle.leafy_tree import SQUARE
from support.gltf import Glb
from support.program import messages, picture, population, refusal, run, saved, segments, word

LABELS = "depth,normal,organ"
ALL = f"color,{LABELS},organs,points"
ALPHA = np.where(np.add.outer(np.arange(4), np.arange(4)) % 4 == 0, 0, 255)
WEED = """\
organ: leaf fruit
module: bud
axiom: !(0.1) A(1)
iterations: 4
A(s) -> F(s) /(rand(60, 120)) [&(60) leaf] [&(rand(20, 50)) A(s*0.8)] A(s*0.7) : 0.8
A(s) -> F(s) fruit : 0.2
homomorphism
maximum depth: 2
leaf -> &(rand(30)) bud
bud -> /(rand(90)) {. +(30) f(0.4) . -(60) f(0.4) . -(120) f(0.4) .}
fruit -> !(0.4) F(0.1)
"""
ROUTES = {
    "a tree": WEED,
    "contexts": WEED.replace("homomorphism", "leaf < X -> X\nhomomorphism"),
    "variants": "variants: 3\n" + WEED,
    "cuts": WEED.replace("A(s*0.7)", "[F % F] A(s*0.7)"),
    "smooth limbs": "limbs: smooth\n" + WEED,
}


@pytest.fixture
def shrub():
    saved(SQUARE, "square.obj")
    Image.fromarray(np.dstack([np.full((4, 4, 3), 90), ALPHA]).astype("u1")).save("holes.png")
    return saved(ray_caster.SHRUB)


def rays_of(arrays, k=0):
    matrices = arrays["intrinsics"][k], arrays["extrinsics"][k]
    return ray_caster.rays_of(*matrices, *arrays["depth"][k].shape)


def assert_as_cast(arrays, tubes, quads):
    depth, normal, organ = ray_caster.cast(*rays_of(arrays), tubes, quads, ALPHA)

    agrees = (arrays["organ"][0] == organ) & (organ >= 0)
    assert agrees.sum() > 150 and (arrays["organ"][0] != organ).sum() <= 2
    assert (np.isinf(arrays["depth"][0]) == (arrays["organ"][0] < 0)).all()
    np.testing.assert_allclose(arrays["depth"][0][agrees], depth[agrees], rtol=2e-7, atol=1e-5)
    assert np.percentile(abs(arrays["normal"][0] - normal)[agrees], 99.5) < 1e-3


@pytest.mark.parametrize("backend", ["cpu", "emulated"])
@pytest.mark.parametrize(
    "view",
    [
        "",
        "--camera 200,-30 --perspective 70",
        "--perspective 60 --center 0.5,2 --zoom 2 --rotate 30",
        "--eye 0.3,1.6,0.4 --look-at 0,2.2,0 --perspective 110",
    ],
)
def test_labels_are_what_the_oracle_casts_through_the_matrices(shrub, view, backend):
    flags = [shrub, "--size", "56x44", *view.split(), "--backend", backend]
    arrays = population(*flags, "--arrays", f"color,{LABELS}", "--background", "none")
    assert_as_cast(arrays, *ray_caster.shrub())
    turn = arrays["extrinsics"][0, :3, :3]
    np.testing.assert_allclose(
        [*(turn @ turn.T).flat, np.linalg.det(turn)], [*np.eye(3).flat, 1], atol=1e-12
    )
    cover, is_labelled = arrays["color"][0, ..., 3], arrays["organ"][0] >= 0
    assert is_labelled[cover == 255].mean() > 0.99 and not is_labelled[cover == 0].any()


def test_the_labels_of_a_wood_are_rows_of_the_table_of_organs(shrub):
    flags = [shrub, "--seed", "0:2", "--scatter", "5x4", "--perspective", 40, "--size", "72x48"]
    arrays = population(*flags, "--arrays", f"segments,organs,{LABELS}")
    tubes, quads = ray_caster.shrub()
    places = arrays["segments"][arrays["segment_offset"][:-1], 0]
    assert arrays["organ"].shape == (1, 48, 72) and arrays["organ_offset"].tolist() == [
        0,
        16,
        32,
        48,
    ]
    eye, rays = rays_of(arrays)
    casts = [ray_caster.cast(eye - place, rays, tubes, quads, ALPHA) for place in places]
    first = np.argmin([depth for depth, _, _ in casts], 0)
    own = np.choose(first, [organ for _, _, organ in casts])
    assert (arrays["organ"][0] != np.where(own < 0, -1, own + 16 * first)).sum() <= 2
    assert set(arrays["organ"].ravel() // 16) == {-1, 0, 1, 2}


def test_organs_have_their_kinds_areas_and_lengths(shrub):
    arrays = population(shrub, "--arrays", "organs")
    tubes, quads = ray_caster.shrub()
    assert arrays["kinds"][arrays["organ_kind"]].tolist() == ["rest", *(one[3] for one in quads)]
    assert arrays["organ_parent"].tolist() == [-1] + [0] * len(quads)
    sides = np.array([np.linalg.norm(one[1]) for one in quads])
    is_leaf = arrays["organ_kind"][1:] == 1
    np.testing.assert_allclose(
        arrays["organ_area"][1:], sides**2 * np.where(is_leaf, 0.75, 1), 0.01
    )
    np.testing.assert_allclose(
        arrays["organ_length"][1:], sides * np.where(is_leaf, 1.25, 2) ** 0.5
    )
    assert arrays["organ_length"][0] == pytest.approx(sum(12 * radius for _, _, radius in tubes))


@pytest.mark.parametrize(
    ("text", "area", "volume"),
    [
        ("axiom: !(2)/F(3)F(2)", 10 + 4, 5 + 4 / 3),
        ("axiom: !(2)/F(0)", 4, 4 / 3),
        ("limbs: smooth\naxiom: !(8)F(4)!(2)F(1)", 25 + 2 + 2, 28 + 1 + 2 / 3),
    ],
)
def test_the_surface_of_wood_is_what_can_be_seen_of_it(text, area, volume):
    arrays = population(saved(text), "--arrays", "organs", "--points", 40_000)
    assert arrays["organ_area"][0] == pytest.approx(area * np.pi)
    points, normals = arrays["points"][0], arrays["point_normal"][0]
    # By Gauss's theorem, about the origin, where a limb has its foot.
    assert area * (points * normals).sum(1).mean() / 3 == pytest.approx(volume, 0.02)


def test_points_lie_on_their_organs_as_often_as_those_have_area(shrub):
    arrays = population(shrub, "--arrays", "organs", "--points", 60_000)
    tubes, quads = ray_caster.shrub()
    points, organs = arrays["points"][0], arrays["point_organ"][0]
    expected = arrays["organ_area"] / arrays["organ_area"].sum() * len(points)
    assert (abs(np.bincount(organs) - expected) < 5 * expected**0.5 + 0.01 * expected).all()
    gaps = [np.linalg.norm(ray_caster.to_axis(points, a, b), axis=1) - r for a, b, r in tubes]
    assert abs(np.array(gaps)).min(0)[organs == 0].max() < 1e-5
    for number, quad in enumerate(quads, 1):
        own, normal = points[organs == number], np.cross(quad[1], quad[2])
        normal /= np.linalg.norm(normal)
        assert abs((own - quad[0]) @ normal).max() < 1e-5
        assert ray_caster.on_quad(own, quad, ALPHA).mean() > 0.999
        np.testing.assert_allclose(
            abs(arrays["point_normal"][0][organs == number] @ normal), 1, 1e-5
        )


@pytest.mark.parametrize("route", ROUTES)
def test_organs_are_numbered_in_the_word_and_change_no_plant(route):
    name, flags = saved(ROUTES[route]), ["--size", "48x48", "--perspective", 30]
    plain = saved(ROUTES[route].replace("organ:", "module:"), "plain.lsys")
    arrays = population(name, *flags, "--seed", "3:6", "--arrays", ALL)
    for k, seed in enumerate(arrays["seed"]):
        rows = slice(*arrays["organ_offset"][k : k + 2])
        kinds = arrays["kinds"][arrays["organ_kind"][rows]][1:]
        assert kinds.tolist() == re.findall("leaf|fruit", word(name, "--seed", seed))
        np.testing.assert_allclose(
            arrays["organ_area"][rows][1:][kinds == "leaf"], 0.16 * 0.75**0.5
        )
        np.testing.assert_allclose(arrays["organ_length"][rows][1:][kinds == "fruit"], 0.1)
        assert (arrays["color"][k] == picture(plain, *flags, "--seed", seed, mode="RGBA")).all()
    assert (segments(name) == segments(plain)).all()


@pytest.mark.parametrize("running", ["--threads 1", "--backend emulated", "--method scan"])
def test_a_plant_has_the_same_arrays_in_any_company(running):
    flags = [saved(WEED), "--size", 40, "--arrays", ALL, "--points", 50, "--ground", "tan"]
    flags += ["--camera", "rand(0,360),rand(5,60)", "--sun", "rand(0,360),40"]
    many, alone = (
        population(*flags, "--seed", "0:40", *running.split()),
        population(*flags, "--seed", 33),
    )
    assert len(np.unique(many["camera"])) == 82 and (many["sun"][:, 1] == 40).all()
    for name in ["color", *LABELS.split(","), "points", "extrinsics", "camera", "sun"]:
        np.testing.assert_allclose(
            many[name][33], alone[name][0], rtol=1e-6, atol=1e-4, err_msg=name
        )
    given = ["--camera={},{}".format(*alone["camera"][0]), "--sun={},{}".format(*alone["sun"][0])]
    shown = picture(
        "a.lsys", *given, "--seed", 33, "--size", "40x40", "--ground", "tan", mode="RGBA"
    )
    assert (alone["color"][0] == shown).all()


def test_the_ground_has_depth_and_hides_what_is_under_it():
    text = "axiom: f(-1)!(0.3)/F(3)\neye: 0 2 5\nground: tan\n"
    arrays = population(saved(text), "--size", 48, "--arrays", LABELS)
    eye, rays = rays_of(arrays)
    is_seen = np.isfinite(arrays["depth"][0])
    heights = (eye + rays[is_seen] * arrays["depth"][0][is_seen, None])[:, 1]
    is_ground = arrays["organ"][0][is_seen] < 0
    assert abs(heights[is_ground]).max() < 1e-3 and heights[~is_ground].min() > -1e-3
    np.testing.assert_allclose(arrays["normal"][0][is_seen][is_ground] - [0, 1, 0], 0, atol=1e-6)
    assert 0 < (~is_ground).sum() < is_ground.sum() < is_seen.size


def test_the_labels_of_smooth_limbs_lie_on_their_cones():
    text = "limbs: smooth\naxiom: !(2)F(3)!(1)F(1)\ncamera: 0 -40\nperspective: 40\n"
    arrays = population(saved(text), "--size", 64, "--arrays", LABELS)
    eye, rays = rays_of(arrays)
    is_seen = arrays["organ"][0] == 0
    x, y, z = (eye + rays[is_seen] * arrays["depth"][0][is_seen, None]).T
    radius = np.where(y > 4, np.sqrt(abs(0.25 - (y - 4) ** 2)), np.maximum(1 - y / 6, 0.5))
    is_foot = abs(y) < 1e-5
    assert abs(np.hypot(x, z) - radius)[~is_foot].max() < 1e-3
    assert is_foot.sum() > 100 and np.hypot(x, z)[is_foot].max() <= 1


def test_parents_and_organs_within_organs():
    text = """organ: I flower petal
axiom: I [+petal] I [flower] F [petal] I
homomorphism
I -> F
flower -> F [+petal] [-petal]
petal -> f
"""
    arrays = population(saved(text), "--arrays", "organs")
    assert arrays["organ_kind"].tolist() == [0, 1, 3, 1, 2, 3, 3, 3, 1]
    assert arrays["organ_parent"].tolist() == [-1, 0, 1, 1, 3, 4, 4, 0, 0]


def test_in_a_flat_figure_the_later_shape_is_in_front():
    square = "{.f(2).-f(2).-f(2).}"
    text = f"organ: A B\nangle: 90\naxiom: [A]f-f+[B]\nhomomorphism\nA -> {square}\nB -> {square}"
    arrays = population(saved(text), "--size", 60, "--arrays", LABELS)
    assert arrays["organ"][0, [50, 30, 10, 10], [10, 30, 50, 10]].tolist() == [1, 2, 2, -1]
    assert arrays["normal"][0, 30, 30].tolist() == [0, 0, 1]
    lines = population("plant_01", "-n", 3, "--size", 80, "--arrays", "color,organ")
    assert (lines["color"][0] == picture("plant_01", "-n", 3, "--size", "80x80", mode="RGBA")).all()
    assert lines["color"][0][lines["organ"][0] == 0][:, 0].max() < 200


def test_a_plant_that_draws_nothing_has_blank_labels():
    arrays = population("--axiom", "/", "--size", 4, "--arrays", ALL)
    assert (arrays["organ"] == -1).all() and np.isinf(arrays["depth"]).all()
    assert np.isnan(arrays["points"]).all() and (arrays["point_organ"] == -1).all()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("bush_3d -n 30 --arrays depth", "bush_3d"),
        ("bush_3d -n 12 --arrays depth --size 64 --memory 32M", "every shape as it is"),
        ("dragon -n 60 --zoom 1e12 --arrays color", "too deep"),
        ("a.lsys -n 2.5 --arrays organ", "a whole -n"),
        ("a.lsys --camera rand(9) --arrays color", "an azimuth and an elevation"),
        ("a.lsys --points 0", "from 1 to"),
        ("a.lsys --size 30000 --arrays normal", "--memory"),
        ("a.lsys --seed 0:1000000000 --arrays color", "GB are free"),
    ],
)
def test_what_labels_cannot_show_is_refused(flags, cause):
    saved(WEED)
    assert cause in refusal("render", *flags.split(), "-o", "a.npz")
    assert not Path("a.npz").exists()


def test_an_organ_that_no_rule_makes_gets_a_warning():
    assert "no rule makes the organ 'laef'" in messages(saved("organ: laef\n" + WEED))


def test_a_batch_records_the_camera_that_it_drew():
    flags = [saved(WEED), "--seed", "1:2", "--camera", "rand(360),10", "--size", 16]
    run("batch", *flags, "--out-dir", "out")
    records = map(json.loads, Path("out/manifest.jsonl").read_text().splitlines())
    cameras = sorted((one["seed"], one["camera"]) for one in records if "camera" in one)
    assert [camera for _, camera in cameras] == population(*flags)["camera"].tolist()


@pytest.mark.parametrize("flags", ["", "--limbs smooth", "--instanced"])
def test_a_glb_names_its_organs(shrub, flags):
    glb, (_, quads) = Glb(shrub, *flags.split()), ray_caster.shrub()
    nodes = glb.json["nodes"]
    for number, (corner, across, along, kind) in enumerate(quads, 1):
        if kind == "leaf" or flags != "--instanced":
            glb.json["nodes"] = [None, *(one for one in nodes if one["name"] == f"{kind}_{number}")]
            middle = np.mean(glb.mesh().bounds(), 0)
            np.testing.assert_allclose(middle, corner + (across + along) / 2, atol=1e-5)


@pytest.mark.parametrize("flags", ["", "--joined"])
def test_a_ply_gives_each_vertex_its_organ(shrub, flags):
    run("render", shrub, *flags.split(), "-o", "a.ply")
    header, body = Path("a.ply").read_bytes().split(b"end_header\n", 1)
    assert b"comment organ_kind 2 bract\n" in header
    types = {b"double": "<f8", b"float": "<f4", b"uchar": "u1", b"int": "<i4"}
    fields = re.findall(rb"property (\w+) (\w+)\n", header.split(b"element face")[0])
    count = int(re.search(rb"element vertex (\d+)", header)[1])
    vertices = np.frombuffer(body, [(name.decode(), types[kind]) for kind, name in fields], count)
    for number, (corner, across, along, kind) in enumerate(ray_caster.shrub()[1], 1):
        own = vertices[vertices["organ"] == number]
        middle = [(own[axis].min() + own[axis].max()) / 2 for axis in "xyz"]
        np.testing.assert_allclose(middle, corner + (across + along) / 2, atol=1e-5)
        assert set(own["organ_kind"]) == {1 if kind == "leaf" else 2}


def test_an_outline_is_of_the_organ_that_drew_it_whoever_made_its_braces():
    text = "organ: leaf\nangle: 90\naxiom: {leaf} f(2) {leaf}\nhomomorphism\nleaf -> .f.+f.+f.+f+"
    assert population(saved(text), "--arrays", "organs")["organ_area"].tolist() == [0, 1, 1]
    maize = population("maize", "--arrays", "organs")
    blades = maize["organ_area"][maize["kinds"][maize["organ_kind"]] == "blade"]
    assert len(blades) == 13 and blades.min() > 0.01
