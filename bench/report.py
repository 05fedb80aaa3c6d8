#!/usr/bin/env python3
"""Runs lsys_bench once, and rewrites the measured part of docs/performance.md."""

import json
import statistics
import subprocess
import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "performance.md"
BEGIN = "<!-- measured: begin -->"
END = "<!-- measured: end -->"


@dataclass
class Results:
    """Medians, by benchmark name."""

    machine: str
    seconds: dict[str, float]
    rates: dict[str, float]

    def cases(self, work: str, contender: str) -> list[str]:
        names = [name.split("/") for name in self.seconds]
        return [f"{n[1]}/{n[2]}" for n in names if n[0] == work and n[3] == contender]

    def speedup(self, name: str, yardstick: str) -> float:
        if name in self.rates and yardstick in self.rates:
            return self.rates[name] / self.rates[yardstick]
        return self.seconds[yardstick] / self.seconds[name]


def parse(report: str) -> Results:
    data = json.loads(report)
    seconds: dict[str, list[float]] = defaultdict(list)
    rates: dict[str, list[float]] = defaultdict(list)
    for run in data["benchmarks"]:
        if run.get("error_occurred"):
            sys.exit(f"{run['name']}: {run['error_message']}")
        if run["run_type"] == "iteration":
            name = "/".join(run["name"].split("/")[:4])
            seconds[name].append(run["real_time"] / 1000)
            if "items_per_second" in run:
                rates[name].append(run["items_per_second"])
    return Results(
        f"{data['context']['processor']}. GPU: {data['context']['gpu']}.",
        {name: statistics.median(values) for name, values in seconds.items()},
        {name: statistics.median(values) for name, values in rates.items()},
    )


def table(title: str, header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] + ["---:"] * (len(header) - 1), *rows]
    return f"### {title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)


def label(case: str) -> str:
    name, iterations = case.split("/")
    return f"`{name}` n={iterations}"


def segments_table(results: Results) -> str:
    columns = ["textbook", "tuned_serial", "lsys_scan", "lsys", "store_limit"]
    rows = []
    for case in results.cases("segments", "lsys"):
        at = f"segments/{case}/"
        rows.append(
            [
                label(case),
                *(f"{results.rates[at + column] / 1e6:.0f}" for column in columns),
                f"{results.speedup(at + 'lsys', at + 'tuned_serial'):.1f}x",
                f"{results.speedup(at + 'lsys', at + 'store_limit'):.0%}",
            ]
        )
    header = ["system", "textbook", "tuned serial", "`--method scan`", "lsys", "store limit"]
    header += ["lsys / tuned serial", "lsys / store limit"]
    return table("Expansion and turtle, in million segments/s", header, rows)


def pictures_table(results: Results) -> str:
    yardstick = results.seconds["segments/branching_3/9/tuned_serial"]
    rows = []
    for case in results.cases("png", "lsys"):
        seconds = results.seconds[f"png/{case}/lsys"]
        rows.append([label(case), f"{seconds * 1000:.0f}", f"{seconds / yardstick:.2f}"])
    header = ["system", "ms", "share of tuned serial on `branching_3` n=9"]
    return table("A 2048² PNG, from the system to the compressed bytes", header, rows)


def passes_table(results: Results) -> str:
    rows = [
        [name.split("/")[0].removeprefix("pass_"), f"{rate / 1e6:.0f}"]
        for name, rate in results.rates.items()
        if name.startswith("pass_") and name.endswith("/lsys_scan")
    ]
    title = "Each pass of `--method scan` on `branching_3` n=8"
    return table(title, ["pass", "million symbols/s"], rows)


def main() -> None:
    command = [*sys.argv[1:], "--benchmark_format=json", "--benchmark_repetitions=3"]
    results = parse(subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout)
    parts = [f"Machine: {results.machine}\n"]
    parts += [make(results) for make in (segments_table, passes_table, pictures_table)]
    measured = "\n".join(parts)
    page = PAGE.read_text(encoding="utf-8")
    before, after = page[: page.index(BEGIN)], page[page.index(END) :]
    PAGE.write_text(f"{before}{BEGIN}\n{measured}{after}", encoding="utf-8")
    print(measured)


if __name__ == "__main__":
    main()
