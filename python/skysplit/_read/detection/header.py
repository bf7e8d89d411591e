"""Where a table's names and data begin, among titles, group names, units and blank rows."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property

from skysplit._read.cells.questions import NoIrradianceError
from skysplit._read.cells.shapes import is_clock, is_data, is_date, is_number, is_value
from skysplit._read.cells.table import Row, Table, cell, filled_width
from skysplit._read.cells.text import fold, plain
from skysplit._read.descriptions.layout import Layout
from skysplit._read.descriptions.names import meaning, time_part
from skysplit._read.descriptions.quantities import RADIATION
from skysplit._read.descriptions.words import unbracketed

_ROWS_OF_NAMES = 8
_SURELY_THE_DATA = 30
_LONGEST_TITLE = 1000
COMMENT_SIGNS = ("#", "@")
# A legend may begin with the column's number, or with the span of its characters.
_BEFORE_THE_NAME = re.compile(r"long_name |\d+(?:-\d+|[.):]) ")


@dataclass(frozen=True)
class Header:
    titles: list[Row]
    names: Row
    below: list[Row]
    """The rows between the names and the data: units, statistics."""
    start: int
    sample: list[Row]
    """The first rows of data."""
    above: Row = field(default_factory=list)
    """The last title, if it is the upper line of the headings."""

    def under(self, position: int) -> list[str]:
        """The cells below a name."""
        return [text for row in self.below if (text := cell(row, position))]

    def over(self, position: int) -> str:
        """The cell above a name."""
        return cell(self.above, position)

    def heading(self, position: int) -> str:
        """A name with the words above and below it."""
        parts = (self.over(position), cell(self.names, position), *self.under(position))
        return " ".join(filter(None, parts))

    def legend(self, position: int) -> str:
        """What the titles say of a column, on lines that begin with its name."""
        return cell(self._legends, position)

    @cached_property
    def _legends(self) -> list[str]:
        lines = title_lines(self.titles)
        names = (fold(unbracketed(name)) or fold(name) for name in self.names if lines)
        return [legend_of(name, lines) for name in names]


def title_lines(titles: list[Row]) -> list[str]:
    """Each row as plain text, without its comment sign."""
    lines = (" ".join(plain(" ".join(row)).lstrip("#! ").split()) for row in titles)
    return [line[:_LONGEST_TITLE] for line in lines]


def legend_of(name: str, lines: list[str]) -> str:
    """The rest of the first line that begins with this name, which is in lower case."""
    for line in (line for line in lines if name and name in line.lower()):
        start = before.end() if (before := _BEFORE_THE_NAME.match(line)) else 0
        end = start + len(name)
        if line[start:end].lower() == name and (rest := line[end:])[:1] in tuple(" :=([-"):
            return rest.lstrip(" :=-")
    return ""


def find_header(table: Table, layout: Layout, given_names: Collection[str]) -> Header:
    head = table.head
    row, start = layout.header, layout.start
    if row is None and start is None:
        row = table.names_row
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
    is_unknown = layout.format is None and table.names_row is None
    above = head[row - 1] if is_unknown and row and _is_upper_line(head[row - 1], names) else []
    return _with_names_of_times(Header(head[:row], names, below, start, sample, above))


def _is_upper_line(row: Row, names: Row) -> bool:
    is_as_wide = filled_width(row) > 1 and 0 <= len(row) - filled_width(names) <= 1
    return is_as_wide and not any(map(is_value, row))


def _with_names_of_times(header: Header) -> Header:
    """In a heading of two lines, the time's columns may be named on the other one."""
    names = list(header.names)
    for position, name in enumerate(names):
        others = [] if name else [*header.under(position)[:1], header.over(position)]
        names[position] = next(filter(time_part, others), name)
    return replace(header, names=names)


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
        best, _ = max(candidates, key=lambda candidate: _rank(head, candidate, given))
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
    possible = [n for n, first in candidates if first == start and _could_be_names(head[n], width)]
    if not possible:
        return None, start
    # Rows of group names and of units repeat themselves.
    return max(possible, key=lambda number: len({*head[number]} - {""})), None


def _rank(head: list[Row], candidate: tuple[int, int], given: set[str]) -> tuple[int, ...]:
    """A legend can name as much as the names do, but is seldom as wide as the data.

    Of equals, the best is the one above the earliest data, and there the one nearest to it.
    """
    row, first_data = candidate
    score = _score(head[row], given)
    data = head[first_data] if first_data < len(head) else []
    fits = filled_width(data) - 1 <= len(head[row]) and filled_width(head[row]) <= len(data) + 1
    return score + (score > 1 and fits), -first_data, row


def _score(row: Row, given: set[str]) -> int:
    """How much a row looks like the names of the columns; above 1, it is taken for them."""
    if len(row) < 2 or any(map(is_date, row)):
        return 0
    meanings = [found for found in map(meaning, row) if found is not None]
    light = [found for found in meanings if found.quantity in RADIATION]
    certain = {found.quantity for found in light if found.doubt < 2}
    doubtful = {found.quantity for found in light} - certain
    has_weather = len(light) < len(meanings)
    times = {time_part(name) for name in row} - {None}
    score = 4 * len(given & {*map(fold, row)}) + 2 * len(certain) + len(doubtful) + len(times)
    score += has_weather and bool(light or times)
    mostly_numbers = 2 * sum(map(is_number, row)) >= sum(map(bool, row))
    return score - 2 if mostly_numbers else score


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
    if names[0] in COMMENT_SIGNS and len(names) > len(data):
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
        if names and word.startswith(("[", "(")) and not names[-1].startswith(("[", "(")):
            names[-1] += f" {word}"
        elif word or not names:  # a stray quote leaves an empty word
            names.append(word)
    return names
