"""Peak memory of the whole process."""

import os

import pytest

from support.program import SANITIZED, peak_megabytes

pytestmark = pytest.mark.skipif(SANITIZED, reason="sanitizers add memory")
BUDGET = ["-o", "-", "--memory", "256M", "--backend", "cpu"]
# Either size is over ten times the budget. The full one takes minutes, so only CI runs it.
FULL = "LSYS_FULL_SCALE" in os.environ


@pytest.mark.parametrize(
    ("name", "n"), [("branching_3", 10), ("stochastic_plant", 16 if FULL else 14)]
)
def test_gigabytes_of_segments_stream_within_the_budget(name, n):
    assert peak_megabytes("render", name, "-n", n, "--format", "npy", *BUDGET) < 300


def test_a_poster_stays_within_the_budget():
    flags = ["--size", "40000x40000" if FULL else "16000x16000", "--format", "png", *BUDGET]
    assert peak_megabytes("render", "koch_island", "-n", 30, *flags) < 300


@pytest.mark.parametrize(("name", "n"), [("dragon", 60), ("branching_3", 30), ("plant_01", 40)])
def test_a_deep_picture_stays_under_500_megabytes(name, n):
    assert peak_megabytes("render", name, "-n", n, "--size", "2048x2048", "-o", "a.png") < 500


@pytest.mark.parametrize(
    "flags",
    ["row_of_trees -n 60", "stochastic_plant -n 30 --variants 64", "bush_3d -n 30"],
)
def test_so_does_a_deep_picture_of_any_other_kind(flags):
    assert peak_megabytes("render", *flags.split(), "--size", "1024x1024", "-o", "a.png") < 500
