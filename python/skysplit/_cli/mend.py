"""`skysplit mend`."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from skysplit._base.flag import Flag
from skysplit._errors import InputError
from skysplit._quality.mend import mend
from skysplit._quality.protocols import published

from .shared import batch, options, output
from .shared.running import Summary
from .shared.wording import in_flags

_COUNTED = ("moved", "rescaled", "removed", "filled", "missing")


def register(commands: options.Commands) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(
        "mend",
        help="put right a file's clock, units, faulty readings and short gaps",
        description="Write a record whose ghi, dhi and dni are fit to use, with a flag for each "
        "row, and print what was changed. An output named .epw, or --format, gives a weather file.",
        epilog="example: skysplit mend in.csv -o mended.csv --latitude 46.5 --longitude 11.3 "
        "--tz UTC+1 --label end",
    )
    options.add_station(parser)
    options.add_band(parser)
    output.add_station_output(parser)
    parser.add_argument(
        "--protocol",
        choices=(*published(), "none"),
        default="bsrn",
        help="also remove the readings that fail its limits (default: %(default)s)",
    )
    parser.add_argument(
        "--fill",
        metavar="SPAN",
        default="2h",
        help="the longest gap to fill; 0 fills none (default: %(default)s)",
    )
    parser.add_argument(
        "--model", default="auto", help="a name from 'skysplit models', or a saved .toml file"
    )
    parser.add_argument("--changes", metavar="FILE", help="also write the changes to this CSV")
    batch.add_flags(parser)
    return parser


def run(arguments: argparse.Namespace) -> Summary:
    if arguments.changes is not None:
        if Path(arguments.changes).resolve() == Path(arguments.output).resolve():
            raise InputError("--changes and -o name the same place. Give each its own file.")
        output.check_place(arguments.changes, arguments.input)
        output.check_suffix(arguments.changes, output.TABLE)
    protocol = None if arguments.protocol == "none" else arguments.protocol
    station = options.station(arguments)
    mended = mend(station, protocol=protocol, fill=arguments.fill, model=arguments.model)
    if output.wants_station_file(arguments):
        output.write_station(mended, arguments, arguments.model)
    else:
        output.write_table(mended.frame.rename_axis("time"), arguments.output)
    if arguments.changes is not None:
        output.write_table(mended.changes.set_index("action"), arguments.changes)
    print(in_flags(repr(mended), arguments), file=sys.stderr)
    flags = mended.frame["flag"].to_numpy()
    counts = {name: int((flags & int(Flag[name.upper()]) != 0).sum()) for name in _COUNTED}
    return {"rows": len(flags), **counts}
