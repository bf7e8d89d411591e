"""The input and output options that subcommands share."""

from __future__ import annotations

import argparse
import contextlib
import sys
from typing import TYPE_CHECKING, Any, TypeAlias

import pandas as pd

from .._columns import CLEAR_SKIES
from .._errors import InputError
from .._files import replacing
from .._site import Site
from .._station import Station

if TYPE_CHECKING:
    Commands: TypeAlias = argparse._SubParsersAction[Any]


def add_station(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="a CSV of time and ghi; - for standard input")
    place = parser.add_argument_group("place")
    place.add_argument("--latitude", type=float, required=True, help="degrees north")
    place.add_argument("--longitude", type=float, required=True, help="degrees east")
    place.add_argument("--altitude", type=float, default=0.0, help="metres above sea level")
    place.add_argument("--climate", help="Köppen zone, A to E (default: from the map)")
    place.add_argument("--clear-sky", choices=CLEAR_SKIES, help="(default: each model's own)")
    time = parser.add_argument_group("time")
    time.add_argument("--tz", help="zone of stamps that have none, such as UTC+1 or Europe/Rome")
    time.add_argument("--label", help="what a stamp marks: start, center, end or instant")
    time.add_argument("--step", help="length of an interval, such as 1h (default: from the stamps)")


def station(options: argparse.Namespace) -> Station:
    site = Site(
        options.latitude, options.longitude, altitude=options.altitude, climate=options.climate
    )
    try:
        frame = pd.read_csv(sys.stdin if options.input == "-" else options.input, index_col=0)
        has_offsets = frame.index.astype(str).str.contains(r"(?:Z|[+-]\d\d:\d\d)$").any()
        frame.index = pd.to_datetime(frame.index, format="ISO8601", utc=bool(has_offsets))
    except ValueError as error:
        raise InputError(f"Cannot read {options.input}: {error}") from error
    return Station(
        frame,
        site,
        label=options.label,
        tz=options.tz,
        step=options.step,
        clear_sky=options.clear_sky,
    )


def add_output(parser: argparse.ArgumentParser, what: str) -> None:
    parser.add_argument(
        "-o", "--output", metavar="OUT", default="-", help=f"{what} (default: standard output)"
    )


def write_csv(table: pd.DataFrame, output: str) -> None:
    """To a file that appears only once it is whole, or to standard output for "-"."""
    with contextlib.nullcontext(sys.stdout) if output == "-" else replacing(output) as file:
        table.to_csv(file, lineterminator="\n")
