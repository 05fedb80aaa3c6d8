"""A camera that stands anywhere, the sun and the ground."""

import subprocess
from pathlib import Path

import numpy as np
import pytest

from support.program import picture, pixels, refusal, run

FLOOR = "[^(90)f(-6)+(90)f(-6){.f(12).-(90)f(12).-(90)f(12).}]"
GROVE = ["wild_tree", "-n", 8, "--size", "240x180", "--lighting", "none"]


def system(text):
    Path("a.lsys").write_text(text)
    return "a.lsys"


def test_a_point_shows_where_its_ray_crosses_the_field_of_view():
    ball = system("axiom: /(0)[f(100)!(1)F(0)]f(3)-f(4)!(0.4)F(0)")
    for flags, field in [([], 50), (["--perspective", 90], 90)]:
        view = ["--eye", "0,0,20", "--look-at", "0,0,0", "--size", "300x200", *flags]
        rows, columns = np.nonzero(picture(ball, *view).min(axis=2) < 200)
        focal = 100 / np.tan(np.radians(field / 2))
        assert columns.mean() + 0.5 == pytest.approx(150 + focal * 4 / 20, abs=0.4)
        assert rows.mean() + 0.5 == pytest.approx(100 - focal * 3 / 20, abs=0.4)


@pytest.mark.parametrize("flags", ["-n 5", "-n 30", "-n 5 --shade density"])
def test_nothing_behind_the_eye_shows(flags):
    view = ["--eye=0,-1,0", "--look-at=0,-9,1", "--size", 64]
    assert picture("bush_3d", *flags.split(), *view).min() == 255


def test_look_at_gives_just_a_direction():
    near, far = (
        picture("bush_3d", "--eye", "0,9,20", "--look-at", f"0,9,{z}", "--size", 200)
        for z in (19, -500)
    )
    assert near.shape == (150, 200, 3)
    assert near.std() > 20
    assert np.abs(near - far).mean() < 0.2


@pytest.mark.parametrize(
    "flags",
    [
        "--eye 0.3,0.4,0.5 --look-at 0,2,0 --perspective 80",
        "--eye 1,1,3 --look-at 0,1,0 --ground tan",
        "--eye 1,1,3 --look-at 0,1,0 --ground tan --rotate 20 --color red",
        "--camera 30,20 --ground tan",
        "--cut 0,1,0",
    ],
)
def test_an_svg_shows_what_the_unlit_png_shows(flags):
    run("render", *GROVE, *flags.split(), "-o", "a.svg")
    subprocess.run(["rsvg-convert", "a.svg", "-o", "a.png"], check=True)
    theirs, ours = pixels("a.png"), picture(*GROVE, *flags.split())
    assert np.abs(theirs - ours).mean() < 0.2 * np.abs(ours - ours[0, 0]).mean()


def test_a_cut_lays_bare_what_lies_behind_it():
    balls = system("axiom: !(1)['(1)^f(5)!(3)F(0)]F(0)\ncolors: red blue\ncamera: 0 0")
    assert picture(balls, "--size", 21)[10, 10].argmax() == 2
    assert picture(balls, "--size", 21, "--cut", "0,0,1")[10, 10].argmax() == 0


@pytest.mark.parametrize("n", [7, 30])
def test_a_cut_shows_a_segment_within_a_crown(n):
    place = run("locate", "bush_3d", "-n", n, "37%").stdout.decode().split()[3]
    view = ["bush_3d", "-n", n, "--at", "37%", "--scale", 24, "--size", 64]
    view += ["--camera", "205,15", "--lighting", "simple"]
    assert np.abs(picture(*view, f"--cut={place}") - picture(*view)).mean() > 3


def test_a_flight_is_a_film_of_its_stills():
    flags = ["honda_tree", "-n", 40, "--size", 64, "--look-at", "0,6,0"]
    run("animate", *flags, "--eye", "4,4,20:0.5,5,1", "--frames", 3, "-o", "%d.png")
    for frame, eye in enumerate(["4,4,20", "2.25,4.5,10.5", "0.5,5,1"]):
        assert np.array_equal(pixels(f"{frame}.png"), picture(*flags, "--eye", eye))


def test_a_file_holds_an_eye_a_sun_and_a_ground():
    saved = system("axiom: !(1)&(5)F(4)\neye: 1 2 9\nlook at: 0 2 0\nsun: 100 20\nground: tan")
    flags = ["--eye", "1,2,9", "--look-at", "0,2,0", "--sun", "100,20", "--ground", "tan"]
    assert np.array_equal(
        picture(saved, "--size", 80), picture("--axiom", "!(1)&(5)F(4)", *flags, "--size", 80)
    )


@pytest.mark.parametrize(
    ("sun", "way"), [("0,45", (-1, 0)), ("90,45", (0, -1)), ("225,45", (1, 1))]
)
def test_a_shadow_falls_away_from_a_sun_that_is_fixed_in_the_world(sun, way):
    view = ["--camera", "0,90", "--center", "0,0,0", "--scale", 10, "--size", "100x100"]
    image = picture(
        "--axiom", "/(0)f(3)!(1)F(0)", "--color", "white", "--ground", "gray", "--sun", sun, *view
    )[..., 1]
    shaded = np.argwhere(image < 0.75 * image[0, 0]) + 0.5 - 50
    assert shaded.mean(axis=0) == pytest.approx(30 * np.array(way) / np.hypot(*way), abs=1)


