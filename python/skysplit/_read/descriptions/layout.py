"""What a format, or the user, says about a file."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

import pandas as pd

from skysplit._site.site import Site
from skysplit._station.columns import COLUMNS

QUANTITIES = COLUMNS
TIME_PARTS = ("time", "date", "year", "month", "day", "doy", "hour", "minute", "second")

Column: TypeAlias = str | int
"""A column's name, or its position counted from 0."""


@dataclass
class Layout:
    """Where things are in a table and what they mean. What is left out is found from the cells."""

    format: str | None = None
    header: int | None = None
    """The row of column names."""
    start: int | None = None
    """The first row of data. With `start` and no `header`, the columns have no names."""
    columns: Mapping[str, Column] = field(default_factory=dict)
    """Quantities and parts of the stamp. A name that the file lacks is passed over."""
    usual_names: bool = True
    """Whether to look for other quantities under their usual names."""
    choose: Callable[[list[str]], str] | None = None
    """Picks among several sensors of one quantity; without it, the user is asked."""
    units: Mapping[str, str] = field(default_factory=dict)
    missing: Mapping[str, float] = field(default_factory=dict)
    """A quantity's own code for a missing value, beyond the usual ones."""
    bad_flag: int | None = None
    """The value, in the column after a quantity, that marks it as bad."""
    station_column: Column | None = None
    ragged: bool = False
    """Whether rows may differ in length."""
    dayfirst: bool | None = None
    year: int | None = None
    packed_clock: bool = False
    """Whether the time is HHMM without leading zeros, so that 5 is five minutes past midnight."""
    mend: Callable[[pd.DatetimeIndex, pd.DataFrame], pd.DatetimeIndex] | None = None
    """Turns the stamps as written, beside the table's `mend_columns`, into true ones."""
    mend_columns: Mapping[str, int] = field(default_factory=dict)
    tz: dt.tzinfo | None = None
    label: str | None = None
    lag: int = 0
    """The seconds by which instants come after their stamps."""
    step: pd.Timedelta | None = None
    site: Site | None = None
    notes: list[str] = field(default_factory=list)


def utc_plus(hours: float) -> dt.tzinfo:
    return dt.timezone(dt.timedelta(hours=hours))
