"""Refusing a result that would not fit, since Linux would grant it and then kill the process."""

from contextlib import suppress
from pathlib import Path

SURELY_FITS = 1 << 24


class TooLargeError(ValueError, MemoryError):
    """The result would take more memory than is free."""


def _numbers_in(path: Path) -> dict[str, int]:
    rows = map(str.split, path.read_text().splitlines())
    return {row[0].rstrip(":"): int(row[1]) for row in rows}


def free_bytes(root: Path = Path("/")) -> int:
    """The least that the machine and each control group above the process have left."""
    room = [_numbers_in(root / "proc/meminfo")["MemAvailable"] * 1024]
    groups = root / "proc/self/cgroup"
    for line in groups.read_text().splitlines() if groups.exists() else []:
        _, controllers, path = line.split(":", 2)
        if controllers not in ("", "memory"):
            continue
        limit, used = ("limit_in_bytes", "usage_in_bytes") if controllers else ("max", "current")
        for level in [Path(path), *Path(path).parents]:
            folder = root / "sys/fs/cgroup" / controllers / level.relative_to("/")
            with suppress(OSError, ValueError):  # It is not mounted, or has no limit.
                most, taken = (
                    int((folder / f"memory.{name}").read_text()) for name in (limit, used)
                )
                kinds = _numbers_in(folder / "memory.stat")
                cached = kinds.get("active_file", 0) + kinds.get("inactive_file", 0)
                room.append(most - taken + cached)
    return min(room)


def check_room(what: str, size: float, way_out: str) -> None:
    if size > SURELY_FITS and size > (free := free_bytes()):
        raise TooLargeError(
            f"{what} would take {size / 2**30:.3g} GiB of memory, "
            f"and {free / 2**30:.3g} GiB are free; {way_out}"
        )
