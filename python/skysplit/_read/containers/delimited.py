"""Text with a row on each line and a separator between the cells."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, partial
from itertools import takewhile
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skysplit._errors import InputError
from skysplit._read.cells import decimals, limits
from skysplit._read.cells.shapes import MISSING_WORDS, is_data, is_date, is_number
from skysplit._read.cells.table import Cells, Integers, Row, Table, cell

# A decimal comma splits at commas too, and a stamp at spaces, so the earlier ones are preferred.
_SEPARATORS = "\t;|, "
_LINES_IN_A_CELL = 20
_LONGEST_LEGEND = 50  # rows
_SHORT_TEXT = 48
_WORTH_A_THREAD = 100_000  # rows
_ROWS_IN_A_BLOCK = 2**15  # whose arrays stay in the processor's cache
_HALF_OF_DAY = re.compile(rb"\t(?<=:\d\d\t)([AP]M|[ap]m?)\b")
# A spreadsheet that expected another separator saves each row as one cell.
_ROW_IN_QUOTES = re.compile(r'"\d[^"]*\d"')
_QUOTE_OR_SPACE = re.compile(r'["\s]')
_MISSING = sorted({w for word in MISSING_WORDS for w in (word, word.upper())} | {"NaN", "None"})


class Delimited(Table):
    """A row is always one line here, so that a message can name it."""

    def __init__(self, data: bytes, separator: str | None = None, row_word: str = "line") -> None:
        self.row_word = row_word
        self._index(data if data.endswith(b"\n") else data + b"\n")
        if _ROW_IN_QUOTES.fullmatch(self._line(self._rows - 1)):
            self._index(self._data.replace(b'"', b""))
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
        if self._has_quotes(start):
            self._drop_needless_quotes(start)
        if self._has_quotes(start) or not len(self._marks[0]):
            return self._parse_any(start, {*text}, floats, decimal, self._rows)
        # Words below the data would make text of all its numbers.
        end = self._rows - self._rows_of_legend(start)
        jobs = {i: partial(self._cut_text, start, end, i) for i in text}
        jobs |= {i: partial(self._cut_numbers, start, end, i, decimal) for i in floats}
        if end - start < _WORTH_A_THREAD:
            cut = [job() for job in jobs.values()]
        else:
            with ThreadPoolExecutor(2) as pool:  # numpy releases the GIL
                cut = [future.result() for future in [*map(pool.submit, jobs.values())]]
        found: dict[int, Cells | pd.DatetimeIndex]
        found = {i: cells for i, cells in zip(jobs, cut, strict=True) if cells is not None}
        found |= self._parse(start, {*text} - {*found}, (), ".", self._rows)
        found |= self._parse_any(start, set(), floats - {*found}, decimal, end)
        for position, column in found.items():
            if lacking := self._rows - start - len(column):
                found[position] = np.append(column, np.full(lacking, np.nan))
        return found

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

    def _drop_needless_quotes(self, start: int) -> None:
        """Loggers quote their stamps. If no quote holds a separator, the rows need none."""
        quotes, first = self._positions('"'), self._starts[start]
        quotes = quotes[quotes >= first]
        for bounds in (self._starts, self._marks[0]):
            cells = np.searchsorted(bounds, quotes, side="right")
            if not np.array_equal(cells[::2], cells[1::2]):
                return
        self._index(self._data[:first] + self._data[first:].replace(b'"', b""))
        del self._marks

    def _rows_of_legend(self, start: int) -> int:
        """How many rows at the end hold only words."""
        rows = range(self._rows - 1, start, -1)[:_LONGEST_LEGEND]
        return len([*takewhile(_has_only_words, map(self.row, rows))])

    def _cut_text(self, start: int, end: int, column: int) -> Cells | None:
        """A column of short, plain text. Making a Python string of each cell takes far longer."""
        characters = self._cut(start, end, column, _SHORT_TEXT)
        if characters is None or characters.max() > 127:
            return None
        cells = characters.astype(np.uint32).view(f"U{characters.shape[1]}").ravel()
        # The first letters of a legend are enough to tell it from a stamp.
        legend = (cell(self.row(row), column) for row in range(end, self._rows))
        letters = np.array([text.encode("ascii", "replace") for text in legend], cells.dtype)
        return np.append(cells, letters) if len(letters) else cells

    def _cut_numbers(self, start: int, end: int, column: int, decimal: str) -> Cells | None:
        """A column that holds only plain decimals and the words for a missing value."""
        blocks = []
        for first in range(start, end, _ROWS_IN_A_BLOCK):
            last = min(first + _ROWS_IN_A_BLOCK, end)
            characters = self._cut(first, last, column, decimals.WIDEST)
            if characters is None:
                return None
            values, is_plain = decimals.plain_decimals(characters, decimal)
            others = {*characters[~is_plain].view(f"S{characters.shape[1]}").ravel().tolist()}
            if not MISSING_WORDS.issuperset(o.decode("latin-1").strip().lower() for o in others):
                return None
            blocks.append(values)
        return np.concatenate(blocks)

    def _cut(self, start: int, end: int, column: int, widest: int) -> NDArray[np.uint8] | None:
        """The characters of each cell, filled up with zeros; nothing if one is too wide."""
        begins = self._after(start, end, column - 1) if column else self._starts[start:end]
        lengths = self._after(start, end, column) - 1 - begins
        width = max(int(lengths.max()), 1)
        if width > widest:
            return None
        data = self._data if begins[-1] + width <= len(self._data) else self._data + bytes(width)
        windows = np.ndarray(len(data) - width + 1, f"V{width}", data, strides=1)
        characters = windows[begins].view(np.uint8).reshape(-1, width)
        if lengths.min() < width:
            characters *= np.tri(width + 1, width, -1, np.uint8).take(lengths, 0, mode="clip")
        return characters

    def _after(self, start: int, end: int, column: int) -> Integers:
        """Where the cell after this one begins in each row, or else the next row."""
        positions, firsts = self._marks
        which = firsts[start:end] + column
        found = positions.take(which, mode="clip") + 1
        return np.where(
            which < firsts[start + 1 : end + 1], found, self._starts[start + 1 : end + 1]
        )

    def _parse_any(
        self, start: int, text: set[int], floats: set[int], decimal: str, end: int
    ) -> dict[int, Cells | pd.DatetimeIndex]:
        """As `_parse`, but if the floats hold words too, they all come as text, to the last row."""
        try:
            return self._parse(start, text, floats, decimal, end)
        except ValueError:
            return self._parse(start, text | floats, (), ".", self._rows)

    def _parse(
        self, start: int, text: Collection[int], floats: Collection[int], decimal: str, end: int
    ) -> dict[int, Cells | pd.DatetimeIndex]:
        if not text and not floats:
            return {}
        rows = memoryview(self._data)[self._starts[start] : self._starts[end]]
        types: dict[Any, Any] = {str(i): object for i in text}
        types |= {str(i): np.float64 for i in floats}
        # A made-up header keeps pandas from judging the table's width by its first rows.
        names = self._mark.join(map(str, range(max(map(int, types)) + 1)))
        try:
            frame = pd.read_csv(
                io.BytesIO(names.encode() + b"\n" + rows),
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
        if len(frame) != end - start:
            raise InputError("Its quotes do not pair up, so its rows run together. Mend them.")
        return {int(name): frame[name].to_numpy(copy=True) for name in types}

    def _index(self, data: bytes) -> None:
        if len(data) > limits.ROWS:
            limits.check_shape(data.count(b"\n"), 0)
        self._data = data
        self._starts = np.concatenate(([0], self._positions("\n") + 1))
        self._rows = len(self._starts) - 1
        lengths = np.diff(self._starts)
        if lengths.max() > limits.LINE_BYTES:
            raise limits.long_line(int(lengths.argmax()) + 1)

    def _positions(self, character: str) -> Integers:
        return np.flatnonzero(np.frombuffer(self._data, np.uint8) == ord(character))

    def _line(self, row: int) -> str:
        return self._data[self._starts[row] : self._starts[row + 1] - 1].decode()

    def _first_lines(self) -> list[str]:
        count = min(limits.HEAD_LINES, self._rows)
        return self._data[: self._starts[count] - 1].decode().split("\n")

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
    if not _QUOTE_OR_SPACE.search(line.replace(separator, "")):
        return line.split(separator)
    if '"' not in line:
        return [cell.strip() for cell in line.split(separator)]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"A cell is too long ({error}). Save the data as CSV.") from error
    return [" ".join(cell.split()) for cell in cells]


def _ends_in_quotes(line: str, separator: str) -> bool:
    return _split(f"{line}{separator}end", separator)[-1] != "end"


def _has_only_words(row: Row) -> bool:
    return not any(is_number(text) or is_date(text) for text in row)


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
