"""The calendar and the clock: which of a date's numbers is the day, and whether it is real."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from skysplit._errors import InputError
from skysplit._read.cells.questions import DateOrderError
from skysplit._read.cells.stamp_text import Fields
from skysplit._read.cells.table import Cells, Integers, Mask
from skysplit._read.cells.text import quote

from .rejects import Rejects

SECOND = 1_000_000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR

_FIRST_YEAR, _LAST_YEAR = 1800, 2200
_MONTH_STARTS = (
    np.arange(f"{_FIRST_YEAR}-01", f"{_LAST_YEAR + 1}-02", dtype="M8[M]")
    .astype("M8[D]")
    .astype(np.int64)
)


def calendar_days(
    year: NDArray[Any], month: NDArray[Any], day: NDArray[Any]
) -> tuple[Integers, Mask]:
    """Days from 1970, and which dates exist."""
    real = (year >= _FIRST_YEAR) & (year <= _LAST_YEAR) & (month >= 1) & (month <= 12) & (day >= 1)
    months = ((year - _FIRST_YEAR) * 12 + month - 1) * real
    days = _MONTH_STARTS[months] + (day - 1)
    return days, real & (days < _MONTH_STARTS[1:][months])


def time_of_fields(fields: Fields) -> tuple[Integers, Mask]:
    """Microseconds from midnight, up to 24:00, and which times exist."""
    hour, minute, second = (fields.number(name) for name in ("hour", "minute", "second"))
    real = (minute < 60) & (second < 60)
    twelve = fields.flag("am") | fields.flag("pm")
    if twelve.any():
        real &= ~twelve | (hour <= 12)
        hour = np.where(twelve, hour % 12 + 12 * fields.flag("pm"), hour)
    micros = ((hour * 60 + minute) * 60 + second).astype(np.int64) * SECOND
    if "micro" in fields.numbers:
        micros += fields.number("micro")
    return micros, real & (micros <= DAY)


def day_of_fields(
    fields: Fields,
    cells: Cells,
    rejects: Rejects,
    given: bool | None,
    usual: bool | None,
    notes: list[str],
) -> tuple[bool | None, bool | None]:
    """Fill in year, month and day. Returns whether the day is first: as taken, and as shown."""
    rows = np.flatnonzero(fields.flag("unordered") & rejects.kept)
    year = fields.number("year")
    dayfirst = shown = None
    if len(rows):
        left, right = fields.number("left")[rows], fields.number("right")[rows]
        if fields.flag("short_year")[rows].all():
            _check_year_is_last(left, right, year[rows], cells[rows[0]], given, usual, fields)
        _check_not_half_converted(fields, np.maximum(left, right), cells, rejects)
        dayfirst = given
        if dayfirst is None:
            dayfirst = shown = _shown_order(rows[left > 12], rows[right > 12], cells, rejects)
        if dayfirst is None:
            dayfirst = True if fields.flag("dotted")[rows].all() else usual
            if _leaps_months(*((left, right) if dayfirst else (right, left))):
                dayfirst = None
        if dayfirst is None and (left != right).any():
            row = int(rows[left != right][0])
            raise DateOrderError(
                f"The date {quote(cells[row])} on {rejects.place(row)} may have its day or its "
                "month first, and no other date settles it. Pass dayfirst=True or dayfirst=False.",
                dayfirst=not _leaps_months(left, right),
            )
        if given is None and dayfirst is not None:
            notes.append(f"Dates have the {'day' if dayfirst else 'month'} first.")
        fields.number("day")[rows] = left if dayfirst else right
        fields.number("month")[rows] = right if dayfirst else left
    short = fields.flag("short_year")
    if short.any():
        year[short] += np.where(year[short] < 69, 2000, 1900).astype(np.int32)
        notes.append("Years of two digits run from 1969 to 2068.")
    return dayfirst, shown


def _shown_order(
    day_first: Integers, month_first: Integers, cells: Cells, rejects: Rejects
) -> bool | None:
    """What the dates above the 12th show. A stray one against many is a bad row, found later."""
    fewer, more = sorted((len(day_first), len(month_first)))
    if fewer and more < 10 * fewer:
        one, other = int(day_first[0]), int(month_first[0])
        raise InputError(
            f"The day is first in {quote(cells[one])} on {rejects.place(one)}, and the month in "
            f"{quote(cells[other])} on {rejects.place(other)}. Mend the dates, or give dayfirst=."
        )
    if more == 1 and len(cells) > 400:
        return None  # one mistyped date must not turn all the others
    return len(day_first) > len(month_first) if more else None


def _leaps_months(day: NDArray[Any], month: NDArray[Any]) -> bool:
    """Whether rows within the day would go from month to month, as in a file saved anew abroad."""
    changes = np.count_nonzero(np.diff(month))
    return bool(np.count_nonzero(np.diff(day)) < changes < len(month) / 2)


def _check_not_half_converted(
    fields: Fields, larger: NDArray[Any], cells: Cells, rejects: Rejects
) -> None:
    """A spreadsheet set for the other order swaps the dates that it can, and leaves the rest."""
    ordered = np.flatnonzero(~fields.flag("unordered") & rejects.kept)
    day, month = fields.number("day")[ordered], fields.number("month")[ordered]
    if (larger > 12).all() and (day <= 12).all() and (day != month).any():
        row = int(ordered[day != month][0])
        raise InputError(
            f"Only dates up to the 12th are written like {quote(cells[row])} on "
            f"{rejects.place(row)}, so a spreadsheet has probably swapped their day and month. "
            "Read the file that it was made from."
        )


def _check_year_is_last(
    left: NDArray[Any],
    right: NDArray[Any],
    last: NDArray[Any],
    example: str,
    given: bool | None,
    usual: bool | None,
    fields: Fields,
) -> None:
    """24/01/31 may be in 2024. A year is the number that changes least."""
    if given is not None or (right > 12).any():
        return
    changes = [np.count_nonzero(np.diff(numbers)) for numbers in (left, right, last)]
    if max(changes[:2]) > changes[2]:
        return
    if changes[2] == 0 and (usual is not None or fields.flag("dotted").any()):
        return
    raise DateOrderError(
        f"The date {quote(example)} may have its year first or last. If last, pass dayfirst=True "
        "or dayfirst=False; if first, give time_format=, such as '%y/%m/%d %H:%M'.",
        dayfirst=True,
    )
