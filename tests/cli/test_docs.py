"""The manual's commands, run as written."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from support.program import LSYS, ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.S | re.M)


def is_headless(line):
    return not re.match(r"\S*lsys (view|bench$|\w+$)", line)


def run_as_written(line):
    line = re.sub(r"^(build/)?lsys", shlex.quote(LSYS), line)
    return subprocess.run(line, shell=True, check=True, capture_output=True, text=True).stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_command_runs_and_prints_what_the_page_shows(page):
    shutil.copytree(ROOT / "data_in", "data_in")
    for block in blocks(page, "sh"):
        for line in block.splitlines():
            line = line.split("  #")[0].strip()
            if re.match(r"(build/)?lsys ", line) and is_headless(line):
                run_as_written(line)
    for block in blocks(page, "console"):
        for line, output in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", block, re.M):
            assert run_as_written(line) == output
    for system in blocks(page, "lsys") + blocks(page, "json") + blocks(page, "fractint"):
        assert run("render", "-", "-o", "a.png", input=system.encode()).stderr == b""
    prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.S)
    for target in re.findall(r'(?:\]\(|src=")([^)#":]+)[)#"]', prose):
        assert (page.parent / target).exists()


@pytest.mark.parametrize("name", ["render", "expand", "info", "batch", "bench"])
def test_each_example_of_the_help_runs(name):
    examples = run(name, "--help").stdout.decode().split("Examples:\n")[1].strip().splitlines()
    for line in filter(is_headless, map(str.strip, examples)):
        assert run_as_written(line) or list(Path().iterdir())
