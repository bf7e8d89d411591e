"""`skysplit separate`."""

from __future__ import annotations

import argparse
import sys

from skysplit._irradiance.separate import separate

from . import options, plane


def register(commands: options.Commands) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(
        "separate",
        help="split a file's global irradiance into diffuse and direct",
        description="Write ghi, dhi and dni in W/m², the diffuse fraction, the clearness index and "
        "a flag for each row.",
        epilog="example: skysplit separate in.csv -o out.csv --latitude 46.5 --longitude 11.3 "
        "--tz UTC+1 --label end",
    )
    options.add_station(parser)
    plane.add_flags(parser, "the plane of the sensor, if the file has tilted readings")
    options.add_output(parser, "the CSV to write")
    parser.add_argument(
        "--model", default="auto", help="a name from 'skysplit models', or a saved .toml file"
    )
    parser.add_argument(
        "--interval",
        type=float,
        metavar="SHARE",
        help="add the range of dhi and dni that holds this share of measurements, such as 0.8",
    )
    return parser


def run(arguments: argparse.Namespace) -> None:
    tilted = plane.plane(arguments)
    station = options.station(arguments)
    parts = separate(station, model=arguments.model, interval=arguments.interval, plane=tilted)
    options.write_csv(parts.rename_axis("time"), arguments.output)
    print(f"skysplit: split {len(parts):,} rows with {parts.attrs['model']}", file=sys.stderr)
