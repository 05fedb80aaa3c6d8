"""Plants as modellers write them, between generations."""

import pytest

from support.organs import assert_organs_grow_in_place
from support.program import SHARED

PLANTS = SHARED / "plants"
pytestmark = pytest.mark.skipif(not PLANTS.exists(), reason="there are no outside plants")


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize(
    ("name", "n"),
    [
        ("oak", 0),
        ("oak", 4),
        ("sapling", 0),
        ("sapling", 5),
        ("rosette", 3),
        ("lily", 5),
        ("lily", 13),
    ],
)
def test_organs_grow_in_place(name, n, seed):
    assert_organs_grow_in_place([PLANTS / f"{name}.lsys", "--seed", seed], n)
