"""The files that a system names, and its functions."""

import os
import random
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from support.batches import contents
from support.program import area, command, refusal, run, saved, word

TRIANGLE = "v 0 0 0\nv 2 0 0\nv 0 1 0\nf 1 2 3\n"
SYSTEM = "surface: s = s.obj\ntexture: s = s.png\naxiom: s\n"


@pytest.fixture
def system():
    saved(TRIANGLE, "plant/s.obj")
    Image.new("RGB", (4, 4), "red").save("plant/s.png")
    return saved(SYSTEM, "plant/a.lsys")


@pytest.mark.parametrize("name", ["s.obj", "s.png"])
def test_a_missing_file_is_named_at_its_line(system, name):
    Path("plant", name).unlink()
    assert f"there is no file '{name}'" in refusal("info", system)
    assert "a.lsys:" in refusal("info", system)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("s.obj", b""),
        ("s.obj", b"v 0 0 0\nf 1 2 3\n"),
        ("s.obj", b"v 0 0 0\nv 1 0 0\nv 0 1e39 0\nf 1 2 3\n"),
        ("s.png", b"GIF89a"),
        ("s.png", b"\x89PNG\r\n\x1a\n\0\0"),
        ("s.png", bytes(65 << 20)),
    ],
    ids=range(6),
)
def test_a_broken_or_oversized_file_is_named(system, name, content):
    Path("plant", name).write_bytes(content)
    assert f"{name}'" in refusal("info", system)


def test_a_huge_texture_is_refused_before_it_is_decoded(system):
    Image.new("1", (20000, 20000)).save("plant/s.png")
    assert "20000x20000" in refusal("info", system)


def test_a_damaged_glb_never_crashes():
    run("render", "oak", "-n", 1, "--max-triangles", 30, "-o", "whole.glb")
    whole, chance = Path("whole.glb").read_bytes(), random.Random(1)
    digits = [at for at, byte in enumerate(whole[:2500]) if chr(byte).isdigit()]
    statuses = set()
    for _ in range(60):
        damaged = bytearray(whole)
        damaged[chance.choice(digits)] = chance.choice(b"0123456789-")
        Path("s.glb").write_bytes(damaged)
        arguments = command("info", saved("surface: s = s.glb\naxiom: s"))
        statuses.add(subprocess.run(arguments, capture_output=True, check=False).returncode)
    assert statuses == {0, 2}


@pytest.mark.parametrize("path", ["../out.obj", "link.obj", "{folder}/out.obj"])
def test_nothing_is_read_outside_the_folder(system, path):
    saved(TRIANGLE, "out.obj")
    os.symlink("../out.obj", "plant/link.obj")
    saved(f"surface: s = {path.format(folder=Path.cwd())}\naxiom: s", system)
    assert "outside" in refusal("info", system)


@pytest.mark.parametrize("name", ["s.obj", "s.png"])
def test_no_output_replaces_an_input(system, name):
    before = contents("plant")
    assert name in refusal("render", system, "--force", "-o", f"plant/{name}")
    assert contents("plant") == before


@pytest.mark.parametrize(
    "text", ["\ufeff" + TRIANGLE, TRIANGLE.replace("\n", "\r\n"), "mtllib no.mtl\n" + TRIANGLE[:-1]]
)
def test_an_obj_as_people_save_it(text):
    saved(text, "my leaf (2).OBJ")
    assert area(saved("surface: s = my leaf (2).OBJ\naxiom: s")) == pytest.approx(1)


def test_a_batch_sees_that_a_texture_has_changed(system):
    def drawn():
        run("batch", system, "--format", "png", "--size", 20, "--out-dir", "out", "--skip-existing")
        return [bytes for name, bytes in contents("out").items() if name.endswith(".png")]

    red = drawn()
    Image.new("RGB", (4, 4), "blue").save("plant/s.png")
    assert drawn() != red


def values(definitions, expression, inputs):
    """It has contexts or not, so that both the passes and the tree run the expression."""
    axiom = "".join(f"A({one})" for one in inputs)
    found = [
        word(saved(f"{definitions}\naxiom: {axiom}\nA(x) -> B({expression})\n{more}"), "-n", 1)
        for more in ("", "C < D -> C")
    ]
    assert found[0] == found[1]
    return np.array(found[0][2:-1].split(")B("), float)


def test_functions_call_earlier_ones_and_see_constants():
    definitions = "define: K = 3\ndefine: sq(x) = x^2\ndefine: f(a, b) = K*sq(a) - sq(b + 1)"
    assert values(definitions, "f(x, f(1, x))", [0, 2]).tolist() == [-9, -13]


def test_a_choice_ignores_the_value_that_it_does_not_take():
    assert values("", "if(x > 0, 1/x, 7)", [0, 4]).tolist() == [7, 0.25]


def test_a_spline_passes_its_points_and_never_overshoots():
    x = np.linspace(-1, 5, 61)
    y = values("define: f(t) = spline(t, 0,0, 1,4, 3,4.5, 4,1)", "f(x)", x)
    assert y[[0, 10, 20, 40, 50, 60]] == pytest.approx([0, 0, 4, 4.5, 1, 1])
    assert np.all(np.diff(y[10:41]) > 0)
    assert np.all(np.diff(y[40:51]) < 0)
    assert abs(y[19] - 2 * y[20] + y[21]) < 0.15  # Straight lines would have 0.375.


def test_statements_choose_between_values():
    rule = "A(x) : {if (x > 1) {u = 5; if (x > 2) u = 6;} else u = 7;} -> B(u)"
    assert word(saved(f"axiom: A(1)A(2)A(3)\n{rule}"), "-n", 1) == "B(7)B(5)B(6)"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("define: f(x) = f(x)", "'f'"),
        ("define: f(x) = y", "'y'"),
        ("define: f(x) = spline(x, 1,0, 0,1)", "right of the last"),
        ("surface: s = blade(bent=3)", "no option 'bent'"),
        ("surface: s = blade(bend=9999)", "'bend' must be from"),
        ("surface: s = cube", "a surface is"),
        ("contour: s = open(1)", "a contour is"),
    ],
)
def test_a_faulty_definition_is_named_at_its_line(line, cause):
    message = refusal("info", saved(f"axiom: F\n{line}"))
    assert cause in message
    assert "a.lsys:2:" in message
