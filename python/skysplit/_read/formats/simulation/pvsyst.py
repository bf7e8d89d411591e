"""PVsyst's standard weather files, and the hourly results that it exports."""

from __future__ import annotations

import datetime as dt
import re

from skysplit._errors import InputError
from skysplit._read.cells.table import Table, cell
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.layout import Layout, Timings
from skysplit._read.formats.head import (
    find_row,
    is_blank,
    number,
    site,
    values_by_key,
    with_label_of_hours,
    zone,
)
from skysplit._site.plane import Plane
from skysplit._site.site import Site

_FIRST_LINE = re.compile(r"(meteo|tmy|weather data) (sub-?)?hourly data")
_UNIVERSAL_TIME = re.compile(r"(?:utc?|gmt|universal(?: time)?) ?(?P<hours>[-+].*)?")
_MODELLED_SOURCES = ("solargis", "solcast", "solaranywhere", "pvgis", "nsrdb", "nasa", "era5")


def weather_file(table: Table) -> Layout | None:
    if not _FIRST_LINE.match(fold(cell(table.head[0], 0))):
        return None
    header = find_row(table, "month", "day", "hour", within=200)
    if header is None:
        return None
    facts = values_by_key(table.head[:header])
    has_years = "year" in map(fold, table.head[header])
    year = facts.get("year", "")
    place = site(*(facts.get(key, "") for key in ("latitude", "longitude", "altitude", "site")))
    found = Layout(
        "a PVsyst weather file",
        header=header,
        columns={"precipitable_water": "Pw"},
        usual_units={"temp_air": "degC", "wind_speed": "m/s"},
        year=int(year) if year.isdecimal() and not has_years else None,
        typical_year=True,
        tz=_zone(facts),
        timings=_timings(facts),
        site=place,
        plane=_plane(facts, place),
        modelled=any(name in fold(facts.get("data source", "")) for name in _MODELLED_SOURCES)
        or None,
    )
    return with_label_of_hours(found, table, header)


def _zone(facts: dict[str, str]) -> dt.tzinfo | None:
    """The site's own zone holds, unless the header gives another reference, such as "UT+2"."""
    reference = fold(facts.get("time reference", ""))
    if reference.startswith("solar"):
        raise InputError("Its stamps are in solar time. Export it in legal or universal time.")
    if universal := _UNIVERSAL_TIME.fullmatch(reference):
        return zone((universal["hours"] or "0").replace(" ", ""))
    return zone(facts.get("time zone", ""))


def _plane(facts: dict[str, str], place: Site | None) -> Plane | None:
    """PVsyst counts the azimuth from the equator's side, and towards the west."""
    tilt, azimuth = facts.get("plane tilt", ""), facts.get("plane azimuth", "")
    if place is None or is_blank(tilt) or is_blank(azimuth):
        return None
    west = number(azimuth, "azimuth")
    return Plane(number(tilt, "tilt"), (180 + west if place.latitude >= 0 else -west) % 360)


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
