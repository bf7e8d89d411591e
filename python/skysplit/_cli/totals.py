"""`skysplit totals`."""

from __future__ import annotations

import argparse

from skysplit._irradiance.totals import totals

from .shared import batch, options, output, plane
from .shared.running import Summary


def register(commands: options.Commands) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(
        "totals",
        help="sum a file's light by year or month, with the split's uncertainty",
        description="Write the sums of ghi, dhi and dni in kWh/m², and that on a plane if one is "
        "given. Each has an interval for the error of the split alone. Gaps are not filled: "
        "coverage is the share of each period's sunlight that has data.",
        epilog="example: skysplit totals in.csv --by month --tilt 30 --azimuth 180 "
        "--latitude 46.5 --longitude 11.3 --tz UTC+1 --label end",
    )
    options.add_station(parser)
    plane.add_flags(parser, "a plane to sum the light on")
    output.add_output(parser, "the CSV or Parquet file to write", output.TABLE)
    parser.add_argument(
        "--by", choices=("year", "month", "all"), default="year", help="(default: %(default)s)"
    )
    parser.add_argument(
        "--interval",
        type=float,
        default=0.8,
        metavar="SHARE",
        help="the share of sums that the interval should hold (default: %(default)s)",
    )
    parser.add_argument(
        "--model", default="auto", help="a name from 'skysplit models', or a saved .toml file"
    )
    batch.add_flags(parser)
    return parser


def run(arguments: argparse.Namespace) -> Summary:
    surface, station = plane.plane(arguments), options.station(arguments)
    table = totals(
        station, surface, by=arguments.by, interval=arguments.interval, model=arguments.model
    )
    output.write_table(table.round(4), arguments.output)
    sums = table.filter(["ghi", "dhi", "dni", "poa"]).sum(min_count=1).round(1)
    return {
        "periods": len(table),
        **{str(name): value for name, value in sums.items()},
        "least_coverage": round(table["coverage"].min(), 3),
    }
