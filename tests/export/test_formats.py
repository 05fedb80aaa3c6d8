"""Each format, read back by a reader that is not ours."""

import json
import subprocess
import zlib
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from support.program import (
    SVG,
    assimp_mesh,
    info,
    merged,
    picture,
    pixels,
    run,
    segments,
    svg_lines,
)


@pytest.mark.parametrize(("precision", "dtype"), [("single", np.float32), ("double", np.float64)])
def test_npy_has_a_row_per_drawing_symbol(precision, dtype):
    array = segments("--axiom", "F[+F]f-F", "--precision", precision)
    assert array.dtype == dtype
    assert array.tolist() == [[[0, 0], [0, 1]], [[0, 1], [-1, 1]], [[0, 2], [1, 2]]]
    assert segments("algae").shape == (0, 2, 2)


def test_svg_joins_connected_segments():
    run("render", "hexagonal_gosper", "-o", "a.svg")
    assert Path("a.svg").read_text().count("M") == 1


@pytest.mark.parametrize("step", [1e-12, 1, 1e12])
def test_svg_keeps_enough_digits_at_any_size(step):
    rules = {"F": "FFFFFFFFFF"}
    system = {"initial": "F+G-G", "angle_deg": 33, "num_iters": 5, "rules": rules, "step": step}
    Path("s.json").write_text(json.dumps(system))
    run("render", "s.json", "-o", "a.svg")
    np.testing.assert_allclose(svg_lines("a.svg")[-2:], segments("s.json")[-2:], 0, step * 1e-5)


@pytest.mark.parametrize("flags", ["plant_01", "dragon --shade path", "bush --zoom 9 --color red"])
def test_svg_and_png_look_alike(flags):
    flags = [*flags.split(), "--size", "600x500", "--line-width", 2]
    run("render", *flags, "-o", "a.svg")
    subprocess.run(["rsvg-convert", "a.svg", "-o", "a.png"], check=True)
    theirs, ours = pixels("a.png"), picture(*flags)
    assert np.abs(theirs - ours).sum() < 0.1 * (255 - ours).sum()


def test_png_is_1024_on_the_long_side_with_a_margin():
    image = picture("plant_01")
    assert image.shape[0] == 1024 > image.shape[1]
    rows = np.flatnonzero((image < 128).any(axis=(1, 2)))
    assert 10 < rows[0] < 60
    assert 10 < 1023 - rows[-1] < 60


def test_png_takes_colours_and_transparency():
    image = picture("plant_01", "--color", "#ff8000", "--background", "none", mode="RGBA")
    assert (image[image[..., 3] > 0][:, :3] == [255, 128, 0]).all()
    assert {0, 255} < set(image[..., 3].flat)
    dark = picture("plant_01", "--background", "black")
    assert dark[0, 0].tolist() == [0, 0, 0]
    assert dark.max() > 200


def test_center_and_scale_place_the_figure():
    image = picture("--axiom", "F", "--size", "100x100", "--center", "-2,0", "--scale", 10)
    rows, columns = np.nonzero(image[..., 0] < 200)
    assert (columns.mean(), rows.mean()) == pytest.approx((69.5, 44.5), abs=0.1)


def test_a_name_stays_text():
    name = 'a&b </title> "\\ \x1b[2J é'
    system = {"name": name, "initial": "F", "angle_deg": 1, "num_iters": 1, "rules": {}}
    Path("s.json").write_text(json.dumps(system))
    run("render", "s.json", "-o", "a.svg")
    assert ElementTree.parse("a.svg").find(SVG + "title").text == name.replace("\x1b", "\ufffd")
    assert info("s.json")["name"] == name
    assert b"\x1b" not in run("info", "s.json").stdout


@pytest.mark.parametrize("extension", ["txt", "svg", "png", "npy", "ply", "obj"])
@pytest.mark.parametrize("flags", ["branching_3 -n 7", "stochastic_plant -n 10"])
def test_bytes_do_not_depend_on_the_thread_count(flags, extension):
    arguments = ["render", *flags.split(), "-o", "-", "--format", extension, "--shade", "path"]
    same = run(*arguments, "--threads", 1).stdout == run(*arguments, "--threads", 4).stdout
    assert same


