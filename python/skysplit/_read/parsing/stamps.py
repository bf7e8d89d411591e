"""From the columns that hold the time to one stamp for each row."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from skysplit._base.arrays import Floats
from skysplit._errors import InputError
from skysplit._read.cells import decimals
from skysplit._read.cells.stamp_text import (
    Fields,
    clock_fields,
    interval_ends,
    month_number,
    stamp_fields,
)
from skysplit._read.cells.table import Cells, Integers, Mask
from skysplit._read.cells.text import fold, plain, quote
from skysplit._read.descriptions.options import Options

from .dates import DAY, HOUR, MINUTE, SECOND, calendar_days, day_of_fields, time_of_fields
from .numbers import parse_numbers
from .rejects import Rejects

_SPREADSHEET_EPOCH = -25569 * DAY
_COMPACT_MONTH = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])")
_COMPACT_AS_A_FLOAT = re.compile(r"(19|20)(\d\d){2,6}\.0")
_CURE = "Mend it, describe the stamps with time_format="


@dataclass
class Stamps:
    """Stamps as written, in microseconds from 1970, for the rows that are kept."""

    clock: Integers
    offsets: Integers | None = None
    """Minutes east of UTC, if the stamps say."""
    label: str | None = None
    dayfirst: bool | None = None
    """The order of day and month, if the dates themselves showed it."""
    zone: dt.tzinfo | None = None
    """The zone of stamps that are held in UTC."""

    def index(self, kept: Mask) -> pd.DatetimeIndex:
        if self.zone is not None:
            return pd.DatetimeIndex(self.clock[kept].view("M8[us]"), tz="UTC").tz_convert(self.zone)
        if self.offsets is None:
            return pd.DatetimeIndex(self.clock[kept].view("M8[us]"))
        offsets = self.offsets[kept]
        index = pd.DatetimeIndex((self.clock[kept] - offsets * MINUTE).view("M8[us]"), tz="UTC")
        if len(offsets) and (offsets == offsets[0]).all():
            return index.tz_convert(dt.timezone(dt.timedelta(minutes=int(offsets[0]))))
        return index


@dataclass
class StampReader:
    options: Options
    rejects: Rejects
    notes: list[str]
    usual_dayfirst: bool | None
    year: int | None
    packed_clock: bool

    def read(self, columns: Mapping[str, Cells | pd.DatetimeIndex]) -> Stamps:
        if len(columns) == 1 and isinstance(
            typed := next(iter(columns.values())), pd.DatetimeIndex
        ):
            return self._typed(typed)
        parts = {
            part: np.asarray(cells.astype(str), dtype=object)
            if isinstance(cells, pd.DatetimeIndex)
            else cells
            for part, cells in columns.items()
        }
        if "half" in parts:
            joined = map("{} {}".format, parts["time"], parts.pop("half"))
            parts["time"] = np.array(list(joined), dtype=object)
        if self.options.time_format is not None and parts.keys() & {"date", "time"}:
            return self._formatted([parts[p] for p in ("date", "time", "hour") if p in parts])
        if "date" in parts:
            stamps = self._whole(parts.pop("date"))
            if parts:
                self._reject(stamps.clock % DAY != 0, None, "has a time in its date as well")
        elif parts.keys() & {"month", "doy"}:
            stamps = Stamps(self._days_from_parts(parts))
        else:
            return self._whole(parts["time"])
        if "hour" in parts and "minute" in parts:
            stamps.clock += HOUR * self._whole_numbers(parts["hour"], "an hour", 0, 24)
        elif parts.keys() & {"hour", "time"}:
            clock = self._time_of_day(parts["time"] if "time" in parts else parts["hour"])
            stamps.clock += clock.clock
            stamps.label = stamps.label or clock.label
            stamps.offsets = stamps.offsets if clock.offsets is None else clock.offsets
        if "minute" in parts and "time" not in parts:
            last = 60 if "hour" in parts else 1440
            stamps.clock += MINUTE * self._whole_numbers(parts["minute"], "a minute", 0, last)
        if "second" in parts and "time" not in parts:
            stamps.clock += SECOND * self._whole_numbers(parts["second"], "a second", 0, 59)
        return stamps

    def _reject(self, bad: Mask, cells: Cells | None, what: str, cure: str = "Mend it") -> None:
        def cause(row: int) -> str:
            if cells is None:
                return what
            return f"has {quote(cells[row]) if cells[row].strip() else 'nothing'} for {what}"

        self.rejects.reject(bad, cause, cure)

    def _sample(self, cells: Cells) -> list[str]:
        return [plain(text) for text in cells[np.flatnonzero(self.rejects.kept)[:9]]]

    def _most(self, cells: Cells, test: Callable[[str], bool]) -> bool:
        sample = self._sample(cells)
        return 2 * sum(map(test, sample)) > len(sample)

    def _typed(self, index: pd.DatetimeIndex) -> Stamps:
        real = np.asarray((index.year >= 1800) & (index.year <= 2200))
        self._reject(~real, None, "has no time stamp")
        naive = pd.DatetimeIndex((index.tz_convert(None) if index.tz else index).where(real))
        return Stamps(naive.as_unit("us").to_numpy().view(np.int64), zone=index.tz)

    def _whole(self, cells: Cells) -> Stamps:
        if self._most(cells, lambda text: _COMPACT_AS_A_FLOAT.fullmatch(text) is not None):
            cells = np.array([plain(text).removesuffix(".0") for text in cells], dtype=object)
        if self._most(cells, lambda text: _COMPACT_MONTH.fullmatch(text) is not None):
            cells = np.array([f"{text[:4]}-{text[4:]}" for text in map(plain, cells)], dtype=object)
        if self._most(cells, _is_count):
            return self._counted(cells)
        label = None
        if self._most(cells, lambda text: interval_ends(text)[0] != text):
            label = "end" if self.options.label == "end" else "start"
            ends = [interval_ends(text.strip())[label == "end"] for text in cells]
            cells = np.array(ends, dtype=object)
        fields = stamp_fields(cells)
        self._reject(~fields.flag("matched"), cells, "a time stamp", _CURE)
        dayfirst, shown = day_of_fields(
            fields, cells, self.rejects, self.options.dayfirst, self.usual_dayfirst, self.notes
        )
        days, real = calendar_days(*(fields.number(name) for name in ("year", "month", "day")))
        order = "" if dayfirst is None else f" with the {'day' if dayfirst else 'month'} first"
        cure = "Mend it" if dayfirst is None else "Mend it, check dayfirst="
        self._reject(~real, cells, f"a date, which is not in the calendar{order}", cure)
        clock = self._clock(fields, cells)
        return Stamps(days * DAY + clock.clock, clock.offsets, label or clock.label, shown)

    def _clock(self, fields: Fields, cells: Cells) -> Stamps:
        clock, real = time_of_fields(fields)
        self._reject(~real, cells, "a time, which is not on the clock")
        if fields.unknown_zones and not self.options.has_tz:
            raise InputError(
                f"Its stamps are in {min(fields.unknown_zones)}, which is not one known zone. "
                "Say which with tz=, such as 'America/Chicago' or 'UTC+8'."
            )
        zoned = fields.flag("zoned")
        if fields.unknown_zones or not (zoned & self.rejects.kept).any():
            return Stamps(clock)
        if 2 * zoned[self.rejects.kept].sum() < self.rejects.kept.sum():
            self._reject(zoned, cells, "a stamp, with an offset from UTC that the others lack")
            return Stamps(clock)
        self._reject(~zoned, cells, "a stamp, without the offset from UTC that the others have")
        offsets = fields.number("offset").astype(np.int64)
        spans = ((-offsets * MINUTE - clock) % DAY)[self.rejects.kept]
        if (offsets <= 0).all() and np.ptp(spans) == 0 and np.ptp(offsets[self.rejects.kept]):
            # What looks like an offset follows the clock: 10:00-11:00 is an interval.
            if self.options.label == "end":
                return Stamps(clock + spans[0], label="end")
            return Stamps(clock, label="start")
        self._reject(np.abs(offsets) > 14 * 60, cells, "a stamp, whose offset no zone has")
        return Stamps(clock, offsets)

    def _numbers(self, cells: Cells) -> Floats:
        if cells.dtype.kind == "U" and cells.itemsize <= 4 * decimals.WIDEST:  # always in ASCII
            characters = cells.view(np.uint32).astype(np.uint8).reshape(len(cells), -1)
            numbers, is_plain = decimals.plain_decimals(characters, ".")
            if is_plain[self.rejects.kept].all():
                return numbers
        mark = "," if any("," in text for text in pd.unique(cells)[:1000]) else "."
        return parse_numbers(cells, mark, frozenset(), None)[0]

    def _counted(self, cells: Cells) -> Stamps:
        """Days as a spreadsheet counts them, or Unix time."""
        counts = self._numbers(cells)
        usable = counts[self.rejects.kept & np.isfinite(counts)]
        typical = np.median(usable) if len(usable) else 0.0
        if typical < 1e5:
            real = (counts >= 10_000) & (counts < 80_000)
            self._reject(~real, cells, "a time stamp", _CURE)
            self.notes.append("Stamps are spreadsheet day numbers, in the 1900 system.")
            return Stamps(_rounded(np.where(real, counts, 0) * DAY) + _SPREADSHEET_EPOCH)
        per_second = next((n for n in (1, 1e3, 1e6) if typical < 5e9 * n), 1e9)
        real = (counts > 3e8 * per_second) & (counts < 5e9 * per_second)
        self._reject(~real, cells, "a time stamp", _CURE)
        self.notes.append("Stamps are Unix time, which is UTC.")
        micros = np.rint(np.where(real, counts, 0) * (SECOND / per_second)).astype(np.int64)
        return Stamps(micros, np.zeros(len(cells), np.int64))

    def _time_of_day(self, cells: Cells) -> Stamps:
        sample = self._sample(cells)
        if not all(text.replace(",", ".").replace(".", "", 1).isdigit() for text in sample):
            fields = clock_fields(cells)
            self._reject(~fields.flag("matched"), cells, "a time of day", _CURE)
            return self._clock(fields, cells)
        numbers = self._numbers(cells)
        real = (numbers >= 0) & (numbers <= 240_000)
        self._reject(~real, cells, "a time of day", _CURE)
        numbers = np.where(self.rejects.kept, numbers, 0)
        whole = np.floor(numbers).astype(np.int64)
        hundredths = np.round((numbers - whole) * 100, 6)
        digits = max(map(len, sample), default=0)
        if hundredths.any():
            if numbers.max() <= 1:
                self.notes.append("The time of day is a fraction of the day.")
                return Stamps(_rounded(numbers * DAY))
            if (hundredths % 1).any() or hundredths.max() >= 60 or {*hundredths} <= {0, 50}:
                self._reject(numbers > 24, cells, "a time of day", _CURE)
                self.notes.append("The time of day is in decimal hours.")
                return Stamps(_rounded(numbers * HOUR))
            packed = 10_000 * whole + 100 * hundredths.astype(np.int64)
        elif np.percentile(whole, 90) > 2400 or (digits == 6 and sample[0].isdigit()):
            packed = whole
        elif (
            self.packed_clock or (whole > 24).mean() > 0.1 or (digits == 4 and sample[0].isdigit())
        ):
            packed = 100 * whole
        else:
            packed = 10_000 * whole
        fields = Fields(len(cells))
        fields.number("hour")[:] = packed // 10_000
        fields.number("minute")[:] = packed // 100 % 100
        fields.number("second")[:] = packed % 100
        return self._clock(fields, cells)

    def _whole_numbers(self, cells: Cells, what: str, first: int, last: int) -> Integers:
        numbers = self._numbers(cells)
        real = (numbers >= first) & (numbers <= last) & (numbers == np.floor(numbers))
        self._reject(~real, cells, f"{what} ({first} to {last})")
        return np.where(real, numbers, first).astype(np.int64)

    def _numbered(self, months: Cells) -> Cells:
        if not self._most(months, str.isalpha):
            return months
        return np.array([str(month_number(fold(name)) or name) for name in months], dtype=object)

    def _days_from_parts(self, parts: Mapping[str, Cells]) -> Integers:
        ones = np.ones(len(self.rejects.kept), np.int64)
        if "year" in parts:
            year = self._whole_numbers(parts["year"], "a year", 1800, 2200)
        else:
            year = ones * (self.year or 0)
        if "month" in parts and ("day" in parts or "doy" not in parts):
            month = self._whole_numbers(self._numbered(parts["month"]), "a month", 1, 12)
            day = self._whole_numbers(parts["day"], "a day", 1, 31) if "day" in parts else ones
            days, real = calendar_days(year, month, day)
        else:
            doy = self._whole_numbers(parts["doy"], "a day of the year", 1, 366)
            days, real = calendar_days(year, ones, ones)
            days += doy - 1
            real &= days < calendar_days(year + 1, ones, ones)[0]
        self._reject(~real, None, "has a date that is not in the calendar")
        return days * DAY

    def _formatted(self, columns: list[Cells]) -> Stamps:
        pattern = str(self.options.time_format)
        rows = zip(*columns, strict=True)
        cells = np.array([" ".join(text.strip() for text in row) for row in rows], dtype=object)
        aware = "%z" in pattern or "%Z" in pattern
        try:
            index = pd.DatetimeIndex(
                pd.to_datetime(cells, format=pattern, errors="coerce", utc=aware)
            )
        except (ValueError, RuntimeError) as error:
            raise InputError(f"time_format= cannot be {pattern!r}: {error}.") from error
        real = np.asarray((index.year > 1900) & (index.year <= 2200))
        self._reject(~real, cells, f"a stamp like {pattern!r}, with its year", _CURE)
        clock = index.tz_localize(None).as_unit("us").to_numpy().astype(np.int64)
        return Stamps(clock, np.zeros(len(cells), np.int64) if aware else None)


def _is_count(text: str) -> bool:
    """A number, other than a date run together as 20240131 or 202401311200."""
    whole = text.replace(",", ".").partition(".")[0]
    compact = len(whole) in (8, 10, 12, 14) and whole[:2] in ("18", "19", "20")
    compact &= len(whole) != 10 or whole[:2] != "18"  # Unix time from 2027
    return not compact and text.replace(",", ".").replace(".", "", 1).isdigit()


def _rounded(micros: Floats) -> Integers:
    """To the minute if that is all but exact, as with days to four decimals; else the second."""
    unit = MINUTE if np.abs(micros - np.rint(micros / MINUTE) * MINUTE).max() < 5e6 else SECOND
    rounded: Integers = np.rint(micros / unit).astype(np.int64) * unit
    return rounded
