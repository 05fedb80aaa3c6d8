"""python_module.py LSYS_BENCH times the module by turns with the C++ library and PyPI's lsys."""

import importlib
import json
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

import lsys_engine as ls

ROUNDS = 7
# The best counts, since a virtual machine is slow to hand out pages that have long been free.
TRIES = 4
DRAGON_ITERATIONS = 20


def seconds(work: Callable[[], Any], rows: int) -> float:
    start = time.perf_counter()
    lines = work()
    took = time.perf_counter() - start
    assert len(lines) == rows
    return took


def library_seconds() -> float:
    command = [sys.argv[1], "--benchmark_filter=^fresh/", "--benchmark_format=json"]
    command.append(f"--benchmark_repetitions={TRIES}")
    report = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    return min(float(one["real_time"]) for one in report["benchmarks"][:TRIES]) / 1e3


def main() -> None:
    peer = importlib.import_module("lsys")
    bush = ls.load("branching_3", iterations=9)
    rules = {"X": "X+YF+", "Y": "-FX-Y"}

    def ours() -> Any:
        return ls.System("FX", rules, iterations=DRAGON_ITERATIONS).segments()

    def theirs() -> Any:
        return peer.Lsys(axiom="FX", rule=rules, da=90, ignore="XY", depth=DRAGON_ITERATIONS).coords

    rounds = [
        {
            "library": library_seconds(),
            "module": min(seconds(lambda: bush.segments("float32"), 8**9) for _ in range(TRIES)),
            "dragon": seconds(ours, 2**DRAGON_ITERATIONS),
            "peer": seconds(theirs, 2**DRAGON_ITERATIONS),
        }
        for _ in range(ROUNDS)
    ]
    json.dump(rounds, sys.stdout)


if __name__ == "__main__":
    main()
