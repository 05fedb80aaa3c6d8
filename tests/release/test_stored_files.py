"""Stored files and seeds keep their words and figures.

expected.json holds what release 3896c7b made of each command line, and expected_4b6792f.json what
that release did. The pictures and frames in stored/ are its own too. Never change any of them.
"""

import hashlib
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from support.program import info, picture, pixels, run, segments

HERE = Path(__file__).parent
EXPECTED = {
    line: value
    for file in sorted(HERE.glob("expected*.json"))
    for line, value in json.loads(file.read_text()).items()
}


@pytest.fixture(autouse=True)
def stored_files(empty_folder):
    shutil.copytree(HERE / "stored", ".", dirs_exist_ok=True)


def describe(arguments):
    word = run("expand", *arguments).stdout
    sizes = info(*arguments)
    lines = segments(*arguments)
    weights = np.linspace(1, 2, len(lines)) / max(len(lines), 1)  # So that order counts.
    bounds = [*lines.min(axis=(0, 1)), *lines.max(axis=(0, 1))] if len(lines) else []
    return {
        "word": word.decode().strip() if len(word) < 200 else hashlib.sha256(word).hexdigest(),
        "sizes": [sizes[key] for key in ("name", "symbols", "segments", "max_depth")],
        "figure": [*bounds, *np.tensordot(weights, lines, 1).flat],
    }


@pytest.mark.parametrize("line", EXPECTED)
def test_it_gives_the_released_word_and_figure(line):
    found, expected = describe(line.split()), EXPECTED[line]
    assert (found["word"], found["sizes"]) == (expected["word"], expected["sizes"])
    assert found["figure"] == pytest.approx(expected["figure"], rel=1e-9, abs=1e-9)


def test_a_batch_keeps_the_fields_of_a_released_manifest():
    Path("out").mkdir()
    shutil.copy("manifest.jsonl", "out")
    run("batch", "book.lsys", "--out-dir", "out")
    jobs = [json.loads(line) for line in Path("out/manifest.jsonl").read_text().splitlines()]
    for line in Path("manifest.jsonl").read_text().splitlines():
        assert any(json.loads(line).items() <= job.items() for job in jobs), line


@pytest.mark.parametrize("name", ["view.lsys", "view_3d.json"])
def test_a_saved_view_shows_the_same_part(name):
    stored = pixels(Path(name).with_suffix(".png"))
    assert np.abs(picture(name, "--size", "64x64") - stored).sum() < 0.1 * (255 - stored).sum()


def test_the_frames_of_a_release_are_resumed():
    Path("frames/1.svg").unlink()
    kept = Path("frames/0.svg").stat().st_ino
    flags = ["-n", "1:2", "--frames", 2, "--size", 16, "--skip-existing", "-o", "frames/%d.svg"]
    assert run("animate", "koch_island", *flags).stderr == b""
    assert Path("frames/1.svg").exists() and Path("frames/0.svg").stat().st_ino == kept
