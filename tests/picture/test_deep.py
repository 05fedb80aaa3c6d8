"""Deep pictures by the command line: no seams, holes or stripes, and nothing that vanishes."""

import subprocess
from pathlib import Path

import numpy as np
import pytest

from support.program import ROOT, info, picture, pixels, refusal, run, saved

FIGURES = ROOT / "bench" / "figures"


def coverage(*arguments):
    return picture(*arguments, "--background", "none", mode="RGBA")[..., 3] / 255


def blocks(image):
    rows, columns = image.shape[0] // 8, image.shape[1] // 8
    return image[: 8 * rows, : 8 * columns].reshape(rows, 8, columns, 8, -1).mean(axis=(1, 3))


@pytest.mark.parametrize("n", [1, 4, 7, 8, 9, 10, 11, 14, 20, 40])
def test_a_tiling_is_solid_and_half_of_each_colour(n):
    flags = [FIGURES / "tiles.lsys", "-n", n, "--size", "128x128", "--background", "none"]
    image = picture(*flags, mode="RGBA")
    assert image[8:-8, 8:-8, 3].min() == 255
    assert image[8:-8, 8:-8, :3].mean(axis=(0, 1)) == pytest.approx([127.5, 0, 127.5], abs=4)


def test_a_figure_of_no_area_shows_without_a_flag_and_says_so():
    flags = [FIGURES / "gasket.lsys", "--size", "200x200"]
    assert 0.1 < coverage(*flags).mean() < 0.4
    assert "--min-width" in run("render", *flags, "-o", "a.png").stderr.decode()
    assert coverage(*flags, "--min-width", 0).mean() < 1e-3
    assert coverage(*flags, "--center", "0,0", "--zoom", 3e9).mean() > 0.03


@pytest.mark.parametrize("width", [1, 2.5])
def test_min_width_widens_only_what_is_thinner(width):
    view = ["--size", "60x60", "--center", "0,1", "--scale", 100, "--min-width", width]
    assert coverage("--axiom", "!(0.001)F(2)", *view)[30].sum() == pytest.approx(width, abs=0.1)
    assert coverage("--axiom", "!(0.1)F(2)", *view)[30].sum() == pytest.approx(10, abs=0.1)


def test_more_samples_come_closer_to_the_most():
    flags = [FIGURES / "cherry.lsys", "-n", 12, "--size", "64x64", "--samples"]
    best = coverage(*flags, 256)
    one, few, many = (np.abs(coverage(*flags, count) - best).mean() for count in [1, 9, 64])
    assert one > 1.5 * few > 2 * many > 0
    assert "--samples" in refusal("render", *flags, 0, "-o", "a.png")


@pytest.mark.parametrize(("name", "n"), [("bush_3d", 30), ("honda_tree", 12)])
@pytest.mark.parametrize(
    # Below 80M the maps of the shadows are coarser, which changes the light everywhere.
    ("memory", "size", "lighting"),
    [("1M", 160, "simple"), ("80M", 900, "shadows")],
)
def test_bands_leave_no_seams_and_threads_change_no_byte(name, n, memory, size, lighting):
    flags = [name, "-n", n, "--size", f"{size}x{size}", "--lighting", lighting]
    whole = picture(*flags, "--threads", 1)
    assert np.array_equal(whole, picture(*flags, "--threads", 3))
    change = picture(*flags, "--memory", memory).astype(float) - whole
    assert np.abs(change.mean(axis=(1, 2))).max() < 0.3


def test_the_coarse_shadows_of_a_small_memory_have_no_seams():
    flags = ["honda_tree", "-n", 12, "--size", "160x160"]
    change = (picture(*flags, "--memory", "1M").astype(float) - picture(*flags)).mean(axis=(1, 2))
    assert np.abs(np.diff(change)).max() < 2.5


def test_a_view_into_a_deep_crown_has_no_black_holes():
    view = ["--size", "160x120", "--center=-0.3,3.6", "--zoom", 7.6]
    assert blocks(picture("wild_tree", "-n", 40, *view)).max(axis=2).min() > 25


@pytest.mark.parametrize("zoom", [400, 425, 436.557, 450, 465])
def test_lines_a_pixel_apart_make_no_stripes(zoom):
    columns = coverage("hexagonal_gosper", "-n", 12, "--zoom", zoom, "--size", "480x360").mean(0)
    assert np.ptp(columns[:480].reshape(-1, 8).mean(axis=1)) < 0.03


def test_a_polygon_of_many_corners_fills_its_area():
    flags = [FIGURES / "snowflake.lsys", "-n", 7]
    bounds = info(*flags)["bounds"]
    center = ",".join(str((low + high) / 2) for low, high in zip(bounds["min"], bounds["max"]))
    view = ["--size", "300x300", f"--center={center}", "--scale", 0.1, "--line-width", 0.001]
    triangle = 3**0.5 / 4 * (0.1 * 3**7) ** 2
    assert coverage(*flags, *view).sum() == pytest.approx(
        triangle * (8 - 3 * (4 / 9) ** 7) / 5, rel=0.01
    )


