"""Models of the Virtual Laboratory, against what cpfg makes of them."""

import csv
import re

import numpy as np
import pytest

from support.gltf import Glb, share_near
from support.program import SHARED, length, picture, pixels, refusal, run, segments, word

MODELS = SHARED / "cpfg"
REALISTIC = SHARED / "cpfg_realistic"
pytestmark = pytest.mark.skipif(not MODELS.is_dir(), reason=f"{MODELS} is absent")
NUMBER = r"(?<=[(,])-?\d[\d.]*(?:e[-+]\d+)?"


def each_model(folder):
    table = (folder / "expected.tsv").read_text().splitlines() if folder.is_dir() else []
    rows = list(csv.DictReader(table, delimiter="\t"))
    return pytest.mark.parametrize("row", rows, ids=[row["file"] for row in rows])


def bounds_of(row):
    return [float(row[f"{end}_{axis}"]) for end in ("min", "max") for axis in "xyz"]


def check_word(path):
    ours, theirs = word(path), "".join(path.with_name("word.txt").read_text().split())
    assert re.sub(NUMBER, "", ours) == re.sub(NUMBER, "", theirs)
    values = [np.array(re.findall(NUMBER, text), float) for text in (ours, theirs)]
    np.testing.assert_allclose(*values, rtol=1e-5, atol=1e-6)


@each_model(MODELS)
def test_a_model_matches_cpfg(row):
    path = MODELS / row["file"]
    if row["expect"] == "refuses":
        assert re.search(
            r"\.l:\d+:\d+: '.+' .*lsys (cannot run in parallel|does not (read|have))",
            refusal("info", path),
        )
        return
    lines = segments(path)
    assert length(lines) > 0
    if row["expect"] == "draws":
        return
    check_word(path)
    points = np.pad(lines, [(0, 0), (0, 0), (0, 3 - lines.shape[2])]).reshape(-1, 3)
    assert length(lines) == pytest.approx(float(row["length"]), rel=1e-5)
    assert [*points.min(axis=0), *points.max(axis=0)] == pytest.approx(bounds_of(row), abs=2e-3)


@each_model(REALISTIC)
def test_a_model_with_surfaces_matches_cpfg(row):
    path = REALISTIC / row["file"]
    assert run("render", path, "--size", 64, "-o", "a.png").stderr == b""
    assert picture(path, "--size", 64).std(axis=(0, 1)).max() > 10
    if row["expect"] != "draws":
        check_word(path)
    if row["expect"] != "shape":
        return
    mesh, box = Glb(path).mesh(), np.reshape(bounds_of(row), (2, 3))
    longest = (box[1] - box[0]).max()
    assert mesh.bounds() == pytest.approx(box, abs=0.005 * longest)
    inked = pixels(path.with_name("silhouettes.png"), "L")
    for axes, theirs in zip([(0, 1), (2, 1)], np.hsplit(inked != inked[0, 0], 2)):
        ours = mesh.silhouette(axes, box.mean(axis=0), 240 / longest)
        assert min(share_near(ours, theirs), share_near(theirs, ours)) > 0.95
