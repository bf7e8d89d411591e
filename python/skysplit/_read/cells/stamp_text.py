"""Time stamps as text: their grammar, and their fields for a whole column at once.

pandas guesses a format from the first row, and knows neither hour 24 nor other languages' months.
Here rows are grouped by shape (the text with every digit made 0). Each shape is matched once, and
its fields are then cut from all its rows by position.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from .table import Cells, Integers, Mask
from .text import plain

_LONGEST = 64
_SHAPE = bytes.maketrans(b"123456789", b"000000000")

# English, German, French, Spanish, Portuguese, Italian and Dutch, by the first letters.
_MONTHS = (
    "jan|ene|gen",
    "feb|fev",
    "mar|mrz|mrt|maa",
    "apr|avr|abr",
    "may|mai|mag|mei",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aou|ago",
    "sep|set",
    "oct|okt|out|ott",
    "nov",
    "dec|dez|dic",
)
# Hours east of UTC. Names that stand for several zones (CST, IST, BST) are left to tz=.
ZONES = {"z": 0, "utc": 0, "ut": 0, "gmt": 0, "wet": 0, "west": 1, "sast": 2, "jst": 9}
ZONES |= {"cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2, "eest": 3, "aest": 10, "aedt": 11}
ZONES |= {"est": -5, "edt": -4, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7, "hst": -10}

_NAME = rf"(?P<name>(?:{'|'.join(_MONTHS)})[a-z]{{0,7}})\.?"
_HALF = r"(?P<half>[ap])(?:\.? ?m\.?|(?![a-z]))"
_ZONE = (
    r" ?(?:(?:utc|gmt)? ?(?P<sign>[-+])(?P<zone_hour>\d\d?)(?::?(?P<zone_minute>\d\d))?"
    r"(?:\[[\w/]+\]| (?![ap]m)[a-z]{3,4})?"
    r"|\(?(?P<zone>(?![ap]m)[a-z]{1,5})\)?)?"
)
_SECONDS = r"(?P<second>\d\d?)(?:[.,](?P<fraction>\d{1,6})\d{0,3})?"
_CLOCKS = (
    rf"(?P<hour>\d\d?)(?:[:h.](?P<minute>\d\d|(?<=:)\d)(?:[:.]{_SECONDS})?)?"
    rf"(?: ?{_HALF}| ?h| uhr)?",
    r"(?P<hour>\d\d)(?P<minute>\d\d)(?P<second>\d\d)?",
)
_COMPACT_DATE = r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)"
_DATES = (
    r"(?P<year>\d{4})[-/._] ?(?P<month>\d\d?)[-/._] ?(?P<day>\d\d?)\.?",
    r"(?P<left>\d\d?)(?P<mark>[-/.]) ?(?P<right>\d\d?)(?P=mark) ?(?P<year>\d{4}|\d\d)\.?",
    rf"(?P<day>\d\d?)(?:st|nd|rd|th|\.| de)?[-/ ]?{_NAME}(?: de|,)?[-/ ]?(?P<year>\d{{4}}|\d\d)",
    rf"{_NAME}[-/ ](?P<day>\d\d?)(?:st|nd|rd|th)?,?[-/ ](?P<year>\d{{4}})",
    rf"(?P<year>\d{{4}})[-/ ]{_NAME}[-/ ](?P<day>\d\d?)",
    _COMPACT_DATE,
)
# 2024年6月15日13時: in a shape, each character outside ASCII is a question mark.
_EAST_ASIAN_STAMP = (
    r"(?P<year>\d{4})\?(?P<month>\d\d?)\?"
    r"(?:(?P<day>\d\d?)\?(?: ?(?P<hour>\d\d?)[?:](?:(?P<minute>\d\d?)\??)?)?)?"
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?"
_STAMPS = (
    *(rf"{_WEEKDAY}{d}(?:(?:[t_:-]|,? |, ?| - ){c}{_ZONE})?" for d in _DATES for c in _CLOCKS),
    *(rf"(?=\d\d?:){_CLOCKS[0]},? {date}" for date in _DATES[:2]),
    rf"{_COMPACT_DATE}(?P<hour>\d\d)(?::?(?P<minute>\d\d)(?::?(?P<second>\d\d))?)?{_ZONE}",
    r"(?P<year>\d{4})[-/](?P<month>\d\d?)",
    r"(?P<month>\d\d?)[-/](?P<year>\d{4})",
    rf"{_NAME}[-/ ](?P<year>\d{{4}})",
    _EAST_ASIAN_STAMP,
)
_DIGIT_FIELDS = ("year", "month", "day", "left", "right", "hour", "minute", "second")


@lru_cache(maxsize=2)
def _compiled(patterns: tuple[str, ...]) -> list[re.Pattern[str]]:
    """Compiled on first use, to keep `import skysplit` quick. Spaces may be many, or tabs."""
    loose = (pattern.replace(" ?", r"\s*").replace(",? |", r",?\s+|") for pattern in patterns)
    return [re.compile(pattern, re.IGNORECASE | re.ASCII) for pattern in loose]


@lru_cache(maxsize=4096)
def _match(shape: bytes, patterns: tuple[str, ...]) -> re.Match[str] | None:
    text = shape.decode().rstrip()
    start = len(text) - len(text.lstrip())
    return next(filter(None, (p.fullmatch(text, start) for p in _compiled(patterns))), None)


def _shape(text: str) -> bytes:
    return text[: _LONGEST + 1].encode("ascii", "replace").translate(_SHAPE)


_TIMES_OF_DAY = tuple(clock + _ZONE for clock in _CLOCKS)


def match_stamp(text: str) -> re.Match[str] | None:
    """How the shape of a date, with or without a time, divides into fields."""
    return _match(_shape(interval_ends(text)[0]), _STAMPS)


def match_clock(text: str) -> re.Match[str] | None:
    """How the shape of a time of day divides into fields."""
    return _match(_shape(text), _TIMES_OF_DAY)


def month_number(name: str) -> int:
    """From 1 for January, by the first letters of a name in lower case; 0 for no month."""
    return next((i for i, names in enumerate(_MONTHS, 1) if re.match(names, name)), 0)


def interval_ends(text: str) -> tuple[str, str]:
    """The two stamps of an ISO 8601 interval; any other text stands for both."""
    start, _, end = text.partition("/")
    return (start, end) if len(start) > 12 and start[4] == end[4:5] == "-" else (text, text)


@dataclass
class Fields:
    """The numbers in a column of stamps, before any is checked against the calendar."""

    size: int
    numbers: dict[str, NDArray[np.int32]] = field(default_factory=dict)
    flags: dict[str, Mask] = field(default_factory=dict)
    unknown_zones: set[str] = field(default_factory=set)

    def number(self, name: str) -> NDArray[np.int32]:
        """A field of every row, which is 0 in rows that lack it."""
        if name not in self.numbers:
            self.numbers[name] = np.zeros(self.size, np.int32)
        return self.numbers[name]

    def flag(self, name: str) -> Mask:
        """Which rows are: matched, zoned, unordered, dotted, short_year, am, pm."""
        if name not in self.flags:
            self.flags[name] = np.zeros(self.size, np.bool_)
        return self.flags[name]


def stamp_fields(cells: Cells) -> Fields:
    return _fields(cells, lambda shape: _match(shape, _STAMPS))


def clock_fields(cells: Cells) -> Fields:
    return _fields(cells, lambda shape: _match(shape, _TIMES_OF_DAY))


def _fields(cells: Cells, matcher: Callable[[bytes], re.Match[str] | None]) -> Fields:
    text = _as_bytes(cells)
    characters = text.view(np.uint8).reshape(len(text), text.itemsize)
    fields = Fields(len(text))
    for shape, rows in _by_shape(text):
        match = matcher(shape)
        if match is not None:
            _fill(fields, rows, match, characters[rows])
    return fields


def _as_bytes(cells: Cells) -> NDArray[np.bytes_]:
    if cells.dtype.kind == "U":  # always short and in ASCII
        return cells.view(np.uint32).astype(np.uint8).view(f"S{cells.itemsize // 4}")
    try:
        return cells.astype(f"S{min(max(map(len, cells), default=0), _LONGEST) + 1}")
    except UnicodeEncodeError:
        pass
    return np.array([plain(c)[: _LONGEST + 1].encode("ascii", "replace") for c in cells], "S")


def _by_shape(text: NDArray[np.bytes_]) -> Iterator[tuple[bytes, Integers | slice]]:
    raw = text.tobytes().translate(_SHAPE)
    shapes = np.frombuffer(raw, text.dtype)
    if raw == raw[: text.itemsize] * len(text):
        yield bytes(shapes[0]), slice(None)
        return
    runs = np.flatnonzero(np.concatenate(([True], shapes[1:] != shapes[:-1])))
    distinct, codes = np.unique(shapes[runs], return_inverse=True)
    codes = np.repeat(codes, np.diff(runs, append=len(text)))
    groups = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    yield from zip(map(bytes, distinct), groups, strict=True)


def _fill(
    fields: Fields, rows: Integers | slice, match: re.Match[str], characters: NDArray[np.uint8]
) -> None:
    found = {name: text.lower() for name, text in match.groupdict().items() if text}

    def digits(name: str) -> NDArray[np.int32]:
        value = np.zeros(len(characters), np.int32)
        for position in range(*match.span(name)) if name in found else ():
            value *= 10
            value += characters[:, position] & 15
        return value

    fields.flag("matched")[rows] = True
    for name in found.keys() & _DIGIT_FIELDS:
        fields.number(name)[rows] = digits(name)
    if "year" in found and not found.keys() & {"day", "left"}:
        fields.number("day")[rows] = 1
    if "name" in found:
        fields.number("month")[rows] = month_number(found["name"])
    if "fraction" in found:
        fields.number("micro")[rows] = digits("fraction") * 10 ** (6 - len(found["fraction"]))
    if "sign" in found:
        minutes = 60 * digits("zone_hour") + digits("zone_minute")
        fields.number("offset")[rows] = -minutes if found["sign"] == "-" else minutes
    elif found.get("zone") in ZONES:
        fields.number("offset")[rows] = 60 * ZONES[found["zone"]]
    elif "zone" in found:
        fields.unknown_zones.add(found["zone"].upper())
    for name, holds in {
        "zoned": "sign" in found or found.get("zone") in ZONES,
        "unordered": "left" in found,
        "dotted": found.get("mark") == ".",
        "short_year": len(found.get("year", "")) == 2,
        "am": found.get("half") == "a",
        "pm": found.get("half") == "p",
    }.items():
        if holds:
            fields.flag(name)[rows] = True
