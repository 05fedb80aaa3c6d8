"""The program on the virtual GPU: its results, its choice of back end, and each failure."""

import json
import re
from pathlib import Path

import pytest

from support.program import files, run
from support.virtual_gpu import VIRTUAL, on_gpu

# `auto` takes the GPU for this word, of which little has to be derived.
HUGE = "stochastic_plant -n 17 --range :5000 --memory 8M"
FAILURES = {"memory": "lower --memory", "launch": "too many resources", "device": "was reset"}


def test_doctor_checks_each_kind_of_system():
    report = on_gpu("doctor").stdout.decode()
    assert re.search(r"^gpu +lsys virtual GPU", report, re.M)
    assert re.search(r"^cuda +ok: .*parameters.*contexts, 3D, polygons", report, re.M)


def test_doctor_names_what_failed():
    report = on_gpu("doctor", status=1, fail="launch:30").stdout.decode()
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


def test_bench_gives_what_a_report_needs_and_survives_a_failure():
    flags = "bench row_of_trees -n 6 --runs 1 --json"
    report = json.loads(on_gpu(flags).stdout)
    assert [(one["backend"], one["correct"]) for one in report["results"]] == [
        ("cpu", True),
        ("cuda", True),
    ]
    assert {stage["seconds"] for stage in report["results"][1]["stages"].values()} == {0}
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
