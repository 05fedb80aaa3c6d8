"""The size guard holds however a word grows, and no output holds a number that is not finite."""

import os
import pty
import re
import subprocess

import numpy as np
import pytest

from support.program import command, files, info, refusal, run, saved, segments, word

LATE = "axiom: A\nA : generation < {} -> FA\nA -> F[+({})A]A"


@pytest.mark.parametrize("method", ["auto", "scan"])
@pytest.mark.parametrize("angle", ["20", "rand(1, 30)"])
@pytest.mark.parametrize("start", [30, 3000])
def test_growth_that_starts_late_is_refused(start, angle, method):
    flags = [saved(LATE.format(start, angle)), "-n", start + 46, "--method", method]
    said = refusal("render", *flags, "--format", "npy", "-o", "/dev/null")
    assert "7.0e13 segments" in said and f"n={start + 36};" in said


@pytest.mark.skipif("LSYS_FULL_SCALE" not in os.environ, reason="it takes ten seconds")
def test_growth_that_starts_beyond_the_first_estimate_stops_the_job_and_leaves_no_file():
    flags = [saved(LATE.format(100_000, "rand(1, 30)")), "-n", 100_050]
    assert "1.1e15 segments" in refusal("render", *flags, "-o", "a.png")
    assert files() == ["a.lsys"]


def test_growth_that_stops_late_is_not_refused():
    text = "axiom: A(1)\nA(x) : generation < 20 -> A(x+rand())A(x)\nA(x) -> F(x)"
    assert info(saved(text), "-n", 200)["segments"] == 2**20


def split_mix(state, index):
    """As docs/formats.md gives it."""
    bits = (state + (index + 1) * 0x9E3779B97F4A7C15) % 2**64
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % 2**64
    return bits ^ bits >> 31


def number_of(generation, index):
    return split_mix(split_mix(split_mix(7, 0), generation), index)


@pytest.mark.parametrize("backend", ["cpu", "emulated"])
@pytest.mark.parametrize("memory", ["1M", "1G"])
def test_finished_stretches_keep_their_places_in_the_draw(backend, memory):
    n = 3000 if backend == "cpu" else 600
    flags = ["--seed", 7, "-n", n, "--backend", backend, "--memory", memory]
    left, right = "F+" * 20, "-F" * 20
    expected = "AA"
    for generation in range(n):
        for index in [expected.rindex("A"), expected.index("A")]:
            is_first = number_of(generation, index) >> 32 <= (2**32 - 1) // 2
            successor = left + "A" if is_first else "A" + right
            expected = expected[:index] + successor + expected[index + 1 :]
    assert word(saved(f"axiom: AA\nA -> {left}A : 0.5\nA -> A{right} : 0.5"), *flags) == expected

    drawn = word(saved(f"axiom: A\nA -> {left}G(rand())A"), *flags)
    shares = [(split_mix(number_of(g, 41 * g), 0) >> 11) / 2**53 for g in range(n)]
    assert list(map(float, re.findall(r"\((.*?)\)", drawn))) == shares


def test_a_slow_word_shows_the_time_left_before_its_first_symbol():
    ours, theirs = pty.openpty()
    text = "axiom: A\nA -> F(rand())A\nF(x) -> F(x*1.00001)"
    flags = [saved(text), "-n", 300_000, "-o", "a.npy"]
    with subprocess.Popen(command("render", *flags), stderr=theirs) as process:
        shown = os.read(ours, 1000).decode()
        process.kill()
    os.close(ours)
    os.close(theirs)
    assert re.search(r"deriving .* \d+(:\d\d)+ left", shown)


@pytest.mark.parametrize(
    ("rules", "n"),
    [
        ("A -> F[%A][+A]", 33),
        ("A -> F[%A][+A]", 500),
        ("A -> F[%[A]+A]B\nB -> +A\nhomomorphism\nB -> f", 400),
        ("variants: 8\nA -> F[%A][+(rand(9))A]", 90),
        ("A -> F[BA][+A]\nB -> %", 33),
    ],
)
def test_the_guard_counts_what_is_drawn(rules, n):
    flags = [saved(f"axiom: A\n{rules}"), "-n", n]
    result = run("render", *flags, "-o", "a.svg")
    assert result.stderr == b""
    assert len(segments(*flags)) == info(*flags)["segments"] == (n // 2 if n == 400 else n)


def test_what_is_cut_stays_in_the_word():
    name = saved("axiom: A\nA -> F[%A][+A]")
    run(name, "out", "-n", 2)
    with open("out.txt") as text:
        assert text.read().strip() == word(name, "-n", 2) == "F[%F[%A][+A]][+F[%A][+A]]"
    assert info(name, "-n", 33)["symbols"] == 8 * 2**33 - 7


@pytest.mark.parametrize("output", ["npy", "ply", "obj", "glb", "ply --joined", "obj --joined"])
@pytest.mark.parametrize(
    ("text", "precision", "cause"),
    [
        ("turtle: bourke\naxiom: A\nA -> F<A\niterations: 1100", "double", "too large"),
        ("turtle: bourke\naxiom: A\nA -> F<A\niterations: 200", "single", "single precision"),
        ("axiom: F(1e39)F", "single", "single precision"),
        ("axiom: A(1)\nA(x) -> F(x)&A(x*1e9)\niterations: 6", "single", "single precision"),
        ("axiom: F(1e308)F(1e308)", "double", "too large"),
        ("step: 1e30\naxiom: F(1e9)", "single", "single precision"),
    ],
)
def test_an_overflow_is_refused_and_leaves_no_file(text, precision, cause, output):
    extension, *flags = output.split()
    flags += ["--precision", precision, "-o", f"a.{extension}"]
    assert cause in refusal("render", saved(text), *flags)
    assert files() == ["a.lsys"]


@pytest.mark.parametrize("extension", ["ply", "obj", "glb"])
def test_so_is_that_of_a_polygon(extension):
    flags = ["--axiom", "F{.f(1e39).+f(1e39).}", "--precision", "single"]
    assert "single precision" in refusal("render", *flags, "-o", f"a.{extension}")


def test_a_figure_that_fits_single_precision_is_written():
    lines = segments("--axiom", "F(1e37)F", "--precision", "single")
    assert np.isfinite(lines).all() and lines[0, 1, 1] == np.float32(1e37)


def test_polygons_count_too():
    text = "axiom: A(1)\nA(s) -> [+A(s/2)]f(s)A(s/2)\nhomomorphism\nA(s) -> {.f(s).+f(s).}"
    said = refusal("render", saved(text), "-n", 36, "--format", "obj", "-o", "/dev/null")
    assert "6.9e10 polygons" in said and "n=33;" in said


def test_growth_with_contexts_that_stops_is_not_refused():
    text = "axiom: XF(0)\nX < F(t) : t < 0 -> F(t)\nF(t) : t < 20 -> F(t+1)F(t+1)"
    assert info(saved(text), "-n", 60)["segments"] == 2**20
