"""A file as rows of cells, whatever it was saved as."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skysplit._errors import InputError

from . import limits

Row: TypeAlias = list[str]
Integers: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
Cells: TypeAlias = NDArray[Any]
"""A column: floats where all of it was plain numbers, and otherwise text."""


class Table(ABC):
    """The first rows as text, from which the layout is found, and then whole columns on demand."""

    head: list[Row]
    separator: str | None = None
    names_row: int | None = None
    """Where the names are, if the kind of file settles that."""
    row_word = "line"

    @abstractmethod
    def columns(
        self, start: int, text: Collection[int], numbers: Collection[int], decimal: str
    ) -> dict[int, Cells | pd.DatetimeIndex]:
        """Some columns from row `start` on. `numbers` may come as floats; `text` never does."""

    def lines(self, start: int, count: int) -> Integers:
        """What the user's editor calls each of `count` rows from `start` on."""
        return np.arange(start + 1, start + 1 + count, dtype=np.int64)

    def widths(self, start: int) -> Integers | None:
        """Each row's cells, where rows can differ; a separator within quotes counts as one more."""
        return None

    def row(self, index: int) -> Row:
        return self.head[index]


class FrameTable(Table):
    """A table that a library has already parsed, below any `titles` that describe it."""

    names_row: int

    def __init__(
        self, frame: pd.DataFrame, lines: Integers | None = None, titles: Sequence[Row] = ()
    ) -> None:
        limits.check_shape(*frame.shape)
        self._frame = frame
        self._lines = np.arange(1, len(frame) + 1, dtype=np.int64) if lines is None else lines
        self.row_word = "row" if lines is None else "line"
        self.names_row = len(titles)
        first = frame.head(50)
        cells = [_text(first.iloc[:, i]) for i in range(frame.shape[1])]
        names = [str(name) for name in frame.columns]
        self.head = [*titles, names, *map(list, zip(*cells, strict=True))]

    def columns(
        self, start: int, text: Collection[int], numbers: Collection[int], decimal: str
    ) -> dict[int, Cells | pd.DatetimeIndex]:
        found: dict[int, Cells | pd.DatetimeIndex] = {}
        for position in {*text, *numbers}:
            if position >= self._frame.shape[1]:
                raise InputError("Its header names columns that its data lack. Fetch it again.")
            column = self._frame.iloc[self._in_frame(start) :, position]
            if position in text and column.dtype.kind == "M":
                found[position] = pd.DatetimeIndex(column)
            elif position not in text and column.dtype.kind in "fiu":
                found[position] = column.to_numpy(np.float64, na_value=np.nan, copy=True)
            else:
                found[position] = np.array(_text(column), dtype=object)
        return found

    def lines(self, start: int, count: int) -> Integers:
        return self._lines[self._in_frame(start) :]

    def _in_frame(self, row: int) -> int:
        return max(row - self.names_row - 1, 0)


def _text(column: pd.Series[Any]) -> list[str]:
    gaps = column.isna()
    return ["" if gap else cell_text(cell) for cell, gap in zip(column, gaps, strict=True)]


def cell_text(cell: object) -> str:
    """A typed cell as it would stand in a text file."""
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell).strip()


def cell(row: Row, position: int) -> str:
    """The cell at `position`, or nothing if the row ends before it."""
    return row[position] if position < len(row) else ""


def filled_width(row: Row) -> int:
    """How many cells a row has, without the empty ones at its end."""
    width = len(row)
    while width and not row[width - 1]:
        width -= 1
    return width
