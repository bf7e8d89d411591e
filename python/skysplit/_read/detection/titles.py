"""What the lines above a table say about the place and its zone."""

from __future__ import annotations

import datetime as dt
import re

from skysplit._errors import InputError
from skysplit._read.cells.table import Row
from skysplit._read.cells.text import fold
from skysplit._site.site import Site

from .time_columns import zone_in

# "Latitude (decimal degrees): 45.0", "LATITUDE:;-15,78" or "Lon = 8.1 W", but not 45°30'.
_VALUE = (
    r"(?<![a-z])(?:{})\.?(?P<remark>\s*[(\[][^)\]]{{0,40}}[)\]])?[\s:=|]+"
    r"(?P<number>[-+]?(?:\d{{1,4}}(?:[.,]\d+)?|[.,]\d+))(?![.,|]?\d)\s*(?:°|o\b|deg(?:rees)?\b)?"
    r"(?!\s*(?:°\s*)?[:\d'])\s*(?P<after>[a-z]+)?"
)


def site_in(titles: list[Row], name: str | None = None) -> Site | None:
    """The site of lines such as "Latitude: 46.5", if they give a possible one."""
    text = "\n".join("|".join(map(fold, row)) for row in titles)[:100_000]
    latitude = _value(text, "latitude|lat", ("s", "south"))
    longitude = _value(text, "longitude|long|lon", ("w", "west"))
    if latitude is None or longitude is None:
        return None
    altitude = _value(text, "altitude|elevation|alt", ())
    try:
        return Site(latitude, longitude, altitude=altitude or 0.0, name=name)
    except InputError:
        return None


def _value(text: str, names: str, negative: tuple[str, ...]) -> float | None:
    match = re.search(_VALUE.format(names), text)
    if match is None:
        return None
    value = float(match["number"].replace(",", "."))
    words = {match["after"], *re.findall("[a-z]+", match["remark"] or "")}
    if words & {*negative} and not words & {"negative", "n", "north", "e", "east"}:
        return -abs(value) if match["after"] in negative else -value
    return value * 0.3048 if words & {"ft", "feet"} else value


def zone_in_titles(titles: list[Row]) -> dt.tzinfo | None:
    """The zone of a line such as "Time zone: UTC+2"."""
    for row in titles:
        if match := re.match(r"time[ _]?zone\W+((?:utc|gmt)[-+:.\d ]*)$", fold(" ".join(row))):
            return zone_in(match[1])
    return None
