"""--set, in one command and as a sweep."""

import json
from pathlib import Path

import pytest

from support.program import files, info, refusal, run

SYSTEM = """define: a = 2
define: b = a * 10
angle: b + 1
iterations: 1
axiom: A(a)
A(x) -> F(x)F(b)
"""


@pytest.fixture(autouse=True)
def system():
    Path("s.lsys").write_text(SYSTEM)


@pytest.mark.parametrize(
    "flags, word, angle",
    [
        ("", "F(2)F(20)", 21),
        ("--set a=3", "F(3)F(30)", 31),
        ("--set b=-5", "F(2)F(-5)", -4),
        ("--set b=5 --set a=3", "F(3)F(5)", 6),
        ("--set a=1 --set a=4 --angle 9", "F(4)F(40)", 9),
    ],
)
def test_what_is_defined_by_a_constant_follows_it(flags, word, angle):
    assert run("expand", "s.lsys", *flags.split()).stdout.decode().strip() == word
    assert info("s.lsys", *flags.split())["angle"] == angle


def test_inline_rules_take_new_constants():
    assert run("expand", "--axiom", "F(k)", "--set", "k=7").stdout == b"F(7)\n"


@pytest.mark.parametrize(
    "assignment, cause", [("c=1", "it has a, b"), ("a", "r2=0.8"), ("a=x", "x"), ("a=inf", "inf")]
)
def test_a_bad_assignment_says_why(assignment, cause):
    message = refusal("expand", "s.lsys", "--set", assignment)
    assert "--set" in message and cause in message


def test_a_batch_sweeps_constants():
    sweeps = ["--set", "a=1:2:0.5", "--set", "b=7:8"]
    run("batch", "s.lsys", *sweeps, "--format", "txt", "--out-dir", "out")
    pairs = [(a, b) for a in (1, 1.5, 2) for b in (7, 8)]
    words = [Path(name).read_text().strip() for name in files() if name.endswith(".txt")]
    assert words == [f"F({a})F({b})" for a, b in pairs]
    lines = Path("out/manifest.jsonl").read_text().splitlines()
    assert [json.loads(line)["constants"] for line in lines] == [{"a": a, "b": b} for a, b in pairs]
