"""A station's own rows as a table: CSV, Parquet or NetCDF."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from skysplit import _core
from skysplit._base.files import PathLike, replacing, replacing_path
from skysplit._base.flag import Flag
from skysplit._errors import import_extra
from skysplit._irradiance.complete import COMPONENTS
from skysplit._station.record import Record
from skysplit._time.calendar import into_year
from skysplit._time.clock import Clock
from skysplit._time.steps import step_text

from .text import STARTS_A_FORMULA

# The CF standard name and the unit of each column that has one.
_CF = {
    "ghi": ("surface_downwelling_shortwave_flux_in_air", "W m-2"),
    "dhi": ("surface_diffuse_downwelling_shortwave_flux_in_air", "W m-2"),
    "dni": ("surface_direct_along_beam_shortwave_flux_in_air", "W m-2"),
    "temp_air": ("air_temperature", "degC"),
    "temp_dew": ("dew_point_temperature", "degC"),
    "relative_humidity": ("relative_humidity", "%"),
    "pressure": ("surface_air_pressure", "Pa"),
    "wind_speed": ("wind_speed", "m s-1"),
    "wind_direction": ("wind_from_direction", "degree"),
    "precipitable_water": ("lwe_thickness_of_atmosphere_mass_content_of_water_vapor", "cm"),
    "albedo": ("surface_albedo", "1"),
}


def table_of(record: Record, year: int | None) -> Record:
    """The record with its components first and its stamps named, in `year` if one is given."""
    frame = record.frame
    others = [name for name in frame.columns if name not in (*COMPONENTS, "flag")]
    frame = frame[[*COMPONENTS, "flag", *dict.fromkeys(others)]].rename(columns=str)
    index = record.index + pd.Timedelta(seconds=record.clock.lag)
    frame = frame.set_axis(index.rename("time"))
    if year is not None:
        frame = into_year(frame, record.clock.to_middle, year)
    index = pd.DatetimeIndex(frame.index)
    clock = Clock.of(index, record.clock.label, record.clock.step)
    return replace(record, frame=frame, index=index, clock=clock)


def _description(record: Record) -> dict[str, Any]:
    site, clock = record.site, record.clock
    return {
        "source": f"skysplit {_core.__version__}",
        "latitude": site.latitude,
        "longitude": site.longitude,
        "altitude": site.altitude,
        "label": clock.label,
        **({"step": step_text(clock.step)} if clock.step is not None else {}),
        **({"name": site.name} if site.name else {}),
    }


def as_text(cell: object) -> object:
    """A cell that a spreadsheet will not run as a formula."""
    if isinstance(cell, str) and cell.startswith(tuple(STARTS_A_FORMULA)):
        return f"'{cell}"
    return cell


def write_csv(record: Record, path: PathLike) -> None:
    frame = record.frame.copy()
    for place, dtype in enumerate(frame.dtypes):
        if dtype.kind == "O":
            frame.isetitem(place, frame.iloc[:, place].astype(object).map(as_text).to_numpy())
    with replacing(path) as file:
        frame.rename(columns=as_text).to_csv(file, lineterminator="\n")


def write_parquet(record: Record, path: PathLike) -> None:
    import_extra("pyarrow", "files")
    frame = record.frame.copy(deep=False)
    frame.attrs = {"skysplit": _description(record)}
    with replacing_path(path) as draft:
        frame.to_parquet(draft)


def write_netcdf(record: Record, path: PathLike) -> None:
    """A single time series by the CF conventions."""
    xr = import_extra("xarray", "grid")
    clock, site = record.clock, record.site
    frame = record.frame.iloc[clock.sort(np.arange(len(record.frame)))]
    is_instant = clock.label == "instant"
    variables: dict[str, Any] = {}
    for name, column in frame.items():
        attributes = {"cell_methods": "time: point" if is_instant else "time: mean"}
        if name in _CF:
            attributes["standard_name"], attributes["units"] = _CF[str(name)]
        values = column.to_numpy() if column.dtype.kind != "O" else column.to_numpy(dtype=str)
        variables[str(name).replace("/", "_")] = ("time", values, attributes)
    bits = {name.lower(): int(bit) for name, bit in Flag.__members__.items()}
    flag = {"flag_masks": np.array(list(bits.values()), np.int32), "flag_meanings": " ".join(bits)}
    variables["flag"] = ("time", frame["flag"].to_numpy(np.int32), flag)

    time = {"standard_name": "time", "units": "seconds since 1970-01-01", "calendar": "standard"}
    if not is_instant:
        half = clock.lengths() / 2
        bounds = np.column_stack([clock.middles() - half, clock.middles() + half])
        variables["time_bounds"] = (("time", "ends"), bounds)
        time["bounds"] = "time_bounds"
    coordinates = {
        "time": ("time", clock.ticks / clock.ticks_per_second, time),
        "latitude": ((), site.latitude, {"standard_name": "latitude", "units": "degrees_north"}),
        "longitude": ((), site.longitude, {"standard_name": "longitude", "units": "degrees_east"}),
        "altitude": ((), site.altitude, {"standard_name": "altitude", "units": "m"}),
    }
    about = {"Conventions": "CF-1.8", "featureType": "timeSeries", **_description(record)}
    with replacing_path(path) as draft:
        xr.Dataset(variables, coordinates, about).to_netcdf(draft)
