"""`read`, the public call."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

import pandas as pd

from skysplit._errors import InputError
from skysplit._site.site import as_site
from skysplit._station.station import Station, record_of, station_of
from skysplit._time.steps import StepLike, as_step
from skysplit._time.zones import TimeZone, as_zone

from .assembly.context import Given, check_complete, label_of, lag_of, site_of
from .assembly.files import read_sources
from .assembly.join import assumptions, join
from .containers.sources import File, naming, sources
from .descriptions.options import checked_options


def read(
    path: File | Iterable[File],
    *,
    site: Any = None,
    tz: TimeZone | None = None,
    label: str | None = None,
    step: StepLike | None = None,
    columns: Mapping[Any, Any] | Sequence[str | None] | None = None,
    units: str | Mapping[str, str] | None = None,
    dayfirst: bool | None = None,
    time_format: str | None = None,
    shift: str | dt.timedelta | None = None,
    decimal: str | None = None,
    missing: float | str | Iterable[float | str] | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    bad_rows: Literal["raise", "skip"] = "raise",
    band: Any = None,
    clear_sky: Any = None,
) -> Station:
    """Read a station's files as they come.

    The format is known from the content. Those of BSRN, PANGAEA, SURFRAD, SOLRAD, MIDC, SRML,
    SONDA, SAURAN, DWD, MeteoSwiss, KNMI, INMET, Campbell (TOA5), TMY2, TMY3, EPW, NSRDB, PVGIS and
    CAMS supply their own zone, label, units and site, as far as they have them. Any other text,
    Excel or Parquet table is read by its cells. Nothing is guessed unless the file leaves one
    answer, and what was assumed is in the station's `assumptions`. An argument wins over the
    file, with a warning if the two conflict.

    Args:
        path: A path, a pattern such as `"data/*.csv"`, an open file, or a list of those. Files may
            be packed with gzip, bzip2, xz, zip or tar. Several are joined in order of time.
        site: A `Site` or a pvlib `Location`. Needed if the file has no coordinates.
        tz: The zone of the file's clock: `"UTC"`, `"UTC+1"`, or `"Europe/Rome"` for one that
            follows summer time. Stamps with their own offset keep their instants, in this zone.
        label: What a stamp marks: `"start"`, `"center"`, `"end"` or `"instant"`. Needed for steps
            over 5 minutes and under a day, unless the format says.
        step: The length of an interval, if the stamps do not show it.
        columns: The name, or position from 0, of any column that is not found by itself, as in
            `{"time": 0, "ghi": "Pyr 1", "dni": None}`; None leaves one out. The keys are a
            Station's columns and `time`, `date`, `year`, `month`, `day`, `doy`, `hour`, `minute`
            and `second`. A mapping the other way round works too, and so does a list with one of
            those keys, or None, for each column.
        units: The unit of all irradiances, or a mapping with one for each quantity: `"W/m2"`,
            `"kW/m2"`, or a sum over the interval such as `"Wh/m2"`, `"kJ/m2"`, `"MJ/m2"` or
            `"J/cm2"`. Where none is stated, W/m² is assumed.
        dayfirst: Whether 01/02/2024 is in February. Needed only if no date is past the 12th.
        time_format: A `strptime` format for unusual stamps. A space joins a date and its time.
        shift: A span such as `"-10min"` that is added to every stamp, to mend a clock.
        decimal: `"."` or `","`. Needed only if every number such as 1,023 could hold thousands.
        missing: Numbers or words for a missing value, beyond the usual -9999, NAN, n/a and so on.
        encoding: Needed only for names in a code page other than Windows-1252.
        sheet: A name or position. Needed only if several sheets of a workbook hold irradiance.
        bad_rows: `"raise"` for an error at a row that cannot be read, or `"skip"` to leave it out
            with a warning.
        band: As for `Station`.
        clear_sky: As for `Station`.

    Returns:
        A `Station` in W/m², on the file's own stamps.

    Raises:
        InputError: With the cause, the line of a bad row, and the argument that settles it.
    """
    options = checked_options(
        columns=columns,
        units=units,
        label=label,
        dayfirst=dayfirst,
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
    )
    readings = read_sources(sources(path), options)
    any_site = any(reading.layout.site is not None for reading in readings)
    for reading in readings:
        with naming(reading.name):
            check_complete(reading, given, any_site)
    place, label = site_of(readings, given), label_of(readings, given)
    frame, interval = join(readings, given, label, options.skip_bad_rows)
    station = Station(frame, place, label=label, step=interval, band=band, clear_sky=clear_sky)
    record = record_of(station)
    if lag := lag_of(readings, given, station.label):
        record = replace(record, clock=record.clock.lagging(lag))
    return station_of(record.assuming(assumptions(readings)))


def _as_shift(shift: object) -> pd.Timedelta:
    """A bare number is refused: pandas would take it for nanoseconds."""
    try:
        has_unit = isinstance(shift, str) and not shift.strip("+-. ").replace(".", "").isdigit()
        if isinstance(shift, dt.timedelta) or (isinstance(shift, str) and has_unit):
            span = pd.Timedelta(shift)
            if abs(span) <= pd.Timedelta(days=36_500):
                return span
    except (ValueError, OverflowError):
        pass
    raise InputError(f"shift= takes a span of time such as '-10min', not {shift!r}.")
