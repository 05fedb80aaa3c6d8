"""Real Fractint libraries, against what Fractint's own interpreter draws."""

import csv

import numpy as np
import pytest

from support.program import SANITIZED, SHARED, length, segments

LIBRARIES = SHARED / "fractint"


@pytest.mark.skipif(not LIBRARIES.is_dir(), reason=f"{LIBRARIES} is absent")
def test_every_entry_matches_fractints_own_interpreter():
    with (LIBRARIES / "expected.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    assert rows
    for row in rows[:: 8 if SANITIZED else 1]:  # Sanitizers start slowly.
        lines = segments(LIBRARIES / row["file"], "--entry", row["entry"], "-n", row["order"])
        points = lines.reshape(-1, 2)
        found = [*points.min(axis=0), *points.max(axis=0), *points.mean(axis=0)]
        keys = ["min_x", "min_y", "max_x", "max_y", "mean_x", "mean_y"]
        assert len(lines) == int(row["segments"]), row
        assert length(lines) == pytest.approx(float(row["total_length"]), rel=1e-7), row
        expected = [float(row[key]) for key in keys]
        assert found == pytest.approx(expected, abs=1e-7 * np.abs(points).max()), row
