"""hand_over.py FRAMEWORK N gives arrays on the card to numpy, torch, cupy or jax, and checks them.

It exits with ABSENT where that framework is not installed, or has no GPU.
"""

import gc
import importlib
import importlib.util
import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

ABSENT = 3


@dataclass
class Framework:
    """Its ways to take an array, and to bring its own to the host."""

    takers: dict[str, Callable[[Any], Any]]
    to_host: Callable[[Any], Any]
    has_gpu: bool = True


def open_numpy(numpy: Any) -> Framework:
    class OnHost:
        """NumPy asks for the host's memory itself only from version 2.1 on."""

        def __init__(self, array: Any) -> None:
            self.__dlpack__ = lambda **_: array.__dlpack__(dl_device=(1, 0))
            self.__dlpack_device__ = lambda: (1, 0)

    return Framework({"from_dlpack": lambda one: numpy.from_dlpack(OnHost(one))}, numpy.asarray)


def open_torch(torch: Any) -> Framework:
    takers = {
        "from_dlpack": torch.from_dlpack,
        "as_tensor": lambda array: torch.as_tensor(array, device="cuda"),
    }
    if torch.__version__ >= (2, 9):
        takers["from_dlpack, copied"] = lambda array: torch.from_dlpack(array, copy=True)
    return Framework(takers, lambda tensor: tensor.cpu().numpy(), torch.cuda.is_available())


def open_cupy(cupy: Any) -> Framework:
    takers = {"asarray": cupy.asarray, "from_dlpack": cupy.from_dlpack}
    return Framework(takers, cupy.asnumpy, cupy.cuda.is_available())


def open_jax(jax: Any) -> Framework:
    takers = {"asarray": jax.numpy.asarray, "from_dlpack": jax.numpy.from_dlpack}
    return Framework(takers, jax.device_get, jax.default_backend() == "gpu")


def check(framework: Framework, iterations: int) -> None:
    numpy, lsys = map(importlib.import_module, ["numpy", "lsys_engine"])
    # Its coordinates are whole numbers, so every back end gives the same.
    dragon = lsys.load("dragon", iterations=iterations)
    expected = dragon.segments("float32", backend="cpu")
    rows = len(expected) // 4
    for name, take in framework.takers.items():
        # Each chunk is read at once, while the card may still be filling it.
        chunks = dragon.chunks(rows, dtype="float32", device="cuda", method="scan")
        found = numpy.concatenate([framework.to_host(take(chunk)) for chunk in chunks])
        numpy.testing.assert_array_equal(found, expected, f"{name}, read at once")

        # Only the framework holds this one, while others of its size come and go.
        kept = take(dragon.segments("float32", device="cuda"))
        gc.collect()
        for _ in range(40):
            dragon.segments("float32", device="cuda", angle=60)
        numpy.testing.assert_array_equal(framework.to_host(kept), expected, f"{name}, kept")
        print(f"{name}: ok")


def main() -> None:
    name, iterations = sys.argv[1], int(sys.argv[2])
    os.environ.setdefault("XLA_PYTHON_CLIENT_PREALLOCATE", "false")
    if not all(map(importlib.util.find_spec, ["numpy", name])):
        print("not installed")
        sys.exit(ABSENT)
    module = importlib.import_module(name)
    openers = {"numpy": open_numpy, "torch": open_torch, "cupy": open_cupy, "jax": open_jax}
    framework = openers[name](module)
    if not framework.has_gpu:
        print(f"version {module.__version__} finds no GPU")
        sys.exit(ABSENT)
    check(framework, iterations)
    print(f"version {module.__version__}")


if __name__ == "__main__":
    main()
