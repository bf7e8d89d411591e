"""`read`, the public call."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

import pandas as pd

from skysplit._errors import InputError
from skysplit._site.band import as_band
from skysplit._site.plane import Plane, as_plane
from skysplit._site.site import as_site
from skysplit._station.station import Station, station_of
from skysplit._time.accumulation import Restart
from skysplit._time.steps import StepLike, as_step
from skysplit._time.zones import TimeZone, as_zone

from .assembly.context import Given
from .assembly.files import read_sources
from .assembly.station import record_of_readings
from .containers.sources import File, sources
from .descriptions.options import checked_options

_BARE_NUMBER = re.compile(r"[-+\d. ]*")
_LONGEST_SHIFT = pd.Timedelta(days=36_500)


def read(
    path: File | Iterable[File],
    *,
    site: Any = None,
    tz: TimeZone | None = None,
    label: str | None = None,
    step: StepLike | None = None,
    columns: Mapping[Any, Any] | Sequence[str | None] | None = None,
    keep: bool | str | int | Iterable[str | int] = False,
    units: str | Mapping[str, str] | None = None,
    accumulated: Literal["sum", "mean"] | None = None,
    restart: Restart | None = None,
    dayfirst: bool | None = None,
    year: int | None = None,
    time_format: str | None = None,
    shift: str | dt.timedelta | None = None,
    decimal: str | None = None,
    missing: float | str | Iterable[float | str] | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    bad_rows: Literal["raise", "skip"] = "raise",
    band: Any = None,
    clear_sky: Any = None,
    modelled: bool | None = None,
    plane: Plane | None = None,
) -> Station:
    """Read a station's files as they come.

    The format is known from the content. Some forty formats of measuring networks, weather
    services, satellite products and simulation programs supply their own zone, label, units and
    site, as far as they have them. Any other text, JSON, Excel, Parquet or NetCDF table is read by
    its cells and by what its header states. Nothing is guessed unless the file leaves one answer.
    An argument wins over the file, with a warning if the two conflict. The result is tested
    against the sun.

    Parameters
    ----------
    path : path, pattern, open file, or a list of those
        A pattern is text such as `"data/*.csv"`. Files may be packed with gzip, bzip2, xz, zip or
        tar. Several are joined in order of time.
    site : Site or pvlib.location.Location, optional
        Needed if the file has no coordinates.
    tz : str or tzinfo, optional
        The zone of the file's clock: `"UTC"`, `"UTC+1"`, or `"Europe/Rome"` for one that follows
        summer time. Stamps with their own offset keep their instants, and are shown in this zone.
    label : {"start", "center", "end", "instant"}, optional
        What a stamp marks. Needed for steps over 5 minutes and under a day, unless the file says.
    step : str or Timedelta, optional
        The length of an interval, if the stamps do not show it.
    columns : dict or list, optional
        The name, or the position from 0, of any column that is not found by itself, as in
        `{"time": 0, "ghi": "Pyr 1", "dni": None}`. None leaves a column out. The keys are a
        Station's columns, `bhi` for the beam on the horizontal, and the parts of a stamp: `time`,
        `date`, `year`, `month`, `day`, `doy`, `hour`, `minute` and `second`. Any other key is your
        own name for a column to keep as it is. A mapping the other way round works too, and so
        does a list with one of those keys, or None, for each column.
    keep : bool, str, int or a list of those, default False
        Further columns to keep as they are written, by name or position. True keeps every column
        of numbers. Irradiance and weather are kept without asking.
    units : str or dict, optional
        The unit of all irradiances, or one for each quantity, as in `{"ghi": "MJ/m2",
        "pressure": "inHg"}`. A sum such as `"Wh/m2"` is over each row's interval. Irradiance
        without a stated unit is taken to be in W/m², unless the sun contradicts that.
    accumulated : {"sum", "mean"}, optional
        For irradiance that runs on from a restart, as ERA5-Land's does.
    restart : str or Timestamp, optional
        When accumulated values start again, as for `Station`. By default every day at 00 UTC.
    dayfirst : bool, optional
        Whether 01/02/2024 is in February. Needed only if no date is past the 12th.
    year : int, optional
        The year of stamps that have none. A known format's typical year is put in 1990.
    time_format : str, optional
        A `strptime` format for unusual stamps. A space joins a date and its time.
    shift : str or Timedelta, optional
        A span such as `"-10min"` that is added to every stamp, to mend a clock.
    decimal : {".", ","}, optional
        Needed only if every number such as 1,023 could hold thousands.
    missing : number, str or a list of those, optional
        Codes for a missing value, beyond the usual -9999, NAN, n/a and so on.
    encoding : str, optional
        The code page of the text, if the one that was found is wrong.
    sheet : str or int, optional
        A name or position. Needed only if several sheets of a workbook hold irradiance.
    bad_rows : {"raise", "skip"}, default "raise"
        Whether a row that cannot be read is an error, or is left out with a warning.
    band : Band, optional
        The shadow band behind a `dhi_band` column, as for `Station`.
    clear_sky : optional
        The clear-sky model, as for `Station`.
    modelled : bool, optional
        Whether GHI comes from a satellite or a reanalysis. By default it is True for the files of
        such providers.
    plane : Plane, optional
        Where the sensor of a `poa_global` column faces, if the file does not say.

    Returns
    -------
    Station
        Irradiance in W/m² and weather in pvlib's units, on the file's own stamps. Its
        `assumptions` list everything that was worked out or left out.

    Raises
    ------
    InputError
        With the cause, the line of a bad row, and every argument that is needed to settle it.

    Warns
    -----
    DataWarning
        If an argument contradicts the file, if rows are left out, or if the sun contradicts the
        unit, the stamps or the place.

    See Also
    --------
    Station : The same, from a table that is already in memory.
    write : Files for other programs.

    Examples
    --------
    >>> import io, skysplit as sk
    >>> synthetic = io.StringIO(
    ...     "Latitude: 46.5 N, Longitude: 11.3 E\\n"
    ...     "Hour ending (UTC+1);Global [kJ/m2];Air temperature [°F]\\n"
    ...     "21.06.2024 12:00;3060;77\\n"
    ...     "21.06.2024 13:00;3240;86\\n"
    ... )
    >>> station = sk.read(synthetic)
    >>> station.label, station.site.latitude
    ('end', 46.5)
    >>> station.frame.round().to_dict("list")
    {'ghi': [850.0, 900.0], 'temp_air': [25.0, 30.0]}
    """
    options = checked_options(
        columns=columns,
        keep=keep,
        units=units,
        label=label,
        dayfirst=dayfirst,
        year=year,
        time_format=time_format,
        decimal=decimal,
        missing=missing,
        encoding=encoding,
        sheet=sheet,
        bad_rows=bad_rows,
        has_tz=tz is not None,
    )
    given = Given(
        site=None if site is None else as_site(site),
        tz=None if tz is None else as_zone(tz),
        label=options.label,
        step=None if step is None else as_step(step),
        shift=None if shift is None else _as_shift(shift),
        accumulated=accumulated,
        restart=restart,
        modelled=modelled,
        plane=None if plane is None else as_plane(plane),
        skip_bad_rows=options.skip_bad_rows,
    )
    shadow_band = as_band(band)
    record = record_of_readings(read_sources(sources(path), options, given), given, clear_sky)
    return station_of(replace(record, band=shadow_band))


def _as_shift(shift: object) -> pd.Timedelta:
    """A bare number is refused: pandas would take it for nanoseconds."""
    try:
        has_unit = isinstance(shift, str) and not _BARE_NUMBER.fullmatch(shift)
        if isinstance(shift, dt.timedelta) or (isinstance(shift, str) and has_unit):
            span = pd.Timedelta(shift)
            if abs(span) <= _LONGEST_SHIFT:
                return span
    except (ValueError, OverflowError):
        pass
    raise InputError(f"shift= takes a span of time such as '-10min', not {shift!r}.")
