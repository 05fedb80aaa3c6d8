#!/usr/bin/env python3
"""report.py BUILD [PART...] runs benchmarks, and rewrites their parts of docs/performance.md."""

import json
import math
import statistics
import subprocess
import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

DOCS = Path(__file__).resolve().parent.parent / "docs"
RUNS = 3
OF_DEPTH = "^depth/|^segments/row_of_trees/"
DETERMINISTIC = ["branching_3", "plant_01", "dragon", "koch_island", "hexagonal_gosper"]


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


def label(case: str) -> str:
    name, iterations = case.split("/")
    return f"`{name}` n={iterations}"


def segments_table(results: Results) -> str:
    columns = ["textbook", "tuned_serial", "lsys_scan", "lsys", "store_limit"]
    rows = []
    for case in results.cases("segments", "lsys"):
        rates = [results.rates.get(f"segments/{case}/{column}") for column in columns]
        rows.append([label(case), *(f"{rate / 1e6:.0f}" if rate else "" for rate in rates)])
    header = ["system", "textbook", "tuned serial", "`--method scan`", "lsys", "store limit"]
    return table("Expansion and turtle, in million segments a second", header, rows)


def ratios_table(runs: list[Results]) -> str:
    results = runs[0]
    rows = []

    def add(what: str, work: str, cases: list[str], pair: tuple[str, str], aim: float) -> None:
        against = pair[1].replace("_", " ")
        for case in cases:
            ratios = [one.ratio(work, case, *pair) for one in runs]
            ratio = statistics.median(ratios)
            verdict = f"{ratio:.2f}" if ratio >= aim else f"**{ratio:.2f}**"
            spread = f"{min(ratios):.2f} to {max(ratios):.2f}"
            name = f"{what}, {label(case)}"
            rows.append([name, against, verdict, spread, f"{aim:g}" if aim else ""])

    every = results.cases("segments", "lsys")
    plain = [case for case in every if case.split("/")[0] in DETERMINISTIC]
    serial = ("lsys", "tuned_serial")
    add("segments", "segments", plain, ("lsys", "store_limit"), 0.75)
    add("the word alone", "word", plain, ("lsys", "store_limit"), 0.75)
    for name, aim in [
        ("branching_3", 4),
        ("stochastic_plant", 3),
        ("hogeweg_hesper", 1.5),
        ("hilbert_3d", 0),
    ]:
        add("segments", "segments", [case for case in every if case.startswith(name)], serial, aim)
    scanned = results.cases("segments", "lsys_scan")
    add("segments by `scan`", "segments", scanned, ("lsys_scan", "tuned_serial"), 1)
    add("`lsys FILE OUT`", "files", results.cases("files", "lsys"), ("lsys", "textbook"), 25)
    add("PNG by `scan`", "png", results.cases("png", "cairo"), ("lsys_scan", "cairo"), 50)
    for stage in ["expand", "match", "scan", "emit"]:
        cases = results.cases(f"pass_{stage}", "one_thread")
        add(f"the {stage} pass", f"pass_{stage}", cases, ("lsys_scan", "one_thread"), 1.7)
    for form in ["svg", "png"]:
        cases = results.cases(f"batch_{form}", "batch")
        add(f"a batch of 1,000 {form.upper()}s", f"batch_{form}", cases, ("batch", "renders"), 5)
        add("the same", f"batch_{form}", cases, ("batch", "drawing_alone"), 0.83)
    header = ["work", "against", "ratio", "range", "aim"]
    return table("Ratios, in bold where short of the aim", header, rows)


def times_table(results: Results) -> str:
    kinds = [
        ("png", "lsys", "a 2048² PNG"),
        ("segments", "tuned_serial", "for comparison, tuned serial"),
        ("export", "lsys", "`.npy` to nowhere with `--memory 256M`"),
        ("start", "lsys", "`lsys FILE OUT`, the whole process"),
    ]
    rows = [
        [f"{what}, {label(case)}", f"{results.milliseconds[f'{work}/{case}/{contender}']:.0f}"]
        for work, contender, what in kinds
        for case in results.cases(work, contender)[: 1 if work == "segments" else None]
    ]
    rows.append(
        ["a process that does nothing", f"{results.milliseconds['start/plant_01/4/nothing']:.0f}"]
    )
    return table("Times", ["work", "ms"], rows)


def chart(results: Results) -> str:
    """Bars on a logarithmic scale, from 1 to 10,000 million segments a second."""
    colours = {"textbook": "#c3c9cc", "tuned_serial": "#7d8b92", "lsys": "#b5307f"}
    parts = []
    y = 34
    for case in results.cases("segments", "lsys"):
        parts.append(f'<text x="150" y="{y + 12}" text-anchor="end">{case.split("/")[0]}</text>')
        for contender, colour in colours.items():
            if rate := results.rates.get(f"segments/{case}/{contender}"):
                width = max(120 * math.log10(rate / 1e6), 1)
                text = f"{rate / 1e6:.0f} {contender.replace('_', ' ')}"
                parts.append(
                    f'<rect x="160" y="{y}" width="{width:.0f}" height="13" fill="{colour}"/>'
                )
                parts.append(f'<text x="{165 + width:.0f}" y="{y + 11}">{text}</text>')
                y += 15
        y += 10
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="680" height="{y}" '
        'font-family="sans-serif" font-size="12">\n'
        '<rect width="100%" height="100%" fill="white"/>\n'
        '<text x="160" y="20">Million segments a second, on a logarithmic scale from 1</text>\n'
        + "\n".join(parts)
        + "\n</svg>\n"
    )


