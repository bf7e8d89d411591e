"""The rows of one table, as stamps and numbers in the file's own zone and units."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from skysplit._base.arrays import Floats
from skysplit._errors import InputError
from skysplit._read.cells.table import Cells, Integers, Mask, NoIrradianceError, Table, cell
from skysplit._read.cells.text import fold, quote
from skysplit._read.descriptions.layout import Layout
from skysplit._read.descriptions.options import Options
from skysplit._read.descriptions.units import Unit
from skysplit._read.detection.columns import Quantity, find_quantities, position_of
from skysplit._read.detection.header import Header, find_header
from skysplit._read.detection.time_columns import (
    find_time_columns,
    stated_dayfirst,
    stated_label,
    stated_zone,
)
from skysplit._read.detection.titles import site_in, zone_in_titles
from skysplit._station.columns import IRRADIANCES

from .numbers import (
    FILL_VALUES,
    NEGATIVE_CODES,
    evident_mark,
    may_be_grouped,
    parse_numbers,
    settle_mark,
)
from .rejects import Rejects
from .sieve import check_widths, pass_over_other_rows
from .stamps import StampReader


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
    given_names = [c for c in {**layout.columns, **options.columns}.values() if isinstance(c, str)]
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
    words = {position: cells[position] for position in taken if parsed[position][1].any()}
    pass_over_other_rows(header, time, stamps, words, has_values, rejects)
    check_widths(table, header, text | taken, layout.ragged, rejects)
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
    coded = (np.abs(values) > FILL_VALUES) | np.isin(values, own)
    low = np.flatnonzero((values < -98) & ~coded)
    coded[low] |= np.isin(values[low].round(3), NEGATIVE_CODES)
    if coded.any():
        codes = ", ".join(f"{code:g}" for code in np.unique(values[coded])[:5])
        _blank(values, coded, f"{key} written as {codes}", notes)


def _blank(values: Floats, mask: Mask, what: str, notes: list[str]) -> None:
    if count := np.count_nonzero(mask & ~np.isnan(values)):
        values[mask] = np.nan
        notes.append(f"Taken as missing: {count:,} of {what}.")


def _only_station(cells: Cells) -> str:
    stations = sorted({fold(text).upper() for text in pd.unique(cells)})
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
