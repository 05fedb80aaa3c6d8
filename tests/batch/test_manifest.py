"""What the manifest says of a folder is true, whatever happens to the batches."""

import json
import random
import re
import resource
import shutil
import subprocess
import time
import zlib
from pathlib import Path

import pytest

from support.batches import contents, manifest, write_system
from support.program import command, refusal, run, saved


def batch(*arguments, **options):
    """Returns how many jobs were done, and how many skipped."""
    words = run("batch", *arguments, "--out-dir", "out", **options).stderr.split()
    return int(words[-6]), int(words[-4])


def start(*arguments):
    return subprocess.Popen(command("batch", *arguments, "--out-dir", "out", "--quiet"))


def whole_lines():
    """A kill can stop a write at the end of a page, in a line that is being added or erased."""
    *ended, _rest = Path("out/manifest.jsonl").read_text().split("\n")
    return [json.loads(line) for line in ended if re.match(r' *\{"job"|[^ ]', line)]


def listed_files(jobs=manifest):
    """Checks each against its line."""
    listed = {}
    for job in jobs():
        assert job["status"] == "error" or job["outputs"]
        for name in job.get("outputs", []):
            data = Path("out", name).read_bytes()
            assert job["files"][name]["crc32"] == f"{zlib.crc32(data):08x}"
            assert job["files"][name]["bytes"] == len(data)
            assert not name.endswith(".txt") or len(data) == job["symbols"] + 1
            listed[name] = job
    return listed


def assert_matches_folder():
    assert sorted([*listed_files(), "manifest.jsonl"]) == sorted(contents("out"))
    assert sum(len(job["outputs"]) for job in manifest()) == len(contents("out")) - 1


def test_a_later_batch_keeps_the_records_of_an_earlier_one():
    batch("dragon", "-n", "1:2")
    assert batch("dragon", "-n", "2:3", "--skip-existing") == (1, 1)
    assert [job["segments"] for job in manifest()] == [2, 4, 8]


def test_another_format_joins_the_line_of_its_job_unless_the_system_has_changed():
    write_system("s.json")
    batch("s.json", "--format", "svg")
    batch("s.json", "--format", "png,txt")
    assert [job["outputs"] for job in manifest()] == [["s.svg", "s.png", "s.txt"]]
    write_system("s.json", rule="F+F+F")
    batch("s.json", "--format", "txt")
    found = [(job["segments"], job["outputs"]) for job in manifest()]
    assert found == [(8, ["s.svg", "s.png"]), (27, ["s.txt"])]
    assert_matches_folder()


@pytest.mark.parametrize("flags", ["--size 99", "--color red", "--zoom 2", "--plot", "--rule F=FF"])
def test_other_settings_are_not_up_to_date(flags):
    arguments = ["plant_01", "--format", "svg", "--skip-existing"]
    assert batch(*arguments) == (1, 0)
    assert batch(*arguments, "--threads", 1, "--memory", "99M") == (0, 1)
    assert batch(*arguments, *flags.split()) == (1, 0)
    assert batch(*arguments, *flags.split()) == (0, 1)
    assert sorted(contents("out")) == ["manifest.jsonl", "plant_01.svg"]


def test_an_edited_input_and_a_changed_or_removed_output_are_made_again():
    for name in "abcd":
        write_system(f"in/{name}.json")
    batch("in", "--format", "txt")
    write_system("in/a.json", rule="F-F")
    Path("out/b.txt").write_text(Path("out/b.txt").read_text().replace("+", "-"))
    Path("out/c.txt").unlink()
    assert batch("./in/../in", "--format", "txt", "--skip-existing") == (3, 1)
    assert_matches_folder()
    Path("out/d.txt").unlink()
    batch("dragon")
    assert_matches_folder()


@pytest.mark.parametrize("flags", [[], ["--skip-existing"]])
def test_an_input_named_like_an_earlier_one_gets_its_own_outputs(flags):
    write_system("x/s.json", rule="FF")
    write_system("y/S.json", rule="FFF")
    batch("x", "-n", "2:3", "--format", "txt")
    for _ in range(2):
        batch("y", "-n", "1:2", "--format", "txt", *flags)
    assert [job["symbols"] for job in manifest()] == [4, 8, 3, 9]
    assert len({job["job"].split("_")[0] for job in manifest()[2:]} - {"S", "s"}) == 1
    for rule in ["F=FF", "F=FFF"]:
        batch("--axiom", "F", "--rule", rule, "--format", "txt", *flags)
    assert [job["symbols"] for job in manifest()[4:]] == [16, 81]
    assert_matches_folder()


def test_a_folder_that_has_moved_still_resumes():
    write_system("s.json")
    run("batch", "s.json", "--out-dir", "far/away")
    shutil.move("far/away", "out")
    assert batch("s.json", "--skip-existing") == (0, 1)


