"""A system, and the ways to get one."""

import operator
import os
import secrets
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any, Literal, overload

from numpy.typing import DTypeLike

from . import _arrays, _core, _device, _population
from ._arrays import Array, Polygons, Segments
from ._device import CudaArray
from ._film import Film, split_sweeps
from ._memory import SURELY_FITS, check_room
from ._population import Members
from ._pull import Pull
from ._reports import Info, Location, Progress, info_from, location_from, warn
from ._settings import Rules, as_flags, merged

OnProgress = Callable[[Progress], object] | None
# Text and the name of its origin, or else a file, which is empty for none.
Source = tuple[bytes, str] | bytes

NOTEBOOK_SIZE = 512


def _ignore(_message: str) -> None:
    pass


def _read(
    source: Source, settings: Mapping[str, Any], on_warning: Callable[[str], object]
) -> _core.Definition:
    if isinstance(source, bytes):
        return _core.load(source, as_flags(settings), on_warning)
    return _core.parse(*source, as_flags(settings), on_warning)


def _reporter(progress: OnProgress) -> Callable[[str, str, float, float], None]:
    def report(activity: str, unit: str, done: float, total: float) -> None:
        if progress:
            progress(Progress(activity, unit, done, total))

    return report


class System:
    """An L-system, with its settings.

    `rules` maps the left side of each rule to a successor, or to alternatives: a list of them, of
    (successor, weight) pairs, or a mapping to weights. It may also be lines in .lsys syntax.

    Settings are the flags of `lsys render` and the keys of a .lsys file, with `_` for `-`, and
    `constants`, `homomorphism` and `decomposition`. Each method takes more, for that call alone.
    Those that run the engine release the GIL, stop at Ctrl-C, and call `progress` now and then.
    """

    def __init__(self, axiom: str, rules: Rules | None = None, **settings: Any) -> None:
        self._open(b"", {"axiom": axiom, "rules": rules, **settings})

    def _open(
        self,
        source: Source,
        settings: Mapping[str, Any],
        on_warning: Callable[[str], object] = warn,
    ) -> "System":
        self._source = source
        self._settings: dict[str, Any] = {}
        self._definition = _read(source, merged({}, settings), on_warning)
        self._update(settings)
        return self

    def _update(self, settings: Mapping[str, Any]) -> None:
        updated = merged(self._settings, settings)
        if str(updated.get("seed")).lower() == "random":
            updated["seed"] = secrets.randbits(32)
        self._applied = self._definition.applied(as_flags(updated))
        self._settings = updated

    def replace(self, **settings: Any) -> "System":
        """A copy with those settings. Mappings of rules and constants add to the ones before."""
        other = System.__new__(System)
        vars(other).update(vars(self))
        other._update(settings)
        return other

    @property
    def name(self) -> str:
        return self._applied.name

    @property
    def axiom(self) -> str:
        return self._applied.axiom

    @property
    def constants(self) -> dict[str, float]:
        return dict(self._applied.constants)

    @property
    def text(self) -> str:
        """A file that reads back as this system."""
        return self._applied.text()

    @property
    def iterations(self) -> int | float:
        """An int, unless it lies between two generations."""
        whole, fraction = self._applied.iterations, self._applied.fraction
        return whole + fraction if fraction else whole

    @iterations.setter
    def iterations(self, value: float) -> None:
        self._update({"iterations": value})

    @property
    def angle(self) -> float:
        """In degrees."""
        return self._applied.angle

    @angle.setter
    def angle(self, value: float) -> None:
        self._update({"angle": value})

    @property
    def seed(self) -> int:
        """It picks among stochastic rules. "random" draws one, once."""
        return int(self._settings.get("seed", 0))

    @seed.setter
    def seed(self, value: int) -> None:
        self._update({"seed": value})

    def _call(self, progress: OnProgress, settings: Mapping[str, Any]) -> _core.Call:
        flags = as_flags(merged(self._settings, settings))
        return _core.Call(self._definition, flags, warn, _reporter(progress), lambda: None)

    def info(self, *, progress: OnProgress = None, **settings: Any) -> Info:
        """Counts and bounds. They come at once, at any depth, for a system with a graph."""
        return info_from(self._call(progress, settings).measure())

    def locate(
        self, segment: int | str, *, progress: OnProgress = None, **settings: Any
    ) -> Location:
        """Where that segment starts and ends. It is counted from 0, or a share such as "37.5%"."""
        text = segment if isinstance(segment, str) else f"{Decimal(operator.index(segment)):f}"
        return location_from(self._call(progress, settings).locate(text))

    def word(
        self,
        start: int | None = None,
        stop: int | None = None,
        *,
        interpreted: bool = False,
        progress: OnProgress = None,
        **settings: Any,
    ) -> str:
        """The word, or its symbols from `start` to `stop`, after the homomorphism if so asked."""

        def check(size: float) -> None:
            check_room("the word", 3 * size, "ask for a range of it, or save() it as .txt")

        def watch(now: Progress) -> None:
            if now.activity == "writing":
                check(now.total)
            if progress:
                progress(now)

        # A range reports no progress, and so no size.
        if (start, stop) != (None, None) and (stop is None or stop - (start or 0) > SURELY_FITS):
            end = self.info(**settings).symbols
            check(min(min(stop or end, end) - (start or 0), 1e300))
        ends = ("" if one is None else f"{Decimal(operator.index(one)):f}" for one in (start, stop))
        return self._call(watch, settings).word(next(ends), next(ends), interpreted, check)

    @overload
    def segments(
        self,
        dtype: DTypeLike = ...,
        *,
        details: Literal[False] = ...,
        device: Literal["cpu"] = ...,
        progress: OnProgress = ...,
        **settings: Any,
    ) -> Array: ...
    @overload
    def segments(
        self,
        dtype: DTypeLike = ...,
        *,
        details: Literal[True],
        device: Literal["cpu"] = ...,
        progress: OnProgress = ...,
        **settings: Any,
    ) -> Segments: ...
    @overload
    def segments(
        self, dtype: DTypeLike = ..., *, device: Literal["cuda"], **settings: Any
    ) -> CudaArray: ...
    @overload
    def segments(self, dtype: DTypeLike = ..., *, device: str, **settings: Any) -> Any: ...
    def segments(
        self,
        dtype: DTypeLike = "float64",
        *,
        details: bool = False,
        device: str = "cpu",
        progress: OnProgress = None,
        **settings: Any,
    ) -> Any:
        """An array of shape (segments, 2, 2), or (segments, 2, 3) in 3D, in word order, with y up.

        With `details`, also each segment's depth, width, colour and parent. With `device="cuda"` or
        "cuda:N", a CudaArray that stays on that GPU.
        """
        call = self._call(progress, settings)
        if (gpu := _device.gpu_number(device, details)) is not None:
            arrays: list[CudaArray] = []
            _device.stream_arrays(call, dtype, gpu, 0, arrays.append)
            return arrays[0]
        return _arrays.fill_details(call, dtype) if details else _arrays.fill_lines(call, dtype)

    @overload
    def chunks(
        self,
        size: int = ...,
        dtype: DTypeLike = ...,
        *,
        details: Literal[False] = ...,
        device: Literal["cpu"] = ...,
        progress: OnProgress = ...,
        **settings: Any,
    ) -> Iterator[Array]: ...
    @overload
    def chunks(
        self,
        size: int = ...,
        dtype: DTypeLike = ...,
        *,
        details: Literal[True],
        device: Literal["cpu"] = ...,
        progress: OnProgress = ...,
        **settings: Any,
    ) -> Iterator[Segments]: ...
    @overload
    def chunks(
        self, size: int = ..., dtype: DTypeLike = ..., *, device: Literal["cuda"], **settings: Any
    ) -> Iterator[CudaArray]: ...
    @overload
    def chunks(
        self, size: int = ..., dtype: DTypeLike = ..., *, device: str, **settings: Any
    ) -> Iterator[Any]: ...
    def chunks(
        self,
        size: int = 1 << 20,
        dtype: DTypeLike = "float64",
        *,
        details: bool = False,
        device: str = "cpu",
        progress: OnProgress = None,
        **settings: Any,
    ) -> Iterator[Any]:
        """What `segments` gives, `size` rows at a time, in bounded memory. You may keep a chunk."""
        if size < 1:
            raise _core.InputError(f"a chunk's size must be at least 1, not {size}")
        pull = Pull()
        flags = as_flags(merged(self._settings, settings))
        call = _core.Call(
            self._definition, flags, pull.relay(warn), pull.relay(_reporter(progress)), pull.poll
        )
        line = _arrays.line_type(call, dtype)
        sink = pull.relay(_arrays.with_details) if details else pull.relay(lambda lines: lines)
        if (gpu := _device.gpu_number(device, details)) is not None:
            return pull.run(lambda: _device.stream_arrays(call, dtype, gpu, size, sink))
        return pull.run(lambda: _arrays.stream_chunks(call, line, details, size, sink))

    @overload
    def population(
        self,
        seeds: Iterable[int],
        arrays: Iterable[str] = ...,
        dtype: DTypeLike = ...,
        *,
        chunk: None = ...,
        device: str = ...,
        progress: OnProgress = ...,
        **settings: Any,
    ) -> Members: ...
    @overload
    def population(
        self,
        seeds: Iterable[int],
        arrays: Iterable[str] = ...,
        dtype: DTypeLike = ...,
        *,
        chunk: int,
        device: str = ...,
        progress: OnProgress = ...,
        **settings: Any,
    ) -> Iterator[Members]: ...
    def population(
        self,
        seeds: Iterable[int],
        arrays: Iterable[str] = ("segments",),
        dtype: DTypeLike = "float64",
        *,
        chunk: int | None = None,
        device: str = "cpu",
        progress: OnProgress = None,
        **settings: Any,
    ) -> Any:
        """The members of an .npz, for a plant of each seed. `arrays` are as for --arrays.

        A constant, an angle, a camera or a sun with "rand(20, 45)" in it is drawn for each plant.
        With `chunk`, it gives an iterator over populations of that many plants. With
        `device="cuda"`, the segments, pictures and points are CudaArrays that stay on that GPU.
        """
        if chunk is not None and chunk < 1:
            raise _core.InputError(f"a chunk must have at least 1 plant, not {chunk}")
        rest = map(operator.index, seeds)
        wanted = [arrays] if isinstance(arrays, str) else list(arrays)

        def grow(some: list[int]) -> Members:
            call = self._call(progress, {**settings, "arrays": wanted})
            return _population.grow(call, some, wanted, dtype, device)

        if chunk is None:
            return grow(list(rest))
        return map(grow, iter(lambda: list(islice(rest, chunk)), []))

    def polygons(self, *, progress: OnProgress = None, **settings: Any) -> Polygons:
        """The outlines between `{` and `}`, in the order that they close."""
        return _arrays.gather_polygons(self._call(progress, settings))

    def image(
        self,
        size: int | tuple[int, int] | str | None = None,
        *,
        progress: OnProgress = None,
        **settings: Any,
    ) -> Array:
        """The PNG's pixels, of shape (height, width, 3), or 4 with `background="none"`.

        `size` is the longer side, (width, height), or as for --size.
        """
        return _arrays.fill_pixels(self._call(progress, {"size": size, **settings}))

    def save(
        self,
        path: str | os.PathLike[str],
        format: str = "",
        *,
        progress: OnProgress = None,
        **settings: Any,
    ) -> None:
        """Writes .png, .svg, .npy, .npz, .ply, .obj, .glb or .txt. It is never half written."""
        self._call(progress, settings).save(os.fsencode(path), format)

    def animate(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        frames: int = 120,
        fps: float = 30,
        fixed_view: bool = False,
        skip_existing: bool = False,
        progress: OnProgress = None,
        **settings: Any,
    ) -> Film:
        """Writes .mp4, .webm, .gif, or numbered frames such as "frames/%04d.png".

        A setting sweeps if it is a pair (from, to), such as `iterations=(1, 6)`, `reveal=(0, 1)`,
        `camera=((0, 15), (360, 15))` or `constants={"r2": (0.6, 0.9)}`. Without a path, the film
        is only for a notebook to play.
        """
        sweeps, staying = split_sweeps(settings)
        if path is None:
            staying.setdefault("size", self._settings.get("size", NOTEBOOK_SIZE))
        with tempfile.TemporaryDirectory() as folder:
            target = Path(folder, "film.mp4") if path is None else Path(path)
            count = min(max(operator.index(frames), 0), 1 << 31)
            self._call(progress, staying).animate(
                os.fsencode(target), sweeps, count, fps, fixed_view, skip_existing
            )
            if path is None:
                return Film(None, target.suffix, target.read_bytes())
        return Film(target, target.suffix.lower())

    def _repr_png_(self) -> bytes | None:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "picture.png")
            try:
                self.save(path, size=self._settings.get("size", NOTEBOOK_SIZE))
            except _core.InputError as error:
                warn(f"no picture: {error}")
                return None
            return path.read_bytes()

    def __repr__(self) -> str:
        return f"<System {self.name!r}: n={self.iterations}, angle={self.angle:g}>"

    def _detach_from(self, path: bytes) -> None:
        """Lets it be pickled for a time or a place where its file is gone."""
        with open(path, "rb") as file:
            self._source = (file.read(), os.fsdecode(path).encode(errors="replace").decode())

    def _stands_alone(self) -> bool:
        """A cpfg model may need the files beside it."""
        try:
            again = _read(self._source, self._settings, _ignore)
        except _core.InputError:
            return False
        with suppress(_core.InputError):  # No text can hold it, so it is no such model.
            return again.text() == self._definition.text()
        return True

    def __getstate__(self) -> tuple[Source, dict[str, Any]]:
        if self._stands_alone():
            return self._source, self._settings
        return (self._definition.text().encode(), self.name), merged(self._settings, {"entry": ""})

    def __setstate__(self, state: tuple[Source, dict[str, Any]]) -> None:
        self._open(*state, on_warning=_ignore)


def load(file: str | os.PathLike[str], **settings: Any) -> System:
    """Reads any file that the command takes, or a bundled system. Settings are as for `System`."""
    if not (path := os.fsencode(file)):
        raise _core.InputError("the file's path is empty")
    system = System.__new__(System)._open(path, settings)
    if os.path.isfile(path):
        system._detach_from(path)
    return system


def parse(text: str | bytes, origin: str = "<text>", **settings: Any) -> System:
    """As `load`, from text. Errors name `origin` as the file."""
    source = (text.encode() if isinstance(text, str) else text, origin)
    return System.__new__(System)._open(source, settings)


def bundled_systems() -> list[str]:
    """The names that `load` knows, sorted."""
    return _core.bundled_systems()
