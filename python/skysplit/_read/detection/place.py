"""Where a header, or columns of coordinates, put the station."""

from __future__ import annotations

import re

from skysplit._errors import InputError
from skysplit._read.cells.table import Row, cell
from skysplit._read.descriptions.words import tokens, word_set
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
_KEY = r"(?<![a-z])(?:{})\.?(?P<remark> ?[(\[][^)\]\n]{{0,40}}[)\]]|_(?:deg|dd|m|ft))?[ :=]+"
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
_KEY_OF_A_PAIR = (
    rf"(?<![a-z])(?:(?:{LATITUDE})[ ,/&]+(?:{LONGITUDE})\)?|coordinates|gps|location(?: g)?)"
)
_LONGITUDE_FIRST = re.compile(
    rf"(?<![a-z])(?:(?:{LONGITUDE})[ ,/&]+(?:{LATITUDE})\)?[ :=]+|point ?z? ?\()"
    r"([-+]?\d{1,3}\.\d+)[ ,;/]+([-+]?\d{1,2}\.\d+)"
)
_PAIR = re.compile(_KEY_OF_A_PAIR + _TWO_NUMBERS)
_ANGLE_WITH_SIDE = r"\d{1,3}(?:\.\d+|°[\d .'′\"]{2,14})(?: ?°)? ?"
_PAIR_WITH_SIDES = re.compile(
    rf"(?<![\w.])({_ANGLE_WITH_SIDE}[ns])[ ,;/]+({_ANGLE_WITH_SIDE}[ew])(?![a-z])"
)
_HEIGHT = re.compile(
    _KEY.format(ALTITUDE) + r"(?P<height>[-+]?\d{1,5}(?:[.,]\d+)?)(?![.,]?\d)" + _WORD_AFTER
)
_ABOVE_THE_SEA = re.compile(
    r"(?<![\d.,])(?P<height>\d{1,5}(?:\.\d+)?) ?(?P<after>m|ft) ?(?:a\.?m?\.?s\.?l\b|above sea)"
)
_PLACEHOLDER = re.compile(r"^longitude ?= ?0$", re.MULTILINE)
_COORDINATE = re.compile(f"{LATITUDE}|{LONGITUDE}|{ALTITUDE}")
_AROUND_A_COORDINATE = word_set("deg degrees degree north east n e station site m ft feet")


def site_in(titles: list[Row], name: str | None = None) -> Site | None:
    """The site of lines such as "Latitude: 46.5", if they give a possible one."""
    text = "\n".join(statements(titles)).lower()[:_LONGEST_TEXT]
    if pair := _PAIR.search(text):
        text = f"lat {pair[1]}\nlon {pair[2]}\n{text}"
    elif pair := _LONGITUDE_FIRST.search(text):
        text = f"lat {pair[2]}\nlon {pair[1]}\n{text}"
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
                in_feet = {"ft", "feet"} & {*tokens(header.heading(position))}
                pairs.append([words[0], values.pop(), *in_feet])
    return site_in(pairs) if len(pairs) > 1 else None


def _angle(text: str, keys: str) -> float | None:
    positive, negative = _HEMISPHERES[keys]
    for key in re.finditer(_KEY.format(keys), text):
        found = _IN_MINUTES.match(text, key.end())
        if found is None or not (found["mark"] or _side(found) in positive | negative):
            found = _IN_DECIMALS.match(text, key.end())
        if found is None:
            continue
        side = _side(found)
        if side == "o" and (side := _side_of_o(key[0])) is None:
            return None
        parts = (found.groupdict().get(part) or "0" for part in ("degrees", "minutes", "seconds"))
        degrees, minutes, seconds = (abs(float(part.replace(",", "."))) for part in parts)
        size = degrees + minutes / 60 + seconds / 3600
        if side in negative:
            return -size
        signed = -size if found["degrees"].startswith("-") else size
        remark = set(tokens(key["remark"] or ""))
        counts_backwards = remark & negative and not remark & {"negative", *positive}
        return -signed if counts_backwards else signed
    return None


def _side(found: re.Match[str]) -> str | None:
    side: str | None = found["before"] or found["after"]
    return side


def _side_of_o(key: str) -> str | None:
    """Ost is east, and oeste, ouest and ovest are west: only the key's language can tell."""
    if key.startswith(("lang", "laeng")):
        return "e"
    return "w" if key.startswith("longitud") and not key.startswith("longitude") else None


def _altitude(text: str) -> float:
    found = _HEIGHT.search(text) or _ABOVE_THE_SEA.search(text)
    if found is None:
        return 0.0
    height = float(found["height"].replace(",", "."))
    if {found["after"], *tokens(found.groupdict().get("remark") or "")} & {"ft", "feet"}:
        height *= _FEET
    return height if -500 <= height <= 9000 else 0.0
