"""The program on the virtual GPU: its results, its choice of back end, and each failure."""

import json
import re
from pathlib import Path

import pytest

from support.program import files, run
from support.virtual_gpu import VIRTUAL, on_gpu

# `auto` takes the GPU for this word, of which little has to be derived.
HUGE = "stochastic_plant -n 17 --range :5000 --memory 8M"
KINDS = ["word", "contexts", "parameters", "plane", "space", "steered", "blocks", "deep_picture"]
RACED_KINDS = [*KINDS, "deep_solid"]  # A record may lack the last.
FAILURES = {"memory": "lower --memory", "launch": "too many resources", "device": "was reset"}


def test_doctor_checks_each_kind_of_system():
    report = on_gpu("doctor --only cuda").stdout.decode()
    assert re.search(r"^gpu +lsys virtual GPU", report, re.M)
    assert re.search(r"^cuda +ok: .*parameters.*contexts, 3D, polygons.*deep light", report, re.M)


def test_doctor_finds_a_wrong_bit():
    report = on_gpu("doctor --only cuda", status=1, fail="bits").stdout.decode()
    assert re.search(r"^cuda +FAILED: branches: the word differs", report, re.M)


def test_a_strict_doctor_takes_a_skip_for_a_failure():
    assert re.search(rb"^cuda +skipped", on_gpu("doctor --only cuda", count=0).stdout, re.M)
    assert b"FAILED: skipped" in on_gpu("doctor --only cuda --strict", 1, count=0).stdout


def test_the_tests_fail_without_a_card_where_one_is_required(monkeypatch):
    line = "--gtest_filter=DeviceArrays.ARange*"
    assert b"SKIPPED" in on_gpu(line, program=["lsys_tests"], count=0).stdout
    monkeypatch.setenv("LSYS_REQUIRE_GPU", "1")
    assert b"FAILED" in on_gpu(line, 1, program=["lsys_tests"], count=0).stdout


def test_doctor_names_what_failed():
    report = on_gpu("doctor --only cuda", status=1, fail="launch:30").stdout.decode()
    assert re.search(r"^cuda +FAILED: branches: CUDA failed to launch", report, re.M)


@pytest.mark.parametrize(
    "flags",
    [
        "branching_1 -n 6 --method scan --format npy",
        "pentadendrite --method scan --precision single --format npy",
        "bush_3d -n 5 --precision single --format ply",
        "bush_3d -n 4 --size 200 --format png",
        "branching_6 -n 14 --size 200 --shade density --format png",
        "hogeweg_hesper --format svg",
        "bush_3d -n 30 --size 24 --perspective 40 --format png",
        "stochastic_plant --variants 8 --method scan --format txt",
    ],
)
def test_the_bytes_are_those_of_emulated_whatever_the_order_and_the_cards_memory(flags):
    expected = run("render", *flags.split(), "--backend", "emulated", "-o", "-").stdout
    for seed, megabytes in [(1, 8192), (2, 300)]:
        found = on_gpu(f"render {flags} --backend cuda -o -", seed=seed, megabytes=megabytes)
        same = found.stdout == expected
        assert same
        assert found.report["launches"] > 0


def test_auto_leaves_small_work_to_the_cpu():
    assert on_gpu("render stochastic_plant -o a.png").report["opened_devices"] == []
    large = on_gpu(f"expand {HUGE}")
    assert (large.stdout, large.errors) == (run("expand", *HUGE.split()).stdout, "")
    assert large.report["launches"] > 0


@pytest.mark.parametrize("call", [1, 12])
@pytest.mark.parametrize("failure", FAILURES)
def test_a_failure_is_a_clear_error_or_under_auto_one_warning(failure, call):
    Path("word").write_text("older")
    errors = on_gpu(f"expand {HUGE} --backend cuda -o word", 1, fail=f"{failure}:{call}").errors
    assert re.fullmatch(rf"lsys: CUDA failed to .*{FAILURES[failure]}.*--backend cpu.*\n", errors)
    assert (files(), Path("word").read_text()) == (["word"], "older")

    errors = on_gpu(f"expand {HUGE} -o word", fail=f"{failure}:{call}").errors
    assert re.fullmatch(r"lsys: warning: CUDA failed to .*; going on with the CPU\n", errors)
    assert Path("word").read_bytes() == run("expand", *HUGE.split()).stdout


