"""The figure as NumPy arrays."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _core
from ._memory import check_room

Array = NDArray[Any]
Call = _core.Call

# lsys::SegmentDetails.
DETAILS = np.dtype(
    [("parent", "i8"), ("depth", "u4"), ("width", "f4"), ("color", "3u1")], align=True
)


class Segments(NamedTuple):
    """Arrays with a row for each segment."""

    lines: Array
    """Its two ends, of shape (2, 2), or (2, 3) in 3D."""
    depth: Array
    """Of brackets."""
    width: Array
    """In world units."""
    color: Array
    """Red, green and blue, from 0 to 255."""
    parent: Array
    """The index in the whole figure of the last segment on the way from the root, or -1."""


@dataclass(frozen=True)
class Polygons:
    """Outline i is `corners[starts[i]:starts[i + 1]]`, filled with `color[i]`."""

    corners: Array
    starts: Array
    color: Array

    def __len__(self) -> int:
        return len(self.color)

    def __getitem__(self, index: int) -> Array:
        index = range(len(self))[index]
        return self.corners[self.starts[index] : self.starts[index + 1]]

    def __iter__(self) -> Iterator[Array]:
        return map(self.__getitem__, range(len(self)))


def line_type(call: Call, dtype: DTypeLike) -> np.dtype[Any]:
    if np.dtype(dtype) not in (np.float32, np.float64):
        raise _core.InputError(f"dtype must be float32 or float64, not {np.dtype(dtype)}")
    return np.dtype((dtype, (2, call.dimensions())))


def with_details(lines: Array, details: Array) -> Segments:
    return Segments(lines, *(np.ascontiguousarray(details[name]) for name in Segments._fields[1:]))


def fill_lines(call: Call, dtype: DTypeLike, more_bytes: int = 0) -> Array:
    """`more_bytes` for each segment must fit too."""
    line = line_type(call, dtype)
    made: list[Array] = []

    def room(count: int) -> Array:
        way_out = "take them from chunks(), or save() them"
        check_room(f"{count:,} segments", count * (line.itemsize + more_bytes), way_out)
        made[:] = [np.empty(count, line)]
        return made[0]

    call.fill_lines(line.base == np.float32, room)
    return made[0]


def stream_chunks(
    call: Call, line: np.dtype[Any], has_details: bool, size: int, sink: Callable[..., object]
) -> None:
    """Calls `sink(lines)` or `sink(lines, details)` with new arrays of at most `size` rows."""
    types = [line, DETAILS] if has_details else [line]
    check_room("a chunk", size * sum(kind.itemsize for kind in types), "lower its size")
    arrays: list[Array] = []
    filled = 0

    def take(*views: memoryview) -> None:
        nonlocal arrays, filled
        rest = [np.frombuffer(view, kind) for view, kind in zip(views, types)]
        while count := min(len(rest[0]), size - filled):
            arrays = arrays if filled else [np.empty(size, kind) for kind in types]
            for array, more in zip(arrays, rest):
                array[filled : filled + count] = more[:count]
            rest, filled = [more[count:] for more in rest], (filled + count) % size
            if not filled:
                sink(*arrays)

    call.stream_lines(line.base == np.float32, has_details, take)
    if filled:
        sink(*(array[:filled] for array in arrays))


def fill_details(call: Call, dtype: DTypeLike) -> Segments:
    lines = fill_lines(call, dtype, 2 * DETAILS.itemsize)
    details = np.empty(len(lines), DETAILS)
    filled = 0

    def take(_lines: memoryview, view: memoryview) -> None:
        nonlocal filled
        more = np.frombuffer(view, DETAILS)
        details[filled : filled + len(more)] = more
        filled += len(more)

    call.stream_lines(True, True, take)
    return with_details(lines, details)


def gather_polygons(call: Call) -> Polygons:
    axes = call.dimensions()
    corners, counts, colours = [np.empty((0, axes))], [np.zeros(1, "i8")], [np.empty((0, 3), "u1")]

    def take(points: memoryview, sizes: memoryview, rgba: memoryview) -> None:
        check_room("the polygons", 2 * sum(one.nbytes for one in corners), "save() them")
        corners.append(np.frombuffer(points, "3f8")[:, :axes].copy())
        counts.append(np.frombuffer(sizes, "i8").copy())
        colours.append(np.frombuffer(rgba, "4u1")[:, :3].copy())

    call.stream_outlines(take)
    return Polygons(
        np.concatenate(corners), np.concatenate(counts).cumsum(), np.concatenate(colours)
    )


def fill_pixels(call: Call) -> Array:
    made: list[Array] = []

    def room(height: int, width: int, channels: int) -> Array:
        check_room(f"{width}x{height} pixels", height * width * channels, "save() them as a PNG")
        made[:] = [np.empty((height, width, channels), np.uint8)]
        return made[0]

    call.fill_pixels(room)
    return made[0]
