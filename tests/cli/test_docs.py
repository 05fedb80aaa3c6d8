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
    return not re.match(r"\S*lsys (view|serve|bench$|\w+$)", line)


def run_as_written(line):
    line = re.sub(r"^(build/)?lsys", shlex.quote(LSYS), line)
    return subprocess.run(line, shell=True, check=True, capture_output=True, text=True).stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_command_runs_and_prints_what_the_page_shows(page):
    for folder in ["data_in", "bench/figures"]:
        shutil.copytree(ROOT / folder, folder)
    for system in blocks(page, "lsys"):
        if named := re.match(r"# (\w+\.lsys)\n", system):
            Path(named[1]).write_text(system)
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


def prose_of(page):
    return re.sub(r"```.*?```", "", page.read_text(), flags=re.S)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_link_leads_to_a_file_and_to_a_heading_of_it(page):
    for target, anchor in re.findall(r'(?:\]\(|src=")([^)#":]*)#?([\w-]*)[)"]', prose_of(page)):
        file = page.parent / target if target else page
        assert file.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", prose_of(file).lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]


@pytest.mark.parametrize("name", ["render", "expand", "info", "batch", "bench"])
def test_each_example_of_the_help_runs(name):
    examples = run(name, "--help").stdout.decode().split("Examples:\n")[1].strip().splitlines()
    for line in filter(is_headless, map(str.strip, examples)):
        assert run_as_written(line) or list(Path().iterdir())
