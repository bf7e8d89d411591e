"""From a station to what a simulator takes: a weather file, or a frame for pvlib."""

from .api import write
from .pvlib_weather import to_pvlib

__all__ = ["to_pvlib", "write"]
