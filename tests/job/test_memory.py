"""Peak memory of the whole process."""

import os

import pytest

from support.program import SANITIZED, peak_megabytes, refusal, saved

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


def test_a_deep_view_past_a_thicket_of_coils_stays_within_the_budget():
    curl = saved("axiom: F\nangle: 37\nF -> F+F&-F^F")
    view = ["-n", 400, "--at", "70%", "--scale", 8, "--size", 128]
    assert peak_megabytes("render", curl, *view, "--memory", "16M", "-o", "a.png") < 16 + 30


def long_rule(copies):
    return saved("axiom: A(1)\nA(x) -> " + "F(x*1.1)+(x+2)" * copies + "A(x+rand())A(x*0.7)")


def deep_decomposition(condition):
    return saved(f"axiom: A\nA -> FA\ndecomposition\nmaximum depth: 10000\nF : {condition} -> F")


def test_long_rules_and_a_deep_decomposition_stay_within_the_budget():
    flags = ["--memory", "16M", "--format", "npy", "-o", "-"]
    assert peak_megabytes("render", long_rule(20_000), "-n", 5, *flags) < 16 + 30
    assert peak_megabytes("render", deep_decomposition("0 > 1"), "-n", 1000, *flags) < 16 + 30


@pytest.mark.parametrize(
    ("system", "cause"),
    [
        (lambda: long_rule(100_000), "its very long rules"),
        (lambda: deep_decomposition("rand() < 0"), "rounds of decomposition"),
        (
            lambda: saved("axiom: A(1)\nA(x) -> A(x+rand())" + "F+" * 9000),
            "successors of its rules",
        ),
    ],
)
def test_or_else_the_refusal_has_the_true_cause(system, cause):
    said = refusal("expand", system(), "-n", 1000, "--memory", "16M", "--force")
    assert cause in said and "branches" not in said


def test_a_picture_keeps_to_its_memory_if_the_plant_outgrows_its_estimate():
    text = "axiom: A\nA : generation < 40000 -> A\nA -> F[+(rand(1, 30))A]A"
    flags = [saved(text), "-n", 40_021, "--memory", "16M", "--size", 64]
    assert peak_megabytes("render", *flags, "-o", "a.png") < 60
