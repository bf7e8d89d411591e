"""`skysplit correct`."""

from __future__ import annotations

import argparse
import sys

from skysplit._irradiance.correct import correct

from .shared import batch, options, output
from .shared.running import Summary


def register(commands: options.Commands) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(
        "correct",
        help="correct diffuse irradiance measured under a shadow band",
        description="For each row of a file with a dhi_band column, write the corrected dhi, the "
        "factor, a flag, ghi and the dni that follows. Irradiances are in W/m².",
        epilog="example: skysplit correct in.csv -o out.csv --band cm121 --latitude -31.3 "
        "--longitude -57.9 --tz UTC-3 --label end",
    )
    options.add_station(parser)
    options.add_band(parser)
    output.add_output(parser, "the CSV or Parquet file to write", output.TABLE)
    parser.add_argument(
        "--model", default="drummond", help="a name from 'skysplit models', or a saved .toml file"
    )
    batch.add_flags(parser)
    return parser


def run(arguments: argparse.Namespace) -> Summary:
    result = correct(options.station(arguments), arguments.model)
    output.write_table(result.rename_axis("time"), arguments.output)
    print(f"skysplit: corrected {len(result):,} rows with {result.attrs['model']}", file=sys.stderr)
    return {"rows": len(result), "model": result.attrs["model"]}
