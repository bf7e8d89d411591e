"""Which columns hold the time stamps, and what their names say about them."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping

from skysplit._errors import InputError
from skysplit._read.cells.questions import OpenQuestionError
from skysplit._read.cells.shapes import is_clock, is_date, is_number
from skysplit._read.cells.stamp_text import match_stamp
from skysplit._read.cells.table import cell
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.layout import TIME_PARTS, TYPICAL_YEAR, Layout
from skysplit._read.descriptions.names import time_part
from skysplit._read.descriptions.options import Options

from .clock import stated_label, stated_zone
from .header import Header
from .positions import given_position, listing, position_of, title

_METEONORM = {"y": "year", "m": "month", "dm": "day", "h": "hour"}
_YEAR_TO_MINUTE = ("year", "month", "day", "hour", "minute")
_LONG_NUMBER = re.compile(r"\d{5,19}([.,]\d*)?")
_SPREADSHEET_OR_COMPACT_DAY = re.compile(r"\d{5}(\.0*)?|\d{8}")


def find_time_columns(
    header: Header, layout: Layout, options: Options, taken: set[int]
) -> dict[str, int]:
    """The position of each part of the stamp. "time" is a whole stamp, or the time of a "date"."""
    given = {
        part: given_position(header, part, column)
        for part, column in options.columns.items()
        if part in TIME_PARTS and column is not None
    }
    own = {p: position_of(header, c) for p, c in layout.columns.items() if p in TIME_PARTS}
    parts = given or {part: position for part, position in own.items() if position is not None}
    free = [p for p in range(max(map(len, header.sample))) if p not in {*taken, *parts.values()}]
    if parts.keys() == {"time"} and _holds(header, parts["time"], is_clock):
        parts = {**_detect(header, free, options), **parts}
    elif parts.keys() == {"date"} and given:
        parts = {**_time_of_day(header, parts["date"], free), **parts}
    parts = parts or _detect(header, free, options)
    if lacks_year(parts) and not (options.year or layout.year or layout.typical_year):
        raise OpenQuestionError(
            "No time stamps with a year were found. If its days are those of one year, or of a "
            "typical one, give year=; if a column holds the year, name it in columns=.",
            year=TYPICAL_YEAR,
        )
    if options.year is not None and not lacks_year(parts):
        raise InputError("Its stamps have their own year. Leave year= out.")
    if not parts.keys() & {"date", "time", "month", "doy"}:
        raise InputError(
            "No time stamps were found. Name their columns, as in "
            "columns={'time': ...}, columns={'date': ..., 'time': ...} or by their parts "
            f"({', '.join(TIME_PARTS[2:])}), with time_format= if they are unusual. "
            + listing(header)
        )
    halves = [p for p in free if _holds(header, p, lambda text: fold(text) in ("am", "pm"))]
    return {**parts, "half": halves[0]} if halves and "time" in parts else parts


def lacks_year(parts: Mapping[str, int]) -> bool:
    return bool(parts.keys() & {"month", "doy"}) and not parts.keys() & {"year", "date"}


def _detect(header: Header, free: list[int], options: Options) -> dict[str, int]:
    dates = [p for p in free if _holds(header, p, is_date)]
    named = _named(header, free)
    if not dates and options.time_format and {"date", "time"} <= named.keys():
        return {part: named[part] for part in ("date", "time")}
    if not dates:
        whole = [p for p in free if time_part(cell(header.names, p)) in ("date", "time")]
        dates = [p for p in whole if options.time_format or _holds(header, p, _is_long_number)]
    has_days = "doy" in named or ("day" in named and named.keys() & {"month", "hour", "time"})
    if not dates and ("year" in named or has_days):
        parts = {part: p for part, p in named.items() if part != "date"}
        if "month" not in parts and "doy" not in parts and "day" in parts:
            parts["doy"] = parts.pop("day")
        clocks = [p for p in free if _holds(header, p, is_clock)]
        if clocks and not parts.keys() & {"hour", "time"}:
            parts["time"] = clocks[0]
        return parts
    if not dates:
        unnamed = not header.names and _holds(header, 0, _is_long_number) and 0 in free
        dates = [0] if unnamed else [named[p] for p in ("date", "time") if p in named][:1]
    if not dates:
        return {}
    date = _one_of(header, dates, options)
    clock = _time_of_day(header, date, [p for p in free if p not in dates])
    return {"date": date, **clock} if clock else {"time": date}


def _one_of(header: Header, dates: list[int], options: Options) -> int:
    """The column to go by, where a table has its stamps more than once."""
    preferences: list[Callable[[int], object]] = [
        lambda p: _has_clock(header, p),
        lambda p: time_part(cell(header.names, p)) or stated_label(header, p),
        lambda p: stated_label(header, p) == (options.label or "start"),
        lambda p: stated_zone(header, [p]) or _has_offset(header, p),
    ]
    for prefer in preferences:
        dates = [p for p in dates if prefer(p)] or dates
    if len({tuple(cell(row, p) for row in header.sample) for p in dates}) > 1:
        example = cell(header.names, dates[0]) or dates[0]
        raise OpenQuestionError(
            f"The stamps could be {' or '.join(title(header, p) for p in dates[:6])}. "
            f"Choose with columns={{'time': {example!r}}}.",
            columns={"time": dates[0]},
        )
    return dates[0]


def _time_of_day(header: Header, date: int, free: list[int]) -> dict[str, int]:
    """The columns that complete a date, if its own time is always midnight."""
    texts = [cell(row, date) for row in header.sample]
    if _has_clock(header, date) and len(set(texts)) > len(texts) / 2:
        return {}
    if any(is_number(text) and not _SPREADSHEET_OR_COMPACT_DAY.fullmatch(text) for text in texts):
        return {}
    named = _named(header, free)
    clocks = [p for p in free if _holds(header, p, is_clock)]
    clocks = [p for p in clocks if time_part(cell(header.names, p))] or [
        p for p in clocks if not cell(header.names, p) or len(set(texts)) < len(texts)
    ]
    if len(clocks) > 1:
        raise OpenQuestionError(
            f"The time of day could be {' or '.join(title(header, p) for p in clocks[:6])}. "
            f"Choose with columns={{'date': {date}, 'time': {clocks[0]}}}.",
            columns={"date": date, "time": clocks[0]},
        )
    if clocks:
        return {"time": clocks[0]}
    if "hour" in named:
        return {part: named[part] for part in ("hour", "minute", "second") if part in named}
    return {"time": named["time"]} if "time" in named else {}


def _named(header: Header, free: list[int]) -> dict[str, int]:
    named = {part: p for p in reversed(free) if (part := time_part(cell(header.names, p)))}
    names = [fold(name) for name in header.names]
    if _METEONORM.keys() <= {*names}:
        return {part: names.index(name) for name, part in _METEONORM.items()}
    # Australia's Bureau of Meteorology spreads one sentence over the stamp's five columns.
    for start, name in enumerate(names):
        if name.endswith(" yyyy") and names[start + 1 : start + 4] == ["mm", "dd", "hh24"]:
            return {part: start + i for i, part in enumerate(_YEAR_TO_MINUTE)}
    # "MM" is a month or a minute, and "DD" a day or a wind direction, by the company they keep.
    for before, part, spellings in (
        ("year", "month", ("mm", "m")),
        ("month", "day", ("dd", "d")),
        ("day", "hour", ("h",)),
        ("hour", "minute", ("mm", "mn", "mi")),
    ):
        if before in named and fold(cell(header.names, named[before] + 1)) in spellings:
            named.setdefault(part, named[before] + 1)
    if "minute" in named and "hour" not in named and "year" not in named:
        del named["minute"]
    return named


def _holds(header: Header, position: int, test: Callable[[str], bool]) -> bool:
    texts = [text for row in header.sample[:9] if (text := cell(row, position))]
    return 2 * sum(map(test, texts)) > min(len(header.sample), 9) - 1 and bool(texts)


def _is_long_number(text: str) -> bool:
    return _LONG_NUMBER.fullmatch(text) is not None


def _groups(header: Header, position: int) -> set[str]:
    matches = (match_stamp(cell(row, position)) for row in header.sample[:9])
    return {name for match in matches if match for name, text in match.groupdict().items() if text}


def _has_clock(header: Header, position: int) -> bool:
    return "hour" in _groups(header, position)


def _has_offset(header: Header, position: int) -> bool:
    return bool({"sign", "zone"} & _groups(header, position))
