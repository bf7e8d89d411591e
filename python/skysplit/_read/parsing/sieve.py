"""Rows among the data that are something else, or whose cells have slipped."""

from __future__ import annotations

import re
from collections import Counter

import numpy as np
import pandas as pd

from skysplit._read.cells.shapes import MISSING_WORDS, is_value
from skysplit._read.cells.table import Cells, Mask, Row, Table, cell, filled_width
from skysplit._read.cells.text import fold, plain
from skysplit._read.detection.header import Header

from .rejects import Rejects

# How the rows of totals and statistics below a table begin, in several languages.
_TOTALS = ("tot", "grand tot", "sum", "som", "gesamt", "mean", "av", "mittel", "medi", "moy")
_STATISTICS = ("promedio", "max", "min", "st")
_STARTS_WITH_A_DIGIT = r"\W{0,2}\d"
_WORDS_THEN_TWO_NUMBERS = r"(\w{3,9}\W{1,2}){1,2}\d+\W+\d"
_LIKE_A_STAMP = re.compile(f"{_STARTS_WITH_A_DIGIT}|{_WORDS_THEN_TWO_NUMBERS}")


def pass_over_other_rows(
    header: Header,
    time: dict[str, int],
    stamps: dict[str, Cells | pd.DatetimeIndex],
    words: dict[int, Cells],
    has_values: Mask,
    rejects: Rejects,
    has_totals: bool,
) -> None:
    """Blank rows, comments, headers met again, and the totals and legends below the data.

    `words` holds the columns of numbers that have other text too.
    """
    part = next(part for part in ("date", "year", "doy", "month", "time") if part in time)
    dates = stamps[part]
    if isinstance(dates, pd.DatetimeIndex):
        rejects.pass_over(dates.isna() & ~has_values, None)
        return
    clocks = stamps.get("time", stamps.get("hour", dates))
    last = len(dates)
    while last and _is_footnote(dates[last - 1], str(clocks[last - 1]), has_values[last - 1]):
        last -= 1
    last = last or len(dates)

    # A header that comes again must have the same names and units in the same places.
    headers = {
        tuple(fold(cell(row, position)) for position in (time[part], *words))
        for row in (*header.titles, header.names, *header.below)
    }
    blank, other = np.zeros((2, len(dates)), np.bool_)
    valueless = np.flatnonzero(~has_values)
    initials = dates[valueless].astype("U1")
    for row in valueless[(initials < "0") | (initials > "9")]:
        texts = tuple(fold(cells[row]) for cells in (dates, *words.values()))
        other[row] = plain(dates[row]).startswith("#") or texts in headers
        blank[row] = MISSING_WORDS.issuperset(texts) and not plain(dates[row]).startswith("#")
    rejects.pass_over(blank, None)
    below = np.arange(len(dates)) >= last
    is_suspicious = not has_totals and bool(has_values[last:].any())
    rejects.pass_over(below, "without a stamp below the data", is_suspicious)
    rejects.pass_over(other, "of comments or of the header again")


def _is_footnote(date: str, clock: str, has_values: bool) -> bool:
    """A legend or a row of totals; a broken stamp must not be taken for one."""
    if has_values:
        is_summary = not fold(date) or fold(date).startswith(_TOTALS + _STATISTICS)
        return is_summary and not clock.strip()[:1].isdigit()
    return _LIKE_A_STAMP.match(plain(date)) is None


def check_widths(
    table: Table, header: Header, used: set[int], ragged: bool, rejects: Rejects
) -> None:
    """A cell too many or too few moves the rest of its row under the wrong names."""
    widths = table.widths(header.start)
    if widths is None:
        return
    width = _usual_width(header)
    even = [filled_width(row) for row in header.sample if len(row) == width]
    fullest = max(even, default=width)
    needed = max(max(used) + 1, 0 if ragged else _least_width(header, even))

    counts = np.zeros(len(widths), np.int64)
    for row in np.flatnonzero((widths < needed if ragged else widths != width) & rejects.kept):
        cells = table.row(header.start + int(row))
        stamp_alone = filled_width(cells) <= 1 and table.separator != " "
        long = len(cells) > width and filled_width(cells) > fullest
        short = len(cells) < width and len(cells) < needed and not stamp_alone
        if long or short:
            counts[row] = len(cells)
    rejects.reject(
        counts > 0,
        lambda row: f"has {counts[row]} cells, where the table has {width}",
        "Mend it (is it cut short, or is a comma both separator and decimal mark?)",
    )


def _least_width(header: Header, even: list[int]) -> int:
    """Where a whole row may end: before empty cells, and before remarks that many rows lack."""
    least = min(even, default=0)
    short = [row for row in header.sample if len(row) < least]
    if len(short) <= len(header.sample) / 4:
        return least
    width = Counter(map(len, short)).most_common(1)[0][0]
    long = [row for row in header.sample if len(row) >= least]
    lacks_values = any(is_value(text) for row in long for text in row[width:])
    # A lost cell moves the words after it to where the whole rows have none.
    has_slipped = _places_of_words(short) - _places_of_words(long)
    return least if lacks_values or has_slipped else width


def _places_of_words(rows: list[Row]) -> set[int]:
    return {
        place
        for row in rows
        for place, text in enumerate(row)
        if not is_value(text) and fold(text) not in MISSING_WORDS
    }


def _usual_width(header: Header) -> int:
    """That of the names, unless they and the rows differ only in empty cells at the end."""
    widths = Counter(map(len, header.sample))
    width = widths.most_common(1)[0][0]
    filled = Counter(map(filled_width, header.sample)).most_common(1)[0][0]
    names = len(header.names)
    differ = width < filled_width(header.names) or filled > names
    return names if names and (names in widths or differ) else width
