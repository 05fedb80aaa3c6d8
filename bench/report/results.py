"""Runs Google Benchmark, and lays out what it measured."""

import json
import statistics
import subprocess
import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

DOCS = Path(__file__).resolve().parents[2] / "docs"
RUNS = 3


def run(*command: str | Path) -> Any:
    arguments = [*command, "--benchmark_format=json"]
    report = json.loads(subprocess.run(arguments, check=True, stdout=subprocess.PIPE).stdout)
    report["benchmarks"] = [one for one in report["benchmarks"] if one["run_type"] == "iteration"]
    for one in report["benchmarks"]:
        if one.get("error_occurred"):
            sys.exit(f"{one['name']}: {one['error_message']}")
    return report


def medians(report: Any, field: str) -> dict[str, float]:
    values: dict[str, list[float]] = defaultdict(list)
    for one in report["benchmarks"]:
        if field in one:
            values["/".join(one["name"].split("/")[:4])].append(one[field])
    return {name: statistics.median(found) for name, found in values.items()}


@dataclass
class Results:
    """By WORK/SYSTEM/N/CONTENDER."""

    milliseconds: dict[str, float]
    rates: dict[str, float]

    @staticmethod
    def of(*reports: Any) -> "Results":
        merged = {"benchmarks": [one for report in reports for one in report["benchmarks"]]}
        return Results(medians(merged, "real_time"), medians(merged, "items_per_second"))

    def cases(self, work: str, contender: str) -> list[str]:
        names = [name.split("/") for name in self.milliseconds]
        return [f"{n[1]}/{n[2]}" for n in names if n[0] == work and n[3] == contender]

    def ratio(self, work: str, case: str, contender: str, yardstick: str) -> float:
        ours, theirs = f"{work}/{case}/{contender}", f"{work}/{case}/{yardstick}"
        if ours in self.rates:
            return self.rates[ours] / self.rates[theirs]
        return self.milliseconds[theirs] / self.milliseconds[ours]


def table(title: str, header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] + ["---:"] * (len(header) - 1), *rows]
    return f"## {title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)


def fill_in(page: Path, part: str, text: str) -> None:
    """Replaces what stands between the page's two marks for that part."""
    old = page.read_text(encoding="utf-8")
    begin, end = f"<!-- {part}: begin -->\n", f"<!-- {part}: end -->"
    page.write_text(old[: old.index(begin)] + begin + text + old[old.index(end) :], "utf-8")
    print(text)


def label(case: str) -> str:
    name, iterations = case.split("/")
    return f"`{name}` n={iterations}"


def cost(ratios: list[float], most: float = 0) -> str:
    """The median, in bold if over the aim, and the range."""
    ratio = statistics.median(ratios)
    verdict = f"**{ratio:.2f}**" if 0 < most < ratio else f"{ratio:.2f}"
    aim = f"; aim {most:g}" if most else ""
    return f"{verdict} ({min(ratios):.2f} to {max(ratios):.2f}{aim})"


def run_works(build: Path, works: str, seconds: float = 0.5) -> Any:
    """`works` is a pattern for the start of the benchmarks' names."""
    flags = [f"--benchmark_min_time={seconds}", f"--benchmark_filter=^({works})(/|$)"]
    return run(build / "lsys_bench", *flags)


def times(runs: list[Results], name: str, other: str) -> list[float]:
    return [one.milliseconds[name] / one.milliseconds[other] for one in runs]
