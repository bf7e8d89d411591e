"""Where a header, or columns of coordinates, put the station."""

from __future__ import annotations

import re

from skysplit._errors import InputError
from skysplit._read.cells.table import Row, cell
from skysplit._read.descriptions.words import tokens
from skysplit._site.site import Site

from .fields import ALTITUDE, LATITUDE, LONGITUDE, statements
from .header import Header

_LONGEST_TEXT = 100_000
_FEET = 0.3048
_HEMISPHERES = {
    LATITUDE: ({"n", "north", "norte", "nord"}, {"s", "south", "sur", "sul", "sud"}),
    LONGITUDE: ({"e", "east", "este", "ost", "est"}, {"w", "west", "oeste", "ouest"}),
}

# A key with any remark: "Latitude (decimal degrees):", "LATITUDE:;" or "Lon =".
_KEY = r"(?<![a-z])(?:{})\.?(?P<remark> ?[(\[][^)\]\n]{{0,40}}[)\]])?[ :=]+"
_DEGREE_SIGN = r"(?:a?°|o\b|deg(?:rees?)?\b\.?|\ufffd)"
_SIDE_BEFORE = r"(?:(?P<before>[nsew]) ?)?"
_WORD_AFTER = r" ?(?P<after>[a-z]+)?"
_IN_MINUTES = re.compile(
    rf"{_SIDE_BEFORE}(?P<degrees>[-+]?\d{{1,3}})(?: ?(?:a?°|o|deg|\ufffd|:) ?| )"
    r"(?P<minutes>[0-5]?\d(?:[.,]\d+)?)(?!\d) ?(?P<mark>['′’])?"
    rf"(?:[ :]?(?P<seconds>[0-5]?\d(?:[.,]\d+)?)(?!\d) ?(?:\"|”|['′’]{{2}})?)?{_WORD_AFTER}"
)
# A whole number before another is degrees before minutes, or a decimal comma that split the cell.
_IN_DECIMALS = re.compile(
    rf"{_SIDE_BEFORE}(?P<degrees>[-+]?(?:\d{{0,3}}[.,]\d+|\d{{1,3}}(?! ?{_DEGREE_SIGN}? ?[:\d'])))"
    rf"(?![.,]?\d)(?: ?a?°|o\b| ?deg(?:rees?)?\b\.?|\ufffd)?{_WORD_AFTER}"
)
_TWO_NUMBERS = r"[ :=(\[]+([-+]?\d{1,2}\.\d+)°?[ ,;/]+([-+]?\d{1,3}\.\d+)(?! ?°? ?[\dnsew]\b)"
_KEY_OF_A_PAIR = rf"(?<![a-z])(?:(?:{LATITUDE})[ ,/&]+(?:{LONGITUDE})|coordinates|location(?: g)?)"
_PAIR = re.compile(_KEY_OF_A_PAIR + _TWO_NUMBERS)
_ANGLE_WITH_SIDE = r"\d{1,3}(?:\.\d+|°[\d .'′\"]{2,14})(?: ?°)? ?"
_PAIR_WITH_SIDES = re.compile(
    rf"(?<![\w.])({_ANGLE_WITH_SIDE}[ns])[ ,;/]+({_ANGLE_WITH_SIDE}[ew])(?![a-z])"
)
_HEIGHT = re.compile(
    _KEY.format(ALTITUDE) + r"(?P<height>[-+]?\d{1,5}(?:[.,]\d+)?)(?![.,]?\d)" + _WORD_AFTER
)
_PLACEHOLDER = re.compile(r"^longitude ?= ?0$", re.MULTILINE)
_COORDINATE = re.compile(f"{LATITUDE}|{LONGITUDE}|{ALTITUDE}")
_AROUND_A_COORDINATE = {
    "deg",
    "degrees",
    "degree",
    "north",
    "east",
    "n",
    "e",
    "station",
    "site",
    "m",
}


def site_in(titles: list[Row], name: str | None = None) -> Site | None:
    """The site of lines such as "Latitude: 46.5", if they give a possible one."""
    text = "\n".join(statements(titles)).lower()[:_LONGEST_TEXT]
    if pair := _PAIR.search(text):
        text = f"lat {pair[1]}\nlon {pair[2]}\n{text}"
    elif pair := _PAIR_WITH_SIDES.search(text):
        text = f"{text}\nlat {pair[1]}\nlon {pair[2]}"
    latitude, longitude = _angle(text, LATITUDE), _angle(text, LONGITUDE)
    # Programs that need only the latitude write 0 for a longitude that nobody gave them.
    if latitude is None or longitude is None or _PLACEHOLDER.search(text):
        return None
    try:
        return Site(latitude, longitude, altitude=_altitude(text), name=name)
    except InputError:
        return None


def site_of_columns(header: Header) -> Site | None:
    """The site of columns that repeat the same coordinates in every row."""
    pairs = []
    for position, name in enumerate(header.names):
        words = [word for word in tokens(name) if word not in _AROUND_A_COORDINATE]
        if len(words) == 1 and _COORDINATE.fullmatch(words[0]):
            values = {cell(row, position) for row in header.sample}
            if len(values) == 1:
                pairs.append([words[0], values.pop()])
    return site_in(pairs) if len(pairs) > 1 else None


def _angle(text: str, keys: str) -> float | None:
    positive, negative = _HEMISPHERES[keys]
    for key in re.finditer(_KEY.format(keys), text):
        found = _IN_MINUTES.match(text, key.end())
        if found is None or not (found["mark"] or _side(found) in positive | negative):
            found = _IN_DECIMALS.match(text, key.end())
        if found is None:
            continue
        if _side(found) == "o":  # Ost is east, and oeste is west
            return None
        parts = (found.groupdict().get(part) or "0" for part in ("degrees", "minutes", "seconds"))
        degrees, minutes, seconds = (abs(float(part.replace(",", "."))) for part in parts)
        size = degrees + minutes / 60 + seconds / 3600
        if _side(found) in negative:
            return -size
        signed = -size if found["degrees"].startswith("-") else size
        remark = set(tokens(key["remark"] or ""))
        counts_backwards = remark & negative and not remark & {"negative", *positive}
        return -signed if counts_backwards else signed
    return None


def _side(found: re.Match[str]) -> str | None:
    side: str | None = found["before"] or found["after"]
    return side


def _altitude(text: str) -> float:
    found = _HEIGHT.search(text)
    if found is None:
        return 0.0
    height = float(found["height"].replace(",", "."))
    if {found["after"], *tokens(found["remark"] or "")} & {"ft", "feet"}:
        height *= _FEET
    return height if -500 <= height <= 9000 else 0.0
