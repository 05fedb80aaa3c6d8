"""Reading the folder of a batch."""

import json
from pathlib import Path


def manifest(folder="out"):
    return [json.loads(line) for line in Path(folder, "manifest.jsonl").read_text().splitlines()]


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def write_system(path, name="s", rule="F+F"):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    system = {"name": name, "initial": "F", "angle_deg": 60, "num_iters": 3, "rules": {"F": rule}}
    Path(path).write_text(json.dumps(system))
