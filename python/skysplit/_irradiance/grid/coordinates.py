"""Finding the time and the place of a DataArray's values."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from skysplit._base.arrays import Floats, as_floats
from skysplit._errors import InputError
from skysplit._site.site import Site

# What a coordinate's name, `standard_name` or `units` may be, the likeliest first.
_LATITUDE = ("latitude", "lat", "degrees_north", "degree_north", "degrees_n", "degree_n")
_LONGITUDE = ("longitude", "lon", "degrees_east", "degree_east", "degrees_e", "degree_e")
_ALTITUDE = ("altitude", "alt", "elevation", "surface_altitude")
_METRES = ("m", "meter", "meters", "metre", "metres", "masl")
_LONE_TIME = "one moment"


def stamps(ghi: xr.DataArray) -> tuple[pd.DatetimeIndex, Hashable]:
    """The stamps and their dimension, which `ghi` lacks if it is the map of one moment."""
    # Older releases of xarray hold stamps with a zone as objects.
    times = {
        name: found
        for name, found in ghi.coords.items()
        if found.dtype.kind == "M" or isinstance(ghi.indexes.get(name), pd.DatetimeIndex)
    }
    # In a forecast, `time` is when the run began.
    name = next((name for name in ("valid_time", "time") if name in times), None)
    along = [name for name, found in times.items() if found.ndim] or list(times)
    if len(along) == 1 and (name is None or not times[name].ndim):
        name = along[0]  # type: ignore[assignment]
    if name is None:
        raise InputError(
            f"The DataArray needs a 'time' coordinate of datetime64 (it has: {_names(ghi)}). "
            "Decode numbers with xarray.decode_cf, and convert a model's calendar with "
            ".convert_calendar('standard', use_cftime=False)."
        )
    time = times[name]
    if time.ndim > 1:
        raise InputError(
            f"{name} lies along {time.dims}, but must have one dimension. Join them: "
            f"ghi.stack(row={time.dims})."
        )
    if time.ndim == 0:
        return pd.DatetimeIndex([time.to_numpy()[()]]), _LONE_TIME
    return pd.DatetimeIndex(time.variable.to_index()), time.dims[0]


def places(ghi: xr.DataArray, time: Hashable, site: Site | None) -> list[xr.Variable]:
    """Latitude, longitude and altitude, each on the dimensions along which it changes."""
    latitude, longitude, altitude = (
        _find(ghi, kind) for kind in (_LATITUDE, _LONGITUDE, _ALTITUDE)
    )
    if site is not None:
        if any(found is not None and found.size > 1 for found in (latitude, longitude)):
            raise InputError("The DataArray has coordinates for many places. Leave out site=.")
        return [xr.Variable((), value) for value in (site.latitude, site.longitude, site.altitude)]
    if latitude is None or longitude is None:
        raise InputError(
            "The DataArray needs the coordinates lat and lon, or latitude and longitude (it has: "
            f"{_names(ghi)}). Add them with .assign_coords(), or pass site= for a single place."
        )
    if altitude is None:
        altitude = xr.Variable((), 0.0)
    elif (unit := str(altitude.attrs.get("units", "m"))).lower().split(" ")[0] not in _METRES:
        raise InputError(f"The altitude is in {unit!r}. Convert it to metres, with units='m'.")
    found = [latitude, longitude, altitude]
    if any(time in place.dims for place in found):
        raise InputError(
            f"The place changes along {time!r}, but each cell must stay where it is. If it does, "
            f"give its coordinates without that dimension, as from .isel({time}=0, drop=True)."
        )
    checked(*(np.nan if place.chunks else place.to_numpy() for place in found))
    return found


def checked(latitude: ArrayLike, longitude: ArrayLike, altitude: ArrayLike) -> list[Floats]:
    """As a `Site` has them. A cell off the Earth's disc is NaN, and an unknown altitude is 0."""
    found = []
    for name, given in (("latitude", latitude), ("longitude", longitude), ("altitude", altitude)):
        values = as_floats(given, name)
        known = values[np.isfinite(values)]
        for extreme in (known.min(), known.max()) if known.size else ():
            Site(**{"latitude": 0, "longitude": 0, name: extreme})
        found.append(np.where(np.isfinite(values), values, 0 if name == "altitude" else np.nan))
    north, east, up = found
    return [north, np.where(east > 180, east - 360, east), up]


def _find(ghi: xr.DataArray, wanted: tuple[str, ...]) -> xr.Variable | None:
    for attribute in (None, "standard_name", "units"):
        by_word = {
            str(found.attrs.get(attribute) if attribute else name).lower(): found
            for name, found in ghi.coords.items()
        }
        for word in wanted:
            if word in by_word:
                variable: xr.Variable = by_word[word].variable.to_base_variable()
                return variable
    return None


def _names(ghi: xr.DataArray) -> str:
    return ", ".join(f"{name} ({found.dtype})" for name, found in ghi.coords.items()) or "none"
