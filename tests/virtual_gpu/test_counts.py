"""What the passes ask of a card. docs/performance.md has the figures."""

import pytest

from support.virtual_gpu import on_gpu

SCAN = "--method scan --precision single --format npy"


def report(flags):
    return on_gpu(f"render {flags} --backend cuda -o /dev/null").report


@pytest.mark.parametrize(
    ("flags", "least_requested", "most_fp64"),
    [
        (f"branching_3 -n 6 {SCAN}", 0.6, 0.03),
        (f"dragon -n 18 {SCAN}", 0.6, 0.03),
        (f"koch_island -n 5 {SCAN}", 0.6, 0.03),
        (f"plant_01 -n 10 --angle 17.3205 {SCAN}", 0.6, 0.03),
        (f"stochastic_plant -n 9 {SCAN}", 0.6, 0.03),
        (f"hilbert_3d -n 6 {SCAN}", 0.35, 0.03),
        (f"hogeweg_hesper -n 45 {SCAN}", 0.5, 0.03),
        ("branching_3 -n 6 --method scan --format png", 0.5, 0.03),
    ],
)
def test_accesses_are_wide_and_doubles_are_rare(flags, least_requested, most_fp64):
    counts = report(flags)
    assert counts["bytes_requested"] / counts["bytes_moved"] >= least_requested
    assert counts["fp64_instructions"] / counts["instructions"] <= most_fp64
    for name in ["launches", "instructions", "bytes_moved"]:
        assert counts[name] == sum(kernel[name] for kernel in counts["kernels"].values()) > 0


@pytest.mark.parametrize(
    "flags",
    [
        "sunflower --zoom 100 --center 30,0",
        "plant_01 --line-width 200",
        "plant_01 -n 2 --line-width 200 --shade density",
        "dragon -n 9 --line-width 200 --zoom 0.02",
        "hilbert_3d -n 2 --line-width 200 --size 500",
        "hilbert_3d -n 20 --size 40",
        "bush_3d -n 30 --size 24",
    ],
)
def test_no_thread_could_hold_up_a_display(flags):
    assert 0 < report(f"{flags} --format png")["longest_thread"] <= 1e6


def test_a_slowly_growing_word_is_derived_once():
    kernels = report("sunflower -n 100 --method scan --size 64 --format png")["kernels"]
    assert [one["launches"] for name, one in kernels.items() if "WriteParameters" in name] == [100]


def test_bytecode_keeps_little_on_the_stack():
    assert 0 < report("row_of_trees -n 5 --method scan --format txt")["stack_bytes"] <= 256
