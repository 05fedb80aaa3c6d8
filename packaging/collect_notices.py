"""Copies the licence notices of what the wheel bundles into the folder given as the argument.

It runs in the conda environment of scripts/wheel. licenses/README.md lists the parts.
"""

import json
import shutil
import sys
from importlib.metadata import distribution
from pathlib import Path

PREFIX = Path(sys.prefix)
CONDA_PACKAGES = (
    "cli11 cpp-httplib fmt glfw gmp imgui libhwy libutf8proc meshoptimizer mpfr nlohmann_json tbb"
).split()
# Which of these are installed depends on whether the wheel has CUDA.
CONDA_PACKAGES_IF_PRESENT = ["cccl", "cuda-cccl", "cuda-cudart-static"]


def conda_notices() -> dict[str, Path]:
    """For each installed package, the folder of its notices in conda's cache."""
    records = [json.loads(path.read_text()) for path in PREFIX.glob("conda-meta/*.json")]
    return {record["name"]: Path(record["link"]["source"], "info/licenses") for record in records}


def pypi_file(package: str, name: str) -> Path:
    return next(
        Path(file.locate()) for file in distribution(package).files or [] if file.name == name
    )


def copy_as_utf8(source: str | Path, target: str | Path) -> None:
    """A wheel's licence files must be UTF-8, and one of oneTBB's is Latin-1."""
    content = Path(source).read_bytes()
    try:
        text = content.decode()
    except UnicodeDecodeError:
        text = content.decode("latin-1")
    Path(target).write_text(text, encoding="utf-8")


def main(target: Path) -> None:
    folders = conda_notices()
    for package in CONDA_PACKAGES + [name for name in CONDA_PACKAGES_IF_PRESENT if name in folders]:
        shutil.copytree(folders[package], target / package, copy_function=copy_as_utf8)
    files = {
        "GPL-3.0.txt": folders["binutils_impl_linux-64"] / "COPYING3",  # The LGPL builds on it.
        "gcc/EXCEPTION": next(PREFIX.glob("share/licenses/*/RUNTIME.LIBRARY.EXCEPTION")),
        "glad/LICENSE": pypi_file("glad2", "LICENSE"),
        "nanobind/LICENSE": pypi_file("nanobind", "LICENSE"),
        # These have their notice only in their source.
        "stb/stb_image.h": PREFIX / "include/stb_image.h",
        "tinygltf/tiny_gltf.h": PREFIX / "include/tiny_gltf.h",
        "tinyobjloader/tiny_obj_loader.h": PREFIX / "include/tiny_obj_loader.h",
        "glu/glu.h": PREFIX / "include/GL/glu.h",
        "robin-map/robin_map.h": pypi_file("nanobind", "robin_map.h"),
    }
    for name, source in files.items():
        (target / name).parent.mkdir(exist_ok=True)
        copy_as_utf8(source, target / name)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
