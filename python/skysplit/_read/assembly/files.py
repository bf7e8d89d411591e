"""From each source to its reading: the kind of file, its format, and which parts hold data."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from skysplit._errors import InputError
from skysplit._read.cells.questions import DateOrderError, NoIrradianceError, OpenQuestionError
from skysplit._read.cells.table import Table
from skysplit._read.cells.text import to_utf8
from skysplit._read.containers import netcdf, parquet, workbook
from skysplit._read.containers.sources import Source, naming
from skysplit._read.descriptions.options import Options
from skysplit._read.descriptions.words import TERMS_OF_HEADERS
from skysplit._read.formats import table_of_text, with_layout
from skysplit._read.parsing.rows import Reading, read_table

from .context import Given
from .questions import with_all_that_is_lacking
from .sidecars import add_statements, add_what_they_state, is_named_as_notes


def read_sources(sources: Iterable[Source], options: Options, given: Given) -> list[Reading]:
    readings: list[Reading] = []
    undecided: list[tuple[int, Source, DateOrderError]] = []
    passed_over: dict[str, list[tuple[Source, InputError]]] = {}

    def asking(source: Source, error: InputError) -> InputError:
        if not isinstance(error, OpenQuestionError):
            return error
        return with_all_that_is_lacking(error, lambda trial: _read(source, trial), options, given)

    for source in sources:
        try:
            with naming(source.name):
                readings.append(_read(source, options))
        except InputError as error:
            is_beside_data = isinstance(error, NoIrradianceError) or is_named_as_notes(source)
            if source.archive is not None and is_beside_data:
                passed_over.setdefault(source.archive, []).append((source, error))
            elif isinstance(error, DateOrderError):
                undecided.append((len(readings), source, error))
            else:
                raise asking(source, error) from error.__cause__

    # Of a month of daily files, only the later ones show which number is the day.
    orders = {reading.dayfirst for reading in readings} - {None}
    if undecided and len(orders) != 1:
        raise asking(*undecided[0][1:])
    for place, source, _ in reversed(undecided):
        with naming(source.name):
            readings.insert(place, _read(source, replace(options, dayfirst=min(orders, key=bool))))

    for archive, others in passed_over.items():
        own = [reading for reading in readings if reading.name.startswith(f"{archive}/")]
        if not own:
            raise asking(*max(others, key=lambda other: len(other[0].data)))
        names = ", ".join(source.name.removeprefix(f"{archive}/") for source, _ in others)
        own[0].notes.append(f"No irradiance was found in these parts of {archive}: {names}.")
        add_what_they_state([source for source, _ in others], own)
    return readings


def _read(source: Source, options: Options) -> Reading:
    if source.data.startswith(parquet.MAGIC):
        return _read_table(source.name, parquet.parquet_table(source.data), options)
    if source.data.startswith(netcdf.MAGIC):
        return _read_table(source.name, netcdf.netcdf_table(source.data), options)
    if source.data.startswith(workbook.MAGIC):
        return _read_sheet(source.name, workbook.sheets(source.data, options.sheet), options)
    notes: list[str] = []
    named = [column for column in options.columns.values() if isinstance(column, str)]
    encoding = None if source.decoded else options.encoding
    text = to_utf8(source.data, encoding, notes, [*named, *TERMS_OF_HEADERS])
    reading = read_table(source.name, *table_of_text(text), options)
    reading.notes += notes
    return reading


def _read_table(name: str, table: Table, options: Options) -> Reading:
    return read_table(name, *with_layout(table), options)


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
        raise OpenQuestionError(
            f"Several sheets hold irradiance: {', '.join(map(repr, holding))}. "
            f"Choose with sheet={holding[0]!r}.",
            sheet=holding[0],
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
    for other in (other for other in tables if other != sheet):
        add_statements(f"the sheet {other!r}", tables[other].head, result)
    return result
