"""`write`, the public call."""

from __future__ import annotations

import numbers
import os
from pathlib import Path

from skysplit._base.files import PathLike, replacing
from skysplit._errors import InputError, choose
from skysplit._irradiance.delivery import with_components, within_days
from skysplit._irradiance.typical import without_filler
from skysplit._model.catalogue import ModelLike
from skysplit._station.station import Station, record_of

from . import epw, pvsyst, sam, tables
from .hours import hourly
from .weather import with_possible_weather
from .year import weather_year

_SIMULATORS = {"epw": epw.FORMAT, "sam": sam.FORMAT, "pvsyst": pvsyst.FORMAT}
_TABLES = {"csv": tables.write_csv, "parquet": tables.write_parquet, "netcdf": tables.write_netcdf}
FORMATS = (*_SIMULATORS, *_TABLES)
SUFFIXES = {".epw": "epw", ".csv": "csv", ".parquet": "parquet", ".pq": "parquet", ".nc": "netcdf"}


def write(
    station: Station,
    path: PathLike,
    *,
    format: str | None = None,
    year: int | None = None,
    model: ModelLike = "auto",
) -> None:
    """Write a station, with all three components, as a weather file or a table.

    Components that were not measured come from `complete`. The three formats for simulators hold
    hourly means in local standard time, with the weather columns that the station has. No weather
    is invented: a warning says what the simulator will lack. The three tables hold the station's
    own rows and all of its columns. An existing file is replaced only once the new one is whole.

    Parameters
    ----------
    station : Station
        With `ghi` in W/m². Rows that `where` has hidden are written as gaps, unless their sun is
        below 7°.
    path : str or path
        The file to write.
    format : {"epw", "sam", "pvsyst", "csv", "parquet", "netcdf"}, optional
        EnergyPlus weather, SAM CSV, PVsyst's standard CSV, or a table. By default the suffix
        decides: ``.epw``, ``.csv`` (the table), ``.parquet`` or ``.nc``.
    year : int, optional
        Put the months of a typical year, which come from different years, into this one. From a
        record of several years, write this one.
    model : str or Model, default "auto"
        The separation model for the rows that have GHI alone.

    Raises
    ------
    InputError
        The station has a gap in daylight that the format cannot hold. `mend` fills short gaps.

    Warns
    -----
    DataWarning
        The file lacks weather that its simulator needs, marks hours as missing, or leaves out a
        leap day or other rows.

    See Also
    --------
    to_pvlib : The same data as a frame for pvlib.

    Examples
    --------
    >>> import pathlib, tempfile, skysplit as sk
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "greensboro.csv")
    ...     sk.write(sk.datasets.greensboro(), path, format="sam", year=2023)
    ...     len(path.read_text().splitlines())
    8763
    """
    record, kind = record_of(station), format_of(path, format)
    if year is not None:
        if (
            isinstance(year, bool)
            or not isinstance(year, numbers.Integral)
            or not 1700 < year < 2250
        ):
            raise InputError(f"year must be a whole year such as 2023, not {year!r}.")
        year = int(year)
    if record.frame.empty:
        raise InputError("The station has no rows to write.")
    record = with_components(record, model)
    if year is not None or kind in _SIMULATORS:
        record = without_filler(record)
    if kind in _TABLES:
        _TABLES[kind](tables.table_of(record, year), path)
        return
    simulator = _SIMULATORS[kind]
    weather = weather_year(hourly(within_days(with_possible_weather(record))), year, simulator)
    text = simulator.text(weather)
    with replacing(path) as file:
        file.write(text)


def format_of(path: PathLike, format: str | None) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must name a file, not be a {type(path).__name__}.")
    if format is not None:
        return choose("format", str(format).lower(), FORMATS)
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(
            f"The name {Path(path).name!r} does not say which format to write. End it with "
            f"{', '.join(SUFFIXES)}, or pass format= as one of {', '.join(FORMATS)}."
        )
    return SUFFIXES[suffix]
