"""Files as people really save them, and files that no one should."""

import os
import re
import resource
import subprocess
from pathlib import Path

import pytest

from support.program import SANITIZED, info, refusal, run, segments

SAMPLES = {
    "json": '// café\n{"initial": "F", "angle_deg": 60, "num_iters": 2, "heading": -360,\n'
    '"rules": {"F": "F+F--F+F"}}\n',
    "lsys": '# café\naxiom: "F"\nangle: 60\niterations: 2\nheading: -360\nF -> "F+F--F+F"\n',
    "l": '; café\nKoch {\n  angle 6\n  axiom "F"\n  F=F+F--F+F\n}\n',
}
KEYS = "initial|angle_deg|num_iters|heading|rules|axiom|angle|iterations"
SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16be": lambda text: text.encode("utf-16-be"),
    "utf32": lambda text: text.encode("utf-32"),
    "utf32be": lambda text: text.encode("utf-32-be"),
    "cp1252_curly": lambda text: re.sub(r'"(.*?)"', r"“\1”", text).encode("cp1252"),
    "cp1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "curly": lambda text: re.sub(r'"(.*?)"', r"“\1”", text).encode(),
    "nbsp": lambda text: text.replace(" ", "\u00a0").encode(),
    "minus": lambda text: re.sub(r"-(?!>)", "−", text).encode(),
    "quoted": lambda text: re.sub(r"(-?\d+)", r'"\1"', text).encode(),
    "upper": lambda text: re.sub(KEYS, lambda key: key[0].upper(), text).encode(),
}


def koch():
    rule = ["--axiom", "-(90)F", "--rule", "F=F+F--F+F"]
    return segments(*rule, "--angle", 60, "-n", 2)


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("kind", SAMPLES)
def test_each_format_reads_the_same_however_it_was_saved_and_named(kind, saving):
    for name in ["system", "system.json", "system.lsys", "system.L"]:
        Path(name).write_bytes(SAVINGS[saving](SAMPLES[kind]))
        assert segments(name, "-n", 2) == pytest.approx(koch(), abs=1e-12)


def test_a_stray_byte_spoils_neither_a_name_nor_the_rest_of_a_file():
    Path("a.lsys").write_bytes(b"name: caf\xe9\n# \x81\xff\naxiom: F\n" + "F → F+F".encode())
    assert info("a.lsys", "-n", 1)["name"] == "café"
    assert len(segments("a.lsys", "-n", 1)) == 2


@pytest.mark.parametrize(
    "text", ["axiom: F–F", '{"axiom": "F–F", "angle": 1, "iterations": 1, "rules": {}}']
)
def test_a_symbol_of_an_unknown_code_page_is_refused(text):
    Path("a").write_bytes(text.encode("mac_roman"))
    assert "not UTF-8" in refusal("info", "a")


def test_the_locale_changes_nothing():
    subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", "./de_DE.UTF-8"], check=True)
    german = {**os.environ, "LC_ALL": "de_DE.UTF-8", "LOCPATH": str(Path.cwd())}
    assert subprocess.check_output(["/usr/bin/printf", "%.1f", "1"], env=german) == b"1,0"
    arguments = ["render", "--axiom", "F(0.5)+F", "--angle", "22.5", "--format", "svg", "-o", "-"]
    assert run(*arguments, env=german).stdout == run(*arguments).stdout


def capped(megabytes):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))

    return None if SANITIZED else limit


PAST_A_LIMIT = {
    "over 16 MiB": lambda: " " * (17 << 20),
    "nested more than 64": lambda: '{"a":' * 1_000_000,
    "more than 500000": lambda: '{"a":[' + "0," * 7_000_000,
    "nested more than 100": lambda: "axiom: F(" + "-" * 1_000_000 + "1)",
    "more than 65535": lambda: "axiom: " + "".join(f"F({i})" for i in range(70_000)),
    "at most 16 parameters": lambda: "axiom: F(" + "1," * 100_000 + "1)",
    "from 0 to 1000000": lambda: "axiom: F\niterations: 1e30",
    "too long for so many": lambda: "axiom: A\niterations: 1e6\nA -> " + "F" * 8_000_000,
}


@pytest.mark.parametrize("message", PAST_A_LIMIT)
def test_past_a_limit_the_refusal_is_clear_under_a_cap(message):
    Path("big").write_text(PAST_A_LIMIT[message]())
    assert message in refusal("info", "big", preexec_fn=capped(600))


@pytest.mark.skipif(SANITIZED, reason="sanitizers need address space")
@pytest.mark.parametrize("megabytes", [40, 60, 100, 200])
def test_running_out_of_memory_is_a_message(megabytes):
    arguments = ["render", "dragon", "-n", 40, "--size", "9000x9000", "-o", "a.png"]
    said = refusal(*arguments, status=1, preexec_fn=capped(megabytes))
    assert "memory" in said or "address space" in said
    assert not Path("a.png").exists()