def test_the_ground_is_no_part_of_the_framing_or_of_an_export():
    flags = ["bush_3d", "-n", 3]
    assert picture(*flags, "--ground", "tan").shape == picture(*flags).shape
    exported = ["render", *flags, "--format", "obj", "-o", "-"]
    assert run(*exported, "--ground", "tan").stdout == run(*exported).stdout


def test_the_ground_hides_what_lies_under_it_and_ends_at_the_horizon():
    view = ["--eye", "0,1,10", "--look-at", "0,1,0", "--size", "40x40", "--lighting", "none"]
    image = picture("--axiom", "/(0)f(-4)!(1)F(7)", "--color", "red", "--ground", "blue", *view)
    assert image[[19, 20, 15, 30], [0, 0, 20, 20]].tolist() == [
        [255, 255, 255],
        [0, 0, 255],
        [255, 0, 0],
        [0, 0, 255],
    ]


@pytest.mark.parametrize(
    "camera", ["--camera 25,20 --zoom 1.5", "--camera 25,40", "--eye 3,2,7", "--sun 40,8"]
)
@pytest.mark.parametrize("thing", ["!(0.3)F(4)", "f(4)!(1)F(0)"])
def test_sunlit_open_ground_is_even(camera, thing):
    flags = [
        system(f"axiom: {FLOOR}'(1){thing}\ncolors: #909090 red"),
        *camera.split(),
        "--size",
        400,
    ]
    is_floor = (picture(*flags, "--lighting", "none") == 0x90).all(axis=2)
    lit, plain = picture(*flags), picture(*flags, "--lighting", "simple")
    assert np.ptp(plain[is_floor], axis=0).max() == 0
    # The shadow and the foot of the pole are all that may differ.
    assert (np.abs(lit - plain).max(axis=2) > 8)[is_floor].mean() < (
        0.012 if "F(0)" in thing else 0.03
    )


def test_the_ground_that_shows_between_two_posts_is_open():
    posts = system("axiom: /(0)!(0.3)[-f(0.55)+F(3)][+f(0.55)-F(3)]\ncolor: red")
    view = ["--eye", "0,1.5,12", "--look-at", "0,1.5,0", "--sun", "180,20", "--size", "600x300"]
    lit, plain = (
        picture(posts, *view, "--ground", "#909090", "--lighting", lighting)[155:185, 295:305]
        for lighting in ["shadows", "simple"]
    )
    assert np.abs(lit - plain).max() <= 8


@pytest.mark.parametrize("azimuth", range(0, 60, 10))
def test_a_sun_on_the_horizon_has_not_set(azimuth):
    ball = [system("axiom: /(0)f(2)!(1)F(0)\ncolor: #909090"), "--ground", "tan", "--size", 21]
    low, level, sunk = (picture(*ball, "--sun", f"{azimuth},{h}")[10, 10, 1] for h in [1, 0, -1])
    assert abs(level - low) < 4 < level - sunk


def test_the_sky_is_hidden_in_a_corner():
    corner = system(f"axiom: {FLOOR}[-f(-6){{.f(12).+f(6).+f(12).}}]\ncolor: #909090")
    view = [
        "--camera",
        "0,45",
        "--sun",
        "0,45",
        "--center",
        "0,0,0",
        "--scale",
        40,
        "--size",
        "200x200",
    ]
    image = picture(corner, *view)[:, 100, 1]
    assert image[101] < image[190] - 8


def test_a_leaf_with_the_sun_behind_it_glows_and_a_tube_does_not():
    def middle(axiom, sun):
        flags = ["--camera", "0,0", "--color", "#f7b5c9", "--sun", sun, "--size", 21]
        return picture("--axiom", axiom, *flags)[10, 10]

    petal = "/(0){.f.+f.+f.}"
    assert (middle(petal, "180,0") > middle(petal, "90,0") + 10).all()
    assert middle(petal, "90,0")[0] > 190  # It is still pink in the shade.
    assert (middle("/(0)!(1)F(0)", "180,0") < middle(petal, "90,0")).all()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--eye 1,2", "a point such as"),
        ("--eye 1,2,3 --look-at 1,2,3", "the same point"),
        ("--eye 0,-1,0 --look-at 0,-2,0 --at 50%", "behind the eye"),
        ("--sun 10", "an azimuth and an elevation"),
        ("--ground mud", "mud"),
        ("--cut 1,2", "12.5,-3,0"),
    ],
)
def test_a_bad_view_names_its_cause(flags, cause):
    assert cause in refusal("render", "bush_3d", *flags.split(), "-o", "a.png")


def test_a_flat_figure_says_that_it_has_no_eye():
    assert b"is flat" in run("render", "dragon", "--eye", "1,2,3", "-o", "a.png").stderr
