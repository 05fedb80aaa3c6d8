"""main.py BUILD [PART...] runs benchmarks, and rewrites the parts that the manual has."""

import json
import statistics
import subprocess
import sys
from pathlib import Path

from commands import (
    measure_depth,
    measure_exports,
    measure_film,
    measure_formats,
    measure_kinds,
    measure_labels,
    measure_pictures,
    measure_plants,
    measure_sweep,
    measure_zoom,
)
from gpu_counts import measure_gpu_counts
from passes import measure_passes, measure_peers
from results import DOCS, RUNS, cost, fill_in, label, medians, run, table


def measure_viewer(build: Path) -> str:
    # Xvfb would otherwise restart between two windows, and refuse the second meanwhile.
    display = ["xvfb-run", "-a", "-s", "-screen 0 1400x900x24 -noreset"]
    reports = [run(*display, build / "lsys_viewer_bench") for _ in range(RUNS)]
    full, finished, response, worst = (
        [medians(report, f"{field}_ms") for report in reports]
        for field in ["full_median", "finished_median", "response_median", "response_worst"]
    )
    yardsticks = [one["zoom/dragon/60/lsys"] for one in full]

    def cells(runs: list[dict[str, float]], name: str, aim: float) -> list[str]:
        ratios = [one[name] / yardstick for one, yardstick in zip(runs, yardsticks)]
        return [f"{statistics.median(one[name] for one in runs):.0f}", cost(ratios, aim)]

    rows = [
        [
            f"{name.split('/')[0]}, {label('/'.join(name.split('/')[1:3]))}",
            *cells(full, name, 3),
            cells(finished, name, 0)[0],
            cells(response, name, 0.33)[0],
            *cells(worst, name, 0.33),
        ]
        for name in finished[0]
    ]
    against = "times the first full picture"
    header = ["input", "full picture", against, "refined", "first response", "worst", against]
    return table("The viewer, in ms", header, rows)


def measure_python(build: Path) -> str:
    script = Path(__file__).parents[1] / "python_module.py"
    command = [build / "python" / "bin" / "python", script, build / "lsys_bench"]
    rounds = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    gain = statistics.median(one["peer"] / one["dragon"] for one in rounds)
    overhead = statistics.median(one["module"] / one["library"] for one in rounds)
    return (
        f"The package `lsys` 0.2.0 of PyPI takes {gain:,.0f} times as long as lsys's module for "
        f"the dragon curve at n=20.\nThe module takes {overhead:.2f} times as long as the C++ "
        "library to fill a new array with `branching_3` n=9.\n"
    )


def main() -> None:
    manual = {
        "kinds": measure_kinds,
        "plants": measure_plants,
        "labels": measure_labels,
        "peers": measure_peers,
        "python": measure_python,
        "pictures": measure_pictures,
        "exports": measure_exports,
    }
    printed = {
        "formats": measure_formats,
        "depth": measure_depth,
        "zoom": measure_zoom,
        "film": measure_film,
        "sweep": measure_sweep,
        "passes": measure_passes,
        "viewer": measure_viewer,
    }
    build = Path(sys.argv[1])
    for name in sys.argv[2:] or manual:
        if name == "gpu":
            fill_in(DOCS / "virtual-gpu.md", name, measure_gpu_counts(build))
        elif name in manual:
            fill_in(DOCS / "performance.md", name, manual[name](build))
        else:
            print(printed[name](build))


if __name__ == "__main__":
    main()
