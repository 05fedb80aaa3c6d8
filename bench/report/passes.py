"""The library's calls and its passes, beside the yardsticks."""

import math
import statistics
from pathlib import Path

from results import DOCS, RUNS, Results, label, run_works, table

WORKS = "segments|word|files|png|export|start|pass_.*|batch_.*"
DETERMINISTIC = ["branching_3", "plant_01", "dragon", "koch_island", "hexagonal_gosper"]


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
    add("segments", "segments", plain, ("lsys", "store_limit"), 0.8)
    add("segments", "segments", ["row_of_trees/24"], ("lsys", "store_limit"), 0.5)
    add("the word alone", "word", plain, ("lsys", "store_limit"), 0.75)
    for name, aim in [
        ("branching_3", 4),
        ("stochastic_plant", 3),
        ("hogeweg_hesper", 1.5),
        ("hilbert_3d", 0),
    ]:
        add("segments", "segments", [case for case in every if case.startswith(name)], serial, aim)
    scanned = results.cases("segments", "lsys_scan")
    add("segments by `scan`", "segments", scanned, ("lsys_scan", "tuned_serial"), 1.2)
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


def keep_the_faster_yardstick(results: Results) -> Results:
    for case in results.cases("segments", "tuned_serial_sparing"):
        name = f"segments/{case}/tuned_serial"
        results.rates[name] = max(results.rates[name], results.rates[f"{name}_sparing"])
    return results


def measure_peers(build: Path) -> str:
    cases = ["branching_3/9", "dragon/27", "stochastic_plant/14", "hogeweg_hesper/75"]
    contenders = "lsys|textbook|tuned_serial.*|store_limit"
    works = f"segments/({'|'.join(cases)})/({contenders})|peer|png/branching_3/8"
    reports = [run_works(build, works) for _ in range(RUNS)]
    runs = [keep_the_faster_yardstick(Results.of(report)) for report in reports]
    drawn = chart(keep_the_faster_yardstick(Results.of(*reports)))
    (DOCS / "img" / "performance.svg").write_text(drawn, encoding="utf-8")

    def gain(work: str, case: str, ours: str, theirs: str) -> str:
        if f"{work}/{case}/{theirs}" not in runs[0].milliseconds:
            return ""
        return f"{statistics.median(one.ratio(work, case, ours, theirs) for one in runs):.1f}"

    peers = ["textbook", "tuned_serial", "store_limit"]
    rows = [[label(c), *(gain("segments", c, "lsys", peer) for peer in peers)] for c in cases]
    header = ["lsys's speed, as a multiple of", "textbook", "tuned serial", "store limit"]
    return (
        f"{table('Beside other programs', header, rows)}\n"
        f"Context Free 3.4 takes {gain('peer', 'feather/40', 'lsys', 'contextfree')} times as long "
        "for a 2048² picture of the same tree.\nCairo takes "
        f"{gain('png', 'branching_3/8', 'lsys_scan', 'cairo')} times as long to stroke every "
        "segment of `branching_3` n=8, given ready made.\n"
    )


def measure_passes(build: Path) -> str:
    reports = [run_works(build, WORKS) for _ in range(RUNS)]
    results = keep_the_faster_yardstick(Results.of(*reports))
    runs = [keep_the_faster_yardstick(Results.of(report)) for report in reports]
    return "\n".join([segments_table(results), ratios_table(runs), times_table(results)])
