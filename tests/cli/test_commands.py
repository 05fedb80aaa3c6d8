"""Flags, messages and exit statuses."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest

from support.program import ROOT, command, files, info, picture, refusal, run

KOCH = {"initial": "F", "angle_deg": 60, "num_iters": 1, "rules": {"F": "F+F--F+F"}}


def test_flags_can_stand_in_for_a_file():
    flags = ["--axiom", "-F", "--rule", "F=F+G", "--rule", "G=", "-n", 2]
    assert run("expand", *flags).stdout == b"-F+G+\n"
    run(*flags, "out/inline")
    assert files() == ["out/inline.svg", "out/inline.txt"]


def test_a_dash_reads_standard_input():
    assert run("expand", "-", input=json.dumps(KOCH).encode()).stdout == b"F+F--F+F\n"


def test_an_existing_file_wins_over_a_bundled_name():
    Path("dragon").write_text(json.dumps(KOCH))
    assert info("dragon")["segments"] == 4


def test_flags_override_the_file():
    found = info("dragon", "-n", 1, "--angle", "-90")
    assert (found["iterations"], found["bounds"]) == (1, {"min": [-1, 0], "max": [0, 1]})


def test_a_random_seed_is_printed_and_repeats():
    first = run("expand", "stochastic_plant", "--seed", "random", "--quiet")
    seed = re.search(rb"seed (\d+)", first.stderr).group(1).decode()
    assert run("expand", "stochastic_plant", "--seed", seed).stdout == first.stdout


def test_counts_are_json_integers_past_64_bits():
    assert info("branching_3", "-n", 30)["segments"] == 8**30


def test_a_range_may_leave_out_an_end():
    word = run("expand", "algae", "-n", 6).stdout
    assert run("expand", "algae", "-n", 6, "--range", "3:").stdout == word[3:]
    assert run("expand", "algae", "-n", 6, "--range", ":3").stdout == word[:3] + b"\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "no command"),
        ("info", "name a system"),
        ("info dargon", "did you mean 'dragon'"),
        ("info .", "Is a directory"),
        ("info /dev/zero", "over 16 MiB"),
        ("info dragon --iteration 3", "did you mean --iterations"),
        ("info dragon -n -1", "--iterations: the iteration count"),
        ("info dragon -n 1000000.5", "from 0 to 1000000"),
        ("info dragon -n", "--iterations"),
        ("info dragon --angle 22,5", "--angle: '22,5' is not a number"),
        ("info dragon --angle nan", "not a number"),
        ("info dragon --seed -1", "--seed"),
        ("info dragon --backend metal", "auto, cuda, cpu, emulated"),
        ("info dragon --memory 10", "at least 1M"),
        ("info dragon --threads 0", "--threads"),
        ("info --axiom F]", "--axiom:1:2: in the axiom, ']' closes no branch"),
        ("expand dragon --range 5:2", "ends before it starts"),
        ("expand dragon --range 99999:", "only 12286 symbols"),
        ("expand dragon --range a:b", "not a position"),
        ("render dragon", "-o"),
        ("render dragon -o a.gif", "svg, png, npy"),
        ("render dragon -o -", "--format"),
        ("render dragon -o a.png --size 0x5", "--size"),
        ("render dragon -o a.png --size 9999999x5", "1000000 pixels"),
        ("render dragon -o a.png --zoom 0", "--zoom"),
        ("render dragon -o a.png --zoom 1e308", "range of a double"),
        ("render dragon -o a.png --zoom 1e20 --method scan", "only up to a zoom of about"),
        ("render dragon -o a.png --center 1,2,3,4", "not a point"),
        ("render dragon -o a.png --center 1,x", "not a point"),
        ("render dragon -o a.png --center 0,0 --at 5", "not both"),
        ("render dragon -o a.png --at 4096", "there is no segment"),
        ("render dragon -o a.npy --range 5:2", "ends before it starts"),
        ("render dragon -o a.npy --range 1.5:2", "not a position in the figure"),
        ("render dragon -o a.txt --range 1:2", "lsys expand"),
        ("render dragon -o a.npy -n 60 --range 5:", "Take a smaller one"),
        ("render dragon -o a.png --zoom 2 --scale 2", "not both"),
        ("render dragon -o a.png --color blurple", "not a colour"),
        ("render dragon -o a.svg --shade density", "PNG"),
        ("render dragon -o a.png -n 3000", "range of a double"),
        ("render dragon -o new/a.npy -n 60", "--force"),
        ("render stochastic_plant -o a.png -n 60", "largest that would do is n=19"),
        ("dragon a -n 60", "--force"),
    ],
)
def test_bad_usage_exits_with_2_and_says_why(arguments, message):
    assert message in refusal(*arguments.split())
    assert files() == []


def test_a_system_that_draws_nothing_gives_a_blank_picture_and_a_warning():
    assert (picture("algae") == 255).all()
    assert b"draws nothing" in run("render", "algae", "-n", 100, "-o", "a.svg").stderr
    assert run("render", "algae", "-o", "a.npy", "--quiet").stderr == b""


def test_doctor_checks_the_back_ends_and_cuda_says_why_it_cannot_run():
    report = run("doctor").stdout.decode()
    assert re.search(r"^emulated +ok", report, re.MULTILINE)
    if reason := re.search(r"none usable: (.*)", report):
        assert reason.group(1) in refusal("info", "dragon", "--backend", "cuda", status=1)
    else:
        assert re.search(r"^cuda +ok", report, re.MULTILINE)


@pytest.mark.parametrize(
    "name", ["render", "expand", "info", "locate", "list", "doctor", "view", "batch", "bench"]
)
def test_help_has_examples(name):
    assert f"Examples:\n  lsys {name}" in run(name, "--help").stdout.decode()


def test_progress_shows_on_a_terminal_and_is_wiped():
    flags = ["render", "dragon", "-n", 36, "--format", "npy", "-o", "/dev/null"]
    ours, theirs = os.openpty()
    with subprocess.Popen(command(*flags), stderr=theirs) as process:
        os.close(theirs)  # So that the read fails, and does not hang, if lsys ends early.
        shown = b""
        while shown.count(b"left") < 2:
            shown += os.read(ours, 1000)
        process.kill()
    assert re.search(rb"drawing \[.*% .* segments/s .* left\r\x1b\[K", shown)
    assert run(*flags, "-n", 28).stderr == b""


def test_bench_reports_each_stage_and_checks_its_result():
    flags = ["stochastic_plant", "-n", 8, "--runs", 3]
    result = json.loads(run("bench", *flags, "--json").stdout)["results"][0]
    checksum = 0xCBF29CE484222325
    for byte in run("expand", *flags[:3]).stdout.strip():
        checksum = (checksum ^ byte) * 0x100000001B3 % 2**64
    assert (result["correct"], int(result["checksum"], 16)) == (True, checksum)
    assert list(result["stages"]) == ["expand", "match", "scan", "emit", "raster", "write"]
    for stage in [*result["stages"].values(), *result["full_word"].values(), result["total"]]:
        assert 0 < stage["min_seconds"] <= stage["seconds"] <= stage["max_seconds"]
        amount = "symbols" if "symbols" in stage else "segments"
        done = stage.get("symbols", result["segments"])
        assert stage[f"{amount}_per_second"] == pytest.approx(done / stage["seconds"])
        assert sum(key.endswith("s_per_second") for key in stage) == 2
        assert min(stage["gigabytes_per_second"], stage["peak_memory_bytes"]) > 0
    assert "transfer" in run("bench", *flags, "--backend", "emulated").stdout.decode()


def test_the_stages_of_bench_are_parts_of_its_total():
    result = json.loads(run("bench", "dragon", "-n", 20, "--runs", 1, "--json").stdout)["results"][
        0
    ]
    parts = [result["stages"][name]["seconds"] for name in ["expand", "match", "scan", "emit"]]
    assert sum(parts) <= result["total"]["seconds"]


def test_bench_times_the_picture_of_a_system_with_too_many_segments():
    for flags in (["-n", 60], ["-n", 10, "--picture"]):
        report = json.loads(run("bench", "dragon", *flags, "--size", 99, "--json").stdout)
        assert ([one["iterations"] for one in report["pictures"]], report["results"]) == (
            [flags[1]],
            [],
        )
    text = run("bench", "dragon", "-n", 60, "--runs", 1).stdout.decode()
    assert re.match(
        rf"lsys +{report['version']}\nmachine +Linux .* GiB\nprocessor .*\nload +\d", text
    )
    assert "segments" in refusal("bench", "stochastic_plant", "-n", 60, "--json")


def test_bench_rates_count_only_what_was_handled():
    result = json.loads(run("bench", "dragon", "-n", 18, "--runs", 1, "--json").stdout)["results"][
        0
    ]
    symbols, total = 3 * 2**18 - 2, result["total"]
    assert total["segments_per_second"] == pytest.approx(2**18 / total["seconds"])
    assert result["share_of_store_limit"] == pytest.approx(
        result["store_limit"]["seconds"] / total["seconds"]
    )
    assert 0 < result["stages"]["scan"]["symbols"] < symbols / 100
    assert {name: stage["symbols"] for name, stage in result["full_word"].items()} == {
        "expand": sum(3 * 2**n - 2 for n in range(1, 19)),
        "match": symbols,
        "scan": symbols,
    }


def test_bench_compares_with_its_own_report_and_with_the_releases():
    flags = ["bench", "dragon", "-n", 12, "--runs", 2]
    report = json.loads(run(*flags, "--json").stdout)
    report["results"][0]["total"].update(seconds=50, min_seconds=40, max_seconds=60)
    report["results"][0]["stages"]["emit"].update(min_seconds=0, max_seconds=60)
    Path("before.json").write_text(json.dumps(report))
    result = json.loads(run(*flags, "--compare", "before.json", "--json").stdout)["results"][0]
    ratio = pytest.approx(result["total"]["seconds"] / 50)
    assert result["total"]["compared"] == {"ratio": ratio, "ranges_overlap": False}
    assert result["stages"]["emit"]["compared"]["ranges_overlap"]

    released = ROOT / "tests/release/bench_report.json"
    compared = run(*flags, "--compare", released, "--precision", "single")
    assert re.search(rb"^  total .* -$", compared.stdout, re.M)
    assert re.search(rb"^  raster .* [0-9.]+, ranges (apart|overlap)$", compared.stdout, re.M)
    assert b"was made with --precision double" in compared.stderr


@pytest.mark.parametrize("text", ["", "[1", "[]", '{"results": [{"stages": {"a": 1}}]}', None])
def test_bench_refuses_what_is_no_report_before_it_measures(text):
    if text is not None:
        Path("before.json").write_text(text)
    assert "before.json" in refusal("bench", "dragon", "-n", 30, "--compare", "before.json")


def test_the_suite_ends_with_a_row_for_each_kind():
    summary = run("bench", "-n", 3, "--runs", 1).stdout.decode().split("Summary")[1]
    kinds = re.findall(r"^  (\S.*?) +\w+ n=3 .*%\)$", summary, re.M)
    assert kinds == [
        "flat plants",
        "flat curves",
        "chance",
        "contexts",
        "parameters",
        "3D",
        "steered",
    ]
    assert re.search(r"a PNG +dragon n=3 +\d+ ms", summary)


def test_bench_times_pictures_and_runs_the_checks_for_the_suite():
    report = json.loads(run("bench", "-n", 3, "--runs", 1, "--json").stdout)
    assert [one["name"] for one in report["pictures"]][-1] == "bush_3d"
    assert all(one["seconds"] > 0 for one in report["pictures"])
