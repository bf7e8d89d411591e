"""From each source to its reading: the kind of file, its format, and which parts hold data."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from skysplit._errors import InputError
from skysplit._read.cells.table import NoIrradianceError, Table
from skysplit._read.cells.text import to_utf8
from skysplit._read.containers import parquet, workbook
from skysplit._read.containers.delimited import Delimited
from skysplit._read.containers.sources import Source, naming
from skysplit._read.descriptions.options import Options
from skysplit._read.formats import layout_of, own_table
from skysplit._read.parsing.dates import DateOrderError
from skysplit._read.parsing.rows import Reading, read_table


def read_sources(sources: Iterable[Source], options: Options) -> list[Reading]:
    readings: list[Reading] = []
    undecided: list[tuple[int, Source, DateOrderError]] = []
    passed_over: dict[str, dict[str, InputError]] = {}
    fruitful = set()
    for source in sources:
        try:
            with naming(source.name):
                readings.append(_read(source, options))
        except DateOrderError as error:
            undecided.append((len(readings), source, error))
        except NoIrradianceError as error:
            if source.archive is None:
                raise
            passed_over.setdefault(source.archive, {})[source.name] = error
            continue
        fruitful.add(source.archive)

    # Of a month of daily files, only the later ones show which number is the day.
    orders = {reading.dayfirst for reading in readings} - {None}
    if undecided and len(orders) != 1:
        raise undecided[0][2]
    for place, source, _ in reversed(undecided):
        with naming(source.name):
            readings.insert(place, _read(source, replace(options, dayfirst=min(orders, key=bool))))

    for archive, errors in passed_over.items():
        if archive not in fruitful:
            raise next(iter(errors.values()))
        names = ", ".join(name.removeprefix(f"{archive}/") for name in errors)
        readings[0].notes.append(f"No irradiance was found in these parts of {archive}: {names}.")
    return readings


def _read(source: Source, options: Options) -> Reading:
    if source.data.startswith(parquet.MAGIC):
        return _read_table(source.name, parquet.parquet_table(source.data), options)
    if source.data.startswith(workbook.MAGIC):
        return _read_sheet(source.name, workbook.sheets(source.data, options.sheet), options)
    notes: list[str] = []
    text = to_utf8(source.data, None if source.decoded else options.encoding, notes)
    own = own_table(text)
    if own is not None:
        reading = read_table(source.name, *own, options)
    else:
        reading = _read_table(source.name, Delimited(text), options)
    reading.notes += notes
    return reading


def _read_table(name: str, table: Table, options: Options) -> Reading:
    return read_table(name, table, layout_of(table), options)


def _read_sheet(name: str, sheets: Iterator[tuple[str, Table]], options: Options) -> Reading:
    """The one sheet that holds irradiance."""
    tables = dict(sheets)
    results: dict[str, Reading | InputError] = {}
    for sheet, table in tables.items():
        try:
            results[sheet] = _read_table(name, table, options)
        except InputError as error:
            results[sheet] = error
    holding = [sheet for sheet, r in results.items() if not isinstance(r, NoIrradianceError)]
    if len(holding) > 1:
        raise InputError(
            f"Several sheets hold irradiance: {', '.join(map(repr, holding))}. "
            f"Choose with sheet={holding[0]!r}."
        )
    if not results:
        raise NoIrradianceError("The workbook is empty. Export it again.")
    sheet = holding[0] if holding else max(tables, key=lambda sheet: len(tables[sheet].head))
    result = results[sheet]
    if isinstance(result, InputError):
        with naming(f"sheet {sheet!r}"):
            raise result
    if len(results) > 1:
        result.notes.append(f"The data is on the sheet {sheet!r}.")
    return result
