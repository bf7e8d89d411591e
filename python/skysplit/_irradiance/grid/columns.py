"""The other variables of a Dataset, as the columns that a formula takes."""

from __future__ import annotations

import xarray as xr

from skysplit._errors import InputError
from skysplit._model.inputs import columns_used, require_columns
from skysplit._model.model import Model

from .variables import Variable, decoded, variables_of

_KELVIN = dict.fromkeys(("K", "kelvin", "Kelvin", "degK"), (1.0, -273.15))
# The factor and the offset that lead from the units of weather models to those of a station.
_TO_STATION_UNITS = {
    "temp_air": _KELVIN,
    "temp_dew": _KELVIN,
    "relative_humidity": dict.fromkeys(("1", "fraction", "(0 - 1)"), (100.0, 0.0)),
    "pressure": dict.fromkeys(("hPa", "mbar", "mb", "millibar"), (100.0, 0.0)),
    "precipitable_water": dict.fromkeys(("kg m-2", "kg m**-2", "kg/m2", "mm"), (0.1, 0.0)),
}


def formula_columns(
    data: xr.DataArray | xr.Dataset, ghi: xr.DataArray, model: Model
) -> dict[str, Variable]:
    """The variables or coordinates that a model needs, in a station's units, on their own axes."""
    offered = variables_of(data)
    require_columns(model, dict.fromkeys(["ghi", *offered]), has_band=False)
    columns = {name: offered[name] for name in columns_used(model) if name in offered}
    for name, values in columns.items():
        if values.dtype.kind not in "fiub":
            raise InputError(f"{name} must hold numbers, not {values.dtype}.")
        if beyond := [axis for axis in values.dims if axis not in ghi.dims]:
            raise InputError(
                f"{name} runs along {beyond[0]!r}, which the global irradiance does not. Select "
                "one of its values, or interpolate it to the same grid."
            )
    return {name: _in_station_units(name, values) for name, values in columns.items()}


def _in_station_units(name: str, values: Variable) -> Variable:
    line = _TO_STATION_UNITS.get(name, {}).get(str(values.attrs.get("units")).strip())
    floats = decoded(values, name).astype(float, copy=False)
    return floats if line is None else floats * line[0] + line[1]
