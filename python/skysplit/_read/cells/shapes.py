"""What a single cell or row looks like: enough to tell data from the words around it."""

from __future__ import annotations

import re

from .stamp_text import match_clock, match_stamp
from .table import Row
from .text import plain

MISSING_WORDS = frozenset(
    {"", "-", "--", "---", "----", "?", ".", "*", "**", "***", "/", "//", "///", "m"}
    | {"nan", "-nan", "+nan", "na", "n/a", "n.a.", "n.a", "<na>", "nat", "n/s", "n/d", "nd", "n.d."}
    | {"null", "none", "nil", "missing", "nodata", "no data", "s/d", "k.a.", "\\n"}
    | {"inf", "-inf", "+inf", "infinity", "-infinity", "+infinity", "1.#qnan", "-1.#ind"}
    | {"#n/a", "#na", "#nv", "#n/d", "#n/b", "#div/0!", "#value!", "#ref!", "#num!", "#null!"}
    | {"#name?", "#wert!", "#valor!", "#valeur!", "#¡valor!", "#¡div/0!"}
)

_NUMBER = re.compile(r"[-+]?(?:\d[\d.,']{0,40}|[.,]\d{1,40})(?:[eE][-+]?\d{1,3})?")
_DECIMAL = re.compile(r"-?\d{1,20}(?:[.,]\d{0,20})?", re.ASCII)
_FIVE_DIGITS = re.compile(r"\d{5}")


def is_number(cell: str) -> bool:
    if _DECIMAL.fullmatch(cell):
        return True
    return _NUMBER.fullmatch(plain(cell)) is not None and not is_date(cell)


def is_date(cell: str) -> bool:
    """Whether a cell is a date in words or with separators; a bare number may be anything."""
    text = plain(cell)
    return len(text) >= 6 and not _is_decimal(text) and match_stamp(text) is not None


def is_clock(cell: str) -> bool:
    text = plain(cell)
    return not _is_decimal(text) and match_clock(text) is not None


def is_value(cell: str) -> bool:
    return is_number(cell) or is_date(cell) or is_clock(cell)


def is_data(row: Row) -> bool:
    """Whether a row could be a time stamp and its measurements."""
    if len(row) < 2 or row[0].startswith("#"):
        return False
    filled = [cell for cell in row if cell][:40]
    numbers = 0
    for cell in filled:
        if _DECIMAL.fullmatch(cell):
            numbers += 1
        elif is_date(cell):
            return True
        else:
            numbers += is_number(cell)
        if numbers >= max(3, len(filled) / 2):
            return True
    if 2 * numbers < len(filled):
        return False
    return numbers >= 3 or any(_FIVE_DIGITS.match(cell) for cell in filled)


def _is_decimal(text: str) -> bool:
    return text.lstrip("-").replace(",", ".").replace(".", "", 1).isdigit()