def test_a_failure_after_bytes_have_gone_down_a_pipe_repeats_none():
    flags = "stochastic_plant -n 17 --range :3000000 --memory 8M"
    expected = run("expand", *flags.split()).stdout
    piped = on_gpu(f"expand {flags}", 1, fail="launch:500")
    assert 0 < len(piped.stdout) < len(expected)
    assert expected.startswith(piped.stdout)
    assert "CUDA failed" in piped.errors
    on_gpu(f"expand {flags} -o word", fail="launch:500")
    same = Path("word").read_bytes() == expected
    assert same


def test_a_card_without_machine_code_is_announced_once_and_one_without_any_is_named():
    newer = on_gpu("batch dragon bush -n 2 --backend cuda --out-dir out", architecture=200).errors
    assert newer.count("the driver has to compile") == 1
    assert "-DCMAKE_CUDA_ARCHITECTURES=200" in newer
    assert "no code for it" in on_gpu("info bush --backend cuda", 1, architecture=50).errors
    assert on_gpu(f"expand {HUGE}", architecture=50).report["launches"] == 0
    assert on_gpu(f"expand {HUGE}", count=0).errors == ""


def test_a_driver_that_is_too_old_for_the_ptx_is_named_before_any_launch():
    runtime = json.loads(on_gpu("bench --axiom F -n 0 --runs 1 --json").stdout)["gpu_details"]
    older = {"driver": runtime["runtime_version"] - 10}
    errors = on_gpu("info bush --backend cuda", 1, architecture=200, **older).errors
    assert "update the driver, or build lsys with -DCMAKE_CUDA_ARCHITECTURES=200" in errors
    unasked = on_gpu(f"expand {HUGE}", architecture=200, **older)
    assert (unasked.report["launches"], unasked.errors) == (0, "")
    assert on_gpu(f"expand {HUGE}", **older).report["launches"] > 0  # It has machine code for this.


def test_without_a_memory_flag_work_may_take_what_the_card_has_free():
    # With contexts the whole word is in memory. This one would take about 2 GB.
    Path("a.lsys").write_text("axiom: A\nA -> AA\nA < A -> AA")
    job = "expand a.lsys -n 28 --backend cuda -o /dev/null"
    refused = "--memory does not allow"
    assert refused in on_gpu(f"{job} --memory 1G", 2).errors
    assert refused in on_gpu(job, 2, megabytes=2000).errors
    assert "too many resources" in on_gpu(job, 1, fail="launch:40").errors  # It has begun.


def test_a_deep_lit_picture_does_not_depend_on_what_the_card_has_free():
    job = "render bush_3d -n 30 --size 64 --zoom 0.2 --lighting simple --format png -o -"
    small, large = (on_gpu(f"{job} --backend cuda", megabytes=size).stdout for size in (80, 8192))
    assert small == large == on_gpu(f"{job} --backend emulated").stdout


def test_a_large_tree_grows_in_as_few_parts_as_the_card_has_room_for():
    Path("a.lsys").write_text("axiom: A\nA -> F[+(rand(20,40))A][&(rand(20,40))A]")
    job = "render a.lsys -n 19 --backend cuda --format npy -o -"
    given, free = on_gpu(f"{job} --memory 1G"), on_gpu(job, megabytes=80000)
    assert given.stdout == free.stdout
    assert free.report["launches"] < given.report["launches"] / 2


def test_jobs_neither_upload_from_pageable_memory_nor_ask_for_the_card_again():
    batch = on_gpu("batch dragon bush_3d -n 3:5 --size 32 --backend cuda --out-dir out").report
    assert batch["launches"] > 0
    assert (batch["pageable_uploads"], batch["property_queries"]) == (0, 1)


def calibrate(change=lambda record: None, **sizes):
    """Stores a made-up record, in which the GPU wins only those kinds, from those sizes."""
    report = json.loads(on_gpu("bench --axiom F -n 0 --runs 1 --json").stdout)
    wins = {kind: {"with_start": sizes.get(kind), "running": None} for kind in KINDS}
    record = {"version": report["version"], "gpu": report["gpu"], "gpu_wins_from_symbols": wins}
    change(record)
    Path("calibration.json").write_text(json.dumps(record))


