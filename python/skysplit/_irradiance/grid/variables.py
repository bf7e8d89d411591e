"""Finding the global irradiance among a Dataset's variables, and decoding what is still packed."""

from __future__ import annotations

import re
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from skysplit._base.units import find_unit
from skysplit._errors import DataWarning, InputError, warn

if TYPE_CHECKING:
    # Only the newer releases of xarray give Variable type parameters.
    Variable = xr.Variable[Any, Any, Hashable]  # type: ignore[type-arg, unused-ignore]
else:
    Variable = xr.Variable
Grid = xr.DataArray | xr.Dataset
Variables = Mapping[Hashable, Variable]

_STANDARD_NAME = re.compile(
    r"(integral_(wrt_time_)?of_)?surface_downwelling_shortwave_flux(_in_air)?(_wrt_time)?"
)
_OTHER_RADIATION = re.compile(r"net_|longwave|toa_|upwelling|diffuse|direct")
# As ECMWF, CMIP, CM SAF, MERRA-2, WRF, NCEP and NASA POWER name it.
_PROVIDERS_NAMES = (
    *("ssrd", "surface_solar_radiation_downwards", "msdwswrf", "avg_sdswrf", "rsds", "sis"),
    *("swgdn", "swdown", "dswrf", "sdswrf", "allsky_sfc_sw_dwn"),
)
_CODES = ("_FillValue", "missing_value")
_PACKING = ("scale_factor", "add_offset")
_RANGES = ("valid_range", "valid_min", "valid_max")
_SHARE_OUT_OF_RANGE = 0.1


def attribute(variable: Variable, name: str) -> str:
    """An attribute as text, wherever xarray's decoding has left it; empty if there is none."""
    return str(variable.attrs.get(name) or variable.encoding.get(name) or "").strip()


def variables_of(data: Grid) -> Variables:
    return data.variables if isinstance(data, xr.Dataset) else data.coords.variables


def ghi_of(data: Grid) -> xr.DataArray:
    """The global irradiance, as it is stored."""
    ghi = data if isinstance(data, xr.DataArray) else data[_name_of_ghi(data)]
    if ghi.dtype.kind not in "fiu":
        raise InputError(f"ghi must hold numbers, not {ghi.dtype}. Convert it with .astype(float).")
    if _OTHER_RADIATION.search(meaning := attribute(ghi.variable, "standard_name")):
        warn(
            f"The values have the standard_name {meaning}, which is not global irradiance. Pass "
            "the downward shortwave flux at the surface, such as ssrd or rsds.",
            DataWarning,
        )
    return ghi


def is_a_providers(ghi: xr.DataArray) -> bool:
    """Whether the variable is named as a weather model or a satellite product names it."""
    return str(ghi.name).lower() in _PROVIDERS_NAMES or "GRIB_shortName" in ghi.attrs


def global_irradiances(data: xr.Dataset) -> list[Hashable]:
    """The variables that may be GHI, by the surest sign that any of them bears."""
    offered = {name: data.variables[name] for name in data.data_vars}
    meanings = {name: attribute(values, "standard_name") for name, values in offered.items()}
    found: list[Hashable] = (
        [name for name in offered if name == "ghi"]
        or [name for name in offered if _STANDARD_NAME.fullmatch(meanings[name])]
        or [name for name in offered if str(name).lower() in ("ghi", *_PROVIDERS_NAMES)]
    )
    if found or not any(attribute(values, "bounds") for values in data.variables.values()):
        return found
    # Only a Dataset can carry bounds, so it may well be one variable that was wrapped for them.
    return [
        name
        for name, values in offered.items()
        if not meanings[name] and find_unit(attribute(values, "units"))
    ]


def _name_of_ghi(data: xr.Dataset) -> Hashable:
    found = global_irradiances(data)
    if len(found) != 1:
        names = ", ".join(map(repr, found or data.data_vars))
        raise InputError(
            "Pass one variable of the Dataset, as dataset[name], or rename the global irradiance "
            f"to 'ghi'. It {'could be any of' if found else 'has'}: {names}."
        )
    return found[0]


