"""Whole commands: each kind of system, in each format and at any depth."""

import statistics
import subprocess
from collections import defaultdict
from pathlib import Path

from results import RUNS, Results, cost, label, medians, run_works, table, times

FORMATS = ["txt", "npy", "ply", "obj", "svg", "png", "glb"]
FRAMES = 24


def measure_kinds(build: Path) -> str:
    reports = [run_works(build, "kinds", seconds=1) for _ in range(RUNS)]
    results = Results.of(*reports)
    rows = [
        [kind, label(case), f"{results.rates[f'kinds/{case}/npy'] / 1e6:,.0f}"]
        for kind, case in [
            ("flat", "branching_3/9"),
            ("parameters that repeat", "row_of_trees/23"),
            ("chance", "stochastic_plant/14"),
            ("3D, with polygons", "bush_3d/14"),
            ("3D, steered by `$`", "honda_tree/23"),
            ("a real plant, with parameters and `rand`", "sapling/24"),
            ("contexts", "hogeweg_hesper/68"),
        ]
    ]
    header = ["kind of system", "example", "million segments a second"]
    machine = f"\nThe machine: {reports[0]['context']['processor']}.\n"
    return table("Segments", header, rows) + machine


def measure_plants(build: Path) -> str:
    runs = [Results.of(run_works(build, "plants")) for _ in range(RUNS)]
    yardstick = "plants/sapling/20/recursive"
    rows = []
    for title, case in [
        ("`sapling` n=20", "sapling/20"),
        ("2,000 saplings of 1,023 segments", "sapling/9"),
        ("100,000 saplings of 15", "sapling/3"),
        ("100 of `oak`", "oak/22"),
        ("`forest`, 200 trees in one system", "forest/50"),
        ("`fern`, of 60 generations", "fern/60"),
        ("`spruce`", "spruce/26"),
    ]:
        one, two = (f"plants/{case}/{threads}" for threads in (1, 2))
        took = statistics.median(run.milliseconds[one] for run in runs)
        multiple = statistics.median(run.rates[yardstick] / run.rates[one] for run in runs)
        gain = statistics.median(times(runs, one, two))
        rows.append([title, f"{took:.0f}", f"{multiple:.2f}", f"{gain:.2f}"])
    each = statistics.median(1e9 / run.rates[yardstick] for run in runs)
    header = ["on one thread", "ms", "a segment, times the function's", "gain from a second thread"]
    return table("Real plants", header, rows) + f"\nThe function takes {each:.0f} ns a segment.\n"


def measure_labels(build: Path) -> str:
    yardstick = "plants/sapling/20/recursive"
    runs = [Results.of(run_works(build, f"labels|casting|{yardstick}")) for _ in range(RUNS)]
    rows = []
    for title, contender, aim in [
        ("`depth,organ`", "alone", ""),
        ("`color,depth,organ`, `--lighting simple`", "simple9", "25"),
        ("the same, `--samples 1`", "simple1", ""),
        ("`color,depth,organ`, with shadows", "shadows9", "50"),
        ("the same, `--samples 1`", "shadows1", ""),
        ("`organs,points`", "points", ""),
    ]:
        name = f"labels/sapling/9/{contender}"
        took = statistics.median(run.milliseconds[name] for run in runs) / 500
        multiple = statistics.median(run.rates[yardstick] / run.rates[name] for run in runs)
        rows.append([title, f"{took:.2f}", f"{multiple:.0f}", aim])
    lead = statistics.median(times(runs, "casting/sapling/9/embree", "casting/sapling/9/lsys"))
    header = ["500 saplings at 128², on one thread", "ms a plant", "times the function's", "aim"]
    peer = f"\nGiven the same shapes, lsys casts labels {lead:.1f} times as fast as Embree.\n"
    return table("Labelled plants", header, rows) + peer


