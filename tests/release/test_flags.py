"""Each command and flag of release 3896c7b, with its effect."""

import json
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from support.program import files, info, picture, refusal, run, segments

SHARED_FLAGS = """
    -n --iterations --angle --seed --entry --axiom --rule --turtle --size --color --background
    --line-width --shade --center --zoom --scale --camera --precision --backend --method --threads
    --memory --force -q --quiet -h --help
"""
OWN_FLAGS = {
    "view": "--screenshot",
    "render": "-o --output --format",
    "expand": "-o --output --range",
    "info": "--json",
    "batch": "--out-dir --format --skip-existing --fixed-view",
    "bench": "--json --runs",
}
CORNER = ["--axiom", "F+F"]


@pytest.mark.parametrize("name", OWN_FLAGS)
def test_a_command_still_has_its_flags(name):
    offered = re.findall(r"(?<![\w-])--?[a-z][\w-]*", run(name, "--help").stdout.decode())
    assert set(offered) >= {*SHARED_FLAGS.split(), *OWN_FLAGS[name].split()}


def test_the_commands_without_flags():
    assert re.fullmatch(rb"lsys \d+\.\d+\.\d+\n", run("--version").stdout)
    assert run("help").stdout == run("-h").stdout == run("--help").stdout != b""
    assert b"dragon\n" in run("list").stdout
    assert re.search(rb"^cpu +ok", run("doctor").stdout, re.M)
    run("algae", "out/a", "-n", 2)
    assert (files(), Path("out/a.txt").read_text()) == (["out/a.svg", "out/a.txt"], "ABA\n")


def test_the_flags_of_a_system():
    rules = ["--axiom", "XY", "--rule", "X=X+", "--rule", "Y -> y"]
    assert run("expand", *rules).stdout == b"X++++y\n"
    assert run("expand", *rules, "--iterations", 2, "--range", "1:4").stdout == b"++y\n"
    run("expand", *rules, "-n", 1, "--output", "word")
    assert Path("word").read_text() == "X+y\n"
    turtles = ["all", "abop", "case", "fractint"]
    drawn = [info("--axiom", "FGfXXx", "--turtle", name)["segments"] for name in turtles]
    assert drawn == [6, 2, 4, 2]
    assert segments(*CORNER, "--angle", -90)[1, 1].tolist() == [1, 1]
    assert info("stochastic_path", "--seed", 7)["seed"] == 7
    assert b"seed " in run("expand", "algae", "--seed", "random").stderr


def test_info_keeps_its_fields():
    found = info(*CORNER)
    assert found.pop("route")
    released = {"name": "inline", "iterations": 4, "angle": 90, "stochastic": False, "seed": 0}
    released |= {"symbols": 3, "segments": 2, "max_depth": 0}
    released |= {"bounds": {"min": [-1, 0], "max": [0, 1]}}
    assert found.items() >= released.items()


def test_the_flags_of_a_picture():
    style = ["--color", "red", "--background", "#00f", "--line-width", 4, "--shade", "flat"]
    image = picture(*CORNER, *style, "--size", "60x40", "--center", "1,0.5", "--scale", 20)
    assert image.shape == (40, 60, 3)
    assert image[20, 7:13].tolist() == [[0, 0, 255], *[[255, 0, 0]] * 4, [0, 0, 255]]
    assert picture(*CORNER, "--background", "none", "--size", 50, mode="RGBA")[49, 0, 3] == 0
    assert (picture(*CORNER, "--zoom", 4) == 255).all()
    shades = ["flat", "path", "depth", "density"]
    assert len({picture("plant_01", "--shade", shade).tobytes() for shade in shades}) == 4
    front, side = (picture("--axiom", "F&F(3)", "--camera", at).shape for at in ("0,0", "90,0"))
    assert (front[0] > front[1], side[0] > side[1]) == (True, False)
    for size in ["254mmx127mm", "25.4cmx12.7cm", "10inx5in"]:
        run("render", *CORNER, "--size", size, "-o", "a.svg")
        assert ElementTree.parse("a.svg").getroot().get("width") == "254mm"


def test_each_format_and_precision():
    starts = {"png": b"\x89PNG", "svg": b"<?xml", "npy": b"\x93NUMPY\x01", "glb": b"glTF\x02"}
    starts |= {"ply": b"ply\nformat binary_little_endian 1.0", "obj": b"# lsys", "txt": b"F+F\n"}
    for name, start in starts.items():
        assert run("render", *CORNER, "--format", name, "--output", "-").stdout.startswith(start)
    for name, dtype in [("single", np.float32), ("double", np.float64)]:
        assert segments(*CORNER, "--precision", name).dtype == dtype


@pytest.mark.parametrize(
    "flags",
    [
        *("--backend auto", "--backend cpu", "--backend emulated", "--method auto"),
        *("--method scan", "--threads 1", "--memory 2M", "--memory 1.5GiB"),
    ],
)
def test_a_way_of_running_changes_no_result(flags):
    assert (segments("dragon", *flags.split()) == segments("dragon")).all()


def test_force_and_quiet():
    absurd = ["dragon", "-n", 400_000, "--memory", "1M", "--range", ":3"]
    assert "--force" in refusal("expand", *absurd)
    assert run("expand", "--axiom", "F", "--force").stdout == b"F\n"
    said = [
        run("render", "algae", "-o", "a.svg", *flag).stderr for flag in ([], ["-q"], ["--quiet"])
    ]
    assert [bool(text) for text in said] == [True, False, False]


def test_the_flags_of_batch_and_bench():
    sweeps = ["-n", "1:3:2", "--angle", "80:90:10", "--seed", 5, "--format", "txt,png"]
    arguments = ["batch", "dragon", *sweeps, "--fixed-view", "--skip-existing", "--out-dir", "o"]
    run(*arguments)
    assert files() == [
        *(
            f"o/dragon_n00{n}_a0{angle}.000_s000005.{kind}"
            for n in (1, 3)
            for angle in (80, 90)
            for kind in ("png", "txt")
        ),
        "o/manifest.jsonl",
    ]
    assert b"4 skipped" in run(*arguments).stderr
    report = json.loads(run("bench", "dragon", "-n", 3, "--runs", 2, "--json").stdout)
    assert report.keys() >= {"processor", "gpu", "threads", "method", "runs", "results"}
    assert (report["runs"], report["results"][0]["segments"]) == (2, 8)
