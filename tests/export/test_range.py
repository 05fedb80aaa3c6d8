"""render --range."""

import json

import numpy as np
import pytest

from support.program import (
    area,
    files,
    info,
    picture,
    pixels,
    refusal,
    run,
    saved,
    segments,
    svg_lines,
)

TREE = "axiom: A(1)\nA(s) -> F(s)[&(30)$A(s*0.6)]/(77)[^(20)A(s*0.7)]"


def in_parts(flags, ends):
    return [segments(*flags, "--range", f"{first}:{last}") for first, last in zip(ends, ends[1:])]


@pytest.mark.parametrize(
    "flags",
    [
        "plant_01 -n 7",
        "bush_3d -n 6",
        "honda_tree -n 11",
        "stochastic_plant -n 6 --seed 3",
        "hogeweg_hesper -n 25",
        "--axiom A --rule A->F[BA]F[+A]%F --rule B->F%F -n 9",
    ],
)
def test_ranges_that_adjoin_give_the_bytes_of_the_whole_export(flags):
    whole = segments(*flags.split())
    parts = in_parts(flags.split(), ["", 0, 1, 7, len(whole) // 2, len(whole) + 5, ""])
    assert [len(part) for part in parts[:3]] == [0, 1, 6]
    assert np.concatenate(parts).tobytes() == whole.tobytes()


def test_a_range_that_starts_from_the_graph_has_the_rows_of_the_scan():
    flags = [saved(TREE), "-n", 21]
    assert info(*flags)["symbols"] > 1e7
    ends = [1_000_000, 1_000_001, 1_048_577, 1_100_000]
    scanned = segments(*flags, "--method", "scan", "--range", "1000000:1100000")
    np.testing.assert_allclose(np.concatenate(in_parts(flags, ends)), scanned, atol=1e-12)


@pytest.mark.parametrize(
    "flags",
    ["dragon -n 70", "plant_01 -n 30", "bush_3d -n 30", "hilbert_3d -n 15", "honda_tree -n 50"],
)
def test_a_range_of_a_huge_figure_comes_at_once(flags):
    first = info(*flags.split())["segments"] * 37 // 100
    lines = segments(*flags.split(), "--range", f"{first}:{first + 5000}")
    assert len(lines) == 5000
    for row in [0, 1234, 4999]:
        found = json.loads(run("locate", *flags.split(), first + row, "--json").stdout)
        expected = np.array([found["start"], found["end"]], float)
        np.testing.assert_allclose(lines[row], expected, atol=1e-13 * np.abs(expected).max())


def test_each_polygon_is_in_one_range():
    flags = ["bush_3d", "-n", 5]
    ends = ["", 100, 101, info(*flags)["segments"], ""]
    areas = [area(*flags, "--range", f"{first}:{last}") for first, last in zip(ends[:3], ends[1:])]
    assert sum(areas) == pytest.approx(area(*flags))
    assert min(areas[0], areas[2]) > 0


def test_polygons_from_the_graph_are_those_of_the_scan():
    flags = [saved(TREE.replace("F(s)", "{.F(s).+f(s).}")), "-n", 20, "--range", "70000:70300"]
    assert area(*flags) == pytest.approx(area(*flags, "--method", "scan"), rel=1e-4)


@pytest.mark.parametrize("flags", ["plant_01 -n 4", "dragon -n 18", "bush_3d -n 9"])
def test_a_picture_of_a_range_keeps_the_frame_and_the_colours_of_the_whole(flags):
    count = info(*flags.split())["segments"]
    flags = [*flags.split(), "--size", 200, "--shade", "path", "--lighting", "none"]
    whole = picture(*flags)
    part = [*flags, "--range", f"{count // 3}:{count // 2}"]
    ours, scanned = picture(*part), picture(*part, "--method", "scan")
    assert ours.shape == whole.shape
    assert 0.02 < np.abs(ours - 255).mean() / np.abs(whole - 255).mean() < 0.6
    assert np.abs(ours - scanned).mean() < 0.06 * np.abs(scanned - 255).mean()


def test_a_range_is_drawn_at_any_depth():
    run("render", "dragon", "-n", 200, "--range", f":{2**199}", "--size", 200, "-o", "half.png")
    share = np.abs(pixels("half.png") - 255).sum()
    assert share / np.abs(picture("dragon", "-n", 200, "--size", 200) - 255).sum() == (
        pytest.approx(0.5, abs=0.03)
    )
    run("render", "dragon", "-n", 30, "--range", "1000:1100", "-o", "a.svg")
    expected = segments("dragon", "-n", 12)[1000:1100]
    np.testing.assert_allclose(svg_lines("a.svg"), expected, atol=1e-3)


@pytest.mark.parametrize("rule", ["A -> [{.f.+f.}]fA", "A -> [{.f.+f.}]FA", "A -> F[{.f.+f.}]A"])
def test_an_empty_range_has_no_polygon_even_where_there_are_no_segments(rule):
    flags = ["--axiom", "A", "--rule", rule, "-n", 6]
    parts = [area(*flags, "--range", part) for part in ("0:0", "0:2", "2:2", "2:5", "5:")]
    assert parts[0] == parts[2] == 0
    assert sum(parts) == pytest.approx(3) and max(parts) < 2


def test_the_polygons_of_a_range_of_a_long_word_are_those_of_the_scan():
    flags = ["bush_3d", "--range", "1000:1020", "-n"]
    assert area(*flags, 12) == pytest.approx(area(*flags, 12, "--method", "scan"))
    assert 0 < area(*flags, 24) < 100


FAR = ["dragon", "-n", 200, "--range", f"{10**42}:{10**42 + 1000}"]


@pytest.mark.parametrize("kind", ["npy", "ply", "obj"])
def test_a_range_that_rounding_would_spoil_is_refused(kind):
    assert "--origin start" in refusal("render", *FAR, "-o", f"a.{kind}")
    assert files() == []
    run("render", *FAR, "--origin", "start", "-o", f"a.{kind}")


def test_a_far_range_from_its_start_is_a_path_of_unit_steps():
    lines = segments(*FAR, "--origin", "start")
    assert lines[0, 0].tolist() == [0, 0]
    assert (lines[1:, 0] == lines[:-1, 1]).all()
    assert (np.abs(lines[:, 1] - lines[:, 0]).sum(axis=1) == 1).all()


@pytest.mark.parametrize("flags", ["plant_01 -n 7", "honda_tree -n 9", "stochastic_plant -n 5"])
def test_the_origin_only_moves_a_range(flags):
    flags = [*flags.split(), "--range", "100:300"]
    lines = segments(*flags)
    np.testing.assert_allclose(
        segments(*flags, "--origin", "start"), lines - lines[0, 0], atol=1e-9
    )


def test_single_precision_is_refused_only_where_it_would_show():
    flags = ["--axiom", "f(1e6)+(30)F+F", "--format", "npy", "-o", "/dev/null"]
    assert "--precision double" in refusal("render", *flags, "--precision", "single")
    run("render", *flags)
    run("render", "--axiom", "f(1e6)F+F", *flags[2:], "--precision", "single")  # These are exact.