@pytest.mark.parametrize(
    ("name", "shallow", "deep"), [("honda_tree", 24, 40), (FIGURES / "willow.lsys", 20, 60)]
)
def test_steered_trees_converge_with_depth(name, shallow, deep):
    near, far = (info(name, "-n", n)["bounds"] for n in [shallow, deep])
    size = max(np.subtract(near["max"], near["min"]))
    assert far["min"] + far["max"] == pytest.approx(near["min"] + near["max"], abs=0.1 * size)
    near, far = (blocks(coverage(name, "-n", n, "--size", "96x96")) for n in [shallow, deep])
    assert np.corrcoef(near.ravel(), far.ravel())[0, 1] > 0.9


def test_a_scaled_step_draws_the_same_tree_as_parameters_do_at_any_depth():
    tips = "\nhomomorphism\nX -> F"
    scaled = saved(f'axiom: A\nA -> F"(0.7)/(80)[&(30)A][^(25)A]{tips}', "scaled.lsys")
    written = saved("axiom: A(1)\nA(s) -> F(s)/(80)[&(30)A(s*0.7)][^(25)A(s*0.7)]", "written.lsys")
    flags = ["-n", 50, "--size", "96x96", "--line-width", 1]
    one, other = (blocks(coverage(path, *flags)) for path in [scaled, written])
    assert other.mean() > 0.1
    assert np.abs(one - other).mean() < 0.01


def test_info_names_the_route_that_a_picture_takes():
    assert info("honda_tree", "-n", 40)["picture"] == "a walk of the scene graph"
    # An outline this long has no place in a scene graph.
    assert info(FIGURES / "snowflake.lsys", "-n", 9)["picture"] == "every tube and polygon"


@pytest.mark.parametrize(("name", "n"), [("tangle", 20), ("tangle", 32), ("thicket", 40)])
def test_a_figure_that_multiplies_without_spreading_needs_no_warning(name, n):
    assert (
        run("render", FIGURES / f"{name}.lsys", "-n", n, "--size", 300, "-o", "a.png").stderr == b""
    )


def test_an_svg_fills_a_polygon_of_many_corners_in_a_few_pieces():
    flags = [FIGURES / "snowflake.lsys", "-n", 8, "--size", "300x300"]
    run("render", *flags, "-o", "a.svg")
    assert 1 < Path("a.svg").read_text().count("<polygon") < 9
    subprocess.run(["rsvg-convert", "a.svg", "-o", "a.png"], check=True)
    assert np.abs(blocks(pixels("a.png")) - blocks(picture(*flags))).max() < 12


def test_a_tree_whose_area_outgrows_a_float_is_drawn():
    flags = ["--axiom", "!(0.1)A", "--rule", "A -> F[+A]A", "--angle", 30, "-n", 200]
    assert 0.5 < coverage(*flags, "--size", 64).mean() < 0.8  # A disc.


@pytest.mark.parametrize(
    "view",
    [
        "bush -n 40 --at 37% --zoom 1e14",
        "bush -n 35 --at 61% --zoom 1e12",
        "hilbert_3d -n 30 --at 37% --scale 20",
    ],
)
def test_a_deep_view_into_a_thicket_is_covered_and_needs_no_warning(view, tmp_path):
    flags = [*view.split(), "--size", "300x300", "--background", "none"]
    assert b"behind each other" not in run("render", *flags, "-o", tmp_path / "a.png").stderr
    assert pixels(tmp_path / "a.png", "RGBA")[..., 3].min() > 0


@pytest.mark.parametrize(("name", "n"), [("honda_tree", 20), ("bush_3d", 11)])
@pytest.mark.parametrize("next_frame", [["--camera", "25.2,15"], ["--zoom", 1.003]])
def test_the_grain_of_stand_ins_changes_less_than_that_of_every_segment(name, n, next_frame):
    def change(method):
        flags = [name, "-n", n, "--size", "160x160", "--method", method]
        return np.abs(picture(*flags) - picture(*flags, *next_frame)).mean()

    assert 0 < change("auto") < change("scan")


def test_in_a_sampled_crowd_the_end_of_the_word_lies_on_top():
    def middle(axiom):
        flags = ["--axiom", axiom, "--rule", "A=F[+A]A", "--angle", 30, "-n", 100, "--size", 200]
        return picture(*flags, "--shade", "path")[60:140, 60:140]

    # Pen lines take another route, which needs no sample here.
    assert np.abs(middle("!(0.1)A") - middle("A")).mean() < 8


def test_a_close_view_of_a_crowd_that_would_lose_its_outline_is_refused():
    crowd = ["--axiom", "A", "--rule", "A=F[+A]A", "--angle", 30, "-n", 2200, "--size", 100]
    close = ["--zoom", 4, "--center", "0,2100", "-o", "a.png"]
    assert "keep its outline" in refusal("render", *crowd, *close)
    assert coverage(*crowd).mean() > 0.6


def test_a_stem_with_too_many_bends_is_refused_at_once():
    rules = ["--axiom", "A", "--rule", "A=A+FA", "--rule", "F=F$"]
    message = refusal("render", *rules, "-n", 32, "-o", "/dev/null", "--format", "png")
    assert "along one branch" in message
    assert "The largest that would do is n=2" in message
