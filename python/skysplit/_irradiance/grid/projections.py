"""Latitude and longitude from the axes of a rotated or a projected grid (CF, appendix F)."""

from __future__ import annotations

import numpy as np
import xarray as xr

from skysplit._base.arrays import Floats
from skysplit._errors import InputError, import_extra

from .variables import Variable, Variables, attribute, decoded

RADIANS = ("rad", "radian", "radians")
_METRES = dict.fromkeys(("m", "meter", "meters", "metre", "metres"), 1.0)
_METRES |= {f"k{'ilo' * (unit != 'm')}{unit}": 1000.0 for unit in _METRES}
_AXES = {
    "Y": ("grid_latitude", "projection_y_coordinate", "projection_y_angular_coordinate"),
    "X": ("grid_longitude", "projection_x_coordinate", "projection_x_angular_coordinate"),
}
_NAMES = {"Y": ("rlat", "y", "lat", "latitude"), "X": ("rlon", "x", "lon", "longitude")}


def mapping_of(ghi: xr.DataArray, offered: Variables) -> str | None:
    """The name of the variable that describes the grid's projection, if it is at hand."""
    named = attribute(ghi.variable, "grid_mapping").replace(":", " ").split()
    found = [
        str(name)
        for name, variable in offered.items()
        if variable.attrs.keys() & {"grid_mapping_name", "crs_wkt", "spatial_ref"}
    ]
    return next((name for name in named if name in found), found[0] if len(found) == 1 else None)


def is_rotated(mapping: Variable | None) -> bool:
    kind = "" if mapping is None else attribute(mapping, "grid_mapping_name")
    return kind == "rotated_latitude_longitude"


def is_grid_axis(name: object, variable: Variable, mapping: Variable | None) -> bool:
    """Whether a coordinate is rotated or projected, whatever it is called."""
    meaning, unit = (attribute(variable, key).lower() for key in ("standard_name", "units"))
    if meaning in (*_AXES["Y"], *_AXES["X"]) or name in ("rlat", "rlon") or unit in _METRES:
        return True
    if meaning in ("latitude", "longitude") or variable.ndim > 1:
        return False
    says_so = "rotated" in attribute(variable, "long_name").lower()
    return says_so or (is_rotated(mapping) and unit in ("degree", "degrees"))


def axes(ghi: xr.DataArray) -> list[Variable]:
    """The grid's own y and x; none if either is absent."""
    found, coordinates = [], ghi.coords.variables
    for axis in "YX":
        names = [
            *(n for n, v in coordinates.items() if attribute(v, "standard_name") in _AXES[axis]),
            *(n for n, v in coordinates.items() if attribute(v, "axis").upper() == axis),
            *(n for n in _NAMES[axis] if n in coordinates),
        ]
        found += [decoded(coordinates[name], name) for name in names[:1]]
    return found if len(found) == 2 else []


def on_earth(y: Variable, x: Variable, mapping: Variable) -> list[Variable]:
    """The true latitude and longitude of each cell, in degrees."""
    sizes = {**y.sizes, **x.sizes}
    units = [attribute(axis, "units").lower() for axis in (y, x)]
    along = [np.asarray(axis.set_dims(sizes), float) for axis in (y, x)]
    convert = _unrotated if is_rotated(mapping) else _unprojected
    return [xr.Variable(tuple(sizes), values) for values in convert(along, units, mapping)]


def _unrotated(along: list[Floats], units: list[str], mapping: Variable) -> list[Floats]:
    try:
        pole = [float(mapping.attrs[f"grid_north_pole_{key}"]) for key in ("latitude", "longitude")]
    except KeyError as error:
        raise InputError(f"The rotated grid's mapping lacks {error}. Add it.") from None
    north, east = (v if u in RADIANS else np.radians(v) for v, u in zip(along, units, strict=True))
    east = east - np.radians(float(mapping.attrs.get("north_pole_grid_longitude", 0)))
    sin_pole, cos_pole = np.sin(np.radians(pole[0])), np.cos(np.radians(pole[0]))
    # Towards the true pole, and towards the equator on the meridian of the rotated one.
    up = sin_pole * np.sin(north) + cos_pole * np.cos(north) * np.cos(east)
    out = cos_pole * np.sin(north) - sin_pole * np.cos(north) * np.cos(east)
    longitude = pole[1] + np.degrees(np.arctan2(-np.cos(north) * np.sin(east), out))
    return [np.degrees(np.arcsin(np.clip(up, -1, 1))), (longitude + 180) % 360 - 180]


def _unprojected(along: list[Floats], units: list[str], mapping: Variable) -> list[Floats]:
    pyproj = import_extra("pyproj", "grid")
    try:
        system = pyproj.CRS.from_cf(mapping.attrs)
    except (pyproj.exceptions.CRSError, KeyError, ValueError) as error:
        raise InputError(
            f"The grid mapping is not understood ({error}). Add each cell's lat and lon with "
            ".assign_coords()."
        ) from None
    metres = dict(_METRES)
    if height := mapping.attrs.get("perspective_point_height"):
        metres |= dict.fromkeys(RADIANS, float(height))  # a satellite's scanning angles
    if system.is_projected:
        own = system.axis_info[0].unit_conversion_factor
        if strange := [unit for unit in units if unit and unit not in metres]:
            raise InputError(f"The projected axes are in {strange[0]!r}. Convert them to metres.")
        along = [v * metres.get(u, own) / own for v, u in zip(along, units, strict=True)]
    true = "EPSG:4326" if system.is_geographic else system.geodetic_crs
    east, north = pyproj.Transformer.from_crs(system, true, always_xy=True).transform(*along[::-1])
    return [np.asarray(north), np.asarray(east)]
