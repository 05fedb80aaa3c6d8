"""Light, perspective and palettes of solid figures."""

import subprocess
from pathlib import Path

import numpy as np
import pytest

from support.program import picture, pixels, refusal, run

# A wall in the plane z=0, and a ball that floats 2 steps in front of its middle.
WALL = ["--axiom", "[f(-5)-f(-5){.f(10).+f(10).+f(10).}]^f(2)!(1)F(0)", "--camera", "0,0"]
CENTRED = ["--center", "0,0", "--scale", 20, "--size", "200x200"]


def brightness(*arguments):
    return picture(*arguments).mean(axis=2)


def test_a_shadow_falls_away_from_the_sun():
    shadows = brightness(*WALL, *CENTRED)
    simple = brightness(*WALL, *CENTRED, "--lighting", "simple")
    # The sun is up and to the left, at (0.5, 0.6) for each 0.6245 toward the eye.
    row, column = 100 + round(40 * 0.6 / 0.6245), 100 + round(40 * 0.5 / 0.6245)
    assert shadows[row, column] < 0.7 * shadows[50, 50]
    assert shadows[170, 50] == pytest.approx(shadows[50, 50], abs=2)
    assert simple[row, column] == pytest.approx(simple[50, 50], abs=2)


@pytest.mark.parametrize(("name", "n"), [("bush_3d", 16), ("wild_tree", 24)])
def test_a_dense_crown_shows_its_shape(name, n):
    image = picture(name, "-n", n, "--size", "240x240", "--background", "none", mode="RGBA")
    blocks = image.reshape(30, 8, 30, 8, 4).mean(axis=(1, 3))
    solid = blocks[blocks[..., 3] > 250][:, 0]
    assert np.percentile(solid, 90) > 1.3 * np.percentile(solid, 10)


def test_the_light_on_a_smooth_ball_has_no_stripes():
    ball = brightness("--axiom", "&!(1)F(0)", "--size", "1000x1000")
    patches = ball[200:400, 200:400].reshape(50, 4, 50, 4).mean(axis=(1, 3))
    assert np.abs(np.diff(patches, 2)).mean() < 0.3


def test_perspective_magnifies_by_the_distance_from_the_eye():
    # Two uprights, 3 steps before and behind the middle, in a sphere of radius 5.
    posts = "[-f(-4)+^f(3)&f(-0.001)F(0.002)][-f(4)+&f(3)^f(-0.001)F(0.002)]"
    flags = ["--axiom", posts, "--camera", "0,0", "--perspective", 60, "--line-width", 4]
    view = ["--center", "0,0", "--scale", 10, "--size", "200x20"]
    inked = np.flatnonzero(brightness(*flags, *view)[10] < 250) + 0.5 - 100
    assert inked[inked < 0].mean() == pytest.approx(-40 * 10 / 7, abs=0.7)
    assert inked[inked > 0].mean() == pytest.approx(40 * 10 / 13, abs=0.7)


@pytest.mark.parametrize("name", ["hilbert_3d", "honda_tree"])
def test_an_svg_has_the_perspective_of_the_png_and_both_are_framed(name):
    flags = [name, "--perspective", 80, "--size", 600]
    run("render", *flags, "-o", "a.svg")
    subprocess.run(["rsvg-convert", "a.svg", "-o", "a.png"], check=True)
    theirs, ours = pixels("a.png").min(axis=2) < 200, picture(*flags).min(axis=2) < 200
    assert (theirs & ours).sum() > 0.75 * (theirs | ours).sum()
    for inked in [ours.any(axis=0), ours.any(axis=1)]:
        assert 14 <= inked.argmax() <= 24
        assert 14 <= inked[::-1].argmax() <= 24


@pytest.mark.parametrize("marks", ["'" * 2, "'" * 16, "'" * 34, "'(48)"])
@pytest.mark.parametrize(("setting", "channel"), [("", 0), ("palette: hold", 2)])
def test_a_palette_repeats_unless_it_holds_its_last_colour(marks, setting, channel):
    Path("a.lsys").write_text(f"axiom: !(1){marks}F\ncolors: red blue\n{setting}")
    assert picture("a.lsys", "--size", 21)[10, 5].argmax() == channel


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--perspective 170", "at most 150"),
        ("--lighting soft", "shadows"),
        ("--variants 1.5", "whole number"),
    ],
)
def test_a_bad_setting_names_its_flag(flags, cause):
    message = refusal("render", "bush_3d", *flags.split(), "-o", "a.png")
    assert flags.split()[0] in message
    assert cause in message


def test_json_that_kept_a_note_under_a_newer_key_still_opens():
    text = '{"initial": "F", "rules": {}, "angle": 1, "iterations": 1, "variants": ["an old idea"]}'
    result = run("expand", "-", input=text.encode())
    assert result.stdout == b"F\n"
    assert b"'variants' must be a number" in result.stderr
