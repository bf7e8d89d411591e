"""Where a command's result goes, and in which format."""

from __future__ import annotations

import argparse
import contextlib
import sys
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from skysplit._base.files import replacing, replacing_path
from skysplit._base.progress import progress_bar
from skysplit._errors import InputError, SkysplitWarning, import_extra, warn
from skysplit._model.catalogue import ModelLike
from skysplit._station.station import Station
from skysplit._write.api import FORMATS, SUFFIXES, write
from skysplit._write.tables import as_text

from . import options

_ROWS_AT_ONCE = 20_000
TABLE = (".parquet", ".pq")
"""The suffixes, other than those of text, that `write_table` knows."""
STATION = tuple(suffix for suffix in SUFFIXES if suffix != ".csv")
"""Likewise for `write_station`."""
_NOT_CSV = (
    *STATION,
    *(".xlsx", ".xlsm", ".xls", ".ods", ".json", ".xml", ".html", ".htm", ".pdf", ".png", ".svg"),
    *(".gz", ".bz2", ".xz", ".zip", ".zarr", ".nc4", ".h5", ".hdf5", ".feather", ".pkl", ".tm2"),
)
_ANY_TEXT = ("", ".txt", ".dat", ".out")


def add_output(parser: argparse.ArgumentParser, what: str, suffixes: tuple[str, ...] = ()) -> None:
    """`suffixes` are those of the formats that the command can write, besides text."""
    parser.add_argument(
        "-o", "--output", metavar="OUT", default="-", help=f"{what} (default: standard output)"
    )
    parser.set_defaults(suffixes=suffixes)


def add_station_output(parser: argparse.ArgumentParser) -> None:
    add_output(parser, "the file to write: .csv, .parquet, .nc or .epw", STATION)
    parser.add_argument(
        "--format", choices=FORMATS, help="needed for sam and pvsyst (default: by OUT's suffix)"
    )
    parser.add_argument(
        "--year", type=int, help="the year for a typical year's months, or the one year to write"
    )


def check_output(arguments: argparse.Namespace) -> None:
    """Before any work: refuses an output that cannot be written or would destroy the input."""
    if (output := getattr(arguments, "output", None)) is not None:
        check_place(output, getattr(arguments, "input", ()))
        known, usual = getattr(arguments, "suffixes", ()), getattr(arguments, "usual_suffix", None)
        check_suffix(output, known, usual if getattr(arguments, "format", None) is None else None)


def check_suffix(output: str, known: tuple[str, ...], usual: str | None = ".csv") -> None:
    """Refuses a name that promises another format, and warns of one that promises none we know.

    `known` are the suffixes that choose a format. Any other gets that of `usual`, or, if that is
    None, one that the user has named.
    """
    suffix = Path(output).suffix.lower()
    if output == "-" or suffix in known:
        return
    if usual in known:
        raise InputError(f"Cannot write {output}. Name a file that ends in {usual}.")
    if suffix in _NOT_CSV:
        others = f" This command also writes {', '.join(known)}." if known else ""
        page = " 'skysplit report' writes a page." if suffix in (".html", ".htm", ".pdf") else ""
        raise InputError(
            f"Cannot write {suffix} files. Tables are CSV, and models TOML.{others}{page}"
        )
    if usual is not None and suffix not in (usual, *_ANY_TEXT):
        warn(f"{output} will hold {usual[1:].upper()}, whatever its name says.", SkysplitWarning)


def check_place(output: str, inputs: Iterable[str]) -> None:
    if output == "-":
        return
    target = Path(output).expanduser()
    is_store = target.suffix.lower() == ".zarr"
    if (target.is_dir() and not is_store) or not target.parent.is_dir():
        raise InputError(f"Cannot write {output}. Name a file in a folder that exists.")
    if target.is_file() and any(p.exists() and p.samefile(target) for p in options.paths(inputs)):
        raise InputError(f"{output} is also the input, which would be lost. Name another file.")


def write_table(table: pd.DataFrame, output: str) -> None:
    """As Parquet or CSV, to a file that appears only once it is whole; "-" is standard output."""
    if Path(output).suffix.lower() in TABLE:
        import_extra("pyarrow", "files")
        with replacing_path(output) as draft:
            table.to_parquet(draft)
        return
    table = _with_words_as_text(table)
    with contextlib.nullcontext(sys.stdout) if output == "-" else replacing(output) as file:
        table.iloc[:0].to_csv(file, lineterminator="\n")
        with progress_bar(len(table), " rows", "writing", show=not file.isatty()) as report:
            for start in range(0, len(table), _ROWS_AT_ONCE):
                report(start)
                rows = table.iloc[start : start + _ROWS_AT_ONCE]
                rows.to_csv(file, header=False, lineterminator="\n")


def _with_words_as_text(table: pd.DataFrame) -> pd.DataFrame:
    """So that no name from the user's files is run by a spreadsheet as a formula."""
    table = table.rename(columns=as_text)
    if not isinstance(table.index, pd.DatetimeIndex):
        table = table.rename(index=as_text)
    for place, dtype in enumerate(table.dtypes):
        if dtype.kind == "O" and not isinstance(dtype, pd.CategoricalDtype):
            table.isetitem(place, table.iloc[:, place].astype(object).map(as_text).to_numpy())
    return table


def wants_station_file(arguments: argparse.Namespace) -> bool:
    """Whether the flags of `add_station_output` ask for more than a plain CSV table."""
    is_named = Path(arguments.output).suffix.lower() in STATION
    return is_named or arguments.format not in (None, "csv") or arguments.year is not None


def write_station(
    station: Station, arguments: argparse.Namespace, model: ModelLike = "auto"
) -> None:
    if arguments.output == "-":
        raise InputError("--format and --year write a file. Name it with -o.")
    format = arguments.format or SUFFIXES.get(Path(arguments.output).suffix.lower(), "csv")
    write(station, arguments.output, format=format, year=arguments.year, model=model)
