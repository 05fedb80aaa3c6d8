"""The tree shows the pipeline: see docs/architecture.md."""

import re
from pathlib import Path

from support.program import ROOT

# In the order that the data flows. A stage includes only itself and those before it.
STAGES = """
    include/lsys kernels/base kernels/rewrite kernels/turtle kernels/tree kernels/draw
    src/grammar src/readers src/backends src/word src/graph src/geometry src/plan src/scene
    src/picture src/export src/job src/batch src/film src/request src/diagnostics src/viewer
    src/python src/cli
""".split()
CODE = {".cpp", ".hpp", ".cu"}


def sources(root):
    tops = [root / top for top in ("include", "kernels", "src")]
    return [path for top in tops for path in sorted(top.rglob("*")) if path.suffix in CODE]


def stage_of(path, root):
    return STAGES.index("/".join(path.relative_to(root).parts[:2]))


def includes(path, root):
    for name in re.findall(r'^\s*#\s*include\s*["<](.+?)[">]', path.read_text(), re.M):
        places = [(base / name).resolve() for base in (path.parent, root, root / "src")]
        yield from [place for place in [*places, root / "include" / name] if place.is_file()][:1]


def backward_includes(root):
    return [
        f"{path.relative_to(root)} includes {other.relative_to(root)}"
        for path in sources(root)
        for other in includes(path, root)
        if stage_of(other, root) > stage_of(path, root)
    ]


def test_no_include_points_to_a_later_stage():
    assert backward_includes(ROOT) == []


def test_pictures_and_exporters_know_no_job():
    outputs = [path for path in sources(ROOT) if {"picture", "export"} & set(path.parts[-4:])]
    assert len(outputs) > 50
    assert [path for path in outputs if re.search(r"\bJob\w*\b", path.read_text())] == []


def test_an_include_of_a_later_stage_is_found():
    for name, text in {"word/a": '#include "job/b.hpp"', "job/b": '#include "word/a.hpp"'}.items():
        Path("src", name).parent.mkdir(parents=True)
        Path("src", name + ".hpp").write_text(text)
    assert backward_includes(Path.cwd()) == ["src/word/a.hpp includes src/job/b.hpp"]


def test_only_the_back_ends_include_a_pass():
    """Else an edit to it would rebuild everything."""
    passes = {
        path
        for path in sources(ROOT)
        if path.is_relative_to(ROOT / "kernels")
        and path.parent.name != "base"
        and re.search(r"Backend& backend", path.read_text())
    }
    assert len(passes) > 10
    for path in sources(ROOT):
        if path not in passes and not path.is_relative_to(ROOT / "src/backends/bind"):
            assert path.is_relative_to(ROOT / "kernels") or passes.isdisjoint(includes(path, ROOT))


def test_no_folder_is_crowded():
    units = {path.with_suffix("") for path in sources(ROOT)}
    for folder in {unit.parent for unit in units}:
        assert sum(unit.parent == folder for unit in units) <= 20, folder


def test_the_library_exports_each_function_that_its_headers_declare():
    headers = "".join(path.read_text() for path in (ROOT / "include/lsys").glob("*.hpp"))
    declared = re.findall(r"^\w[\w:<>, ]* (\w+)\((?:[^;{}]|\{\})*\);", headers, re.M)
    exported = (ROOT / "packaging/exports.map").read_text()
    assert len(declared) > 15
    assert [name for name in declared if f"lsys{len(name)}{name}" not in exported] == []
