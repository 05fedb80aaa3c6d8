"""Models of the Virtual Laboratory, against what cpfg makes of them."""

import csv
import re

import numpy as np
import pytest

from support.program import SHARED, length, refusal, segments, word

MODELS = SHARED / "cpfg"
pytestmark = pytest.mark.skipif(not MODELS.is_dir(), reason=f"{MODELS} is absent")
TABLE = (MODELS / "expected.tsv").read_text().splitlines() if MODELS.is_dir() else []
ROWS = list(csv.DictReader(TABLE, delimiter="\t"))
NUMBER = r"(?<=[(,])-?\d[\d.]*(?:e[-+]\d+)?"


@pytest.mark.parametrize("row", ROWS, ids=[row["file"] for row in ROWS])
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
    ours, theirs = word(path), "".join(path.with_name("word.txt").read_text().split())
    assert re.sub(NUMBER, "", ours) == re.sub(NUMBER, "", theirs)
    values = [np.array(re.findall(NUMBER, text), float) for text in (ours, theirs)]
    np.testing.assert_allclose(*values, rtol=1e-5, atol=1e-6)
    points = np.pad(lines, [(0, 0), (0, 0), (0, 3 - lines.shape[2])]).reshape(-1, 3)
    bounds = [float(row[f"{end}_{axis}"]) for end in ("min", "max") for axis in "xyz"]
    assert length(lines) == pytest.approx(float(row["length"]), rel=1e-5)
    assert [*points.min(axis=0), *points.max(axis=0)] == pytest.approx(bounds, abs=2e-3)
