"""Where a table's names and data begin, among titles, group names, units and blank rows."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from skysplit._read.cells.shapes import is_clock, is_data, is_date, is_number, is_value
from skysplit._read.cells.table import NoIrradianceError, Row, Table, cell, filled_width
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.layout import Layout
from skysplit._read.descriptions.names import meaning, time_part

_ROWS_OF_NAMES = 8
_SURELY_THE_DATA = 30


@dataclass(frozen=True)
class Header:
    titles: list[Row]
    names: Row
    below: list[Row]
    """The rows between the names and the data: units, statistics."""
    start: int
    sample: list[Row]
    """The first rows of data."""


def find_header(table: Table, layout: Layout, given_names: Collection[str]) -> Header:
    head = table.head
    row, start = layout.header, layout.start
    if row is None and start is None:
        row, start = _search(head, {fold(name) for name in given_names})
    if start is None:
        assert row is not None
        start = _first_values(head, row)
    sample = [cells for cells in head[start : start + 100] if any(cells)]
    if not sample:
        raise NoIrradianceError("It has no rows of data below its header. Export it again.")
    sample = [cells for cells in sample if is_data(cells)] or sample
    if row is None:
        return Header(head[:start], [], [], start, sample)
    names, *below = (_aligned(r, sample[0], table) for r in head[row:start] if any(r))
    return Header(head[:row], names, below, start, sample)


def _search(head: list[Row], given: set[str]) -> tuple[int | None, int | None]:
    """The row of names, or else the first row of data."""
    above: list[int] = []
    candidates: list[tuple[int, int]] = []
    data: list[int] = []
    run = 0
    for index, row in enumerate(head):
        if is_data(row):
            candidates += [(number, index) for number in above[-_ROWS_OF_NAMES:]]
            data.append(index)
            above, run = [], run + 1
            if run == _SURELY_THE_DATA:
                break
        elif any(row):
            above.append(index)
            run = 0
    if not data:
        candidates = [(number, len(head)) for number in above]
    if candidates:
        # Of equals, the one above the earliest data, and there the one nearest to it.
        best, _ = max(candidates, key=lambda c: (_score(head[c[0]], given), -c[1], c[0]))
        if _score(head[best], given) > 1:
            return best, None
    if not data:
        raise NoIrradianceError(
            "No table of time stamps and numbers was found at its start. Save the data as CSV, "
            "with a row of column names and a row for each time stamp."
        )
    kind = _kind(head[data[-1]])
    start = next(index for index in data if _kind(head[index]) == kind)
    width = filled_width(head[start])
    for number in (n for n, first in candidates if first == start):
        if _could_be_names(head[number], width):
            return number, None
    return None, start


def _score(row: Row, given: set[str]) -> int:
    """How much a row looks like the names of the columns; above 1, it is taken for them."""
    if len(row) < 2 or any(map(is_date, row)):
        return 0
    meanings = [found for found in map(meaning, row) if found is not None]
    certain = {found.quantity for found in meanings if found.doubt < 2}
    doubtful = {found.quantity for found in meanings} - certain
    times = {time_part(name) for name in row} - {None}
    score = 4 * len(given & {*map(fold, row)}) + 2 * len(certain) + len(doubtful) + len(times)
    return score - 2 * (2 * sum(map(is_number, row)) >= sum(map(bool, row)))


def _kind(row: Row) -> tuple[int | None, bool]:
    """Where a row has its date and whether it is broad: "Exported, 2024-01-31" is not data."""
    position = next((i for i, text in enumerate(row) if is_date(text)), None)
    return position, position is None and len(row) > 2


def _could_be_names(row: Row, width: int) -> bool:
    words = sum(bool(text) and not is_value(text) for text in row)
    return len(row) > 1 and words >= max(1, width - 1, sum(map(is_value, row)) + 1) / 1.5


def _first_values(head: list[Row], header: int) -> int:
    """The first row below the names with a value under one, so that a bad row is still met."""
    named = [0, *(position for position, name in enumerate(head[header]) if name)]
    for index in range(header + 1, len(head)):
        row = head[index]
        if is_data(row) or any(is_value(cell(row, position)) for position in named):
            return index
    return len(head)


def _aligned(names: Row, data: Row, table: Table) -> Row:
    """Names moved over their own columns, where a file has fewer or more of them by custom."""
    if names[0] == "#" and len(names) > len(data):
        names = names[1:]
    if table.separator == " ":
        names = _with_their_units(names)
    if len(data) == len(names) + 1:
        one_name = len(names) < 2 or time_part(names[1]) is None
        if table.separator == " " and one_name and is_date(data[0]) and is_clock(data[1]):
            return [names[0], "", *names[1:]]  # the space inside a stamp
        if is_date(data[0]) and data[-1] and meaning(names[0]) is not None:
            return ["", *names]  # R's row names
    return names


def _with_their_units(words: Row) -> Row:
    names: Row = []
    for word in words:
        if names and word[0] in "[(" and names[-1][0] not in "[(":
            names[-1] += f" {word}"
        else:
            names.append(word)
    return names