def megabytes_of(build: Path, case: str) -> float:
    name, n, form = case.split("/")
    flags = ["--format", "ply", "--joined"] if form == "joined" else ["--format", form]
    command = [str(build / "lsys"), "render", name, "-n", n, *flags, "-q", "-o", "-"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        return int(subprocess.check_output(["wc", "-c"], stdin=process.stdout)) / 1e6


def measure_exports(build: Path) -> str:
    results = Results.of(*(run_works(build, "exports") for _ in range(RUNS)))
    rows = []
    for name, taken in results.milliseconds.items():
        case = name.removeprefix("exports/")
        system, form = case.rsplit("/", 1)
        title = "`.ply --joined`" if form == "joined" else f"`.{form}`"
        size = f"{megabytes_of(build, case):,.0f}"
        rows.append([f"{title} of {label(system)}", size, f"{taken:.0f}"])
    return table("Large exports", ["file", "MB", "ms"], rows)


def measure_pictures(build: Path) -> str:
    cases = {
        "depth/branching_3/30/lsys": "",
        "depth/stochastic_plant/30/lsys": ", with 64 variants",
        "zoom/dragon/2000/inside": ", zoomed in by 10^298",
        "depth/bush_3d/30/lsys": ", with shadows",
        "sweep/honda_tree/40/lsys": ", with shadows",
        "sweep/ternary_tree/15/lsys": ", its slowest n",
        "depth/oak/22/lsys": ", every leaf",
    }
    results = Results.of(*(run_works(build, "|".join(cases)) for _ in range(RUNS)))
    rows = [
        [label("/".join(name.split("/")[1:3])) + note, f"{results.milliseconds[name]:.0f}"]
        for name, note in cases.items()
    ]
    return table("Pictures", ["a 1024² PNG of", "ms"], rows)


def matrix_table(results: Results) -> str:
    def cell(kind: str, form: str) -> str:
        sizes = [case for case in results.cases("matrix", form) if case.startswith(f"{kind}/")]
        return ", ".join(f"{1e9 / results.rates[f'matrix/{case}/{form}']:,.0f}" for case in sizes)

    def segments(case: str) -> float:
        name = f"matrix/{case}/txt"
        return results.rates[name] * results.milliseconds[name] / 1e3

    larger = {case.split("/")[0]: case for case in results.cases("matrix", "txt")}
    rows = [
        [kind.replace("_", " "), f"{segments(case) / 1e6:.1f}", *(cell(kind, f) for f in FORMATS)]
        for kind, case in larger.items()
    ]
    title = "Each kind in each format, in ns a segment at two sizes"
    return table(title, ["kind", "million segments, at the larger", *FORMATS], rows)


def pictures_table(runs: list[Results]) -> str:
    def solid(ms: dict[str, float]) -> float:
        drawing = ms["solid/honda_tree/22/png"] - ms["solid/honda_tree/10/png"]
        return drawing / ms["solid/honda_tree/22/npy"]

    rows = [
        [
            "a PNG of `honda_tree` n=22, less one at n=10",
            "its `.npy`",
            cost([solid(one.milliseconds) for one in runs], 3),
        ],
        [
            "a PNG of `bush` with `--line-width 1000`",
            "`--line-width 10`",
            cost(times(runs, "wide/bush/5/1000", "wide/bush/5/10")),
        ],
        [
            "`--plot` of `dragon` n=20",
            "n=17, an eighth of the segments",
            cost(times(runs, "plot/dragon/20/svg", "plot/dragon/17/svg"), 12),
        ],
        [
            "`--plot` of `bush` n=7",
            "n=6, an eighth of the segments",
            cost(times(runs, "plot/bush/7/svg", "plot/bush/6/svg"), 12),
        ],
    ]
    return table("Other ratios of pictures", ["work", "against", "times as long"], rows)


def measure_formats(build: Path) -> str:
    reports = [run_works(build, "matrix|solid|wide|plot", seconds=0.2) for _ in range(RUNS)]
    runs = [Results.of(report) for report in reports]
    return "\n".join([matrix_table(Results.of(*reports)), pictures_table(runs)])


def measure_depth(build: Path) -> str:
    reports = [run_works(build, "depth") for _ in range(RUNS)]
    runs, results = [Results.of(report) for report in reports], Results.of(*reports)
    peaks = medians(reports[0], "peak_megabytes")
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
        against_flat = cost(times(runs, full, "depth/branching_3/30/lsys"), aim) if aim else ""
        against_half = cost(times(runs, full, half), 2) if half in peaks else ""
        took = f"{results.milliseconds[full]:.0f}"
        rows.append([label(f"{name}/{n}"), took, against_flat, against_half, f"{peaks[full]:.0f}"])
    header = ["a 1024² PNG of", "ms", "times the first row", "times half the depth", "peak MB"]
    return table("Any depth, in whole commands", header, rows)


def measure_zoom(build: Path) -> str:
    reports = [run_works(build, "zoom") for _ in range(RUNS)]
    runs, results = [Results.of(report) for report in reports], Results.of(*reports)
    whole = "zoom/dragon/60/whole"
    rows = [["`dragon` n=60, whole", f"{results.milliseconds[whole]:.0f}", ""]]
    for case, place, words in [
        ("dragon/2000", "start", "at its start"),
        ("dragon/2000", "inside", "inside"),
        ("dragon/2000", "oblique", "inside, at 89.7°"),
        ("plant_01/1000", "inside", "at a twig"),
        ("gasket/1000", "start", "at a corner"),
        ("hilbert_3d/994", "inside", "lit, right through the cube"),
    ]:
        name = f"zoom/{case}/{place}"
        took = f"{results.milliseconds[name]:.0f}"
        rows.append([f"{label(case)}, {words}", took, cost(times(runs, name, whole), 3)])
    return table("A zoom of 10^298", ["a 1024² PNG of", "ms", "times the first row"], rows)


def measure_film(build: Path) -> str:
    reports = [run_works(build, "film", seconds=0.01) for _ in range(RUNS)]
    runs, results = [Results.of(report) for report in reports], Results.of(*reports)
    rows = [
        [
            ("a turntable of " if "3d" in case or "tree" in case else "a zoom into ") + label(case),
            f"{results.milliseconds[f'film/{case}/frames'] / FRAMES:.0f}",
            cost(times(runs, f"film/{case}/frames", f"film/{case}/stills"), 0.6),
        ]
        for case in results.cases("film", "frames")
    ]
    header = [f"{FRAMES} numbered PNGs of 1024²", "ms a frame", "times its own `lsys render`"]
    return table("Frames of an animation", header, rows)


def sweep_table(runs: list[Results], results: Results) -> str:
    def milliseconds(case: str) -> float:
        return results.milliseconds[f"sweep/{case}/lsys"]

    by_system: dict[str, list[str]] = defaultdict(list)
    for case in results.cases("sweep", "lsys"):
        by_system[case.split("/")[0]].append(case)
    rows = []
    for cases in by_system.values():
        worst = max(cases, key=milliseconds)
        ratios = times(runs, f"sweep/{worst}/lsys", "sweep/bush_3d/30/lsys")
        rows.append(
            [label(cases[-1]), worst.split("/")[1], f"{milliseconds(worst):.0f}", cost(ratios, 5)]
        )
    header = ["a 1024² PNG at every n up to", "slowest n", "ms", "times `bush_3d` n=30"]
    return table("Every depth", header, rows)


def measure_sweep(build: Path) -> str:
    reports = [run_works(build, "sweep|peer", seconds=0.01) for _ in range(RUNS)]
    runs, results = [Results.of(report) for report in reports], Results.of(*reports)
    ours, theirs = "peer/feather/40/lsys", "peer/feather/40/contextfree"
    ink = medians(reports[0], "ink")
    return (
        f"{sweep_table(runs, results)}\n"
        f"`feather` at 2048² takes {results.milliseconds[ours]:.0f} ms. Context Free takes "
        f"{cost(times(runs, theirs, ours))} times as long, where the aim is 5,\n"
        f"and its picture has {ink[theirs] / ink[ours]:.3f} times the ink.\n"
    )
