"""Posters in tiles."""

import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from support.program import (
    SANITIZED,
    command,
    files,
    peak_megabytes,
    picture,
    pixels,
    refusal,
    run,
    saved,
)
from support.window import eventually


def level_of(name, shrinkings=0, mode="RGB"):
    """The tiles of a level, joined as a viewer would."""
    image = ElementTree.parse(name + ".dzi").getroot()
    tile = int(image.get("TileSize"))
    full = [int(image[0].get(side)) for side in ("Width", "Height")]
    width, height = (-(-side // 2**shrinkings) for side in full)
    folder = Path(name + "_files", str((max(full) - 1).bit_length() - shrinkings))
    rows = [
        [pixels(folder / f"{x // tile}_{y // tile}.png", mode) for x in range(0, width, tile)]
        for y in range(0, height, tile)
    ]
    joined = np.vstack([np.hstack(row) for row in rows])
    assert joined.shape[:2] == (height, width)
    return joined


@pytest.mark.parametrize(
    "flags",
    [
        "dragon -n 40 --shade path",
        "plant_01 -n 7 --shade depth --line-width 3 --memory 8M",
        "stochastic_plant -n 7 --shade density --memory 8M",
        "bush_3d -n 9 --perspective 30 --ground tan --memory 32M",
        "koch_island -n 5 --background none --memory 2M",
    ],
)
def test_the_tiles_join_into_the_png(flags):
    flags = [*flags.split(), "--size", "901x615"]
    run("render", *flags, "-o", "a.dzi")
    assert np.array_equal(level_of("a", mode="RGBA"), picture(*flags, mode="RGBA"))


def test_each_level_is_the_one_above_at_half_the_size():
    run("render", "dragon", "-n", 12, "--size", "1029x600", "-o", "a.dzi")
    for shrinkings in range(11):
        above = level_of("a", shrinkings)
        above = np.pad(above, [(0, len(above) % 2), (0, above.shape[1] % 2), (0, 0)], "edge")
        mean = (above[::2, ::2] + above[1::2, ::2] + above[::2, 1::2] + above[1::2, 1::2]) / 4
        assert np.abs(level_of("a", shrinkings + 1) - mean).max() <= 0.5
    assert level_of("a", 11).shape == (1, 1, 3)


def killed_midway(*flags):
    with subprocess.Popen(command("render", *flags, "-o", "a.dzi")) as process:
        eventually(lambda: any(Path("a_files.part").glob("*/0_2.png")))
        process.kill()
    return {path.name: path.stat().st_ino for path in Path("a_files.part/13").glob("*.png")}


def test_a_killed_poster_resumes_and_the_older_one_stays_until_then():
    run("render", "dragon", "-o", "a.dzi")
    older = level_of("a")
    flags = ["bush_3d", "-n", 8, "--size", "4100x3000", "--samples", 4]
    made = killed_midway(*flags)
    assert 0 < len(made) < 17 * 12
    assert np.array_equal(level_of("a"), older)
    Path("a_files.part/13/1_0.png").write_bytes(b"")  # As after a power cut.
    del made["1_0.png"]
    run("render", *flags, "-o", "a.dzi")
    assert all(Path("a_files/13", name).stat().st_ino == inode for name, inode in made.items())
    assert np.array_equal(level_of("a"), picture(*flags))
    assert {Path(name).parts[0] for name in files()} == {"a.dzi", "a_files"}


def test_a_draft_with_other_settings_is_not_used():
    flags = ["--size", "4100x3000", "--samples", 1]
    killed_midway("bush_3d", "-n", 8, *flags)
    run("render", "dragon", *flags, "-o", "a.dzi")
    assert np.array_equal(level_of("a"), picture("dragon", *flags))


def test_it_replaces_no_folder_of_the_users():
    saved("mine", "a_files/notes.txt")
    assert "holds more than a poster's tiles" in refusal("render", "dragon", "-o", "a.dzi")
    assert "NAME.dzi" in refusal("render", "dragon", "-o", "-", "--format", "dzi")
    assert files() == ["a_files/notes.txt"]


@pytest.mark.skipif(SANITIZED, reason="sanitizers add memory")
def test_a_row_of_a_hundred_thousand_pixels_keeps_to_the_memory():
    flags = ["dragon", "-n", 60, "--size", "100000x600", "--memory", "64M"]
    assert peak_megabytes("render", *flags, "-o", "a.dzi") < 64 + 30
