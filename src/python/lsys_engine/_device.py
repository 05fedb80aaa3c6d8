"""Arrays that stay on a GPU, for PyTorch, CuPy, JAX and Numba."""

import importlib
import re
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from . import _core
from ._arrays import line_type

DLPACK_HOST = (1, 0)
DLPACK_CUDA = 2
# Streams, as DLPack numbers them.
NO_WAIT = -1
LEGACY_DEFAULT_STREAM = 1


class CudaArray:
    """An array in a GPU's memory. Pass it to `torch.from_dlpack`, `cupy.asarray` or `jnp.asarray`.

    None copies it. The memory lasts as long as this object or any array made from it.
    """

    def __init__(self, array: _core.DeviceArray, dtype: np.dtype[Any]) -> None:
        self._array = array
        self.dtype = dtype
        self.shape = tuple(array.shape)
        self.device = f"cuda:{array.device}"

    def __len__(self) -> int:
        return self.shape[0]

    def __repr__(self) -> str:
        return f"CudaArray(shape={self.shape}, dtype={self.dtype}, device={self.device!r})"

    def __array__(self, *_arguments: object, **_keywords: object) -> Any:
        raise TypeError("this array is on a GPU; leave out device= to get one for NumPy")

    def __jax_array__(self) -> Any:
        """JAX tries this first. Through the array interface it would keep no hold on the memory."""
        return importlib.import_module("jax.dlpack").from_dlpack(self)

    @property
    def __cuda_array_interface__(self) -> dict[str, Any]:
        self._array.wait()  # PyTorch ignores the "stream" entry.
        return {
            "version": 3,
            "shape": self.shape,
            "typestr": self.dtype.str,
            "data": (self._array.address, False),
            "strides": None,
            "stream": self._array.stream,
        }

    def __dlpack_device__(self) -> tuple[int, int]:
        return DLPACK_CUDA, self._array.device

    def __dlpack__(
        self,
        *,
        stream: int | None = None,
        max_version: tuple[int, int] | None = None,
        dl_device: tuple[int, int] | None = None,
        copy: bool | None = None,
    ) -> Any:
        """Makes the consumer's `stream` wait for the array. Any `max_version` reads the result."""
        if dl_device == DLPACK_HOST and copy is not False:
            host = np.empty(self.shape, self.dtype)
            self._array.download(host)
            return host.__dlpack__()
        if dl_device not in (None, self.__dlpack_device__()):
            raise BufferError(f"this array is on {self.device}, and can be copied only to the host")
        if stream is not None and (stream == 0 or stream < NO_WAIT):
            raise ValueError(f"DLPack has no CUDA stream {stream}: the default one is 1, or None")
        order = self._array.stream if stream == NO_WAIT else stream or LEGACY_DEFAULT_STREAM
        if not copy:
            self._array.order_before(order)
            return self._array.as_capsule()
        copied = self._array.copy(order)
        if stream == NO_WAIT:  # The consumer cannot know of this work.
            copied.wait()
        return copied.as_capsule()


def gpu_number(device: object, details: bool) -> int | None:
    """None for the host. A `torch.device` does for its name."""
    found = re.fullmatch(r"cpu|cuda(?::([0-9]{1,4}))?", str(device))
    if not found:
        raise _core.InputError(f"device must be 'cpu', 'cuda' or 'cuda:N', not {device!r}")
    if found[0] == "cpu":
        return None
    if details:
        raise _core.InputError("the host works out the details, so they need device='cpu'")
    return int(found[1] or 0)


def stream_arrays(
    call: _core.Call, dtype: DTypeLike, gpu: int, rows: int, sink: Callable[[CudaArray], object]
) -> list[int]:
    """With 0 `rows`, the sink gets one array of all the segments. Returns where each plant ends."""
    real = line_type(call, dtype).base
    return call.stream_device_lines(
        real == np.float32, gpu, rows, lambda one: sink(CudaArray(one, real))
    )