def test_an_error_stands_beside_older_outputs_until_it_is_mended():
    write_system("s.json")
    batch("s.json")
    saved("{", "s.json")
    refusal("batch", "s.json", "--out-dir", "out")
    assert [job["status"] for job in manifest()] == ["ok", "error"]
    write_system("s.json")
    batch("s.json", "-n", 2)
    assert_matches_folder()


def test_a_picture_by_an_older_renderer_is_drawn_again_and_other_outputs_are_kept():
    # What release 335736c recorded for `batch dragon -n 3`.
    released = {"system": "628d6075e7cdd0e9", "settings": "0a734e4d89b362cf"}
    batch("dragon", "-n", 3, "--format", "png,txt")
    [job] = manifest()
    for record in job["files"].values():
        record.update(released)
    saved(json.dumps(job) + "\n", "out/manifest.jsonl")
    assert batch("dragon", "-n", 3, "--format", "txt", "--skip-existing") == (0, 1)
    assert batch("dragon", "-n", 3, "--format", "png", "--skip-existing") == (1, 0)
    assert batch("dragon", "-n", 3, "--format", "png", "--skip-existing") == (0, 1)


def test_a_released_line_is_not_taken_on_trust_and_strange_lines_are_kept():
    write_system("s.json")
    facts = {"name": "s", "iterations": 3, "angle": 60, "seed": 0, "symbols": 15, "segments": 8}
    line = {"job": "s", "input": "./s.json", **facts, "outputs": ["s.svg", "s.txt"], "status": "ok"}
    saved(f'{{"note": [1, "]"]}}\n{json.dumps(line)}\n{{"job": "cut sh', "out/manifest.jsonl")
    saved("older", "out/s.txt")
    assert batch("s.json", "--format", "txt", "--skip-existing") == (1, 0)
    note, job = manifest()
    assert note == {"note": [1, "]"]}
    assert job.items() >= (line | {"input": "s.json"}).items()
    assert list(job["files"]) == ["s.txt"]


def test_counts_of_any_size_come_through():
    for name in ["dragon", "plant_01"]:
        batch(name, "-n", 1100 if name == "dragon" else 1, "--size", 50)
    assert manifest()[0]["segments"] == 2**1100


def test_a_full_disk_leaves_whole_lines():
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))

    arguments = ["algae", "-n", 3, "--seed", "1:50", "--format", "txt", "--out-dir", "out"]
    assert "manifest.jsonl" in refusal("batch", *arguments, status=1, preexec_fn=limit_file_size)
    assert len(listed_files()) > 3


def size_of_manifest():
    path = Path("out/manifest.jsonl")
    return path.stat().st_size if path.exists() else 0


def test_batches_that_are_killed_at_random_moments_never_leave_a_false_line():
    chance = random.Random(1)
    arguments = ["s.lsys", "--seed", "1:150", "--format", "txt,svg", "--skip-existing"]
    for _ in range(30):
        depth = chance.choice([3, 4])
        saved(f"axiom: F\niterations: {depth}\nF -> F[+F]F : 0.5\nF -> F-F : 0.5", "s.lsys")
        goal = size_of_manifest() + chance.randrange(1, 30_000)
        with start(*arguments) as process:
            while process.poll() is None and size_of_manifest() < goal:
                time.sleep(0.0002)
            time.sleep(chance.uniform(0, 0.002))
            process.kill()
        listed_files(whole_lines)
    kept = {name for name, job in listed_files(whole_lines).items() if job["iterations"] == depth}
    assert batch(*arguments) == (150 - len(kept) // 2, len(kept) // 2)
    assert_matches_folder()
    run("batch", *arguments, "--out-dir", "whole")
    assert contents("out") == contents("whole")


def test_batches_side_by_side_lose_nothing():
    write_system("x/s.json", rule="FF")
    write_system("y/s.json", rule="FFF")
    jobs = [
        ("x", "txt", "1:200"),
        ("y", "txt", "1:200"),
        ("x", "svg", "1:200"),
        ("x", "txt", "1:20"),
    ]
    processes = [start(name, "--format", kind, "--seed", seeds) for name, kind, seeds in jobs]
    assert [process.wait() for process in processes] == [0] * 4
    assert_matches_folder()
    found = sorted((job["symbols"], job["seed"], len(job["outputs"])) for job in manifest())
    seeds = range(1, 201)
    assert found == [(8, seed, 2) for seed in seeds] + [(27, seed, 1) for seed in seeds]


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ("batch dragon --out-dir out", "out/dragon.png"),
        ("animate dragon -n 1:3 --frames 3 --size 32 -o out/%d.png", "out/1.png"),
    ],
)
def test_resuming_leaves_a_file_that_the_manifest_never_listed(arguments, name):
    saved("my own", name)
    said = run(*arguments.split(), "--skip-existing").stderr.decode()
    assert f"'{name}' stays as it is" in said
    assert Path(name).read_text() == "my own"
    assert Path(name).name not in Path("out/manifest.jsonl").read_text()
