"""The reader of cpfg's models, on models of our own."""

import os

import pytest

from support.program import info, messages, refusal, saved, word


def model(body, head="", name="m/a.l", steps=1):
    return saved(f"{head}\nLsystem: 1\nderivation length: {steps}\n{body}\nendlsystem\n", name)


def test_macros_conditionals_and_includes():
    saved("#define TWICE(x) ((x)*2) // doubled\n#define LEAF [+F] \\\n  [-F]\n", "m/parts/leaf.h")
    head = '#define N 3\n#include "parts/leaf.h"\n#ifndef N\n#error no\n#endif'
    body = "Start: {a = N + 1;\n b = a/2;}\nAxiom: A\nA --> F(TWICE(TWICE(N)), b)\n  LEAF // F\n"
    assert word(model(body, head)) == "F(12,2)[+F][-F]//F"
    assert word(model(body, head), "--set", "N=1") == "F(4,1)[+F][-F]//F"


def test_the_view_gives_the_angle():
    assert info(model("Axiom: F"))["angle"] == 45
    saved("angle factor: 12 /* directions */\n", "m/a.v")
    assert info(model("Axiom: F"))["angle"] == 30


def test_a_weight_can_take_parameters():
    body = "Axiom: A(0)A(1)\nA(x) --> B : x\nA(x) --> C : 1-x"
    assert word(model(body)) == "CB"


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("Axiom: A\nA --> ?P(0,0)", "a.l:5:7: '?P' is for a query"),
        ("Axiom: ?E(1)", "a.l:4:8: '?E' is for an environment"),
        ("Axiom: F(func(1,0.5))", "a.l:4:10: 'func' needs a spline file"),
        ("Define: {array a[2];}\nAxiom: F", "a.l:4:1: 'Define' declares arrays"),
        ("EndEach: {n = n+1;}\nAxiom: F", "a.l:4:1: 'EndEach' is for variables that rules share"),
        ("Start: {n = 0;}\nAxiom: A\nA : 1 {n = n+1;} --> A", "a.l:6:1: 'n' is a variable"),
        ("Axiom: A\nA : 1 {n = 1;} --> B\nB --> F(n)", "a.l:6:1: 'n' is a variable"),
        ("Axiom: $(2,1)A$", "a.l:4:8: '$' is for a sub-L-system"),
        ("Axiom: A\nA --> F(q)", "a.l:5:9: in the rule for 'A', 'q' is not defined"),
    ],
)
def test_what_cannot_run_in_parallel_is_refused_at_its_line(body, cause):
    assert cause in refusal("expand", model(body))


def test_what_only_affects_the_look_gets_one_warning():
    said = messages(model('Axiom: @GsF@GcF@Ge~l~k(2)@Tx(1)@L("a, b)")F'))
    named = [line.split("'")[1] for line in said.splitlines() if line.startswith("lsys:")]
    assert named == ["~l", "@L"]


@pytest.mark.parametrize("path", ["../outside.h", "link.h", "{}/outside.h"])
def test_no_file_outside_the_folder_is_read(path):
    saved("#define X F\n", "outside.h")
    name = model("Axiom: X", f'#include "{path.format(os.getcwd())}"')
    os.symlink("../outside.h", "m/link.h")
    assert "outside the model's folder" in refusal("expand", name)


@pytest.mark.parametrize(
    ("head", "cause"),
    [
        ('#include "a.l"', "nested more than 16"),
        ("".join(f"#define M{i} M{i + 1} M{i + 1}\n" for i in range(40)), "expand to over 16 MiB"),
        ("".join(f"#define M{i} M{i + 1}\n" for i in range(70)), "nested more than 64"),
    ],
    ids=["includes", "size", "depth"],
)
def test_the_preprocessor_has_limits(head, cause):
    assert cause in refusal("expand", model("Axiom: M0", head))
