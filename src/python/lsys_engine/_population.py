"""Many plants as the arrays of an .npz."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from . import _core, _device
from ._arrays import line_type
from ._memory import check_room

# lsys::PlantDetails.
DETAILS = np.dtype(
    [("parent", "i8"), ("bracket_depth", "i4"), ("width", "f4"), ("color_index", "u1")], align=True
)
KINDS = ("segments", "details")

Members = dict[str, Any]


def _on_host(call: _core.Call, wanted: list[str], dtype: DTypeLike, is_empty: bool) -> Members:
    line = line_type(call, dtype)
    lines, details, offsets = bytearray(), bytearray(), bytearray(8)

    def take(more_lines: memoryview, more_details: memoryview, ends: memoryview) -> None:
        more = 2 * (len(more_lines) + len(more_details)) + len(lines) / 4
        check_room("the population", more, "give chunk=")
        if "segments" in wanted:
            lines.extend(more_lines)
        details.extend(more_details)
        offsets.extend(ends)

    if not is_empty:
        call.stream_plants(line.base == np.float32, "details" in wanted, take)
    members = {"segment_offset": np.frombuffer(offsets, np.int64)}
    if "segments" in wanted:
        members["segments"] = np.frombuffer(lines, line.base).reshape(-1, *line.shape)
    if "details" in wanted:
        rows = np.frombuffer(details, DETAILS)
        members |= {name: rows[name].copy() for name in DETAILS.names or ()}
    return members


def _on_card(call: _core.Call, dtype: DTypeLike, gpu: int) -> Members:
    made: list[_device.CudaArray] = []
    ends = _device.stream_arrays(call, dtype, gpu, 0, made.append) or [0]
    return {"segment_offset": np.array([0, *ends], np.int64), "segments": made[0]}


def grow(
    call: _core.Call, seeds: list[int], arrays: Iterable[str], dtype: DTypeLike, device: str
) -> Members:
    wanted = [arrays] if isinstance(arrays, str) else list(arrays)
    for kind in wanted:
        if kind not in KINDS:
            raise _core.InputError(f"{kind!r} is none of the arrays {', '.join(KINDS)}")
    if seeds and not 0 <= min(seeds) <= max(seeds) < 1 << 64:
        raise _core.InputError("a seed must be a whole number from 0 up to 2^64")
    gpu = _device.gpu_number(device, "details" in wanted)
    drawn, values = call.sow(seeds)
    members = {"seed": np.array(seeds, np.uint64)}
    for k, (name, _expression) in enumerate(drawn):
        member = "angle" if name == "--angle" else f"constant_{name}"
        members[member] = np.array(values[k :: len(drawn)])
    if gpu is not None:
        return members | _on_card(call, dtype, gpu)
    return members | _on_host(call, wanted, dtype, not seeds)
