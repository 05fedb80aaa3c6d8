from collections.abc import Callable
from typing import Any, final

from numpy.typing import NDArray

_Named = list[tuple[str, str]]
_RowsSink = Callable[[str, str, list[int], memoryview], object]
_Warn = Callable[[str], object]

class Error(OSError): ...
class InputError(ValueError): ...

@final
class Definition:
    name: str
    axiom: str
    angle: float
    iterations: int
    fraction: float
    constants: list[tuple[str, float]]
    def dimensions(self) -> int: ...
    def text(self) -> str: ...
    def applied(self, named: _Named, /) -> Definition: ...

@final
class Bounds:
    min: list[float]
    max: list[float]

@final
class Info:
    symbols: str
    segments: str
    max_depth: str
    bounds: Bounds | None
    note: str
    route: str

@final
class Location:
    segment: str
    start: list[str]
    end: list[str]

@final
class DeviceArray:
    shape: list[int]
    device: int
    address: int
    stream: int
    def order_before(self, stream: int, /) -> None: ...
    def wait(self) -> None: ...
    def copy(self, stream: int, /) -> DeviceArray: ...
    def download(self, host: NDArray[Any], /) -> None: ...
    def as_capsule(self) -> Any: ...

@final
class Call:
    def __init__(
        self,
        system: Definition,
        named: _Named,
        warn: _Warn,
        progress: Callable[[str, str, float, float], object],
        poll: Callable[[], object],
        /,
    ) -> None: ...
    def dimensions(self) -> int: ...
    def measure(self) -> Info: ...
    def locate(self, segment: str, /) -> Location: ...
    def word(
        self, start: str, stop: str, is_interpreted: bool, check_room: Callable[[int], object], /
    ) -> str: ...
    def fill_lines(self, is_single: bool, room: Callable[[int], NDArray[Any]], /) -> None: ...
    def stream_lines(
        self, is_single: bool, with_details: bool, sink: Callable[..., object], /
    ) -> None: ...
    def stream_device_lines(
        self, is_single: bool, device: int, rows: int, sink: Callable[[DeviceArray], object], /
    ) -> list[int]: ...
    def sow(self, seeds: list[int], /) -> None: ...
    def stream_arrays(self, is_single: bool, sink: _RowsSink, /) -> None: ...
    def stream_device_arrays(
        self, device: int, on_host: _RowsSink, on_gpu: Callable[[str, str, DeviceArray], object], /
    ) -> None: ...
    def stream_outlines(
        self, sink: Callable[[memoryview, memoryview, memoryview], object], /
    ) -> None: ...
    def fill_pixels(self, room: Callable[[int, int, int], NDArray[Any]], /) -> None: ...
    def save(self, path: bytes, format: str, /) -> None: ...
    def animate(
        self, path: bytes, sweeps: _Named, frames: int, fps: float, fixed: bool, skips: bool, /
    ) -> None: ...

def free_memory() -> float: ...
def bundled_systems() -> list[str]: ...
def load(file: bytes, named: _Named, warn: _Warn, /) -> Definition: ...
def parse(text: bytes, origin: str, named: _Named, warn: _Warn, /) -> Definition: ...
