"""Times the drafts of `lsys serve` beside the window's, for the same orbits.

Usage: xvfb-run python3 bench/viewer/page.py BUILD, after a build with -DLSYS_BENCHMARKS=ON.
The page's time runs from sending a move to having the PNG of its first picture.
"""

import json
import statistics
import subprocess
import sys
import time
from http.client import HTTPConnection
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit


class Tab:
    def __init__(self, address: str) -> None:
        self.root = urlsplit(address).path
        self.connection = HTTPConnection(urlsplit(address).netloc)
        self.query = "?tab=" + self.ask("open", "")["tab"]
        self.picture = 0
        self.actions = 0

    def ask(self, path: str, body: str | None = None) -> Any:
        data = None if body is None else body.encode()
        self.connection.request("GET" if body is None else "POST", self.root + path, data)
        return json.loads(self.connection.getresponse().read().partition(b"\n")[0] or "{}")

    def time(self, action: dict[str, object]) -> float:
        """The milliseconds to the action's first picture. It returns after the last."""
        start = time.perf_counter()
        self.ask("act" + self.query, json.dumps([action]))
        self.actions += 1
        times = []
        while True:
            state = self.ask(f"news{self.query}&picture={self.picture}")
            if picture := state.get("picture"):
                self.picture = picture["number"]
                if picture["actions"] == self.actions:
                    times.append(1000 * (time.perf_counter() - start))
            if not state["isBusy"]:
                return min(times)


def time_page(build: Path, system: str, n: str) -> float:
    command = [str(build / "lsys"), "serve", system, "-n", n, "--port", "0", "--quiet"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            tab = Tab(server.stdout.readline().strip())
            tab.time({"do": "resize", "width": 965, "height": 800})
            return statistics.median(tab.time({"do": "orbit", "shift": [12, 2]}) for _ in range(8))
        finally:
            server.terminate()


def main(build: Path) -> None:
    command = [
        str(build / "lsys_viewer_bench"),
        "--benchmark_filter=orbit",
        "--benchmark_format=json",
    ]
    for row in json.loads(subprocess.check_output(command))["benchmarks"]:
        _, system, n, *_ = row["name"].split("/")
        window, page = row["response_median_ms"], time_page(build, system, n)
        print(
            f"{system} n={n}: window {window:.0f} ms, page {page:.0f} ms, {page / window:.2f} times"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
