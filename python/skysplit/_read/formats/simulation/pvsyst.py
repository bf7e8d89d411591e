"""PVsyst's standard weather files, and the hourly results that it exports."""

from __future__ import annotations

import re

from skysplit._errors import InputError
from skysplit._read.cells.table import Table, cell
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.layout import Layout, Timings
from skysplit._read.formats.head import (
    UTC,
    find_row,
    is_blank,
    label_of_hours,
    number,
    site,
    values_by_key,
    zone,
)

_FIRST_LINE = re.compile(r"(meteo|tmy|weather data) (sub-?)?hourly data")
_MODELLED_SOURCES = ("solargis", "solcast", "solaranywhere", "pvgis", "nsrdb", "nasa", "era5")


def weather_file(table: Table) -> Layout | None:
    if not _FIRST_LINE.match(fold(cell(table.head[0], 0))):
        return None
    header = find_row(table, "month", "day", "hour", within=200)
    if header is None:
        return None
    facts = values_by_key(table.head[:header])
    reference = fold(facts.get("time reference", ""))
    if reference.startswith("solar"):
        raise InputError("Its stamps are in solar time. Export it in legal or universal time.")
    has_years = "year" in map(fold, table.head[header])
    year = facts.get("year", "")
    place = (facts.get(key, "") for key in ("latitude", "longitude", "altitude", "site"))
    return Layout(
        "a PVsyst weather file",
        header=header,
        usual_units={"temp_air": "degC", "wind_speed": "m/s"},
        year=int(year) if year.isdecimal() and not has_years else None,
        typical_year=True,
        tz=UTC if reference.startswith(("ut", "univ", "gmt")) else zone(facts.get("time zone", "")),
        usual_label=label_of_hours(table, header),
        timings=_timings(facts),
        site=site(*place),
        modelled=any(name in fold(facts.get("data source", "")) for name in _MODELLED_SOURCES)
        or None,
    )


def _timings(facts: dict[str, str]) -> Timings | None:
    minutes = sum(
        length * number(facts[key], key)
        for key, length in (("hour shift", 60), ("time shift", 1))
        if not is_blank(facts.get(key, ""))
    )
    doubt = f"Its header asks PVsyst for a shift of {minutes:g} minutes."
    return Timings(doubt, (0, minutes, -minutes)) if minutes else None


def results(table: Table) -> Layout | None:
    if not fold(cell(table.head[0], 0)).startswith("pvsyst"):
        return None
    header = find_row(table, "date", "globhor|globinc", within=20)
    if header is None:
        return None
    return Layout("PVsyst's results", header=header, dayfirst=True, label="start")