def test_svg_merges_straight_runs():
    run("render", "branching_5", "-o", "a.svg")
    np.testing.assert_allclose(svg_lines("a.svg"), merged(segments("branching_5")), atol=1e-5)


def test_a_large_svg_warns_and_stays_within_the_limits_of_libxml2():
    assert b"PNG" in run("render", "bush", "-n", 7, "-o", "a.svg").stderr
    assert Path("a.svg").stat().st_size > 40e6
    subprocess.run(["xmllint", "--noout", "a.svg"], check=True)


def test_libxml2_and_librsvg_take_long_paths_with_their_defaults():
    run("render", "stochastic_plant", "-n", 10, "-o", "a.svg")
    assert Path("a.svg").stat().st_size > 15e6
    subprocess.run(["xmllint", "--noout", "a.svg"], check=True)
    subprocess.run(["rsvg-convert", "-w", "32", "a.svg", "-o", "a.png"], check=True)


def test_svg_takes_a_size_on_paper():
    run("render", "dragon", "--size", "297mmx210mm", "-o", "a.svg")
    root = ElementTree.parse("a.svg").getroot()
    _, _, width, height = map(float, root.get("viewBox").split())
    assert (root.get("width"), root.get("height")) == ("297mm", "210mm")
    assert width / height == pytest.approx(297 / 210, rel=1e-6)
    assert root.find(SVG + "rect") is None


@pytest.mark.parametrize("precision", ["single", "double"])
@pytest.mark.parametrize("name", ["branching_2", "stochastic_plant"])
def test_ply_and_obj_hold_the_same_geometry_as_npy(name, precision):
    expected = np.pad(segments(name), [(0, 0), (0, 0), (0, 1)])
    for path in ["a.ply", "a.obj"]:
        run("render", name, "--precision", precision, "-o", path)
    np.testing.assert_allclose(assimp_mesh("a.ply")["v"], expected.reshape(-1, 3), atol=1e-4)
    edges = np.frombuffer(Path("a.ply").read_bytes()[-8 * len(expected) :], "<i4")
    assert (edges == np.arange(2 * len(expected))).all()
    mesh = assimp_mesh("a.obj")
    np.testing.assert_allclose(mesh["v"][mesh["l"]], expected, atol=1e-4)


def test_a_poster_in_bands_is_the_same_picture():
    flags = ["branching_6", "-n", 12, "--size", "3000x3000", "--shade", "depth"]
    whole, banded = picture(*flags), picture(*flags, "--memory", "16M")
    assert np.abs(whole - banded).sum() < 0.05 * (255 - whole).sum()


LATE_HEADERS = ["--format glb", "--format glb --instanced", "--format ply", "--format ply --joined"]


@pytest.mark.parametrize("flags", LATE_HEADERS)
@pytest.mark.parametrize("system", ["bush_3d -n 5", "dragon -n 9", "--axiom +"])
def test_a_header_written_last_gives_the_bytes_of_a_pipe(system, flags):
    arguments = ["render", *system.split(), *flags.split(), "-o"]
    run(*arguments, "file")
    same = Path("file").read_bytes() == run(*arguments, "-").stdout
    assert same


def test_a_manifest_has_the_checksum_of_a_file_whose_header_came_last():
    run("batch", "bush_3d", "-n", 3, "--format", "glb,ply", "--out-dir", "o")
    manifest = Path("o/manifest.jsonl").read_text()
    for path in [*Path("o").glob("*.glb"), *Path("o").glob("*.ply")]:
        assert f"{zlib.crc32(path.read_bytes()):08x}" in manifest
    assert len(list(Path("o").iterdir())) == 3


@pytest.mark.parametrize("flags", ["--format glb", "--format ply --joined"])
def test_elements_that_cannot_wait_in_memory_are_made_again(flags):
    # The leaves have a notch, so their triangles are kept one by one. All lie on the square grid.
    leaf = "F=FF[{.f.+f.+f.-f.+f.+ff.+fff.}]"
    arguments = ["render", "--axiom", "F", "--rule", leaf, "-n", 14, *flags.split(), "-o", "-"]
    roomy, tight = (run(*arguments, "--memory", size).stdout for size in ("1G", "1M"))
    start = b"BIN" if "glb" in flags else b"end_header"
    same = roomy[roomy.index(start) :][-500_000:] == tight[tight.index(start) :][-500_000:]
    assert same
