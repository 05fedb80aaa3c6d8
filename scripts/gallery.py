#!/usr/bin/env python3
"""Redraws the pictures of docs/img/ with build/lsys, but for the viewer's and the benchmark's."""

import io
import re
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
LSYS = str(ROOT / "build" / "lsys")
IMAGES = ROOT / "docs" / "img"
TILE = "--size 400x400"
PICTURES = {
    "dragon": "dragon -n 62 --shade path --background #12121c --size 1200x760",
    "branching_3": f"branching_3 -n 30 --shade depth {TILE}",
    "branching_6": f"branching_6 -n 30 --shade density {TILE}",
    "gosper": f"hexagonal_gosper -n 20 --shade path {TILE}",
    **{name: f"{name} {TILE}" for name in ["bush_3d", "hilbert_3d", "sunflower"]},
    **{name: f"{name} {TILE}" for name in ["wild_tree", "flowering_plant"]},
    "honda_tree": "honda_tree -n 40 --color #6f8f4a --samples 25 --size 600x700",
    "cherry_tree": "cherry_tree -n 26 --camera 25,8 --background #141a22 --samples 25 "
    "--size 800x700",
    "deep_bush": "bush_3d -n 30 --camera 40,8 --perspective 40 --background #141a22 --size 900x600",
    "deep_leaves": "bush_3d -n 30 --camera 0,50 --zoom 4e4 --center 1e4,1.7e6 --background #141a22 "
    "--size 600x600",
    "row_of_trees": f"row_of_trees {TILE}",
    "lily": "lily --camera 35,12 --samples 25 --size 540x800",
    "oak": "oak --eye 0,1.4,11 --look-at 0,3,0 --perspective 40 --sun 320,35 --ground #7d9150 "
    "--background #bfdcf2 --samples 25 --size 900x800",
    "maize": "maize --seed 1:3 --scatter 1x1 --background #16202a --samples 25 --size 540x800",
    "forest": "bench/figures/forest.lsys --eye 17.5,1.5,27.5 --look-at 30,2.7,14 --perspective 60 "
    "--sun 100,16 --samples 25 --size 1200x640",
}

ZOOM = "dragon -n 60 --color #f0a03c --background #12121c --size 480x270"
ZOOM_SWEEP = "--center 0,0 --zoom 0.55:1.4e7 --frames 90"
ARRAYS = ["color", "depth", "normal", "organ"]
LABELS = "--seed 1:2 --size 150x200 --camera rand(360),20 --perspective 35"
BUSH = "bush_3d -n 2:7 --camera 0,15:360,15 --frames 72 --fps 15 --size 360x270"


def render(name: str, arguments: list[str], system: str = "") -> None:
    output = IMAGES / f"{name}.png"
    command = [LSYS, "render", *arguments, "-o", str(output)]
    subprocess.run(command, input=system.encode(), cwd=ROOT, check=True)


def animate(arguments: str, output: Path) -> None:
    command = [LSYS, "animate", *arguments.split(), "-o", str(output)]
    subprocess.run(command, check=True)


def animate_zoom() -> None:
    """From the whole dragon down to its first segments. It needs img2webp, of Debian's webp."""
    with tempfile.TemporaryDirectory() as folder:
        animate(f"{ZOOM} {ZOOM_SWEEP}", Path(folder, "%03d.png"))
        frames = sorted(map(str, Path(folder).glob("*.png")))
        options = ["-lossy", "-q", "60", "-d", "70"]
        subprocess.run(["img2webp", *options, *frames, "-o", str(IMAGES / "zoom.webp")], check=True)


def follow_tutorial() -> None:
    """Runs its commands as they are written, and keeps the pictures that it shows."""
    page = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as folder:
        for system, name in re.findall(r"```lsys\n(# (\S+)\n.*?)```", page, re.S):
            Path(folder, name).write_text(system, encoding="utf-8")
        for flags, name in re.findall(r"^lsys (.*) -o (\w+\.(?:png|gif))$", page, re.M):
            picture = IMAGES / f"tutorial_{name}"
            subprocess.run([LSYS, *flags.split(), "-o", picture], cwd=folder, check=True)


def draw_labels() -> None:
    """A row for each plant: its colour, depth, normals and organs, for two seeds."""
    page = (ROOT / "docs" / "populations.md").read_text(encoding="utf-8")
    sapling = re.findall(r"```lsys\n(.*?)```", page, re.S)[0]
    rows = []
    for name in ["lily", "maize", "-"]:
        command = [
            LSYS,
            "render",
            name,
            *LABELS.split(),
            "--arrays",
            ",".join(ARRAYS),
            "--format",
            "npz",
            "-o",
            "-",
        ]
        archive = subprocess.check_output(command, input=sapling.encode())
        plants, row = np.load(io.BytesIO(archive)), []
        for colour, depth, normal, organ in zip(*map(plants.get, ARRAYS), strict=True):
            seen = depth[organ >= 0]
            grey = np.interp(depth, [seen.min(), seen.max()], [20, 220])[..., None]
            palette = np.random.default_rng(1).integers(30, 240, (organ.max() + 1, 3))
            labels = [grey.repeat(3, 2), normal * 127 + 128, palette[organ]]
            row += [colour[..., :3], *(np.where(organ[..., None] < 0, 255, one) for one in labels)]
        rows.append(np.hstack(row))
    Image.fromarray(np.vstack(rows).astype(np.uint8)).save(IMAGES / "labels.png", optimize=True)


def main() -> None:
    draw_labels()
    animate_zoom()
    animate(BUSH, IMAGES / "bush.gif")
    for name, arguments in PICTURES.items():
        render(name, arguments.split())
    pages = (ROOT / "docs" / name for name in ["language.md", "surfaces.md"])
    page = "".join(one.read_text(encoding="utf-8") for one in pages)
    for system, name in re.findall(r"```lsys\n(.*?)```\n\n!\[.*?\]\(img/(\w+)\.png\)", page, re.S):
        render(name, ["-", "--size", "300"], system)
    follow_tutorial()


if __name__ == "__main__":
    main()
