"""An SVG of a small part of a large figure."""

from collections import defaultdict
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from support.program import SVG, merged, path_lines, run, segments, svg_lines

# Scaling, mirroring and colours.
FRACTINT = "Tree {\nAngle 11\nAxiom X\nX=F>1[@.9+X]!@.8-X\n}\n"


def clipped(line, low, high):
    """The part of a line within a box, as a list of one or none."""
    start, span = line[0], line[1] - line[0] + 1e-30
    enter, leave = np.sort([(low - start) / span, (high - start) / span], axis=0)
    ends = max(0, *enter), min(1, *leave)
    return [[start + end * span for end in ends]] if ends[0] < ends[1] else []


def shown(*flags):
    """The straight runs within the view, in order, by colour."""
    run("render", *flags, "-o", "a.svg")
    root = ElementTree.parse("a.svg").getroot()
    left, top, width, height = map(float, root.get("viewBox").split())
    box = np.array([[left, -top - height], [left + width, -top]])
    lines = defaultdict(list)
    for path in root.iter(SVG + "path"):
        lines[path.get("stroke")] += path_lines(path)
    runs = {
        colour: [part for line in merged(np.array(some)) for part in clipped(line, *box)]
        for colour, some in lines.items()
    }
    return {colour: some for colour, some in runs.items() if some}


@pytest.mark.parametrize(
    "flags",
    [
        "dragon -n 18",
        "hexagonal_gosper -n 6 --shade path",
        "branching_3 -n 6 --shade depth",
        "islands_and_lakes -n 5",
        "tree.l -n 18",
    ],
)
def test_a_crop_has_the_lines_and_colours_of_the_scan(flags):
    Path("tree.l").write_text(FRACTINT)
    lines = segments(*flags.split()[:3])
    for share in [0, 0.37, 0.999]:
        x, y = lines[int(share * len(lines)), 1]
        view = [*flags.split(), f"--center={x + 0.123},{y - 0.0456}", "--zoom=61.7"]
        found, expected = shown(*view), shown(*view, "--method", "scan")
        assert found.keys() == expected.keys() != set()
        for colour, runs in expected.items():
            np.testing.assert_allclose(found[colour], runs, atol=1e-4)


@pytest.mark.parametrize("deep", [100, 996])
def test_the_start_of_a_deep_dragon_is_that_of_a_shallow_one(deep):
    view = ["dragon", "--center", "0,0", "--scale", 20]
    run("render", *view, "-n", deep, "-o", "deep.svg")
    run("render", *view, "-n", 20, "--method", "scan", "-o", "shallow.svg")
    assert len(svg_lines("deep.svg")) > 300
    np.testing.assert_allclose(svg_lines("deep.svg"), svg_lines("shallow.svg"), atol=2e-5)


def test_a_view_beside_the_figure_is_empty_and_one_with_too_much_is_refused():
    run("render", "dragon", "-n", 60, "--center", "1e12,0", "--scale", 20, "-o", "a.svg")
    assert len(svg_lines("a.svg")) == 0
    refused = run("render", "dragon", "-n", 60, "--zoom", 100, "-o", "b.svg", status=2)
    assert b"around this view" in refused.stderr
    assert not Path("b.svg").exists()
