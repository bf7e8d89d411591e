"""Text with a row on each line and a separator between the cells."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from skysplit._errors import InputError
from skysplit._read.cells import limits
from skysplit._read.cells.shapes import MISSING_WORDS, is_data, is_number
from skysplit._read.cells.table import Cells, Integers, Row, Table

# A decimal comma splits at commas too, and a stamp at spaces, so the earlier ones are preferred.
_SEPARATORS = "\t;|, "
_LINES_IN_A_CELL = 20
_SHORT_TEXT = 48
_WORTH_A_THREAD = 2**20  # bytes
_HALF_OF_DAY = re.compile(rb"\t(?<=:\d\d\t)([AP]M|[ap]m?)\b")
_MISSING = sorted({w for word in MISSING_WORDS for w in (word, word.upper())} | {"NaN", "None"})


class Delimited(Table):
    """A row is always one line here, so that a message can name it."""

    def __init__(self, data: bytes, separator: str | None = None, row_word: str = "line") -> None:
        self.row_word = row_word
        self._index(data if data.endswith(b"\n") else data + b"\n")
        self.separator = separator or _find_separator(self._first_lines())
        self._mark = "\t" if self.separator == " " else self.separator
        if self.separator == " ":
            tabbed = b"\n".join(b"\t".join(line.split()) for line in self._data.split(b"\n"))
            self._index(_HALF_OF_DAY.sub(rb" \1", tabbed))
        if b'"' in self._data:
            self._join_broken_cells()
        self.head = [_split(line, self._mark) for line in self._first_lines()]
        limits.check_shape(0, max(map(len, self.head)))

    def columns(
        self, start: int, text: Collection[int], numbers: Collection[int], decimal: str
    ) -> dict[int, Cells | pd.DatetimeIndex]:
        floats = {*numbers} - {*text}
        if len(self._data) < _WORTH_A_THREAD or self._has_quotes(start):
            cut = self._cut_columns(start, text)
            return cut | self._parse_any(start, {*text} - {*cut}, floats, decimal)
        # Both release the GIL for most of their work.
        with ThreadPoolExecutor(1) as pool:
            cutting = pool.submit(self._cut_columns, start, text)
            parsed = self._parse_any(start, set(), floats, decimal)
            cut = cutting.result()
        return cut | parsed | self._parse(start, {*text} - {*cut}, (), ".")

    def widths(self, start: int) -> Integers | None:
        return np.diff(self._marks[1][start:]) + 1

    def row(self, index: int) -> Row:
        return _split(self._line(index), self._mark)

    @cached_property
    def _marks(self) -> tuple[Integers, Integers]:
        """Where each separator is, and which of them is each line's first."""
        positions = self._positions(self._mark)
        return positions, np.searchsorted(positions, self._starts)

    def _has_quotes(self, start: int) -> bool:
        return self._data.find(b'"', self._starts[start]) >= 0

    def _cut_columns(
        self, start: int, columns: Collection[int]
    ) -> dict[int, Cells | pd.DatetimeIndex]:
        return {i: cells for i in columns if (cells := self._cut(start, i)) is not None}

    def _cut(self, start: int, column: int) -> Cells | None:
        """A column of short, plain text. Making a Python string of each cell takes far longer."""
        positions, firsts = self._marks
        if not len(positions) or self._has_quotes(start):
            return None
        line_ends = self._starts[start + 1 :] - 1

        def mark(number: int, past: int) -> Integers:
            which = firsts[start:-1] + number
            found = positions.take(which, mode="clip") + past
            return np.where(which < firsts[start + 1 :], found, line_ends)

        begins = mark(column - 1, 1) if column else self._starts[start:-1]
        lengths = mark(column, 0) - begins
        width = max(int(lengths.max()), 1)
        if width > _SHORT_TEXT:
            return None
        data = self._data if begins[-1] + width <= len(self._data) else self._data + bytes(width)
        characters = sliding_window_view(np.frombuffer(data, np.uint8), width)[begins]
        if lengths.min() < width:
            characters *= np.arange(width) < lengths[:, None]
        if characters.max() > 127:
            return None
        return characters.astype(np.uint32).view(f"U{width}").ravel()

    def _parse_any(
        self, start: int, text: set[int], floats: set[int], decimal: str
    ) -> dict[int, Cells | pd.DatetimeIndex]:
        """As `_parse`, but if the floats hold words too, they all come as text."""
        try:
            return self._parse(start, text, floats, decimal)
        except ValueError:
            return self._parse(start, text | floats, (), ".")

    def _parse(
        self, start: int, text: Collection[int], floats: Collection[int], decimal: str
    ) -> dict[int, Cells | pd.DatetimeIndex]:
        if not text and not floats:
            return {}
        types: dict[Any, Any] = {str(i): object for i in text}
        types |= {str(i): np.float64 for i in floats}
        # A made-up header keeps pandas from judging the table's width by its first rows.
        names = self._mark.join(map(str, range(max(map(int, types)) + 1)))
        try:
            frame = pd.read_csv(
                io.BytesIO(names.encode() + b"\n" + memoryview(self._data)[self._starts[start] :]),
                sep=self._mark,
                usecols=list(types),
                dtype=types,
                index_col=False,
                decimal=decimal,
                na_values={str(i): _MISSING for i in floats},
                keep_default_na=False,
                skip_blank_lines=False,
                skipinitialspace=True,
            )
        except pd.errors.ParserError as error:
            raise InputError(f"Its quotes do not pair up ({error}). Mend them.") from error
        if len(frame) != len(self._starts) - 1 - start:
            raise InputError("Its quotes do not pair up, so its rows run together. Mend them.")
        return {int(name): frame[name].to_numpy(copy=True) for name in types}

    def _index(self, data: bytes) -> None:
        if len(data) > limits.ROWS:
            limits.check_shape(data.count(b"\n"), 0)
        self._data = data
        self._starts = np.concatenate(([0], self._positions("\n") + 1))
        lengths = np.diff(self._starts)
        if lengths.max() > limits.LINE_BYTES:
            raise limits.long_line(int(lengths.argmax()) + 1)

    def _positions(self, character: str) -> Integers:
        return np.flatnonzero(np.frombuffer(self._data, np.uint8) == ord(character))

    def _line(self, row: int) -> str:
        return self._data[self._starts[row] : self._starts[row + 1] - 1].decode()

    def _first_lines(self) -> list[str]:
        count = min(limits.HEAD_LINES, len(self._starts) - 1)
        return [self._line(row) for row in range(count)]

    def _join_broken_cells(self) -> None:
        """Put each quoted cell that spans lines on its first line, and leave the others blank.

        A quote that would swallow rows of data is dropped.
        """
        odd = np.flatnonzero(np.diff(np.searchsorted(self._positions('"'), self._starts)) % 2)
        if not len(odd):
            return
        lines = self._data.decode().split("\n")
        for first in map(int, odd):
            joined, last = lines[first], first
            while _ends_in_quotes(joined, self._mark):
                last += 1
                too_far = last == min(first + _LINES_IN_A_CELL, len(lines))
                if too_far or is_data(_split(lines[last].partition('"')[0], self._mark)):
                    joined, last = lines[first].replace('"', ""), first  # a stray quote
                    break
                joined += f" {lines[last]}"
            lines[first : last + 1] = [joined, *[""] * (last - first)]
        self._index("\n".join(lines).encode())


def _split(line: str, separator: str) -> Row:
    if separator == " ":
        return line.replace('"', "").split()
    if '"' not in line:
        return [cell.strip() for cell in line.split(separator)]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"A cell is too long ({error}). Save the data as CSV.") from error
    return [" ".join(cell.split()) for cell in cells]


def _ends_in_quotes(line: str, separator: str) -> bool:
    return _split(f"{line}{separator}end", separator)[-1] != "end"


def _has_others(row: Row) -> bool:
    """Whether a row split at its spaces still holds separators, other than decimal commas."""
    return any(set(text) & set(";|,") and not is_number(text) for text in row)


def _find_separator(lines: list[str]) -> str:
    """The separator under which the most lines are data, judged far from the titles."""
    sample = [line for line in lines if line.strip(_SEPARATORS)][-40:]
    best, most = None, 0
    for separator in _SEPARATORS:
        rows = (_split(line, separator) for line in sample if separator in line)
        count = sum(is_data(row) and not (separator == " " and _has_others(row)) for row in rows)
        if count > 2 * most:
            best, most = separator, count
        if 2 * most >= len(sample):
            break
    return best or max(_SEPARATORS[:-1], key="".join(sample).count)