def measure_passes(build: Path) -> str:
    command = [
        str(build / "lsys_bench"),
        "--benchmark_min_time=0.5",
        f"--benchmark_filter=-{OF_DEPTH}|^fresh/",
    ]
    reports = [run(*command) for _ in range(RUNS)]
    results = Results.of(*reports)
    (DOCS / "img" / "performance.svg").write_text(chart(results), encoding="utf-8")
    return "\n".join(
        [
            f"Machine: {reports[0]['context']['processor']}.\n",
            "![Segments a second](img/performance.svg)\n",
            segments_table(results),
            ratios_table([Results.of(report) for report in reports]),
            times_table(results),
        ]
    )


def cost(ratios: list[float], most: float) -> str:
    ratio = statistics.median(ratios)
    verdict = f"{ratio:.2f}" if ratio <= most else f"**{ratio:.2f}**"
    return f"{verdict} ({min(ratios):.2f} to {max(ratios):.2f}; aim {most:g})"


def measure_depth(build: Path) -> str:
    command = [str(build / "lsys_bench"), "--benchmark_min_time=0.5"]
    # Apart, since a child's peak memory starts at its parent's.
    reports = [
        [run(*command, f"--benchmark_filter={part}") for part in OF_DEPTH.split("|")]
        for _ in range(RUNS)
    ]
    runs = [Results.of(*parts) for parts in reports]
    results = Results.of(*sum(reports, []))
    peaks = medians(reports[0][0], "peak_megabytes")

    def times(name: str, other: str) -> list[float]:
        return [one.milliseconds[name] / one.milliseconds[other] for one in runs]

    rows = []
    for name, n, aim in [
        ("branching_3", 30, 0),
        ("row_of_trees", 60, 3),
        ("stochastic_plant", 30, 3),
        ("bush_3d", 30, 8),
        ("hilbert_3d", 20, 8),
        ("sunflower", 100000, 0),
    ]:
        full, half = f"depth/{name}/{n}/lsys", f"depth/{name}/{n // 2}/lsys"
        against_flat = cost(times(full, "depth/branching_3/30/lsys"), aim) if aim else ""
        against_half = cost(times(full, half), 2) if half in peaks else ""
        took = f"{results.milliseconds[full]:.0f}"
        rows.append([label(f"{name}/{n}"), took, against_flat, against_half, f"{peaks[full]:.0f}"])
    header = ["a 1024² PNG of", "ms", "times the first row", "times half the depth", "peak MB"]

    def speed(yardstick: str) -> str:
        ratios = [one.ratio("segments", "row_of_trees/24", "lsys", yardstick) for one in runs]
        return f"{statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"

    rate = results.rates["segments/row_of_trees/24/lsys"] / 1e6
    return table("Any depth, in whole commands", header, rows) + (
        f"\n`row_of_trees` n=24 gives {rate:.0f} million segments a second: {speed('store_limit')} "
        f"of the store limit, with an aim\nof 0.5, "
        f"and {speed('tuned_serial')} times tuned serial.\n"
    )


def measure_viewer(build: Path) -> str:
    # Xvfb would otherwise restart between two windows, and refuse the second meanwhile.
    display = ["xvfb-run", "-a", "-s", "-screen 0 1400x900x24 -noreset"]
    reports = [run(*display, build / "lsys_viewer_bench") for _ in range(RUNS)]
    finished, response, worst = (
        [medians(report, f"{field}_ms") for report in reports]
        for field in ["finished_median", "response_median", "response_worst"]
    )
    yardsticks = [one["zoom/dragon/60/lsys"] for one in finished]

    def cells(runs: list[dict[str, float]], name: str, aim: float) -> list[str]:
        ratios = [one[name] / yardstick for one, yardstick in zip(runs, yardsticks)]
        return [f"{statistics.median(one[name] for one in runs):.0f}", cost(ratios, aim)]

    rows = [
        [
            f"{name.split('/')[0]}, {label('/'.join(name.split('/')[1:3]))}",
            *cells(finished, name, 3),
            cells(response, name, 0.33)[0],
            *cells(worst, name, 0.33),
        ]
        for name in finished[0]
    ]
    against = "times the first finished frame"
    header = ["input", "finished frame", against, "first response", "worst", against]
    return table("The viewer, in ms", header, rows)


def measure_python(build: Path) -> str:
    script = Path(__file__).with_name("python_module.py")
    command = [build / "python" / "bin" / "python", script, build / "lsys_bench"]
    rounds = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    module, dragon = (
        1e3 * statistics.median(one[key] for one in rounds) for key in ("module", "dragon")
    )
    gain = statistics.median(one["peer"] / one["dragon"] for one in rounds)
    return (
        "## Python\n\n`segments()` of `branching_3` n=9, 1.3·10^8 rows in single precision, "
        f"takes {module:.0f} ms: {cost([one['module'] / one['library'] for one in rounds], 1.1)} "
        "times\nthe C++ library writing into fresh memory. "
        f"The dragon curve at n=20 takes {dragon:.0f} ms, and {gain:.0f} times as long with the "
        "package `lsys` 0.2.0 of PyPI.\n"
    )


def main() -> None:
    parts = {
        "passes": measure_passes,
        "depth": measure_depth,
        "viewer": measure_viewer,
        "python": measure_python,
    }
    for name in sys.argv[2:] or parts:
        measured = parts[name](Path(sys.argv[1]))
        page = (DOCS / "performance.md").read_text(encoding="utf-8")
        begin, end = f"<!-- {name}: begin -->\n", f"<!-- {name}: end -->"
        page = page[: page.index(begin)] + begin + measured + page[page.index(end) :]
        (DOCS / "performance.md").write_text(page, encoding="utf-8")
        print(measured)


if __name__ == "__main__":
    main()
