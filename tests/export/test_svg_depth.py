"""An SVG, as librsvg draws it, shows what the unlit PNG shows."""

import random
import subprocess

import numpy as np
import pytest

from support.program import picture, pixels, refusal, run, saved

GROUND = "['(1)^(90)f(-6)+(90)f(-6){.f(12).-(90)f(12).-(90)f(12).}]"
COLOURS = "\ncolors: red lime blue black yellow cyan"


def wrong_pixels(*flags):
    """Where both pictures are of one colour all round, and the colours differ."""
    run("render", *flags, "-o", "a.svg")
    subprocess.run(["rsvg-convert", "a.svg", "-o", "a.png"], check=True)
    theirs, ours = pixels("a.png"), picture(*flags, "--lighting", "none")
    assert len(np.unique(ours.reshape(-1, 3), axis=0)) > 2
    differs = np.abs(theirs - ours).max(axis=2) > 100
    return int((differs[1:, 1:] & differs[1:, :-1] & differs[:-1, 1:] & differs[:-1, :-1]).sum())


@pytest.mark.parametrize("camera", ["25,20", "200,8", "90,60", "0,-30"])
def test_posts_stand_on_their_ground(camera):
    posts = "[&(90)f(2)^(90)!(0.1)F(2)][^(90)f(2)&(90)!(0.1)F(2)]"
    flags = [saved(f"axiom: {GROUND}{posts}{COLOURS}"), "--camera", camera, "--size", 500]
    assert wrong_pixels(*flags) < 10  # The round foot of a post is drawn whole or not at all.


@pytest.mark.parametrize("text", ["F(2)[|f(1.5)+f(-.5)'{.f.+f.+f.}]", "['+f(-.5){.f.-f.-f.}]F(2)"])
def test_in_a_flat_figure_what_comes_later_lies_on_top(text):
    assert wrong_pixels(saved(f"axiom: !(0.2){text}{COLOURS}"), "--size", 300) == 0


def test_a_long_line_stays_behind_a_wall_in_little_memory():
    text = "axiom: !(1e4)[&(90)f(2e4)^(90)A]'f(1e5)+f(-2e5){.f(4e5).-f(4e5).-f(4e5).}"
    flags = [saved(f"{text}\nA -> F\nF -> FFFFFFFFFF{COLOURS}"), "-n", 7, "--camera", "0,0"]
    assert wrong_pixels(*flags, "--memory", "4M", "--size", 300) == 0


def test_shapes_that_do_not_fit_the_memory_are_refused_with_a_way_out():
    flags = ["bush_3d", "-n", 8, "--memory", "2M", "-o", "a.svg"]
    assert "--shade flat" in refusal("render", *flags)
    run("render", *flags, "--shade", "flat")


def tangle(seed, is_solid):
    """Tubes, flat polygons and folded ones, which pass through one another."""
    draw = random.Random(seed)

    def turn():
        return "".join(
            f"{one}({draw.uniform(0, 360):.1f})" for one in "+&/"[: 3 if is_solid else 1]
        )

    def shape():
        size = draw.uniform(1, 6)
        tube = f"!({draw.uniform(0.02, 0.08):.3f})F({2 * size:.2f})"
        steps = "".join(f"f({size:.2f}).+({draw.uniform(40, 110):.1f})" for _ in range(3))
        folded = f"{{.f({size:.2f}).+(80)f(2).+(90)&(30)f(3).}}" if is_solid else tube
        return draw.choice([tube, f"{{.{steps}}}", folded])

    parts = [f"['({draw.randrange(6)}){turn()}f(2){turn()}f(-2){shape()}]" for _ in range(25)]
    return f"axiom: {''.join(parts)}{COLOURS}"


@pytest.mark.parametrize("seed", range(16))
def test_random_tangles(seed):
    is_solid = seed % 4 != 0
    view = ["--camera", f"{seed * 47},{seed * 9 - 60}"] if is_solid else []
    view += ["--perspective", 40] if seed % 4 == 1 else []
    assert wrong_pixels(saved(tangle(seed, is_solid)), *view, "--size", 500) < 25
