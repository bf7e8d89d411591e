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
# summer time.
_STANDARD_TIMES: dict[str, float] = {"est": -5, "mst": -7, "pst": -8, "akst": -9, "hst": -10}
_STANDARD_TIMES |= {"mez": 1, "sast": 2, "jst": 9, "kst": 9, "aest": 10, "awst": 8, "nzst": 12}
_IF_NEAR = {"cst": -6, "ist": 5.5}  # each also stands for zones in other parts of the world
_FURTHEST_FROM_SOLAR_TIME = 3.5  # hours

_OFFSET = r"(?P<sign>[-+]) ?(?P<hours>\d\d?)(?::?(?P<minutes>\d\d)|(?P<fraction>\.\d+))?"
_UTC = re.compile(rf"(?<![a-z])(?:utc|gmt|ut(?= ?[-+)]|$))(?![a-z])(?: ?{_OFFSET})?")
_UTC_IN_WORDS = re.compile(r"(?:coordinated )?universal time(?: \(utc?\))?")
_UNREAD_OFFSET = re.compile(r"[-+] ?\d|offset")
_HOURS_ALONE = re.compile(r"([-+]?)(\d\d?(?:\.\d+)?)(?::(\d\d))?(?: ?h\w*)?")
_WHOLE_NUMBER = re.compile(r"[-+]?\d{1,5}(\.0)?", re.ASCII)
_ZONE_NAME = re.compile(r"[A-Z][a-z]+/[A-Z][\w/+-]+")
_ZONE_KEY = re.compile(
    r"(?<![a-z])(?<!local )(?:time[ _]?(?:zone(?:[ _]offset)?|reference|standard|base)"
    r"|tz|(?:utc|gmt)[ _]offset|zeitzone|zeitbezug|zona horaria|fuso horario|fuseau horaire)"
    r"(?P<remark>_seconds|_minutes| ?[(\[][^)\]]{0,30}[)\]])?[ :=]+(?P<value>.{1,60})",
    re.IGNORECASE,
)
_TIMES_ARE_IN = re.compile(
    r"(?<![a-z])(?:times?|time ?stamps?|dates?|hours|data|zeiten)"
    r"(?: (?:are|is|given|reported|recorded|expressed|sind))* (?:in|are) (?P<value>.{2,60})",
    re.IGNORECASE,
)
_TIME_AND_ITS_OFFSET = re.compile(
    r"^(?:\D*(?:standard time|local time|hora local|heure locale|ora solare|ortszeit)[ :(]+"
    r"(?=(?:utc|gmt) ?[-+])|(?:logger )?time(?: ?stamps?|s)? ?[:=(] ?)"
    r"(?P<value>(?:utc|gmt)(?: ?[-+][\d:. ]+|$|(?=[^\w+-])))",
    re.IGNORECASE,
)
_UTC_AND_THEN_A_REMARK = re.compile(r"(utc|gmt)(?= [a-z].*/)", re.IGNORECASE)
_ABOUT_THE_FILE = re.compile(r"creat|generat|export|download|issued|print", re.IGNORECASE)
_FOLLOWS_SUMMER_TIME = re.compile(r"(?:daylight sav\w+|dst)(?: time)?[ :=]+(?:yes|on|true)", re.I)
_CHANGES_WITH_THE_SEASON = re.compile(r"summer|sommer|daylight|dst|[cew]est\b|mesz|bst", re.I)
_DENIAL = re.compile(r"(?<![a-z])(?:no|not|without|never|off|false|keine?|ohne)(?![a-z])", re.I)
_END_OF_A_VALUE = re.compile(r"[,;]| (?=time ?(?:ste|sta|for)|and |with )|\.(?!\d)")
_CITIES_AFTER_AN_OFFSET = re.compile(r"\d\) ?[a-z]")  # Windows's names, which follow summer time

