"""Pictures of surfaces, textures and smooth limbs."""

import numpy as np
import pytest
from PIL import Image

from oracle import leafy_tree
from support.program import picture, run, saved

FRONT = ["--camera", "0,0", "--background", "none"]
UNLIT = [*FRONT, "--lighting", "none"]
ROUTES = [[], ["--method", "scan"], ["--backend", "emulated"]]


@pytest.fixture
def texture():
    """A ring, red below and green above. What is cut out is blue, which must never show."""
    y, x = np.mgrid[-1:1:64j, -1:1:64j]
    texels = np.where(y[..., None] > 0.2, [220, 40, 20, 255], [30, 180, 20, 255])
    texels[abs(np.hypot(x, y) - 0.7) > 0.25] = [0, 0, 255, 0]
    Image.fromarray(texels.astype(np.uint8)).save("ring.png")
    saved(leafy_tree.SQUARE, "square.obj")
    return texels


def ringed(rules):
    return saved("surface: leaf = square.obj\ntexture: leaf = ring.png\n" + rules)


def inked(*arguments):
    image = picture(*arguments, mode="RGBA")
    return np.concatenate([image[..., :3] * image[..., 3:] / 255, image[..., 3:]], axis=2)


def view(center, scale, side):
    return ["--center", f"{center[0]},{center[1]}", "--scale", scale, "--size", f"{side}x{side}"]


@pytest.mark.parametrize("route", ROUTES)
def test_large_leaves_are_the_oracles_pixel_by_pixel(texture, route):
    system = ringed(leafy_tree.RULES.format(size=3))
    ours = inked(system, "-n", 3, *UNLIT, *view((0, 2.4), 50, 200), *route)
    truth = leafy_tree.true_picture(leafy_tree.leaves(3, 3), texture, (0, 2.4), 50, 200)
    assert truth[..., 3].mean() > 20
    assert np.abs(ours - truth).mean() < 1.5
    assert (np.abs(ours - truth).max(axis=2) > 100).mean() < 0.001


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(("n", "size", "side"), [(9, 3, 64), (14, 2, 24), (14, 8, 48), (15, 1, 12)])
def test_a_crown_has_its_leaves_coverage_and_mean_colour(texture, n, size, side, route):
    system = ringed(leafy_tree.RULES.format(size=size))
    scale = side / 6
    ours = inked(system, "-n", n, *UNLIT, *view((0, 2.4), scale, side), *route).sum(axis=(0, 1))
    quads = leafy_tree.leaves(n, size)
    truth = leafy_tree.true_picture(quads, texture, (0, 2.4), scale, side, 1200 // side)
    truth = truth.sum(axis=(0, 1))
    assert ours[3] == pytest.approx(truth[3], rel=0.06)
    assert 255 * ours[:3] / ours[3] == pytest.approx(255 * truth[:3] / truth[3], abs=9)


def test_a_crown_of_a_trillion_leaves_has_their_colour(texture):
    ours = inked(ringed(leafy_tree.RULES.format(size=3)), "-n", 40, *UNLIT, "--size", 64)
    mean = ours.sum(axis=(0, 1))
    assert 255 * mean[:3] / mean[3] == pytest.approx(
        texture[texture[..., 3] > 0].mean(0)[:3], abs=12
    )


@pytest.mark.parametrize("route", ROUTES[:2])
def test_light_falls_through_what_a_texture_cuts_out(texture, route):
    system = ringed("axiom: f(3) &(90) f(-1) leaf(2)")
    flags = ["--camera", "0,90", "--sun", "90,45", "--ground", "white", *route]
    ground = picture(system, *flags, *view((-3, 3), 40, 120)).mean(axis=2)
    assert ground[60, 60] == pytest.approx(ground[3, 3], abs=8)
    assert max(ground[60, 32], ground[60, 88], ground[32, 60]) < 0.8 * ground[3, 3]


@pytest.mark.parametrize("route", ROUTES[:2])
def test_a_fine_texture_does_not_shimmer(route):
    checks = (np.indices((256, 256)).sum(axis=0) % 2 * 255).astype(np.uint8)
    Image.fromarray(checks).save("ring.png")
    saved(leafy_tree.SQUARE, "square.obj")
    for scale in (20, 23.7, 41):
        image = picture(ringed("axiom: leaf"), *UNLIT, *view((0, 0.5), scale, 16), *route)
        assert np.abs(image - 127.5).max() < 8


@pytest.mark.parametrize("route", ROUTES)
def test_a_smooth_limb_tapers_from_a_flat_foot(route):
    trunk = saved("limbs: smooth\naxiom: !(2) F(4) !(1) F(2)")
    widths = inked(trunk, *UNLIT, *view((0, 3), 20, 160), *route)[::-1, :, 3].sum(axis=1) / 255
    heights = (np.arange(160) - 19.5) / 20
    cone = np.interp(heights, [0, 4], [2, 1]) * (heights > 0)
    tip = 2 * np.sqrt(np.maximum(0.25 - (heights - 6) ** 2, 0))
    assert widths / 20 == pytest.approx(np.where(heights > 6, tip, cone), abs=0.06)


def test_a_surface_is_lit_smoothly():
    tube = saved("surface: s = blade(length=1, width=3, cup=170, taper=0)\naxiom: s")
    row = picture(tube, *FRONT, "--lighting", "simple", *view((0, 0.5), 100, 140))[70].mean(axis=1)
    assert np.ptp(row) > 30
    assert np.abs(np.diff(row.reshape(-1, 4).mean(axis=1), 2)).max() < 5


def test_a_blended_palette_has_the_colours_between():
    rules = (
        "colors: #ff0000 #0000ff\npalette: blend\naxiom: !(4) A(0)\nA(i) -> '(i/99) F(0.1) A(i+1)"
    )
    image = picture(saved(rules), "-n", 100, "--lighting", "none", *view((0, 3), 10, 100))
    red, _, blue = image[:, 50].T
    assert np.all(np.diff(red) >= 0)
    assert len(set(red)) > 70
    assert red + blue == pytest.approx(255, abs=2)


def test_a_long_palette_keeps_each_colour():
    colours = " ".join(f"#{i:02x}0000" for i in range(200))
    system = saved(f"colors: {colours}\naxiom: '(150) '' !(2) F")
    assert picture(system, "--lighting", "none", "--size", "9x9")[4, 4].tolist() == [152, 0, 0]


def test_a_growing_leaf_gets_larger():
    system = saved("surface: leaf = blade\naxiom: A\nA -> F(0.01) leaf")
    run(
        "animate",
        system,
        "-n",
        "0:1",
        "--frames",
        4,
        *FRONT,
        *view((0, 0.5), 60, 64),
        "-o",
        "%d.png",
    )
    inks = [np.asarray(Image.open(f"{i}.png"))[..., 3].sum() for i in range(4)]
    assert inks[0] < 0.1 * inks[3] < inks[1] < 0.8 * inks[2] < 0.64 * inks[3]
