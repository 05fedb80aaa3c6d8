"""Running lsys as a user does, and reading what it writes."""

import io
import json
import os
import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("LSYS_SHARED", ROOT.parent / "shared"))
LSYS = os.environ.get("LSYS", str(ROOT / "build" / "lsys"))
SANITIZED = "LSYS_SANITIZED" in os.environ
SVG = "{http://www.w3.org/2000/svg}"


def command(*arguments):
    return [LSYS, *map(str, arguments)]


def run(*arguments, status=0, **options):
    result = subprocess.run(
        command(*arguments), capture_output=True, timeout=300, check=False, **options
    )
    assert result.returncode == status, result.stderr.decode(errors="replace")
    return result


def refusal(*arguments, status=2, **options):
    result = run(*arguments, status=status, **options)
    assert result.stdout == b""
    return result.stderr.decode()


def info(*arguments):
    return json.loads(run("info", *arguments, "--json").stdout)


def segments(*arguments):
    return np.load(io.BytesIO(run("render", *arguments, "-o", "-", "--format", "npy").stdout))


def population(*flags):
    return dict(np.load(io.BytesIO(run("render", *flags, "--format", "npz", "-o", "-").stdout)))


def pixels(path, mode="RGB"):
    with Image.open(path) as image:
        return np.asarray(image.convert(mode)).astype(int)


def picture(*arguments, mode="RGB"):
    png = run("render", *arguments, "-o", "-", "--format", "png").stdout
    return pixels(io.BytesIO(png), mode)


def path_lines(element):
    lines = []
    pen = None
    for letter, x, y in re.findall(r"([ML])\s*([^\sML]+)\s+([^\sML]+)", element.get("d")):
        point = (float(x), float(y))
        if letter == "L":
            lines.append((pen, point))
        pen = point
    return lines


def svg_lines(path):
    paths = ElementTree.parse(path).iter(SVG + "path")
    return np.array([line for one in paths for line in path_lines(one)]).reshape(-1, 2, 2)


def assimp_mesh(path):
    """Points "v", and the indices of lines "l" and triangles "f", as assimp reads them."""
    subprocess.run(["assimp", "dump", path, "dump.assxml"], check=True, capture_output=True)
    mesh = {"v": [], "l": [], "f": []}
    for part in ElementTree.parse("dump.assxml").iter("Mesh"):
        for face in part.iter("Face"):
            corners = [len(mesh["v"]) + int(index) for index in face.text.split()]
            mesh["l" if len(corners) == 2 else "f"].append(corners)
        mesh["v"].extend(np.array(part.find("Positions").text.split(), float).reshape(-1, 3))
    return {key: np.array(value) for key, value in mesh.items() if key == "v" or value}


def merged(lines):
    """Joins the segments of each straight run."""
    runs = []
    for start, end in lines:
        if runs and np.abs(runs[-1][1] - start).max() < 1e-9:
            (ax, ay), (bx, by) = runs[-1][1] - runs[-1][0], end - start
            if abs(ax * by - ay * bx) < 0.1 * (ax * bx + ay * by):
                runs[-1][1] = end
                continue
        runs.append([start, end])
    return np.array(runs)


def length(lines):
    return np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1).sum()


def peak_megabytes(*arguments):
    """Runs lsys with its output discarded. GNU time keeps Python's own memory out of the figure."""
    result = subprocess.run(
        ["/usr/bin/time", "-f", "%M", *command(*arguments)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        check=True,
    )
    return int(result.stderr.split()[-1]) * 1024 / 1e6


def files():
    return sorted(str(path) for path in Path().rglob("*") if not path.is_dir())


def saved(text, name="a.lsys"):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)
    return name


def word(*arguments):
    return run("expand", *arguments).stdout.decode().rstrip("\n")


def messages(*arguments):
    """What drawing it says, whether or not it succeeds."""
    in_format = [] if "--format" in arguments else ["--format", "svg"]
    arguments = command("render", *arguments, "-o", "-", *in_format)
    return subprocess.run(arguments, capture_output=True, timeout=300, check=False).stderr.decode()


def area(*arguments, axes=(0, 1, 2)):
    """Of all its polygons, or as seen down some axes."""
    rows = [
        line.split()
        for line in run("render", *arguments, "-o", "-", "--format", "obj").stdout.splitlines()
    ]
    points = np.array([row[1:4] for row in rows if row[:1] == [b"v"]], float).reshape(-1, 3)
    faces = np.array([row[1:] for row in rows if row[:1] == [b"f"]], int).reshape(-1, 3)
    a, b, c = (points[faces[:, corner] - 1] for corner in range(3))
    return np.linalg.norm(np.cross(b - a, c - a)[:, axes], axis=1).sum() / 2
