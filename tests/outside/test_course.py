"""The files of EPFL's graphics course, against the output of a published solution."""

from pathlib import Path

import numpy as np
import pytest

from support.program import SHARED, length, merged, run, segments, svg_lines

COURSE = SHARED / "course"
pytestmark = pytest.mark.skipif(not COURSE.is_dir(), reason=f"{COURSE} is absent")


@pytest.mark.parametrize("name", sorted(path.name for path in COURSE.glob("*.json")))
def test_a_course_file_gives_the_published_word_and_lines(name):
    path = COURSE / name
    assert run(path, "out/figure").stderr == b""
    word = Path("out/figure.txt").read_text()
    lines = svg_lines("out/figure.svg")
    if path.stem.startswith("stochastic"):
        assert length(lines) == pytest.approx(sum(symbol.isalpha() for symbol in word), rel=1e-4)
        return
    expected = COURSE / "expected" / path.stem
    assert word == expected.with_suffix(".txt").read_text()
    published = svg_lines(expected.with_suffix(".svg"))
    np.testing.assert_allclose(segments(path), published, rtol=5.1e-4, atol=1e-5)
    np.testing.assert_allclose(lines, merged(segments(path)), atol=1e-5)
