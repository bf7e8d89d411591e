"""Helpers for recognising a format from the first rows of its table."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

import pandas as pd

from skysplit._errors import InputError
from skysplit._read.cells.shapes import MISSING_WORDS
from skysplit._read.cells.table import Row, Table, cell
from skysplit._read.cells.text import fold, quote
from skysplit._read.descriptions.layout import Column, Layout, utc_plus
from skysplit._read.detection.positions import bare_name
from skysplit._site.site import Site

UTC = dt.timezone.utc

_MOST_CELLS = 1000
_DECIMAL_NUMBER = re.compile(r"[-+]?(\d{1,6}[.,]?\d*|[.,]\d+)([eE][-+]?0?\d)?", re.ASCII)


def find_row(table: Table, *patterns: str, within: int = 3) -> int | None:
    """The first row that has, for each pattern, a cell that matches it in plain lower case."""
    for index, row in enumerate(table.head[:within]):
        if row and not row[0][:1].isdigit():
            cells = [fold(text) for text in row[:_MOST_CELLS]]
            if all(any(map(re.compile(pattern).fullmatch, cells)) for pattern in patterns):
                return index
    return None


def first_named(names: Row, choices: Mapping[str, str]) -> dict[str, Column]:
    """For each role, the position of the first of its choices that the file has.

    The choices are names in lower case, without their units, and with spaces between them.
    """
    bare = [fold(bare_name(name)) for name in names]
    found: dict[str, Column] = {}
    for role, spellings in choices.items():
        name = next((name for name in spellings.split() if name in bare), None)
        if name is not None:
            found[role] = bare.index(name)
    return found


def values_by_key(titles: Iterable[Row]) -> dict[str, str]:
    """The second cell of each row, by its first in lower case."""
    return {fold(row[0]).rstrip(":"): cell(row, 1) for row in titles if row}


def is_blank(text: str) -> bool:
    return fold(text) in MISSING_WORDS


def number(text: str, what: str) -> float:
    """A number from a format's header."""
    if _DECIMAL_NUMBER.fullmatch(text.strip()) is None:
        raise InputError(f"Its header gives {quote(text)} for the {what}. Mend it.")
    return float(text.replace(",", "."))


def site(latitude: str, longitude: str, altitude: str, name: str | None = None) -> Site | None:
    """Nothing, if the header leaves a coordinate empty."""
    if is_blank(latitude) or is_blank(longitude):
        return None
    height = 0.0 if is_blank(altitude) else number(altitude, "altitude")
    return Site(
        number(latitude, "latitude"),
        number(longitude, "longitude"),
        altitude=height if -500 <= height <= 9000 else 0.0,  # a code for a missing value
        name=name or None,
    )


def zone(hours: str) -> dt.tzinfo | None:
    """Nothing, if the header leaves it empty."""
    if is_blank(hours):
        return None
    offset = number(hours, "time zone")
    if abs(offset) > 14:
        raise InputError(f"Its header gives {quote(hours)} hours for the time zone. Mend it.")
    return utc_plus(offset)


def values_under(table: Table, header: int, name: str) -> list[float]:
    """The whole numbers in the first rows of a column, such as its hours."""
    names = [fold(text) for text in table.head[header]]
    if name not in names:
        return []
    texts = (cell(row, names.index(name)) for row in table.head[header + 1 :])
    return [number(text, name) for text in texts if _DECIMAL_NUMBER.fullmatch(text)]


def with_label_of_hours(layout: Layout, table: Table, header: int) -> Layout:
    """With what the stamps mark in a simulation's file, by its columns of hours and minutes."""
    hours, minutes = values_under(table, header, "hour"), values_under(table, header, "minute")
    counts_from_one = 24 in hours and 0 not in hours
    if not minutes or 0 in minutes or 60 in minutes:
        return replace(layout, usual_label="end" if counts_from_one else "start")
    if not counts_from_one:
        return replace(layout, usual_label="center")
    notes = [*layout.notes, "Its hours count from 1 to 24, so minute 30 of hour 1 is 00:30."]
    return replace(layout, usual_label="center", mend=an_hour_earlier, notes=notes)


def an_hour_earlier(index: pd.DatetimeIndex, _: pd.DataFrame) -> pd.DatetimeIndex:
    return index - pd.Timedelta(hours=1)
