"""The rows of one table, as stamps and numbers in the file's own zone and units."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from skysplit._base.arrays import Floats
from skysplit._errors import InputError
from skysplit._read.cells.questions import NoIrradianceError
from skysplit._read.cells.table import Cells, Integers, Mask, Table, cell
from skysplit._read.cells.text import fold, quote
from skysplit._read.descriptions.layout import TYPICAL_YEAR, Layout
from skysplit._read.descriptions.options import Options
from skysplit._read.detection.clock import stated_dayfirst
from skysplit._read.detection.columns import Quantity, find_quantities
from skysplit._read.detection.header import Header, find_header
from skysplit._read.detection.others import find_others, own_flag_position
from skysplit._read.detection.positions import position_of, title
from skysplit._read.detection.stated import with_what_is_stated
from skysplit._read.detection.time_columns import find_time_columns, lacks_year

from .numbers import evident_mark, may_be_grouped, settle_mark
from .rejects import Rejects
from .sieve import check_widths, pass_over_other_rows
from .stamps import StampReader, Stamps
from .values import Parsed, clean_values, flags_in, parse_column


@dataclass
class Reading:
    """One table, read. Its layout holds all that the file says of zone, label and site."""

    name: str
    layout: Layout
    index: pd.DatetimeIndex
    values: dict[str, Floats]
    quantities: dict[str, Quantity]
    """Those of the `values` that have a meaning. The rest are kept as they are."""
    lines: Integers
    row_word: str
    station: str | None
    dayfirst: bool | None
    notes: list[str]


def read_table(name: str, table: Table, layout: Layout, options: Options) -> Reading:
    given_names = [c for c in {**layout.columns, **options.columns}.values() if isinstance(c, str)]
    header = find_header(table, layout, given_names)
    options = replace(options, time_format=options.time_format or layout.time_format)
    notes = [f"Read as {layout.format}."] if layout.format else []
    if layout.format is None and table.names_row is None and any(map(any, header.titles)):
        first = len(header.titles) + 1
        notes.append(f"The table starts on {table.row_word} {first}, below its titles.")
    quantities = find_quantities(header, layout, options, notes)
    essential = {quantity.position for quantity in quantities.values() if quantity.essential}
    time = find_time_columns(header, layout, options, essential)
    quantities = {
        key: q for key, q in quantities.items() if q.essential or q.position not in time.values()
    }
    layout = with_what_is_stated(layout, header, [*time.values()], quantities)
    taken = {quantity.position for quantity in quantities.values()}
    others = find_others(header, options, {*taken, *time.values()})
    own_flag = own_flag_position(header)
    station = position_of(header, layout.station_column)

    text = {*time.values(), *([] if station is None else [station])}
    numbers = {*taken, *others.values(), *layout.mend_columns.values()}
    numbers |= {q.position + 1 for key, q in quantities.items() if key in layout.bad_flags}
    numbers |= {
        p for p in (own_flag, layout.filled_column, layout.daylight_column) if p is not None
    }
    columns, mark = _fetch(table, header, text, numbers, essential, options)
    lines = table.lines(header.start, len(columns[min(text)]))
    rejects = Rejects(lines, table.row_word, options.skip_bad_rows)

    keys = {quantity.position: key for key, quantity in quantities.items()}
    parsed = {
        p: parse_column(np.asarray(columns[p]), mark, options, keys.get(p), quantities)
        for p in numbers
    }
    stamps = {part: columns[position] for part, position in time.items()}
    _sieve(header, layout, time, stamps, {p: parsed[p] for p in sorted(essential)}, rejects)
    check_widths(table, header, text | essential, layout.ragged, rejects)
    written = _stamps(header, layout, options, time, stamps, rejects, notes)
    values = clean_values(parsed, quantities, layout, options, rejects, notes)
    if layout.otherwise and "ghi" not in options.columns and np.isnan(values["ghi"]).all():
        return read_table(name, table, layout.otherwise, options)
    for other, position in others.items():
        values[other] = parsed[position].without_codes(other, options.missing_numbers, notes)
        notes.append(f"{other} is {title(header, position)}, kept as it is written.")
    if (flags := flags_in(parsed, own_flag, layout, rejects.kept, notes)) is not None:
        values["flag"] = flags

    index = _index(written, layout, parsed, rejects)
    kept = slice(None) if rejects.kept.all() else rejects.kept
    return Reading(
        name=name,
        layout=replace(layout, label=written.label or layout.label),
        index=index,
        values={key: column[kept] for key, column in values.items()},
        quantities=quantities,
        lines=lines[kept],
        row_word=table.row_word,
        station=None if station is None else _only_station(np.asarray(columns[station])[kept]),
        dayfirst=written.dayfirst,
        notes=[*notes, *layout.notes, *rejects.report(name)],
    )


def _sieve(
    header: Header,
    layout: Layout,
    time: dict[str, int],
    stamps: dict[str, Cells | pd.DatetimeIndex],
    parsed: dict[int, Parsed],
    rejects: Rejects,
) -> None:
    has_values: Mask = np.any([~np.isnan(column.values) for column in parsed.values()], axis=0)
    words = {position: column.cells for position, column in parsed.items() if column.bad.any()}
    pass_over_other_rows(header, time, stamps, words, has_values, rejects, layout.has_totals)


def _stamps(
    header: Header,
    layout: Layout,
    options: Options,
    time: dict[str, int],
    stamps: dict[str, Cells | pd.DatetimeIndex],
    rejects: Rejects,
    notes: list[str],
) -> Stamps:
    dayfirst = stated_dayfirst(header, [*time.values()])
    if dayfirst is None:
        dayfirst = layout.dayfirst
    year = options.year or layout.year
    if year is None and lacks_year(time):
        year = TYPICAL_YEAR
        notes.append(f"Its stamps have no year, and were put in {year} (year= to change).")
    return StampReader(options, rejects, notes, dayfirst, year, layout.packed_clock).read(stamps)


def _index(
    written: Stamps, layout: Layout, parsed: dict[int, Parsed], rejects: Rejects
) -> pd.DatetimeIndex:
    """The true stamps of the rows that are kept."""
    index = written.index(rejects.kept)
    if layout.mend is not None and len(index):
        beside = {key: parsed[p].values[rejects.kept] for key, p in layout.mend_columns.items()}
        index = layout.mend(index, pd.DataFrame(beside))
        apart = np.zeros_like(rejects.kept)
        apart[rejects.kept] = index.isna()
        rejects.pass_over(apart, "that cover another length of time")
        index = index.dropna()
    if not len(index):
        first = f" {rejects.warnings[0]}" if rejects.warnings else ""
        raise NoIrradianceError(f"It has no rows of data that can be read.{first}")
    return index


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


def _only_station(cells: Cells) -> str:
    stations = sorted({fold(text).upper() for text in pd.unique(cells)})
    if len(stations) > 1:
        raise InputError(
            f"It holds {len(stations)} stations ({', '.join(map(quote, stations[:4]))}). "
            "Save or download each station as its own file."
        )
    return str(stations[0])
