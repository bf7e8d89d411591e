"""The columns that a station may have, and the checks on them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd

from skysplit._base.arrays import Floats, as_floats
from skysplit._errors import DataWarning, InputError, warn

from .frames import ArrowFrame, as_pandas

if TYPE_CHECKING:
    ClearSkyLike: TypeAlias = str | pd.DataFrame | pd.Series[Any]

CLEAR_SKIES = ("ineichen", "esra", "solis", "threlkeld_jordan")
IRRADIANCES = ("ghi", "dhi", "dni", "dhi_band", "ghi_clear", "dni_clear", "poa_global")
_PLAUSIBLE = {
    "temp_dew": (-100.0, 60.0, "°C"),
    "pressure": (25_000.0, 125_000.0, "Pa (hPa times 100)"),
    "aod700": (0.0, 10.0, "optical depths"),
    "precipitable_water": (0.0, 10.0, "cm (kg/m² over 10)"),
    "linke_turbidity": (0.6, 15.0, "Linke's units"),
    "sunshine_fraction": (0.0, 1.05, "fractions of 1"),
}
COLUMNS = (*IRRADIANCES, *_PLAUSIBLE)
POSSIBLE_WEATHER = {
    "temp_air": (-95.0, 65.0, "in °C"),
    "relative_humidity": (0.0, 110.0, "in percent"),
    "wind_speed": (0.0, 90.0, "in m/s"),
    "wind_direction": (-360.0, 360.0, "in degrees"),
    "albedo": (0.0, 1.0, "a fraction"),
}
"""The least, the most and the unit of the weather that a Station carries without testing it."""


def checked_columns(data: object) -> pd.DataFrame:
    """A new frame on the same arrays, with the known columns as float64."""
    data = as_pandas(data)
    if isinstance(data, pd.Series):
        return pd.DataFrame({"ghi": as_floats(data, "ghi")}, index=data.index, copy=False)
    if not isinstance(data, pd.DataFrame):
        raise InputError(
            f"Irradiance must come as a pandas Series or DataFrame on time stamps, not as "
            f"{type(data).__name__}. Wrap it: pandas.Series(values, index=stamps). From polars or "
            "Arrow, pass a frame with a column of stamps and one named 'ghi'."
        )
    if not any(name in data.columns for name in ("ghi", "dhi_band", "poa_global")):
        found = ", ".join(repr(name) for name in data.columns[:12]) or "none"
        raise InputError(f"The frame has no 'ghi' column (it has: {found}). Rename the right one.")
    frame = data.copy(deep=False)
    for name in COLUMNS:
        if name not in frame.columns:
            continue
        if frame[name].ndim > 1:
            raise InputError(f"The frame has more than one {name!r} column. Keep one.")
        if frame[name].dtype != np.float64:
            frame[name] = as_floats(frame[name], name)
        if name in _PLAUSIBLE:
            frame[name] = plausible(name, frame[name].to_numpy())
    return frame


def tilted_readings(data: pd.DataFrame | pd.Series[Any] | ArrowFrame) -> pd.DataFrame:
    """What comes with a plane, as a frame that has `poa_global`."""
    if isinstance(data, pd.Series):
        return data.to_frame("poa_global")
    frame: pd.DataFrame = as_pandas(data)
    if isinstance(frame, pd.DataFrame) and "poa_global" not in frame.columns:
        raise InputError(
            "plane= says where a tilted sensor faces, but there is no 'poa_global' column with its "
            "readings. Rename the right one. For the light on a plane from GHI, use sk.transpose."
        )
    return frame


def plausible(name: str, values: Floats) -> Floats:
    """A column of the atmosphere with NaN for impossible values, unless its unit is wrong."""
    low, high, unit = _PLAUSIBLE[name]
    impossible = (values < low) | (values > high)
    count = int(impossible.sum())
    if count == 0:
        return values
    warn(
        f"{count:,} of the values of {name}, such as {values[impossible][0]:g}, are not from "
        f"{low:g} to {high:g}, and count as missing. The column must be in {unit}.",
        DataWarning,
    )
    # If most are impossible the unit is wrong, and the rest are only possible by chance.
    wrong_unit = (values[impossible] > 0).sum() > 0.2 * np.isfinite(values).sum()
    return np.where(impossible | wrong_unit, np.nan, values)


def aligned(series: pd.Series[Any], index: pd.DatetimeIndex, what: str) -> pd.Series[Any]:
    """A Series with a value for every stamp of `index`, in its order."""
    own = series.index
    if isinstance(own, pd.DatetimeIndex) and own.tz is None and own.equals(index.tz_localize(None)):
        return series
    if isinstance(own, pd.DatetimeIndex) and own.tz is not None:
        own = own.tz_convert(index.tz)
        if own.equals(index):
            return series
        first = ~own.duplicated()
        places = own[first].get_indexer(index)
        if (places >= 0).all():
            return series[first].iloc[places]
        raise InputError(
            f"{what} has no value for {index[places < 0][0]}. Give one for every stamp of the "
            "station, for instance with .reindex(station.frame.index, fill_value=...)."
        )
    if len(own) == len(index) == 0:
        return series
    raise InputError(
        f"{what} must be on the station's time-zone-aware stamps (station.frame.index)."
    )


def with_clear_sky(frame: pd.DataFrame, sky: pd.DataFrame | pd.Series[Any]) -> pd.DataFrame:
    """The frame with the `ghi` and `dni` of a clear sky as columns, unless it has its own."""
    given = {"ghi": sky} if isinstance(sky, pd.Series) else dict(sky.items())
    if "ghi" not in given:
        raise InputError("A clear_sky= frame needs a 'ghi' column, as sk.clear_sky() gives.")
    frame = frame.copy(deep=False)
    for part in ("ghi", "dni"):
        if part in given and f"{part}_clear" not in frame.columns:
            values = aligned(given[part], pd.DatetimeIndex(frame.index), "The clear sky")
            frame[f"{part}_clear"] = as_floats(values, f"{part}_clear").copy()
    return frame
