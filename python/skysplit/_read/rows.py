"""The rows of one table, as stamps and numbers in the file's own zone and units."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from .._columns import IRRADIANCES
from .._errors import InputError
from .cells import MISSING_WORDS
from .columns import Quantity, find_quantities, position_of
from .header import Header, find_header
from .layout import Layout
from .numbers import NEGATIVE_CODES, evident_mark, may_be_grouped, parse_numbers, settle_mark
from .options import Options
from .rejects import Rejects
from .stamps import StampReader
from .table import Cells, Floats, Integers, Mask, NoIrradianceError, Table, cell, filled_width
from .text import fold, plain, quote
from .time_columns import find_time_columns, stated_dayfirst, stated_label, stated_zone
from .titles import site_in, zone_in_titles
from .units import Unit

_TOTALS = re.compile(r"$|(grand )?tot|sum|som|gesamt|mean|av|mittel|medi|moy|promedio|m[ai][xn]|st")


@dataclass
class Reading:
    """One table, read. Its layout holds all that the file says of zone, label and site."""

    name: str
    layout: Layout
    index: pd.DatetimeIndex
    values: dict[str, Floats]
    quantities: dict[str, Quantity]
    lines: Integers
    row_word: str
    station: str | None
    dayfirst: bool | None
    notes: list[str]


def read_table(name: str, table: Table, layout: Layout, options: Options) -> Reading:
    given_names = [column for column in options.columns.values() if isinstance(column, str)]
    header = find_header(table, layout, given_names)
    notes = [f"Read as {layout.format}."] if layout.format else []
    quantities = find_quantities(header, layout, options, notes)
    taken = {quantity.position for quantity in quantities.values()}
    time = find_time_columns(header, layout, options, taken)
    station = None if layout.station_column is None else position_of(header, layout.station_column)

    text = {*time.values()} | ({station} if station is not None else set())
    flags = {position + 1 for position in taken} if layout.bad_flag is not None else set()
    numbers = taken | flags | {*layout.mend_columns.values()}
    columns, mark = _fetch(table, header, text, numbers, taken, options)
    lines = table.lines(header.start, len(columns[min(text)]))
    rejects = Rejects(lines, table.row_word, options.skip_bad_rows)

    stamps = {part: columns[position] for part, position in time.items()}
    cells = {position: np.asarray(columns[position]) for position in numbers}
    units = {quantity.position: quantity.unit for quantity in quantities.values()}
    parsed = {p: _numbers(cells[p], mark, options, units.get(p)) for p in numbers}
    has_values = np.any([~np.isnan(parsed[position][0]) for position in taken], axis=0)
    _pass_over_other_rows(header, time, stamps, has_values, rejects)
    if not layout.ragged:
        _check_widths(table, header, text | taken, rejects)
    usual = stated_dayfirst(header, [*time.values()])
    reader = StampReader(
        options,
        rejects,
        notes,
        layout.dayfirst if usual is None else usual,
        layout.year,
        layout.packed_clock,
    )
    written = reader.read(stamps)

    values = {}
    for key, quantity in quantities.items():
        values[key], bad = parsed[quantity.position]
        _check_numbers(key, quantity, cells[quantity.position], bad, rejects, notes)
        _blank_codes(key, values[key], layout, options, notes)
        if layout.bad_flag is not None:
            flagged = parsed[quantity.position + 1][0] == layout.bad_flag
            _blank(values[key], flagged, f"{key} that the file flags as bad", notes)

    kept = rejects.kept
    if not kept.any():
        first = f" {rejects.warnings[0]}" if rejects.warnings else ""
        raise NoIrradianceError(f"It has no rows of data that can be read.{first}")
    index = written.index(kept)
    if layout.mend is not None:
        beside = {key: parsed[position][0][kept] for key, position in layout.mend_columns.items()}
        index = layout.mend(index, pd.DataFrame(beside))
    layout = _with_what_is_stated(layout, table, header, time, written.label, notes)
    return Reading(
        name=name,
        layout=layout,
        index=index,
        values={key: column[kept] for key, column in values.items()},
        quantities=quantities,
        lines=lines[kept],
        row_word=table.row_word,
        station=None if station is None else _only_station(np.asarray(columns[station])[kept]),
        dayfirst=written.dayfirst,
        notes=[*notes, *layout.notes, *rejects.report(name)],
    )


def _fetch(
    table: Table, header: Header, text: set[int], numbers: set[int], own: set[int], options: Options
) -> tuple[dict[int, Cells | pd.DatetimeIndex], str]:
    """The columns and their decimal mark. Numbers are fetched as text where it is in doubt."""
    seen = evident_mark(cell(row, position) for row in header.sample for position in own)
    seen = seen or evident_mark(text for row in header.sample[:30] for text in row[:60])
    mark = options.decimal or seen
    columns = {}
    # pandas would take a column of True and False for ones and zeros.
    boolean = any(cell(header.sample[0], p).lower() in ("true", "false") for p in own)
    if not boolean and (mark is None or mark != table.separator):
        columns = table.columns(header.start, text, numbers, mark or ".")
    floats = [column for p, column in columns.items() if p in own and column.dtype.kind == "f"]
    unsure = mark is None and table.separator is not None
    if not columns or (unsure and any(may_be_grouped(np.asarray(c)) for c in floats)):
        columns = table.columns(header.start, text | numbers, (), ".")
    texts = [np.asarray(columns[p]) for p in own if columns[p].dtype.kind != "f"]
    return columns, options.decimal or settle_mark(texts, seen, table.separator)


def _numbers(cells: Cells, mark: str, options: Options, unit: Unit | None) -> tuple[Floats, Mask]:
    if cells.dtype.kind == "f":
        return cells, np.zeros(len(cells), np.bool_)
    return parse_numbers(cells, mark, options.missing_words, unit)


def _pass_over_other_rows(
    header: Header,
    time: dict[str, int],
    stamps: dict[str, Cells | pd.DatetimeIndex],
    has_values: Mask,
    rejects: Rejects,
) -> None:
    """Blank rows, comments, headers met again, and the totals and legends below the data."""
    part = next(part for part in ("date", "year", "doy", "month", "time") if part in time)
    cells = stamps[part]
    if isinstance(cells, pd.DatetimeIndex):
        rejects.pass_over(cells.isna() & ~has_values, None)
        return
    last = len(cells)
    clocks = stamps.get("time", stamps.get("hour", cells))
    while last and _is_footnote(cells[last - 1], str(clocks[last - 1]), has_values[last - 1]):
        last -= 1
    last = last or len(cells)
    above = {fold(cell(row, time[part])) for row in (header.names, *header.below)}
    blank, words = np.zeros((2, len(cells)), np.bool_)
    valueless = np.flatnonzero(~has_values)
    for row in valueless[~_begin_with_digits(cells[valueless])]:
        text = plain(cells[row])
        blank[row] = not text or text.lower() in MISSING_WORDS
        words[row] = text.startswith("#") or fold(text) in above
    rejects.pass_over(blank, None)
    below = np.arange(len(cells)) >= last
    rejects.pass_over(
        below, "without a stamp below the data", suspicious=bool(has_values[last:].any())
    )
    rejects.pass_over(words, "of comments or of the header again")


def _is_footnote(date: str, clock: str, has_values: bool) -> bool:
    """A legend or a row of totals; a broken stamp must not be taken for one."""
    if has_values:
        return not clock.strip()[:1].isdigit() and _TOTALS.match(fold(date)) is not None
    return re.match(r"\W{0,2}\d|(\w{3,9}\W{1,2}){1,2}\d+\W+\d", plain(date)) is None


def _begin_with_digits(cells: Cells) -> Mask:
    first = cells.astype("U1")
    begins: Mask = (first >= "0") & (first <= "9")
    return begins


def _check_widths(table: Table, header: Header, used: set[int], rejects: Rejects) -> None:
    """A cell too many or too few moves the rest of its row under the wrong names."""
    widths = Counter(map(len, header.sample))
    usually_filled = Counter(map(filled_width, header.sample)).most_common(1)[0][0]
    width = widths.most_common(1)[0][0]
    # The names set the width, unless they and the rows differ only in empty cells at the end.
    too_few, too_many = width < filled_width(header.names), usually_filled > len(header.names)
    if header.names and (len(header.names) in widths or too_few or too_many):
        width = len(header.names)
    even = [filled_width(row) for row in header.sample if len(row) == width]
    fullest = max(even, default=width)
    needed = max(max(used) + 1, min(even, default=0))

    counts = np.zeros(len(rejects.kept), np.int64)
    for row, cells in table.uneven_rows(header.start, width):
        stamp_alone = filled_width(cells) <= 1 and table.separator != " "
        long = len(cells) > width and filled_width(cells) > fullest
        short = len(cells) < width and len(cells) < needed and not stamp_alone
        counts[row] = len(cells) * (long or short)
    rejects.reject(
        counts > 0,
        lambda row: f"has {counts[row]} cells, where the table has {width}",
        "Mend it (is it cut short, or is a comma both separator and decimal mark?)",
    )


def _check_numbers(
    key: str, quantity: Quantity, cells: Cells, bad: Mask, rejects: Rejects, notes: list[str]
) -> None:
    if key in IRRADIANCES or quantity.asked_for:
        rejects.reject(
            bad,
            lambda row: f"has {quote(cells[row])} in {quantity.title}, which is not a number",
            "Mend it, give it as missing=, check decimal=",
        )
    elif count := np.count_nonzero(bad & rejects.kept):
        notes.append(f"Taken as missing: {count:,} of {key} that are not numbers.")


def _blank_codes(
    key: str, values: Floats, layout: Layout, options: Options, notes: list[str]
) -> None:
    own = [*options.missing_numbers, *([layout.missing[key]] if key in layout.missing else [])]
    coded = np.isinf(values) | np.isin(values, own)
    low = np.flatnonzero(values < -98)
    coded[low] |= np.isin(values[low].round(3), NEGATIVE_CODES)
    if coded.any():
        codes = ", ".join(f"{code:g}" for code in np.unique(values[coded])[:5])
        _blank(values, coded, f"{key} written as {codes}", notes)


def _blank(values: Floats, mask: Mask, what: str, notes: list[str]) -> None:
    if count := np.count_nonzero(mask & ~np.isnan(values)):
        values[mask] = np.nan
        notes.append(f"Taken as missing: {count:,} of {what}.")


def _only_station(cells: Cells) -> str:
    stations = sorted({text.strip() for text in pd.unique(cells)})
    if len(stations) > 1:
        raise InputError(
            f"It holds {len(stations)} stations ({', '.join(map(quote, stations[:4]))}). "
            "Save or download each station as its own file."
        )
    return str(stations[0])


def _with_what_is_stated(
    layout: Layout,
    table: Table,
    header: Header,
    time: dict[str, int],
    label: str | None,
    notes: list[str],
) -> Layout:
    """The layout with what the titles and the names of the time columns add to it."""
    titles = header.titles
    if layout.format is None and any(map(any, titles)):
        notes.append(f"The table starts on {table.row_word} {len(titles) + 1}, below its titles.")
    labels = (stated_label(header, position) for position in time.values())
    return replace(
        layout,
        tz=layout.tz or stated_zone(header, [*time.values()]) or zone_in_titles(titles),
        label=label or layout.label or next(filter(None, labels), None),
        site=layout.site or site_in(titles),
    )
