"""`skysplit transpose`."""

from __future__ import annotations

import argparse
import sys

from skysplit._core import SKIES
from skysplit._errors import InputError
from skysplit._irradiance.separate import separate
from skysplit._irradiance.transpose import transpose
from skysplit._site.plane import Plane

from .shared import batch, grid, options, output, plane
from .shared.running import Summary


def register(commands: options.Commands) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(
        "transpose",
        help="give the irradiance on a tilted plane or a tracker",
        description="Write poa_global, poa_direct, poa_sky_diffuse and poa_ground_diffuse in W/m² "
        "for each row. Measured dhi and dni are used where the file has them.",
        epilog="example: skysplit transpose in.csv -o out.csv --tilt 30 --azimuth 180 "
        "--latitude 46.5 --longitude 11.3 --tz UTC+1 --label end",
    )
    options.add_station(parser)
    plane.add_flags(parser, "the plane")
    output.add_output(
        parser,
        "the CSV or Parquet file to write, or .nc or .zarr for a grid",
        (*output.TABLE, *grid.SUFFIXES),
    )
    parser.add_argument(
        "--model", default="auto", help="a name from 'skysplit models', or a saved .toml file"
    )
    parser.add_argument("--sky", choices=SKIES, default=SKIES[0], help="(default: %(default)s)")
    batch.add_flags(parser)
    return parser


def run(arguments: argparse.Namespace) -> Summary:
    surface = plane.plane(arguments)
    if surface is None:
        raise InputError("Give the plane with --tilt and --azimuth, or with --tracker.")
    if grid.is_wanted(arguments, output.TABLE):
        return _transpose_grid(surface, arguments)
    light = transpose(options.station(arguments), surface, model=arguments.model, sky=arguments.sky)
    output.write_table(light.rename_axis("time"), arguments.output)
    model = light.attrs["model"]
    source = "measured components" if model is None else f"the split of {model}"
    print(f"skysplit: transposed {len(light):,} rows from {source}", file=sys.stderr)
    return {"rows": len(light), "model": model or "measured"}


def _transpose_grid(surface: Plane, arguments: argparse.Namespace) -> Summary:
    declared = grid.declared(arguments)
    with grid.opened(arguments) as data:
        timing = {name: declared.pop(name) for name in ("label", "step")}
        # These flags say how to read GHI, which only `separate` does.
        if any(value is not None for value in declared.values()):
            parts = separate(data, None, arguments.model, **timing, **declared)
            data = parts.assign(albedo=data["albedo"]) if "albedo" in data else parts
        light = transpose(data, surface, model=arguments.model, sky=arguments.sky, **timing)
        grid.write(light, arguments.output)
    print(f"skysplit: transposed {light['poa_global'].size:,} values", file=sys.stderr)
    return {"rows": light["poa_global"].size}