_LABEL_WORDS = {
    "start": {"start", "begin", "beginning", "starting", "from"},
    "center": {"center", "centre", "middle", "mid", "midpoint"},
    "end": {"end", "ending", "to"},
}
_INTERVAL = r"(?:period|interval|hour|time ?step)"
_KIND_OF_INTERVAL = r"(?:(?:the|each|an?) )?(?:[\w()-]+ ){0,2}"
_NO_DATE_AFTER = r"(?![a-z]|[ :=]*\d)"
_AFTER_THE_STAMP = (
    rf"|over the following {_INTERVAL}|{_INTERVAL} (?:after|following) the (?:time ?)?stamp"
    r"|(?:beginn|anfang) des (?:mess)?intervalls"
)
_BEFORE_THE_STAMP = (
    rf"|(?:preceding|previous) {_INTERVAL}|{_INTERVAL} (?:before|preceding) the (?:time ?)?stamp"
    r"|ende des (?:mess)?intervalls"
)
_LABEL_PHRASES = {
    label: re.compile(
        rf"(?<![a-z])(?:(?:{words}) of {_KIND_OF_INTERVAL}{_INTERVAL}|{_INTERVAL}[- ](?:{words})"
        rf"|(?:label|time ?stamps?(?:[ _]position)?)[ :=]+(?:{words}){others}){_NO_DATE_AFTER}"
    )
    for label, words, others in (
        ("start", "start|beginning|starting|left", _AFTER_THE_STAMP),
        ("center", "center|centre|middle|mid-?point", rf"|cente?red on the {_INTERVAL}"),
        ("end", "end|ending|right", _BEFORE_THE_STAMP),
    )
}
_LABEL_PHRASES["instant"] = re.compile(
    r"(?:values|data|irradiances?) are instantaneous|(?:label|type)[ :=]+instant"
)
_DENIED = re.compile(r"(?<![a-z])not (?:at |to )?(?:the )?[a-z]+")
_OF_WEATHER = re.compile(r"(?<![a-z])(?:rain|precip|wind|gust|snow)", re.IGNORECASE)
_OF_SUNLIGHT = re.compile(r"radia|solar|ghi|stamp|end of period", re.IGNORECASE)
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
    about_ours = (x for x in lines if _OF_SUNLIGHT.search(x) or not _OF_WEATHER.search(x))
    text = _DENIED.sub("", "\n".join(about_ours).lower())
    labels = [label for label, phrase in _LABEL_PHRASES.items() if phrase.search(text)]
    return labels[0] if len(labels) == 1 else None


def stated_zone(
    header: Header, positions: list[int], longitude: float | None = None
) -> dt.tzinfo | None:
    """As in "Time (UTC+2)" or "Hour (PST)"."""
    zones = (_zone_of_words(text, longitude) for text in _descriptions(header, positions))
    return next(filter(None, zones), None)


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
    # What is said of the stamps comes before a "time zone", which may only be the site's.
    for pattern in (_TIMES_ARE_IN, _TIME_AND_ITS_OFFSET, _ZONE_KEY):
        for line in lines:
            found = pattern.search(line)
            if found is None or _ABOUT_THE_FILE.search(line, 0, found.start()):
                continue
            value = _END_OF_A_VALUE.split(found["value"])[0].strip()
            counts_in = _parts_of_an_hour(found.groupdict().get("remark") or "")
            if _UTC_AND_THEN_A_REMARK.match(value):
                zone = _of_hours(0)
            elif name := _ZONE_NAME.search(value):
                zone = _named(name[0])
            elif follows_summer_time or _has_two_offsets(line, value):
                zone = None
            elif counts_in is not None:
                zone = _of_count(value, counts_in, longitude)
            elif pattern is _ZONE_KEY and (hours := _HOURS_ALONE.fullmatch(value)):
                zone = _of_bare_hours(hours, longitude)
            else:
                zone = _zone_of_words(value.lower(), longitude)
            if zone is not None:
                return zone
    return None


def _has_two_offsets(line: str, value: str) -> bool:
    """Whether the offset that a line states may be only that of the winter."""
    if value.lower() == "utc" or _DENIAL.search(line):
        return False
    return bool(
        _CHANGES_WITH_THE_SEASON.search(line) or _CITIES_AFTER_AN_OFFSET.search(value.lower())
    )


def _parts_of_an_hour(remark: str) -> int | None:
    """How many of them make an hour, if a key says that its offset is in minutes or seconds."""
    words = {word[:3] for word in tokens(remark)}
    return 3600 if "sec" in words else 60 if "min" in words else None


def _of_count(text: str, in_an_hour: int, longitude: float | None) -> dt.tzinfo | None:
    if _WHOLE_NUMBER.fullmatch(text) is None or (4 * float(text)) % in_an_hour:
        return None
    hours = float(text) / in_an_hour
    # JavaScript counts its minutes westward.
    is_sure = in_an_hour == 3600 or hours == 0 or _is_near(hours, longitude)
    return _of_hours(hours) if is_sure else None


def _is_near(hours: float, longitude: float | None) -> bool:
    """Whether a place at this longitude could keep such a time."""
    if longitude is None:
        return False
    return abs((hours - longitude / 15 + 12) % 24 - 12) <= _FURTHEST_FROM_SOLAR_TIME


def _zone_of_words(text: str, longitude: float | None) -> dt.tzinfo | None:
    found = _UTC.search(_UTC_IN_WORDS.sub("utc", text))
    if found is None:
        known = _STANDARD_TIMES | {n: h for n, h in _IF_NEAR.items() if _is_near(h, longitude)}
        hours = [known[word] for word in tokens(text) if word in known]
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
    return _of_hours(hours) if _is_near(hours, longitude) else None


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