def decoded(variable: Variable, name: Hashable) -> Variable:
    """Unpacked, with NaN for fill values and for what is not valid (CF, sections 2.5.1 and 8.1).

    xarray does most of this when it opens a file, but it never applies a valid range.
    """
    attrs, stored = variable.attrs, variable.to_base_variable()
    if stored.dtype.kind not in "fiu" or not attrs.keys() & {*_CODES, *_PACKING, *_RANGES}:
        return stored
    floats = np.float32 if stored.dtype == np.float32 else np.float64
    values = xr.Variable(stored.dims, stored.data)
    for code in (code for key in _CODES for code in _numbers(attrs, key)):
        is_code = stored == (stored.dtype.type(code) if stored.dtype.kind == "f" else code)
        values = values.where(~is_code)
    values = values.astype(floats)
    if wrap := _unsigned_span(attrs, stored.dtype):
        values = values % wrap
    for scale in _numbers(attrs, "scale_factor"):
        values = values * scale
    for offset in _numbers(attrs, "add_offset"):
        values = values + offset
    if attrs.keys() & set(_RANGES):
        values = _within(values, *_valid_range(variable), name)
    kept = {key: attrs[key] for key in attrs.keys() - {*_CODES, *_PACKING, *_RANGES, "_Unsigned"}}
    return xr.Variable(values.dims, values.data, kept)


def _valid_range(variable: Variable) -> tuple[float, float]:
    """In unpacked values. It is given in packed ones, unless its type says otherwise."""
    attrs, packing = variable.attrs, {**variable.encoding, **variable.attrs}
    low, high = [*_numbers(attrs, "valid_range"), -np.inf, np.inf][:2]
    low, high = [*_numbers(attrs, "valid_min"), low][0], [*_numbers(attrs, "valid_max"), high][0]
    stored = np.dtype(packing.get("dtype", variable.dtype))
    is_float = any(np.asarray(attrs[key]).dtype.kind == "f" for key in _RANGES if key in attrs)
    if wrap := _unsigned_span(packing, stored):
        low, high = (end + wrap if -np.inf < end < 0 else end for end in (low, high))
    if not packing.keys() & set(_PACKING) or (is_float and stored.kind != "f"):
        return low, high
    [scale] = _numbers(packing, "scale_factor") or [1.0]
    [offset] = _numbers(packing, "add_offset") or [0.0]
    # Half a count to spare, so that rounding does not take the ends themselves.
    spare = 0.0 if stored.kind == "f" else 0.5
    low, high = sorted([(low - spare) * scale + offset, (high + spare) * scale + offset])
    return low, high


def _within(values: Variable, low: float, high: float, name: Hashable) -> Variable:
    is_outside = (values < low) | (values > high)
    if values.chunks is None:
        outside = values.to_numpy()[is_outside.to_numpy()]
        if outside.size > _SHARE_OUT_OF_RANGE * values.size and outside.min() < outside.max():
            warn(
                f"{outside.size:,} values of {name} are outside its valid range of {low:g} to "
                f"{high:g}, and count as missing. If arithmetic has outdated the attribute "
                "valid_range, valid_min or valid_max, delete it.",
                DataWarning,
            )
    within: Variable = values.where(~is_outside)
    return within


def _unsigned_span(attrs: Mapping[Any, Any], stored: np.dtype[Any]) -> int:
    """What to add to a negative number that stands for an unsigned one; else 0."""
    is_unsigned = str(attrs.get("_Unsigned")).lower() == "true" and stored.kind == "i"
    return 1 << 8 * stored.itemsize if is_unsigned else 0


def _numbers(attrs: Mapping[Any, Any], key: str) -> list[float]:
    """An attribute's numbers. Words, as some files have in missing_value, name no number."""
    try:
        found = np.ravel(attrs.get(key, [])).astype(float)
    except (TypeError, ValueError):
        return []
    return [float(number) for number in found if not np.isnan(number)]
