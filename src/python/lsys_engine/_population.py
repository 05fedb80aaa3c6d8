"""Many plants as the arrays of an .npz."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import DTypeLike

from . import _core
from ._arrays import Array, line_type
from ._memory import check_room

# lsys::PlantDetails.
DETAILS = np.dtype(
    [("parent", "i8"), ("bracket_depth", "i4"), ("width", "f4"), ("color_index", "u1")], align=True
)
KINDS = ("segments", "details")


def grow(
    call: _core.Call, seeds: list[int], arrays: Iterable[str], dtype: DTypeLike
) -> dict[str, Array]:
    wanted = [arrays] if isinstance(arrays, str) else list(arrays)
    for kind in wanted:
        if kind not in KINDS:
            raise _core.InputError(f"{kind!r} is none of the arrays {', '.join(KINDS)}")
    if not all(0 <= seed < 1 << 64 for seed in seeds):
        raise _core.InputError("a seed must be a whole number from 0 up to 2^64")
    line = line_type(call, dtype)
    lines, details, offsets = bytearray(), bytearray(), bytearray(8)

    def take(more_lines: memoryview, more_details: memoryview, ends: memoryview) -> None:
        check_room(
            "the population",
            2 * (len(more_lines) + len(more_details)) + len(lines) / 4,
            "give chunk=",
        )
        if "segments" in wanted:
            lines.extend(more_lines)
        details.extend(more_details)
        offsets.extend(ends)

    drawn, values = call.stream_plants(line.base == np.float32, seeds, "details" in wanted, take)
    members = {
        "seed": np.array(seeds, np.uint64),
        "segment_offset": np.frombuffer(offsets, np.int64),
    }
    for k, (name, _expression) in enumerate(drawn):
        members["angle" if name == "--angle" else f"constant_{name}"] = np.array(
            values[k :: len(drawn)]
        )
    if "segments" in wanted:
        members["segments"] = np.frombuffer(lines, line.base).reshape(-1, *line.shape)
    if "details" in wanted:
        rows = np.frombuffer(details, DETAILS)
        members |= {name: rows[name].copy() for name in DETAILS.names or ()}
    return members
