"""What a header says of the stamps: their zone, their label, and the order of day and month."""

from __future__ import annotations

import datetime as dt
import re

from skysplit._errors import InputError
from skysplit._read.cells.table import cell
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.layout import utc_plus
from skysplit._read.descriptions.words import tokens
from skysplit._time.zones import as_zone

from .header import Header

# Names of standard times, in hours east. CET and the like leave open whether the clock follows
# summer time, and CST, IST and BST each stand for several zones.
_STANDARD_TIMES = {"est": -5, "mst": -7, "pst": -8, "akst": -9, "hst": -10, "mez": 1, "sast": 2}
_STANDARD_TIMES |= {"jst": 9, "kst": 9, "aest": 10, "awst": 8, "nzst": 12}
_FURTHEST_FROM_SOLAR_TIME = 3.5  # hours

_OFFSET = r"(?P<sign>[-+]) ?(?P<hours>\d\d?)(?::?(?P<minutes>\d\d)|(?P<fraction>\.\d+))?"
_UTC = re.compile(rf"(?<![a-z])(?:utc|gmt|ut(?= ?[-+)]|$))(?![a-z])(?: ?{_OFFSET})?")
_UNREAD_OFFSET = re.compile(r"[-+] ?\d|offset")
_HOURS_ALONE = re.compile(r"([-+]?)(\d\d?(?:\.\d+)?)(?::(\d\d))?(?: ?h\w*)?")
_WHOLE_SECONDS = re.compile(r"(0|-?\d{2,3}00)(\.0)?", re.ASCII)
_ZONE_NAME = re.compile(r"[A-Z][a-z]+/[A-Z][\w/+-]+")
_ZONE_KEY = re.compile(
    r"(?<![a-z])(?<!local )(?:time[ _]?(?:zone|reference|standard)|tz|(?:utc|gmt)[ _]offset"
    r"|zeitzone|zeitbezug|zona horaria|fuso horario|fuseau horaire)"
    r"(?P<seconds>_seconds)?(?: ?[(\[][^)\]]{0,30}[)\]])?[ :=]+(?P<value>.{1,60})",
    re.IGNORECASE,
)
_TIMES_ARE_IN = re.compile(
    r"(?<![a-z])(?:times?|time ?stamps?|dates?|hours|data|zeiten)"
    r"(?: (?:are|is|given|reported|recorded|expressed|sind))* (?:in|are) (?P<value>.{2,30})",
    re.IGNORECASE,
)
_ABOUT_THE_FILE = re.compile(r"creat|generat|export|download|issued|print", re.IGNORECASE)
_FOLLOWS_SUMMER_TIME = re.compile(r"(?:daylight sav\w+|dst)(?: time)?[ :=]+(?:yes|on|true)", re.I)
_END_OF_A_VALUE = re.compile(r"[,;]| (?=time|and |with )|\.(?!\d)")
_CITIES_AFTER_AN_OFFSET = re.compile(r"\d\) ?[a-z]")  # Windows's names, which follow summer time

_LABEL_WORDS = {
    "start": {"start", "begin", "beginning", "starting", "from"},
    "center": {"center", "centre", "middle", "mid", "midpoint"},
    "end": {"end", "ending", "to"},
}
_INTERVAL = r"(?:period|interval|hour|time ?step)"
_KIND_OF_INTERVAL = r"(?:(?:the|each|an?) )?(?:[\w()-]+ ){0,2}"
_NO_DATE_AFTER = r"(?![a-z]|[ :=]*\d)"
_LABEL_PHRASES = {
    label: re.compile(
        rf"(?<![a-z])(?:(?:{words}) of {_KIND_OF_INTERVAL}{_INTERVAL}|{_INTERVAL}[- ](?:{words})"
        rf"|(?:label|time ?stamps?)[ :=]+(?:{words}){others}){_NO_DATE_AFTER}"
    )
    for label, words, others in (
        ("start", "start|beginning|starting", ""),
        ("center", "center|centre|middle|mid-?point", ""),
        ("end", "end|ending", rf"|(?:preceding|previous) {_INTERVAL}"),
    )
}
_LABEL_PHRASES["instant"] = re.compile(
    r"(?:values|data|irradiances?) are instantaneous|(?:label|type)[ :=]+instant"
)
_ORDER_OF_A_DATE = re.compile(
    r"(?<![-/.a-z])(?:(?P<day_first>dd?|tt|jj)[-/.]mm?|mm?[-/.]dd?)[-/.][yja]"
)


