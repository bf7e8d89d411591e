"""The statements of a header, each as one line of text."""

from __future__ import annotations

import re

from skysplit._read.cells.shapes import is_date, is_number
from skysplit._read.cells.table import Row, cell
from skysplit._read.cells.text import fold

from .header import COMMENT_SIGNS, title_lines

LATITUDE = "latitude|latitudine|latitud|lat|breitengrad|breite"
LONGITUDE = "longitude|longitudine|longitud|long|lon|lng|la?e?ngengrad|lae?nge"
ALTITUDE = (
    "altitude|altitudine|altitud|alti|alt|asl|(?<!sun )(?<!solar )elevation|elev"
    "|station height|height above sea level|stationshoe?he|hoe?he|hojd|hoogte"
)

_NAMES_A_LATITUDE = re.compile(rf"(?<![a-z])(?:{LATITUDE})(?![a-z])")
_SAYS_WHAT_IS_MISSING = r"missing|no[-_ ]?data|no[-_ ]?value|fill[-_ ]?value|fehlwert"
_MISSING_CODE = re.compile(
    rf"(?:{_SAYS_WHAT_IS_MISSING})[^\d\n]{{0,120}}?(?<![\w.])(-\d+(?:\.\d+)?|9{{4,}}(?:\.9+)?)(?![\w-])",
    re.IGNORECASE,
)


def statements(titles: list[Row]) -> list[str]:
    """The lines, after a "key: value" for each cell of a row of values below a row of keys."""
    pairs = [[f"{key}:", value] for key, value in _keys_over_values(titles)]
    return [line for line in title_lines([*pairs, *titles]) if line]


def _keys_over_values(titles: list[Row]) -> list[tuple[str, str]]:
    for number, title in enumerate(titles):
        keys = (
            title[1:] if _has_a_sign_of_its_own(title, titles[number + 1 : number + 2]) else title
        )
        place = next((i for i, key in enumerate(keys) if _NAMES_A_LATITUDE.search(fold(key))), None)
        if place is None or any(character.isdigit() for character in keys[place]):
            continue
        rows = []
        for row in titles[number + 1 :]:
            if is_number(cell(row, place)):
                rows.append(row)
            elif rows or any(row):
                break
        # Several rows are the periods of one station that has moved, or else a list of stations.
        is_one_station = len({row[0] for row in rows}) == 1 or all(is_date(r[0]) for r in rows)
        if rows and is_one_station:
            return [(key, value) for key, value in zip(keys, rows[-1], strict=False) if value]
    return []


def _has_a_sign_of_its_own(keys: Row, below: list[Row]) -> bool:
    """As in "@ INSI LAT LONG", whose values have no "@" before them."""
    return cell(keys, 0) in COMMENT_SIGNS and any(len(row) < len(keys) for row in below)


def missing_code_in(text: str) -> float | None:
    """As in "no data value -9"."""
    found = _MISSING_CODE.search(text)
    return None if found is None else float(found[1])
