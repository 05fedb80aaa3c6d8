"""Fills docs/gpu.md with the figures in a report of gpu-check."""

import json
import sys
from pathlib import Path
from typing import Any

from results import DOCS, fill_in


def fault_of(report: Any) -> str | None:
    if report["gpu"].startswith("lsys virtual"):
        return "it comes from the virtual GPU, which gives no times"
    if report["errors"]:
        return f"its run failed: {report['errors'][0]}"
    return None if report["is_complete"] else "its run was stopped before the end"


def row_of(aim: Any) -> str:
    figure = aim["figure"] if aim["is_met"] else f"**{aim['figure']}**"
    beside = f"{aim['yardstick']}: {1000 * aim['yardstick_seconds']:.1f}"
    cells = [aim["work"], aim["system"], f"{1000 * aim['seconds']:.1f}", beside, figure]
    return f"| {' | '.join(cells)} | {aim['aim']:g} |\n"


def figures_of(report: Any) -> str:
    return (
        f"Measured with lsys {report['version']} on {report['gpu']}, beside {report['processor']}. "
        "A figure is bold where it misses its aim.\n\n"
        "| work | system | ms | beside, in ms | figure | aim |\n|---|---|---:|---|---|---:|\n"
        + "".join(map(row_of, report["aims"]))
    )


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit("usage: scripts/gpu-figures REPORT.json [PAGE]")
    try:
        report = json.loads(Path(sys.argv[1]).read_bytes())
        fault = fault_of(report)
        figures = figures_of(report)
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        fault = f"it is not a report of gpu-check ({error!r})"
    if fault:
        sys.exit(f"{sys.argv[1]} cannot fill the docs: {fault}")
    fill_in(Path(sys.argv[2]) if sys.argv[2:] else DOCS / "gpu.md", "card", figures)


if __name__ == "__main__":
    main()
