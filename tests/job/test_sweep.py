"""Any system at any n ends in a result or a clean refusal, on a small stack.

scripts/sweep runs many more seeds, under the sanitizers.
"""

import os
import random
import re
import resource
import subprocess

import pytest

from support.program import SANITIZED, command, files, saved
from support.random_systems import random_system

FIRST, LAST = map(int, os.environ.get("LSYS_SWEEP", "0:24").split(":"))
STACK = (2 << 20) if SANITIZED else (256 << 10)  # Far too little for a frame for each generation.


def attempt(*arguments, seconds=600 if SANITIZED else 60):
    """Returns the refusal, or None for a result."""
    result = subprocess.run(
        command(*arguments, "--quiet"),
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        timeout=seconds,
        check=False,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_STACK, (STACK, STACK)),
    )
    said = result.stderr.decode()
    assert result.returncode in (0, 2), said
    assert said.startswith("lsys: ") == (result.returncode == 2), said
    return said or None


def would_do(*arguments):
    """The guard answers first, so a job that still runs has passed it."""
    try:
        return attempt(*arguments, seconds=10 if SANITIZED else 2) is None
    except subprocess.TimeoutExpired:
        return True


@pytest.mark.parametrize("seed", range(FIRST, LAST))
def test_a_random_system(seed):
    draw = random.Random(seed)
    name = saved(random_system(seed))
    n = draw.choice([5, 40, 200, 900, 3000]) + draw.choice([0, 0, 0.1, 0.6])
    for arguments in [
        ["info", name],
        ["locate", name, "37%"],
        ["render", name, "--size", 48, "-o", "a.png"],
        ["render", name, "--range", "1000:1020", "--origin", "start", "-o", "a.obj"],
    ]:
        said = attempt(*arguments, "-n", n)
        if said is None:
            continue
        assert arguments[-1] not in files()
        if largest := re.search(r"The largest that would do is n=(\d+)", said):
            assert would_do(*arguments, "-n", largest[1])
            assert attempt(*arguments, "-n", min(n, int(int(largest[1]) * 2.5) + 2))


@pytest.mark.parametrize("job", ["info", "render --size 32 -o a.png"])
def test_a_graph_that_outgrows_the_memory_still_names_a_deep_n(job):
    text = "axiom: A(1)\nangle: 30\nA(s) -> F(s)[+A(s*0.72)]-A(s*0.66)"
    arguments = [*job.split(), saved(text), "--memory", "128M", "-n"]
    said = attempt(*arguments, 2000)
    largest = int(re.search(r"graph is too large .* would do is n=(\d+)", said)[1])
    assert largest > 40 and attempt(*arguments, largest) is None
