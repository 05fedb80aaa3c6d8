"""Refusing a result that would not fit, since Linux would grant it and then kill the process."""

from . import _core

SURELY_FITS = 1 << 24


class TooLargeError(ValueError, MemoryError):
    """The result would take more memory than is free."""


def check_room(what: str, size: float, way_out: str) -> None:
    if size > SURELY_FITS and size > (free := _core.free_memory()):
        raise TooLargeError(
            f"{what} would take {size / 2**30:.3g} GiB of memory, "
            f"and {free / 2**30:.3g} GiB are free; {way_out}"
        )
