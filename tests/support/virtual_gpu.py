"""Running the programs that are linked against the virtual GPU."""

import json
import os
import subprocess
from pathlib import Path

from support.program import LSYS

VIRTUAL = Path(LSYS).parent / "virtual-gpu"


def on_gpu(line, status=0, program=("lsys",), **settings):
    """A setting such as fail="launch" is LSYS_GPU_FAIL. The result has the device's `report`."""
    variables = {f"LSYS_GPU_{name.upper()}": str(value) for name, value in settings.items()}
    result = subprocess.run(
        [*program[:-1], VIRTUAL / program[-1], *line.split()],
        env={**os.environ, "LSYS_GPU_REPORT": "report.json", **variables},
        capture_output=True,
        timeout=600,
        check=False,
    )
    result.errors = result.stderr.decode()
    assert result.returncode == status, result.errors
    result.report = json.loads(Path("report.json").read_text())
    Path("report.json").unlink()
    return result