def test_auto_goes_by_the_calibration_and_says_so():
    calibrate(blocks=1000, deep_picture=1e20)
    for flags, takes_gpu in [
        ("render dragon -n 10 -o a.npy", True),
        ("render dragon -n 7 -o a.npy", False),
        ("render dragon -n 40 --size 50 -o a.png", False),
        ("render dragon -n 70 --size 50 -o a.png", True),
        ("render bush_3d -n 70 --size 50 -o a.png", False),
        (f"expand {HUGE}", False),
    ]:
        assert (on_gpu(flags).report["opened_devices"] == [0]) == takes_gpu, flags
    info = json.loads(on_gpu("info dragon -n 10 --json").stdout)
    assert info["backend"] == "cuda, or else cpu"
    assert info["backend_rule"] == "the calibration: for 'blocks' the GPU wins from 1e+03 symbols"
    assert re.search(
        rb"^auto +by the calibration in .*calibration.json",
        on_gpu("doctor --only cpu").stdout,
        re.M,
    )
    assert on_gpu("render dragon -n 10 -o a.npy", count=0).errors == ""


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda record: record.update(gpu="Riva TNT"), "of another GPU: Riva TNT"),
        (lambda record: record.update(version="0.0.1"), "of lsys 0.0.1"),
        (lambda record: record.update(gpu=7), "broken"),
        (lambda record: record["gpu_wins_from_symbols"].pop("word"), "broken"),
        (lambda record: record["gpu_wins_from_symbols"]["word"].update(running=-1), "broken"),
        (lambda record: record.update(padding="[" * 100_000), "broken"),
    ],
)
def test_a_stale_or_broken_calibration_is_passed_over(change, reason):
    calibrate(change, blocks=1)
    small = on_gpu("render dragon -n 10 -o a.npy")
    assert (small.report["launches"], small.errors) == (0, "")
    assert on_gpu(f"expand {HUGE}").report["launches"] > 0
    said = f"the built-in rule, since the calibration is {reason}"
    assert said in on_gpu("info dragon -n 10").stdout.decode()


def test_calibrating_stores_a_record_that_holds_or_leaves_the_old_one():
    Path("calibration.json").write_text("older")
    assert "nothing to calibrate" in on_gpu("bench --calibrate", 1, count=0).errors
    assert "CUDA failed" in on_gpu("bench --calibrate", 1, fail="launch:300").errors
    assert (files(), Path("calibration.json").read_text()) == (["calibration.json"], "older")
    rows = on_gpu("bench --calibrate --runs 1").stdout.decode()
    # An interpreter of PTX loses every race.
    assert re.findall(r"^(\w+) .* never +never$", rows, re.M) == RACED_KINDS
    assert b"for 'plane' the GPU never wins" in on_gpu("info stochastic_plant -n 3").stdout


def test_an_old_card_gets_advice_that_can_work():
    runtime = json.loads(on_gpu("bench --axiom F -n 0 --runs 1 --json").stdout)["gpu_details"]
    advice = on_gpu("info bush --backend cuda", 1, architecture=61).errors
    assert ("with CUDA 12" in advice) == (runtime["runtime_version"] >= 13000)
    assert "-DCMAKE" not in on_gpu("info bush --backend cuda", 1, architecture=35).errors


def test_bench_gives_what_a_report_needs_and_survives_a_failure():
    flags = "bench row_of_trees -n 6 --runs 1 --json"
    report = json.loads(on_gpu(flags).stdout)
    assert [(one["backend"], one["correct"]) for one in report["results"]] == [
        ("cpu", True),
        ("cuda", True),
    ]
    assert {stage["seconds"] for stage in report["results"][1]["stages"].values()} == {0}
    on_cpu, on_card = report["results"]
    assert on_card.keys() - on_cpu.keys() == {"on_card", "card_limit", "pinned_copy"}
    Path("before.json").write_text(json.dumps(report))
    again = json.loads(on_gpu(flags + " --compare before.json").stdout)["results"][1]
    assert again["on_card"]["compared"]["ratio"] > 0
    assert report["gpu_details"].keys() >= {"architecture", "driver_version", "has_machine_code"}
    assert (list(report["start_seconds"]), report["errors"]) == (["cpu", "cuda"], [])
    failed = json.loads(on_gpu(flags, 1, fail="launch:20").stdout)
    assert "too many resources" in failed["errors"][0]
    assert len(failed["results"]) == 1


@pytest.mark.skipif(not (VIRTUAL / "lsys-mpi").exists(), reason="lsys-mpi was not built")
def test_each_rank_opens_only_its_own_device():
    launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--mca", "btl", "self,vader"]
    own_report = 'LSYS_GPU_REPORT=rank$OMPI_COMM_WORLD_RANK exec "$0" "$@"'
    Path("report.json").write_text("{}")
    on_gpu(
        "render branching_3 -n 5 --memory 4M --backend cuda -o a.npy",
        program=[*launcher, "-n", "2", "sh", "-c", own_report, "lsys-mpi"],
        count=2,
    )
    opened = [json.loads(Path(f"rank{rank}").read_text())["opened_devices"] for rank in (0, 1)]
    assert opened == [[0], [1]]
