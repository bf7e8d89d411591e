"""Finding the place of a grid's cells (CF, sections 4.1, 4.2 and 5.6)."""

from __future__ import annotations

import re
from collections.abc import Collection, Hashable
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from skysplit._base.arrays import Floats, as_floats
from skysplit._errors import InputError
from skysplit._site.site import Site

from . import projections
from .variables import Variable, Variables, attribute, decoded

# What a coordinate's name, `standard_name` or `units` may be, the likeliest first.
_LATITUDE = ("latitude", "lat", r"degrees?[_ ]?n(orth)?", "xlat|nav_lat")
_LONGITUDE = ("longitude", "lon", r"degrees?[_ ]?e(ast)?", "xlong|nav_lon")
_WEST = r"degrees?[_ ]?w(est)?"
_ALTITUDE = ("altitude", "alt", "elevation", "surface_altitude")
_METRES = ("m", "meter", "meters", "metre", "metres", "masl")


def places(
    ghi: xr.DataArray, offered: Variables, times: Collection[Hashable], site: Site | None
) -> list[Variable]:
    """Latitude, longitude and altitude, each on the dimensions along which it changes.

    `offered` are the variables that came with `ghi`, and `times` its dimensions of time.
    """
    name = projections.mapping_of(ghi, offered)
    mapping = None if name is None else offered[name]
    others = {
        name: variable
        for name, variable in offered.items()
        if name not in ghi.coords and set(variable.dims) <= set(ghi.dims)
    }
    true = {
        name: variable
        for name, variable in {**others, **ghi.coords.variables}.items()
        if not projections.is_grid_axis(name, variable, mapping)
    }
    found = [
        _in_degrees(v) for kind in (_LATITUDE, _LONGITUDE) if (v := _find(true, kind)) is not None
    ]
    axes = projections.axes(ghi) if len(found) < 2 else []
    if site is not None:
        if any(place.size > 1 for place in (*found, *(axes if mapping is not None else ()))):
            raise InputError("The DataArray has coordinates for many places. Leave out site=.")
        return [xr.Variable((), value) for value in (site.latitude, site.longitude, site.altitude)]
    if axes and mapping is not None:
        found = projections.on_earth(axes[0], axes[1], mapping)
    if len(found) < 2:
        raise _no_places(ghi, has_axes=bool(axes))
    found = [_fixed(place, times) for place in (*found, _altitude(ghi, others))]
    checked(*(np.nan if place.chunks else place.to_numpy() for place in found))
    return found


def checked(latitude: ArrayLike, longitude: ArrayLike, altitude: ArrayLike) -> list[Floats]:
    """As a `Site` has them. A cell off the Earth's disc is NaN, and an unknown altitude is 0."""
    found = []
    for name, given in (("latitude", latitude), ("longitude", longitude), ("altitude", altitude)):
        values = as_floats(given, name)
        known = values[np.isfinite(values)]
        for extreme in (known.min(), known.max()) if known.size else ():
            place: dict[str, Any] = {"latitude": 0, "longitude": 0, name: extreme}
            Site(**place)
        found.append(np.where(np.isfinite(values), values, 0 if name == "altitude" else np.nan))
    north, east, up = found
    return [north, np.where(east > 180, east - 360, east), up]


def listed(ghi: xr.DataArray) -> str:
    return ", ".join(f"{name} ({found.dtype})" for name, found in ghi.coords.items()) or "none"


def _find(variables: Variables, patterns: tuple[str, ...]) -> Variable | None:
    for key in (None, "standard_name", "units"):
        words = {attribute(variables[name], key) if key else str(name): name for name in variables}
        for pattern in patterns:
            for word, name in words.items():
                if re.fullmatch(pattern, word, re.IGNORECASE):
                    return decoded(variables[name], name)
    return None


def _in_degrees(angle: Variable) -> Variable:
    """Towards the north or the east."""
    unit = attribute(angle, "units").lower()
    if unit in projections.RADIANS:
        # Rounded, since a right angle in 32 bits is a little more than 90°.
        is_single = angle.dtype == np.float32
        angle = (angle.astype(float) * (180 / np.pi)).round(4 if is_single else 10)
    elif re.fullmatch(_WEST, unit):
        angle = (180 - angle) % 360 - 180
    return angle


def _altitude(ghi: xr.DataArray, others: Variables) -> Variable:
    def unit_of(variable: Variable) -> str:
        return (attribute(variable, "units") or "m").lower().split(" ")[0]

    altitude = _find(ghi.coords.variables, _ALTITUDE)
    if altitude is None:
        # A data variable called elevation may be the sun's, so it must say that it is in metres.
        heights = {n: v for n, v in others.items() if attribute(v, "units").lower() in _METRES}
        altitude = _find(heights, _ALTITUDE)
    if altitude is not None and unit_of(altitude) not in _METRES:
        unit = attribute(altitude, "units")
        raise InputError(f"The altitude is in {unit!r}. Convert it to metres, with units='m'.")
    return xr.Variable((), 0.0) if altitude is None else altitude


def _fixed(place: Variable, times: Collection[Hashable]) -> Variable:
    """Without the dimensions of time, along which joined files often repeat it."""
    for time in (dim for dim in times if dim in place.dims):
        first = place.isel({time: 0}) if place.sizes[time] else None
        if first is None or not first.broadcast_equals(place):
            raise InputError(
                f"The place changes along {time!r}, but each cell must stay where it is. If it "
                f"does, give its coordinates without that dimension, as from .isel({time}=0, "
                "drop=True)."
            )
        place = first
    return place


def _no_places(ghi: xr.DataArray, *, has_axes: bool) -> InputError:
    if has_axes:
        return InputError(
            "The grid's axes are rotated or projected, and no true lat and lon or grid mapping "
            f"came with them (it has: {listed(ghi)}). Pass the whole Dataset, or add each cell's "
            "lat and lon with .assign_coords()."
        )
    return InputError(
        "The DataArray needs the coordinates lat and lon, or latitude and longitude (it has: "
        f"{listed(ghi)}). Add them with .assign_coords(), or pass site= for a single place."
    )
