"""Where a command's result goes, and in which format."""

from __future__ import annotations

import argparse
import contextlib
import sys
from pathlib import Path

import pandas as pd

from skysplit._base.files import replacing, replacing_path
from skysplit._base.progress import progress_bar
from skysplit._errors import InputError, import_extra
from skysplit._model.catalogue import ModelLike
from skysplit._station.station import Station
from skysplit._write.api import FORMATS, SUFFIXES, write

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


def check_output(options: argparse.Namespace) -> None:
    """Before any work: refuses an output that cannot be written or would destroy the input."""
    output = getattr(options, "output", None)
    if output in (None, "-"):
        return
    target, known = Path(output).expanduser(), getattr(options, "suffixes", ())
    if target.suffix.lower() in _NOT_CSV and target.suffix.lower() not in known:
        others = f" This command also writes {', '.join(known)}." if known else ""
        raise InputError(
            f"Cannot write {target.suffix} files. Tables are CSV, and models TOML.{others}"
        )
    is_store = target.suffix.lower() == ".zarr"
    if (target.is_dir() and not is_store) or not target.parent.is_dir():
        raise InputError(f"Cannot write {output}. Name a file in a folder that exists.")
    sources = [Path(path).expanduser() for path in getattr(options, "input", ())]
    if target.is_file() and any(path.exists() and path.samefile(target) for path in sources):
        raise InputError(f"{output} is also the input, which would be lost. Name another file.")


def write_table(table: pd.DataFrame, output: str) -> None:
    """As Parquet or CSV, to a file that appears only once it is whole; "-" is standard output."""
    if Path(output).suffix.lower() in TABLE:
        import_extra("pyarrow", "files")
        with replacing_path(output) as draft:
            table.to_parquet(draft)
        return
    with contextlib.nullcontext(sys.stdout) if output == "-" else replacing(output) as file:
        table.iloc[:0].to_csv(file, lineterminator="\n")
        with progress_bar(len(table), " rows", "writing", show=not file.isatty()) as report:
            for start in range(0, len(table), _ROWS_AT_ONCE):
                report(start)
                rows = table.iloc[start : start + _ROWS_AT_ONCE]
                rows.to_csv(file, header=False, lineterminator="\n")


def wants_station_file(options: argparse.Namespace) -> bool:
    """Whether the flags of `add_station_output` ask for more than a plain CSV table."""
    is_named = Path(options.output).suffix.lower() in STATION
    return is_named or options.format not in (None, "csv") or options.year is not None


def write_station(station: Station, options: argparse.Namespace, model: ModelLike = "auto") -> None:
    if options.output == "-":
        raise InputError("--format and --year write a file. Name it with -o.")
    format = options.format or SUFFIXES.get(Path(options.output).suffix.lower(), "csv")
    write(station, options.output, format=format, year=options.year, model=model)
