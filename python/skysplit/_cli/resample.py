"""`skysplit resample`."""

from __future__ import annotations

import argparse
import sys

from skysplit._errors import InputError
from skysplit._time.steps import as_step

from .shared import batch, options, output
from .shared.running import Summary


def register(commands: options.Commands) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(
        "resample",
        help="give a file's means over longer or shorter intervals",
        description="Write the means of each column, with irradiances in W/m² and each stamp at "
        "the start of its interval. A shorter step spreads each row's light along the course of a "
        "clear sky, and flags the values as made.",
        epilog="example: skysplit resample in.csv -o days.csv --to 1D --latitude 46.5 "
        "--longitude 11.3 --tz UTC+1 --label end",
    )
    options.add_station(parser)
    options.add_band(parser)
    options.add_check(parser)
    output.add_output(parser, "the CSV or Parquet file to write", output.TABLE)
    add = parser.add_argument
    add("--to", metavar="STEP", required=True, help="such as 10min, 1h, 1D, or 1MS for months")
    add(
        "--min-coverage",
        type=float,
        default=0.8,
        metavar="SHARE",
        help="the part of an interval that must have values (default: %(default)s)",
    )
    add("--min-days", type=int, default=20, help="the days that a month needs (default: 20)")
    batch.add_flags(parser)
    return parser


def run(arguments: argparse.Namespace) -> Summary:
    try:
        step = as_step(arguments.to)
    except InputError as error:
        raise InputError(str(error).replace("step=", "to=")) from None
    station = options.checked_station(arguments)
    means = station.resample(step, min_coverage=arguments.min_coverage, min_days=arguments.min_days)
    frame = means.frame
    output.write_table(frame.rename_axis("time"), arguments.output)
    empty = int(frame.filter(["ghi", "poa_global"]).isna().any(axis="columns").sum())
    print(
        f"skysplit: resampled {len(station.frame):,} rows to {len(frame):,}"
        + (f", of which {empty:,} have too few readings for a mean" if empty else "")
        + ". Read the result with --label start.",
        file=sys.stderr,
    )
    return {"rows": len(station.frame), "rows_written": len(frame), "rows_empty": empty}
