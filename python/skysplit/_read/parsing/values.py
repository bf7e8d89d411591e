"""A table's columns as numbers, with NaN for whatever the file marks as missing or bad."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from skysplit._base.arrays import Floats
from skysplit._base.flag import Flag
from skysplit._read.cells.shapes import MISSING_WORDS
from skysplit._read.cells.table import Cells, Mask
from skysplit._read.cells.text import fold, quote
from skysplit._read.descriptions.layout import Layout
from skysplit._read.descriptions.options import Options
from skysplit._read.detection.columns import Quantity
from skysplit._time.steps import DAY

from .numbers import FILL_VALUES, NEGATIVE_CODES, compass_degrees, is_compass_point, parse_numbers
from .rejects import Rejects


@dataclass(frozen=True)
class Parsed:
    """One column."""

    cells: Cells
    values: Floats
    bad: Mask
    """Where a cell is neither a number nor missing."""

    def without_codes(self, key: str, own_codes: Iterable[float], notes: list[str]) -> Floats:
        values = self.values
        coded = np.abs(values) > FILL_VALUES
        for code in own_codes:
            coded |= values == code
        low = np.flatnonzero(values < -98)
        coded[low] |= np.isin(values[low].clip(-FILL_VALUES).round(3), NEGATIVE_CODES)
        if not coded.any():
            return values
        codes = ", ".join(f"{code:g}" for code in np.unique(values[coded])[:5])
        return _blanked(values, coded, f"{key} written as {codes}", notes)


def parse_column(
    cells: Cells, mark: str, options: Options, key: str | None, quantities: dict[str, Quantity]
) -> Parsed:
    """`key` is the quantity that the column holds, if it holds one."""
    none_bad = np.zeros(len(cells), np.bool_)
    if cells.dtype.kind == "f":
        return Parsed(cells, cells, none_bad)
    if key == "wind_direction":
        texts = [text for text in pd.unique(cells)[:50] if fold(text) not in MISSING_WORDS]
        if (
            2 * sum(map(is_compass_point, texts)) >= len(texts) > 0
        ):  # others are "calm" and the like
            return Parsed(cells, compass_degrees(cells), none_bad)
    unit = None if key is None else quantities[key].unit
    return Parsed(cells, *parse_numbers(cells, mark, options.missing_words, unit))


def clean_values(
    parsed: dict[int, Parsed],
    quantities: dict[str, Quantity],
    layout: Layout,
    options: Options,
    rejects: Rejects,
    notes: list[str],
) -> dict[str, Floats]:
    values = {}
    for key, quantity in quantities.items():
        column = parsed[quantity.position]
        _check_numbers(key, quantity, column, rejects, notes)
        own = [layout.missing[key]] if key in layout.missing else []
        values[key] = column.without_codes(key, [*options.missing_numbers, *own], notes)
        if key in layout.bad_flags:
            flagged = parsed[quantity.position + 1].values == layout.bad_flags[key]
            values[key] = _blanked(values[key], flagged, f"{key} that the file flags as bad", notes)
    if layout.daylight_column is not None and "ghi" in values:
        share = parsed[layout.daylight_column].values / DAY
        values["ghi"] = values["ghi"] * np.where((share >= 0) & (share <= 1), share, np.nan)
        notes.append("The file's ghi is a mean over the daylight, and was spread over the day.")
    return values


def flags_in(
    parsed: dict[int, Parsed], own_flag: int | None, layout: Layout, kept: Mask, notes: list[str]
) -> Floats | None:
    """The station's `flag` column: as skysplit wrote it, or from the provider's own marks."""
    if own_flag is not None:
        flags = parsed[own_flag].values
        written = flags[kept]
        are_whole = ((written >= 0) & (written < 2**32)).all() and not (written % 1).any()
        if are_whole and not (written.astype(np.int64) & ~sum(Flag.__members__.values())).any():
            return flags
    if layout.filled_column is not None:
        filled = parsed[layout.filled_column].values > 0
        if count := np.count_nonzero(filled & kept):
            notes.append(f"The provider filled in {count:,} of ghi, which are flagged as made.")
            return np.where(filled, float(Flag.MADE_GHI), 0.0)
    return None


def _check_numbers(
    key: str, quantity: Quantity, column: Parsed, rejects: Rejects, notes: list[str]
) -> None:
    if quantity.essential:
        rejects.reject(
            column.bad,
            lambda row: (
                f"has {quote(column.cells[row])} in {quantity.title}, which is not a number"
            ),
            "Mend it, give it as missing=, check decimal=",
        )
    elif count := np.count_nonzero(column.bad & rejects.kept):
        notes.append(f"Taken as missing: {count:,} of {key} that are not numbers.")


def _blanked(values: Floats, mask: Mask, what: str, notes: list[str]) -> Floats:
    count = np.count_nonzero(mask & ~np.isnan(values))
    if not count:
        return values
    notes.append(f"Taken as missing: {count:,} of {what}.")
    return np.where(mask, np.nan, values)
