"""From cells to numbers: decimal marks, thousands, and the many ways to write "missing"."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from itertools import islice

import numpy as np
import pandas as pd

from skysplit._base.arrays import Floats
from skysplit._base.units import Unit, find_unit, without_unit
from skysplit._read.cells.questions import OpenQuestionError
from skysplit._read.cells.shapes import MISSING_WORDS, is_number
from skysplit._read.cells.table import Cells, Mask
from skysplit._read.cells.text import plain, quote

# No quantity that we read is ever near these. Codes such as 9999 could be a day's kJ/m², and are
# judged once the unit is known.
_NINES = [float("9" * whole + "." + "9" * part) for whole in range(2, 9) for part in range(4)]
NEGATIVE_CODES = np.array([-code for code in (*_NINES, 5555, 6999, 7777, 7999, 8888, 32767, 32768)])
POSITIVE_CODES = np.array([*(code for code in _NINES if code > 9000), 6999, 7999, 32767, 65535])
FILL_VALUES = 1e19  # from here up: infinity, and the fill values of NetCDF

_ENOUGH_VOTES = 60
_SWAP_MARKS = str.maketrans(",.", ".,")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPING = re.compile(r"[.,' ’]")
_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
_COMPASS = {point: 22.5 * number for number, point in enumerate(_POINTS.split())}
_FROM_JAPANESE = str.maketrans("北東南西", "NESW")
_NUMBER_BY_MARK = {
    mark: re.compile(
        rf"[-+]?(?:[1-9]\d{{0,2}}(?:[{other}' ’]\d{{3}})+|\d*)(?:[{mark}]\d*)?(?:e[-+]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}


def evident_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of most cells that leave no doubt, as 1,234 does."""
    marks = (
        "," if text.rfind(",") > text.rfind(".") else "."
        for text in cells
        if text.count(",") == 1 or text.count(".") == 1
        if is_number(text) and not _GROUPED.fullmatch(text)
    )
    votes = Counter(islice(marks, _ENOUGH_VOTES))
    return votes.most_common(1)[0][0] if votes else None


def may_be_grouped(values: Floats) -> bool:
    """Whether floats may be whole numbers with their thousands marked: 987, 1.023, 995."""
    if not (values > 10).any():
        return False
    broken = values[values > np.floor(values)]
    return bool(len(broken) > 0 and broken.min() > 1 and broken.max() < 100)


def settle_mark(columns: list[Cells], elsewhere: str | None, separator: str | None) -> str:
    """The decimal mark of columns of text. `elsewhere` is what the rest of the table shows."""
    distinct = [pd.unique(cells) for cells in columns]
    mark = evident_mark(plain(text) for cells in distinct for text in cells) or elsewhere
    if mark is not None:
        return mark
    texts = {plain(text) for cells in distinct for text in cells}
    marked = sorted(filter(_GROUPED.fullmatch, texts))
    if not marked:
        return "."
    mark = marked[0][-4]
    # Every value has three decimals, or the usual mark of such a file is there beside small values.
    beside_hundreds = any(text.isdigit() and len(text) == 3 for text in texts)
    usual = mark == "." or separator == ";"
    if usual and not beside_hundreds and all(text[-4] == mark for text in marked):
        return mark
    raise OpenQuestionError(
        f"In numbers such as {quote(marked[0])}, the mark may set off decimals or thousands. "
        "Give the decimal mark: decimal='.' or decimal=','.",
        decimal=mark,
    )


def parse_numbers(
    cells: Cells, mark: str, missing: frozenset[str], unit: Unit | None
) -> tuple[Floats, Mask]:
    """The numbers in a column of text, and where a cell is neither a number nor missing."""
    codes, texts = pd.factorize(cells)
    swapped = texts if mark == "." else [text.translate(_SWAP_MARKS) for text in texts]
    values = _floats(swapped)
    odd = np.flatnonzero(np.isnan(values))
    spelt = [_spelling(text, mark, missing, unit) for text in texts[odd]]
    values[odd] = _floats(spelt)
    bad = np.zeros(len(texts), np.bool_)
    bad[odd] = np.isnan(values[odd]) & (np.array(spelt, dtype=object) != "nan")
    return values[codes], bad[codes]


def _floats(texts: Iterable[str]) -> Floats:
    return np.array(pd.to_numeric(np.array(texts, dtype=object), errors="coerce"), np.float64)


def _spelling(cell: str, mark: str, missing: frozenset[str], unit: Unit | None) -> str:
    text = plain(cell).lower()
    if text in MISSING_WORDS or text in missing:
        return "nan"
    if len(text) > 64:
        return "bad"
    if _NUMBER_BY_MARK[mark].fullmatch(text) is None:
        # A unit typed beside the number is fine if it is the column's.
        typed, own = find_unit(text), unit or Unit("W/m2")
        text = without_unit(text).strip()
        same = typed is not None and (typed.factor, typed.summed) == (own.factor, own.summed)
        if not same or _NUMBER_BY_MARK[mark].fullmatch(text) is None:
            return "bad"
    return _GROUPING.sub("", text.replace(mark, "#")).replace("#", ".")


def is_compass_point(text: str) -> bool:
    return _point(text) in _COMPASS


def _point(text: str) -> str:
    return text.strip().upper().translate(_FROM_JAPANESE)


def compass_degrees(cells: Cells) -> Floats:
    """Wind directions that are written as N, NNE and so on."""
    codes, texts = pd.factorize(cells)
    degrees: Floats = np.array([_COMPASS.get(_point(text), np.nan) for text in texts])
    return degrees[codes]
