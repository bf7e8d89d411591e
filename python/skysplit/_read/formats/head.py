"""Helpers for recognising a format from the first rows of its table."""

from __future__ import annotations

import datetime as dt
import re

from skysplit._errors import InputError
from skysplit._read.cells.table import Table
from skysplit._read.cells.text import fold, quote
from skysplit._read.descriptions.layout import utc_plus
from skysplit._site.site import Site

UTC = dt.timezone.utc


def find_row(table: Table, *patterns: str, within: int = 3) -> int | None:
    """The first row that has, for each pattern, a cell that matches it in plain lower case."""
    for index, row in enumerate(table.head[:within]):
        if row and not row[0][:1].isdigit():
            cells = [fold(cell) for cell in row[:1000]]
            if all(any(re.fullmatch(p, cell) for cell in cells) for p in patterns):
                return index
    return None


def number(text: str, what: str) -> float:
    """A number from a format's header."""
    if re.fullmatch(r"[-+]?(\d{1,6}[.,]?\d*|[.,]\d+)", text.strip(), re.ASCII) is None:
        raise InputError(f"Its header gives {quote(text)} for the {what}. Mend it.")
    return float(text.replace(",", "."))


def site(latitude: str, longitude: str, altitude: str, name: str | None = None) -> Site:
    return Site(
        number(latitude, "latitude"),
        number(longitude, "longitude"),
        altitude=number(altitude, "altitude"),
        name=name or None,
    )


def zone(hours: str) -> dt.tzinfo:
    offset = number(hours, "time zone")
    if abs(offset) > 14:
        raise InputError(f"Its header gives {quote(hours)} hours for the time zone. Mend it.")
    return utc_plus(round(offset * 60) / 60)
