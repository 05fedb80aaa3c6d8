"""What `System.animate` takes and gives."""

import base64
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ._settings import Named, as_text

NUMBERS = {"iterations", "angle", "zoom", "scale", "rotate", "perspective", "line_width", "reveal"}
POINTS = {"center", "camera", "eye", "look_at", "sun"}
TAGS = {
    ".gif": '<img src="data:image/gif;base64,{}">',
    ".mp4": '<video controls autoplay loop muted src="data:video/mp4;base64,{}"></video>',
    ".webm": '<video controls autoplay loop muted src="data:video/webm;base64,{}"></video>',
}
LARGEST_SHOWN = 50 << 20


@dataclass(frozen=True)
class Film:
    """A notebook plays it. `path` is None if it was not saved."""

    path: Path | None
    suffix: str
    data: bytes | None = field(default=None, repr=False)

    def _repr_html_(self) -> str | None:
        data = self.data
        if self.path and self.suffix in TAGS and self.path.stat().st_size <= LARGEST_SHOWN:
            data = self.path.read_bytes()
        return TAGS[self.suffix].format(base64.b64encode(data).decode()) if data else None


def _ends(name: str, value: Any) -> str | None:
    """FROM:TO, if the value is a sweep."""
    if isinstance(value, str):
        return value if ":" in value else None
    if not isinstance(value, Sequence) or not value:
        return None
    if name in POINTS and (isinstance(value[0], str) or not isinstance(value[0], Sequence)):
        return None
    return ":".join(as_text(name, end) for end in value)


def split_sweeps(settings: Mapping[str, Any]) -> tuple[Named, dict[str, Any]]:
    """The sweeps, and the settings that stay. A constant that sweeps starts among those."""
    sweeps: Named = []
    staying = dict(settings)
    for name in sorted((NUMBERS | POINTS) & settings.keys()):
        if ends := _ends(name, settings[name]):
            sweeps.append((name, ends))
            del staying[name]
    constants = dict(settings.get("constants") or {})
    for name, value in list(constants.items()):
        if ends := _ends("constants", value):
            sweeps.append(("set", f"{name}={ends}"))
            constants[name] = ends.partition(":")[0]
    return sweeps, {**staying, "constants": constants}
