"""What the engine tells: sizes, progress and warnings."""

import inspect
import warnings
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from . import _core


class LsysWarning(UserWarning):
    """What the command would print as a warning."""


class Progress(NamedTuple):
    """How far one pass has come. A call may make several. A random system's total is estimated."""

    activity: str
    unit: str
    done: float
    total: float


class Bounds(NamedTuple):
    """The corners of the box around all segments."""

    min: tuple[float, ...]
    max: tuple[float, ...]


@dataclass(frozen=True)
class Info:
    """Exact counts. `note` says why `bounds` is missing or approximate, if it is."""

    symbols: int
    segments: int
    max_depth: int
    bounds: Bounds | None
    note: str
    route: str


def info_from(found: _core.Info) -> Info:
    # By way of Decimal, since int() takes at most 4,300 digits.
    symbols, segments, depth = map(
        int, map(Decimal, (found.symbols, found.segments, found.max_depth))
    )
    box = found.bounds
    bounds = Bounds(tuple(box.min), tuple(box.max)) if box else None
    return Info(symbols, segments, depth, bounds, found.note, found.route)


@dataclass(frozen=True)
class Location:
    """Where a segment lies. The numbers are decimals, since a float may have too few digits."""

    segment: int
    start: tuple[Decimal, ...]
    end: tuple[Decimal, ...]


def location_from(found: _core.Location) -> Location:
    start, end = (tuple(map(Decimal, point)) for point in (found.start, found.end))
    return Location(int(Decimal(found.segment)), start, end)


def warn(message: str) -> None:
    """Points at the first caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("lsys_engine"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, LsysWarning, stacklevel=level)
