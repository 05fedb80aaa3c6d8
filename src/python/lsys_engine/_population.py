"""Many plants as the arrays of an .npz."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from . import _core, _device
from ._arrays import line_type
from ._memory import check_room

Members = dict[str, Any]


def grow(
    call: _core.Call, seeds: list[int], wanted: list[str], dtype: DTypeLike, device: str
) -> Members:
    """The call must have `wanted` as its arrays."""
    if seeds and not 0 <= min(seeds) <= max(seeds) < 1 << 64:
        raise _core.InputError("a seed must be a whole number from 0 up to 2^64")
    gpu = _device.gpu_number(device, "details" in wanted)
    kinds: dict[str, tuple[str, list[int]]] = {}
    rows: dict[str, bytearray] = {}
    members: Members = {}

    def take(name: str, kind: str, row_shape: list[int], more: memoryview) -> None:
        kinds[name] = kind, row_shape
        own = rows.setdefault(name, bytearray())
        check_room("the population", 2 * len(more) + len(own) / 4, "give chunk=")
        own.extend(more)

    def keep(name: str, kind: str, array: _core.DeviceArray) -> None:
        members[name] = _device.CudaArray(array, np.dtype(kind))

    call.sow(seeds)
    if gpu is None:
        call.stream_arrays(line_type(call, dtype).base == np.float32, take)
    else:
        call.stream_device_arrays(gpu, take, keep)
    if gpu is not None and "segments" in wanted:
        ends = _device.stream_arrays(call, dtype, gpu, 0, lambda one: members.update(segments=one))
        members["segment_offset"] = np.array([0, *(ends or [0])], np.int64)
    for name, (kind, row_shape) in kinds.items():
        members[name] = np.frombuffer(rows[name], kind).reshape(-1, *row_shape)
    return members
