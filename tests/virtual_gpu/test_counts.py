"""What the passes ask of a card. docs/virtual-gpu.md has the figures."""

import json

import pytest

from support.program import run
from support.virtual_gpu import on_gpu

SCAN = "--method scan --precision single --format npy"


def report(flags):
    return on_gpu(f"render {flags} --backend cuda -o /dev/null").report


@pytest.mark.parametrize(
    ("job", "most_bytes", "most_instructions"),
    [
        ("branching_6 -n 8", 60, 1100),
        ("koch_island -n 5", 60, 800),
        ("dragon -n 17", 60, 1100),
        ("stochastic_plant -n 9", 90, 1100),
        ("hilbert_3d -n 6", 90, 2000),
    ],
)
def test_a_scan_moves_few_bytes_and_pays_with_nothing_else(job, most_bytes, most_instructions):
    counts = report(f"{job} {SCAN}")
    symbols = json.loads(run("info", *job.split(), "--json").stdout)["symbols"]
    assert counts["bytes_moved"] / symbols <= most_bytes
    assert counts["bytes_requested"] / counts["bytes_moved"] >= 0.8
    assert 32 * counts["warp_instructions"] / symbols <= most_instructions  # With the idle lanes.
    assert counts["bank_conflicts"] <= counts["shared_accesses"]
    assert counts["local_bytes"] == 0
    assert counts["fp64_instructions"] / counts["instructions"] <= 0.005
    for name in ["launches", "instructions", "bytes_moved"]:
        assert counts[name] == sum(kernel[name] for kernel in counts["kernels"].values()) > 0


@pytest.mark.parametrize(
    ("flags", "least_requested"),
    [
        (f"plant_01 -n 10 --angle 17.3205 {SCAN}", 0.6),
        (f"hogeweg_hesper -n 45 {SCAN}", 0.5),
        ("branching_6 -n 8 --method scan --size 512 --format png", 0.6),
        ("row_of_trees -n 10 --method scan --size 512 --shade path --format png", 0.3),
    ],
)
def test_accesses_are_wide_and_doubles_are_rare(flags, least_requested):
    counts = report(flags)
    assert counts["bytes_requested"] / counts["bytes_moved"] >= least_requested
    assert counts["fp64_instructions"] / counts["instructions"] <= 0.005


@pytest.mark.parametrize(
    "flags",
    [
        "sunflower --zoom 100 --center 30,0",
        "plant_01 --line-width 200",
        "plant_01 -n 2 --line-width 200 --shade density",
        "dragon -n 9 --line-width 200 --zoom 0.02",
        "hilbert_3d -n 2 --line-width 200 --size 500",
        "hilbert_3d -n 20 --size 40",
        "honda_tree -n 40 --size 64",
    ],
)
def test_no_thread_could_hold_up_a_display(flags):
    assert 0 < report(f"{flags} --format png")["longest_thread"] <= 1e6


@pytest.mark.parametrize("job", ["bush_3d -n 30", "honda_tree -n 40"])
def test_a_deep_lit_picture_fills_a_card(job):
    counts = report(f"{job} --size 128 --format png")
    assert counts["instructions"] / (32 * counts["warp_instructions"]) >= 0.5
    assert counts["longest_thread"] <= 1e5
    assert counts["instructions"] / counts["critical_path"] >= 4000
    assert counts["waits"] <= 20


def test_cached_blocks_cost_little_more_than_their_stores():
    kernels = report("dragon -n 20 --precision single --format npy")["kernels"]
    emit = next(one for name, one in kernels.items() if "EmitPlaced" in name)
    assert emit["launches"] == 1
    assert 32 * emit["warp_instructions"] / 2**20 <= 60
    assert emit["bytes_moved"] / 2**20 <= 36  # Each is read from its block, and written.


def test_a_slowly_growing_word_is_derived_once():
    kernels = report("sunflower -n 100 --method scan --size 64 --format png")["kernels"]
    assert [one["launches"] for name, one in kernels.items() if "WriteParameters" in name] == [100]


def test_bytecode_keeps_little_on_the_stack():
    assert 0 < report("row_of_trees -n 5 --method scan --format txt")["stack_bytes"] <= 256


def test_launches_do_not_grow_with_the_plants_of_a_population():
    plants = "--axiom A --rule A=F[&(rand(60))A]A -n 4 --format npz --seed"
    few, many = (report(f"{plants} 1:{last}")["launches"] for last in (20, 2000))
    assert many <= 1.3 * few


def test_small_plants_share_their_launches():
    flags = "--axiom !(0.2)F[&(rand(90))F]{.+f.+f.} --size 12 --format npz --arrays color,organ"
    few, many = (report(f"{flags} --seed 1:{count}")["launches"] for count in (2, 40))
    assert few == many <= 16
