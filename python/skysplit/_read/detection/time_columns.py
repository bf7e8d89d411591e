"""Which columns hold the time stamps, and what their names say about them."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable

from skysplit._errors import InputError
from skysplit._read.cells.shapes import is_clock, is_date, is_number
from skysplit._read.cells.stamp_text import match_stamp
from skysplit._read.cells.table import cell
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.layout import TIME_PARTS, Layout, utc_plus
from skysplit._read.descriptions.names import time_part, tokens
from skysplit._read.descriptions.options import Options

from .columns import given_position, listing, position_of, title
from .header import Header

_LABEL_WORDS = {
    "start": {"start", "begin", "beginning", "starting", "from"},
    "end": {"end", "ending", "to"},
}
_ZONE = re.compile(r"(?<![a-z])(?:utc|gmt)(?![a-z])(?:\s?([-+])\s?(\d\d?)(?::?(\d\d)|(\.\d+))?)?")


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
    if not (
        parts.keys() & {"date", "time"}
        or (("year" in parts or layout.year) and parts.keys() & {"month", "doy"})
    ):
        raise InputError(
            "No time stamps with a year were found. Name their columns, as in "
            "columns={'time': ...}, columns={'date': ..., 'time': ...} or by their parts "
            f"({', '.join(TIME_PARTS[2:])}), with time_format= if they are unusual. "
            + listing(header)
        )
    halves = [p for p in free if _holds(header, p, lambda text: fold(text) in ("am", "pm"))]
    return {**parts, "half": halves[0]} if halves and "time" in parts else parts


def _detect(header: Header, free: list[int], options: Options) -> dict[str, int]:
    dates = [p for p in free if _holds(header, p, is_date)]
    named = _named(header, free)
    if not dates and options.time_format and {"date", "time"} <= named.keys():
        return {part: named[part] for part in ("date", "time")}
    if not dates:
        whole = [p for p in free if time_part(cell(header.names, p)) in ("date", "time")]
        dates = [p for p in whole if options.time_format or _holds(header, p, _is_long_number)]
    if not dates and "year" in named:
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
        raise InputError(
            f"The stamps could be {' or '.join(title(header, p) for p in dates[:6])}. "
            f"Choose with columns={{'time': {example!r}}}."
        )
    return dates[0]


def _time_of_day(header: Header, date: int, free: list[int]) -> dict[str, int]:
    """The columns that complete a date, if its own time is always midnight."""
    texts = [cell(row, date) for row in header.sample]
    if _has_clock(header, date) and len(set(texts)) > len(texts) / 2:
        return {}
    if any(is_number(text) and not re.fullmatch(r"\d{5}(\.0*)?|\d{8}", text) for text in texts):
        return {}
    named = _named(header, free)
    clocks = [p for p in free if _holds(header, p, is_clock)]
    clocks = [p for p in clocks if time_part(cell(header.names, p))] or [
        p for p in clocks if not cell(header.names, p) or len(set(texts)) < len(texts)
    ]
    if len(clocks) > 1:
        raise InputError(
            f"The time of day could be {' or '.join(title(header, p) for p in clocks[:6])}. "
            f"Choose with columns={{'date': {date}, 'time': {clocks[0]}}}."
        )
    if clocks:
        return {"time": clocks[0]}
    if "hour" in named:
        return {part: named[part] for part in ("hour", "minute", "second") if part in named}
    return {"time": named["time"]} if "time" in named else {}


def _named(header: Header, free: list[int]) -> dict[str, int]:
    named = {part: p for p in reversed(free) if (part := time_part(cell(header.names, p)))}
    # "MM" is a month or a minute, and "DD" a day or a wind direction, by the company they keep.
    for before, part, names in (
        ("year", "month", ("mm", "m")),
        ("month", "day", ("dd", "d")),
        ("day", "hour", ("h",)),
        ("hour", "minute", ("mm", "mn", "mi")),
    ):
        if before in named and fold(cell(header.names, named[before] + 1)) in names:
            named.setdefault(part, named[before] + 1)
    if "minute" in named and "hour" not in named and "year" not in named:
        del named["minute"]
    return named


def _holds(header: Header, position: int, test: Callable[[str], bool]) -> bool:
    texts = [text for row in header.sample[:9] if (text := cell(row, position))]
    return 2 * sum(map(test, texts)) > min(len(header.sample), 9) - 1 and bool(texts)


def _is_long_number(text: str) -> bool:
    return re.fullmatch(r"\d{5,19}([.,]\d*)?", text) is not None


def _groups(header: Header, position: int) -> set[str]:
    matches = (match_stamp(cell(row, position)) for row in header.sample[:9])
    return {name for match in matches if match for name, text in match.groupdict().items() if text}


def _has_clock(header: Header, position: int) -> bool:
    return "hour" in _groups(header, position)


def _has_offset(header: Header, position: int) -> bool:
    return bool({"sign", "zone"} & _groups(header, position))


def _descriptions(header: Header, positions: list[int]) -> list[str]:
    return [fold(cell(row, p)) for p in positions for row in (header.names, *header.below)]


def stated_label(header: Header, position: int) -> str | None:
    """As in "period_end" or "Hour beginning"."""
    words = set(tokens(cell(header.names, position)))
    labels = [label for label, known in _LABEL_WORDS.items() if words & known]
    return labels[0] if len(labels) == 1 else None


def stated_zone(header: Header, positions: list[int]) -> dt.tzinfo | None:
    """As in "Time (UTC+2)". Names such as CET leave open whether the clock follows summer time."""
    return next(filter(None, map(zone_in, _descriptions(header, positions))), None)


def zone_in(text: str) -> dt.tzinfo | None:
    match = _ZONE.search(text)
    if match is None or "etc/" in text or (not match[1] and re.search(r"[-+]\s?\d|offset", text)):
        return None
    sign, hours, minutes, fraction = match.groups("")
    offset = float(hours + fraction or 0) + int(minutes or 0) / 60
    return utc_plus(-offset if sign == "-" else offset) if offset <= 14 else None


def stated_dayfirst(header: Header, positions: list[int]) -> bool | None:
    """As in "Date (MM/DD/YYYY)"."""
    for text in _descriptions(header, positions):
        if match := re.search(r"(?<![-/.a-z])(?:(dd?|tt|jj)[-/.]mm?|mm?[-/.]dd?)[-/.][yja]", text):
            return bool(match[1])
    return None
