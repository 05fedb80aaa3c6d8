"""Expands and draws L-systems, on all cores or on a GPU.

>>> import lsys_engine as ls
>>> koch = ls.System(axiom="F", rules={"F": "F+F--F+F"}, angle=60, iterations=4)
>>> koch.segments().shape
(256, 2, 2)
"""

from importlib.metadata import version

from ._arrays import Polygons, Segments
from ._core import Error, InputError
from ._device import CudaArray
from ._film import Film
from ._memory import TooLargeError
from ._reports import Bounds, Info, Location, LsysWarning, Progress
from ._system import System, bundled_systems, load, parse

__version__ = version("lsys-engine")
__all__ = [
    "Bounds",
    "CudaArray",
    "Error",
    "Film",
    "Info",
    "InputError",
    "Location",
    "LsysWarning",
    "Polygons",
    "Progress",
    "Segments",
    "System",
    "TooLargeError",
    "bundled_systems",
    "load",
    "parse",
]
