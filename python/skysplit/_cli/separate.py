"""`skysplit separate`."""

from __future__ import annotations

import argparse
import sys
from dataclasses import replace

from skysplit._errors import InputError
from skysplit._irradiance.separate import separate
from skysplit._irradiance.tilted import in_plane
from skysplit._model.choice import model_for
from skysplit._site.plane import Plane
from skysplit._station.station import Station, record_of, station_of

from .shared import batch, grid, options, output, plane
from .shared.running import Summary


def register(commands: options.Commands) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(
        "separate",
        help="split a file's global irradiance into diffuse and direct",
        description="Write ghi, dhi and dni in W/m², the diffuse fraction, the clearness index and "
        "a flag for each row. An output named .epw, or --format, gives a weather file with the "
        "input's weather columns. A grid, in NetCDF or Zarr, gives a grid: name a .nc or a .zarr.",
        epilog="example: skysplit separate in.csv -o out.csv --latitude 46.5 --longitude 11.3 "
        "--tz UTC+1 --label end",
    )
    options.add_station(parser)
    plane.add_flags(parser, "the plane of the sensor, if the file has tilted readings")
    output.add_station_output(parser)
    parser.set_defaults(suffixes=tuple(dict.fromkeys((*output.STATION, *grid.SUFFIXES))))
    parser.add_argument(
        "--model", default="auto", help="a name from 'skysplit models', or a saved .toml file"
    )
    parser.add_argument(
        "--interval",
        type=float,
        metavar="SHARE",
        help="add the range of dhi and dni that holds this share of measurements, such as 0.8",
    )
    batch.add_flags(parser)
    return parser


def run(arguments: argparse.Namespace) -> Summary:
    tilted = plane.plane(arguments)
    if grid.is_wanted(arguments, output.STATION):
        return _split_grid(tilted, arguments)
    station = options.station(arguments)
    if output.wants_station_file(arguments):
        return _write_station(station, tilted, arguments)
    parts = separate(station, model=arguments.model, interval=arguments.interval, plane=tilted)
    output.write_table(parts.rename_axis("time"), arguments.output)
    print(f"skysplit: split {len(parts):,} rows with {parts.attrs['model']}", file=sys.stderr)
    return {"rows": len(parts), "model": parts.attrs["model"]}


def _split_grid(tilted: Plane | None, arguments: argparse.Namespace) -> Summary:
    if tilted is not None:
        raise InputError("A grid holds horizontal values. For a plane, use 'skysplit transpose'.")
    with grid.opened(arguments) as data:
        declared = grid.declared(arguments)
        parts = separate(data, None, arguments.model, interval=arguments.interval, **declared)
        grid.write(parts, arguments.output)
    count, name = parts["ghi"].size, parts.attrs["model"]
    print(f"skysplit: split {count:,} values with {name}", file=sys.stderr)
    return {"rows": count, "model": name}


def _write_station(
    station: Station, tilted: Plane | None, arguments: argparse.Namespace
) -> Summary:
    if arguments.interval is not None:
        raise InputError("--interval goes with a plain CSV. Leave it out, or name a .csv file.")
    record = record_of(station)
    if tilted is not None:
        record = in_plane(record, tilted)
    # The command splits every row, whatever the format of its output.
    measured = record.frame.columns.intersection(["dhi", "dni"])
    record = replace(record, frame=record.frame.drop(columns=measured))
    output.write_station(station_of(record), arguments, arguments.model)
    name = model_for(arguments.model, record).name
    print(f"skysplit: split {len(record.frame):,} rows with {name}", file=sys.stderr)
    if len(measured):
        print(
            f"skysplit: note: the file's own {' and '.join(measured)} were not used. To keep them, "
            "write the file with 'skysplit mend'.",
            file=sys.stderr,
        )
    return {"rows": len(record.frame), "model": name}
