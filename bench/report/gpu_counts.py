"""What the passes ask of a card: the virtual GPU's counts, and the resources that ptxas reports."""

import json
import os
import re
import subprocess
import tempfile
from pathlib import Path

from results import table

SCAN = "--method scan --precision single --format npy"
PNG = "--method scan --size 512 --format png"
TREES = "--precision single --format npz"
FIGURES = Path(__file__).parents[1] / "figures"
JOBS = [
    ("", "branching_6", 8, SCAN),
    ("", "koch_island", 5, SCAN),
    ("chance: ", "stochastic_plant", 9, SCAN),
    ("3D: ", "hilbert_3d", 6, SCAN),
    ("3D, with branches: ", "bush_3d", 8, SCAN),
    ("steered: ", "honda_tree", 15, SCAN),
    ("contexts: ", "hogeweg_hesper", 45, SCAN),
    ("a derivation tree: ", "oak", 22, TREES),
    ("1,000 plants: ", "sapling", 5, f"{TREES} --seed 1:1000"),
    ("double precision: ", "branching_6", 8, "--method scan --format npy"),
    ("cached blocks: ", "branching_3", 7, "--precision single --format npy"),
    ("a PNG: ", "branching_6", 8, PNG),
    ("a PNG, without a graph: ", "stochastic_plant", 9, PNG),
]
# By the file that holds them, and a pattern of their mangled names.
KERNELS = [
    ("expand", "rewrite", "CtaWritePiecesIt"),
    ("match brackets", "plane_turtle", "CtaReduceBrackets"),
    ("scan, in the plane", "plane_turtle", "ReduceTransforms.*DoubleWord"),
    ("emit, in the plane", "plane_turtle", "CtaEmit.*DoubleWord"),
    ("scan, in space", "space_turtle", "ReduceTransforms.*DoubleWord"),
    ("emit, in space", "space_turtle", "CtaEmit.*DoubleWord.*Segment3"),
]
THREADS = 128
# Of one multiprocessor: threads, shared bytes, and those that the driver takes for each block.
CARDS = {75: (1024, 64 << 10, 0), 90: (2048, 228 << 10, 1024)}
REGISTERS = 65536


def count_job(program: Path, label: str, name: str, n: int, flags: str) -> list[str]:
    def output(*arguments: str, **variables: str) -> bytes:
        file = FIGURES / f"{name}.lsys"
        command = [str(program), *arguments, str(file) if file.exists() else name, "-n", str(n)]
        return subprocess.check_output(command, env={**os.environ, **variables})

    symbols = json.loads(output("info", "--json"))["symbols"] * (1000 if "1:1000" in flags else 1)
    with tempfile.NamedTemporaryFile() as file:
        render = ["render", *flags.split(), "--backend", "cuda", "-o", "/dev/null"]
        output(*render, LSYS_GPU_REPORT=file.name)
        counts = json.load(file)
    return [
        f"{label}`{name}` n={n}",
        f"{counts['launches']}, {counts['waits']}",
        f"{counts['bytes_moved'] / symbols:.0f}",
        f"{counts['bytes_requested'] / counts['bytes_moved']:.0%}",
        f"{counts['instructions'] / symbols:,.0f}",
        f"{counts['instructions'] / counts['warp_instructions'] / 32:.0%}",
        f"{counts['bank_conflicts'] / max(counts['shared_accesses'], 1):.2f}",
        f"{counts['fp64_instructions'] / counts['instructions']:.2%}",
    ]


def assemble(build: Path, unit: str, architecture: int) -> str:
    """What ptxas says of the PTX in an object file."""
    binary = next(build.glob(f"CMakeFiles/lsys_core.dir/**/{unit}.cu.o")).read_bytes()
    start = binary.index(b".version ")
    with tempfile.NamedTemporaryFile(suffix=".ptx") as file:
        file.write(binary[start : binary.index(b"\0", start)])
        file.flush()
        flags = ["-v", f"-arch=sm_{architecture}", "--fmad=false", "-o", os.devnull]
        done = subprocess.run(["ptxas", *flags, file.name], check=True, capture_output=True)
    return done.stderr.decode()


def resources(said: str, pattern: str, architecture: int) -> list[str]:
    entry = next(
        one for one in said.split("Compiling entry") if re.match(rf" function \S*{pattern}", one)
    )
    registers, shared, spilled = (
        int(re.findall(rf"(\d+) {what}", entry)[0])
        for what in ("registers", "bytes smem", "bytes spill stores")
    )
    threads, room, reserved = CARDS[architecture]
    blocks = min(
        threads // THREADS,
        REGISTERS // (THREADS * -(-registers // 8) * 8),
        room // (-(-shared // 256) * 256 + reserved),
    )
    return [f"{shared / 1024:.1f}", f"{registers}, {spilled}", f"{blocks * THREADS / threads:.0%}"]


def measure_gpu_counts(build: Path) -> str:
    jobs = [count_job(build / "virtual-gpu" / "lsys", *job) for job in JOBS]
    said = {
        (unit, card): assemble(build, unit, card)
        for unit in {one[1] for one in KERNELS}
        for card in CARDS
    }
    kernels = [
        [name, *resources(said[unit, 75], pattern, 75), *resources(said[unit, 90], pattern, 90)[1:]]
        for name, unit, pattern in KERNELS
    ]
    counts = [
        "launches, waits",
        "bytes moved a symbol",
        "of which requested",
        "instructions a symbol",
    ]
    shares = ["active lanes", "bank conflicts an access", "FP64"]
    cards = [
        f"sm_{card}: {what}" for card in CARDS for what in ("registers, bytes spilled", "occupancy")
    ]
    return (
        table("Counts for GPUs", ["job", *counts, *shares], jobs)
        + "\n"
        + table("Occupancy, in single precision", ["kernel", "shared KB", *cards], kernels)
    )
