"""What a format, or the user, says about a file."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

import pandas as pd

from skysplit._site.plane import Plane
from skysplit._site.site import Site

TIME_PARTS = ("time", "date", "year", "month", "day", "doy", "hour", "minute", "second")
TYPICAL_YEAR = 1990
"""The year that a typical year without one is put in, as pvlib and PVsyst do."""

Column: TypeAlias = str | int
"""A column's name, or its position counted from 0."""


@dataclass(frozen=True)
class Timings:
    """The ways in which a format's values have lain against its stamps. The sun tells which."""

    doubt: str
    """A sentence that says why there is more than one."""
    minutes: tuple[float, ...]
    """How long after its stamp a value may belong. Without evidence, the first is taken."""
    anywhere_between: bool = False
    """Whether any time from the least to the most is possible."""
    before_year: int | None = None
    """Where only the earlier rows are in doubt."""


@dataclass
class Layout:
    """Where things are in a table and what they mean. What is left out is found from the cells."""

    format: str | None = None
    header: int | None = None
    """The row of column names."""
    start: int | None = None
    """The first row of data. With `start` and no `header`, the columns have no names."""
    columns: Mapping[str, Column | None] = field(default_factory=dict)
    """Quantities and parts of the stamp. A name that the file lacks is passed over, and None
    leaves a quantity out."""
    usual_names: bool = True
    """Whether to look for other quantities under their usual names."""
    choose: Callable[[list[str]], str] | None = None
    """Picks among several sensors of one quantity; without it, the user is asked."""
    units: Mapping[str, str] = field(default_factory=dict)
    """These hold whatever the header says."""
    usual_units: Mapping[str, str] = field(default_factory=dict)
    """These hold where the header names none."""
    missing: Mapping[str, float] = field(default_factory=dict)
    """A quantity's own code for a missing value, beyond the usual ones."""
    bad_flags: Mapping[str, int] = field(default_factory=dict)
    """The value, in the column after a quantity, that marks it as bad."""
    filled_column: int | None = None
    """Above 0 in the rows whose GHI the provider filled in."""
    daylight_column: int | None = None
    """The seconds of daylight, where GHI is a mean over those and not over the whole day."""
    otherwise: Layout | None = None
    """The layout to take if this one's column of GHI holds no value."""
    station_column: Column | None = None
    ragged: bool = False
    """Whether rows may differ in length."""
    has_totals: bool = False
    """Whether a row of totals below the data is the format's custom."""
    time_format: str | None = None
    dayfirst: bool | None = None
    year: int | None = None
    typical_year: bool = False
    """Whether stamps without a year are those of a typical one."""
    packed_clock: bool = False
    """Whether the time is HHMM without leading zeros, so that 5 is five minutes past midnight."""
    mend: Callable[[pd.DatetimeIndex, pd.DataFrame], pd.DatetimeIndex] | None = None
    """Turns the stamps as written, beside the table's `mend_columns`, into true ones. A row that
    is no part of the series gets NaT."""
    mend_columns: Mapping[str, int] = field(default_factory=dict)
    tz: dt.tzinfo | None = None
    label: str | None = None
    usual_label: str | None = None
    """The format's custom, which the header's words or the user may overrule without a warning."""
    labels_of_statistics: Mapping[str, str] = field(default_factory=dict)
    """The label that follows from a word, in lower case, below the name of the irradiance."""
    lag: int = 0
    """The seconds by which instants come after their stamps."""
    timings: Timings | None = None
    step: pd.Timedelta | None = None
    site: Site | None = None
    plane: Plane | None = None
    modelled: bool | None = None
    """True if the irradiance comes from a satellite or a weather model."""
    notes: list[str] = field(default_factory=list)


def utc_plus(hours: float) -> dt.tzinfo:
    return dt.timezone(dt.timedelta(minutes=round(hours * 60)))
