"""Fractint libraries."""

import json
from pathlib import Path

import numpy as np
import pytest

from support.program import info, picture, refusal, run, segments

OURS = """; A comment
{ So is this,
  with Angle = anything }
Hook { ; upper and lower case are alike
  angle 4
  Axiom F+f!+@IQ4Fx
  X=[c3-F]
  x=G|F
}
Broken {
  Axiom F
  FF=F
}
Unclosed {
  Angle 4
Both { Angle 5
  Axiom F\\90D!|FD }
Fern {
  Angle 12
  Axiom X
  X=F[+@.6<1X]!@.8-X[C9@.3---X]
}
"""


@pytest.fixture(autouse=True)
def our_library(empty_folder):
    Path("ours.l").write_text(OURS)


def test_commands_mirror_scale_and_append():
    ends = segments("ours.l", "--entry", "hOOk", "-n", 1)[:, 1]
    assert ends.tolist() == [[1, 0], [1, 1], [1.5, 1], [1.5, 1.5], [1.5, 1]]


def test_both_headings_take_the_steered_turtle():
    assert "steered" in info("ours.l", "--entry", "both")["route"]
    moves = np.diff(segments("ours.l", "--entry", "both"), axis=1)[:, 0]
    assert np.degrees(np.arctan2(moves[:, 1], moves[:, 0])) == pytest.approx([0, 90, -144, 90])


def test_a_malformed_entry_spoils_no_other():
    listed = run("list", "ours.l")
    assert listed.stdout.decode().split() == ["Hook", "Broken", "Unclosed", "Both", "Fern"]
    assert "ours.l:12:3:" in refusal("info", "ours.l", "--entry", "broken")
    assert "did you mean 'fern'" in refusal("info", "ours.l", "--entry", "Ferm")
    refusal("batch", "ours.l", "--out-dir", "out")
    jobs = [json.loads(line) for line in Path("out/manifest.jsonl").read_text().splitlines()]
    assert [job["status"] for job in jobs] == ["ok", "error", "error", "ok", "ok"]


def test_without_n_the_picture_is_filled():
    assert 3000 <= info("ours.l", "--entry", "fern")["segments"] <= 60_000


@pytest.mark.parametrize("view", ["", "--zoom 20 --center 2.3,1.2"])
def test_scaling_mirroring_and_colours_keep_level_of_detail(view):
    flags = ["ours.l", "--entry", "fern", "--size", 400, *view.split()]
    full = picture(*flags, "-n", 14, "--method", "scan")
    assert len(np.unique(full.reshape(-1, 3), axis=0)) > 300
    assert np.abs(picture(*flags, "-n", 14) - full).sum() < 0.1 * (255 - full).sum()
    assert (picture(*flags, "-n", 60) < 255).any()
    assert info("ours.l", "--entry", "fern", "-n", 60)["segments"] == (3**60 - 1) // 2