def _descriptions(header: Header, positions: list[int]) -> list[str]:
    return [fold(text) for p in positions for text in (cell(header.names, p), *header.under(p))]


def stated_label(header: Header, position: int) -> str | None:
    """As in "period_end" or "Hour beginning"."""
    words = set(tokens(cell(header.names, position)))
    labels = [label for label, known in _LABEL_WORDS.items() if words & known]
    return labels[0] if len(labels) == 1 else None


def label_in(lines: list[str]) -> str | None:
    """As in "Averaging method: end of period", unless other lines say otherwise."""
    text = "\n".join(lines).lower()
    labels = [label for label, phrase in _LABEL_PHRASES.items() if phrase.search(text)]
    return labels[0] if len(labels) == 1 else None


def stated_zone(header: Header, positions: list[int]) -> dt.tzinfo | None:
    """As in "Time (UTC+2)" or "Hour (PST)"."""
    return next(filter(None, map(_zone_of_words, _descriptions(header, positions))), None)


def zone_of_column(header: Header) -> dt.tzinfo | None:
    """UTC, if a column of zones says so in each row."""
    for position, name in enumerate(header.names):
        if "".join(tokens(name)) in ("timezone", "tz", "aikavyohyke"):
            zones = {cell(row, position) for row in header.sample}
            # Any other offset might change with the seasons, further down.
            return utc_plus(0) if zones == {"UTC"} else None
    return None


def zone_in(lines: list[str], longitude: float | None = None) -> dt.tzinfo | None:
    """The zone of a line such as "Time zone: UTC+2" or "All times are in UTC"."""
    follows_summer_time = any(map(_FOLLOWS_SUMMER_TIME.search, lines))
    for pattern in (_ZONE_KEY, _TIMES_ARE_IN):
        for line in lines:
            found = pattern.search(line)
            if found is None or _ABOUT_THE_FILE.search(line, 0, found.start()):
                continue
            value = _END_OF_A_VALUE.split(found["value"])[0].strip()
            if name := _ZONE_NAME.search(value):
                zone = _named(name[0])
            elif follows_summer_time or _CITIES_AFTER_AN_OFFSET.search(value.lower()):
                zone = None
            elif found.groupdict().get("seconds"):
                is_whole = _WHOLE_SECONDS.fullmatch(value) is not None
                zone = _of_hours(float(value) / 3600) if is_whole else None
            elif pattern is _ZONE_KEY and (hours := _HOURS_ALONE.fullmatch(value)):
                zone = _of_bare_hours(hours, longitude)
            else:
                zone = _zone_of_words(value.lower())
            if zone is not None:
                return zone
    return None


def _zone_of_words(text: str) -> dt.tzinfo | None:
    found = _UTC.search(text)
    if found is None:
        hours = [_STANDARD_TIMES[word] for word in tokens(text) if word in _STANDARD_TIMES]
        is_alone = len(hours) == 1 and "dt" not in text  # not "PST/PDT"
        return utc_plus(hours[0]) if is_alone else None
    if "etc/" in text or (not found["sign"] and _UNREAD_OFFSET.search(text)):
        return None
    size = float((found["hours"] or "0") + (found["fraction"] or ""))
    size += int(found["minutes"] or 0) / 60
    return _of_hours(-size if found["sign"] == "-" else size)


def _of_bare_hours(found: re.Match[str], longitude: float | None) -> dt.tzinfo | None:
    """Some count the hours westward, so the longitude or a sign must bear them out."""
    size = float(found[2]) + int(found[3] or 0) / 60
    hours = -size if found[1] == "-" else size
    if longitude is None or hours == 0:
        return _of_hours(hours) if found[1] or hours == 0 else None
    from_solar_time = (hours - longitude / 15 + 12) % 24 - 12
    return _of_hours(hours) if abs(from_solar_time) <= _FURTHEST_FROM_SOLAR_TIME else None


def _of_hours(hours: float) -> dt.tzinfo | None:
    return utc_plus(hours) if abs(hours) <= 14 else None


def _named(name: str) -> dt.tzinfo | None:
    try:
        return as_zone(name)
    except InputError:
        return None


def stated_dayfirst(header: Header, positions: list[int]) -> bool | None:
    """As in "Date (MM/DD/YYYY)", in a name or in its legend."""
    legends = [header.legend(position).lower() for position in positions]
    for text in (*_descriptions(header, positions), *legends):
        if found := _ORDER_OF_A_DATE.search(text):
            return bool(found["day_first"])
    return None
