"""`skysplit replicate`."""

from __future__ import annotations

import argparse

from skysplit._base.files import made_folder
from skysplit._errors import InputError, import_extra
from skysplit._papers import PAPERS, replicate
from skysplit._papers.result import title
from skysplit._station.station import Station

from .shared import options, station_list


def register(commands: options.Commands) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(
        "replicate",
        help="run one of five papers' protocols on measured data",
        description="Print a paper's tables as your data gives them, or write its tables and "
        "figures to a folder.",
        epilog="example: skysplit replicate abal in.csv --latitude 46.5 --longitude 11.3 --label "
        "end -o results",
    )
    parser.add_argument("paper", metavar="PAPER", choices=PAPERS, help=", ".join(PAPERS))
    options.add_station(parser)
    options.add_band(parser)
    parser.add_argument(
        "-o",
        "--output",
        dest="folder",
        metavar="FOLDER",
        help="where to write the tables as CSV and the figures as PNG (default: print the tables)",
    )
    parser.add_argument(
        "--no-figures", action="store_true", help="write tables alone, which needs no matplotlib"
    )
    parser.add_argument(
        "--tables",
        "--table",
        metavar="NUMBER,...",
        action="append",
        help="only these tables, by the paper's numbers, and their figures",
    )
    parser.add_argument(
        "--repeats", type=int, help="splits in each cross-validation (default: the paper's)"
    )
    several = parser.add_argument_group("several stations").add_mutually_exclusive_group()
    several.add_argument(
        "--each", action="store_true", help="each IN is a station, and not a part of one"
    )
    several.add_argument(
        "--stations",
        action="store_true",
        help="IN is a CSV that lists stations, with columns such as file,name,latitude,longitude",
    )
    return parser


def run(arguments: argparse.Namespace) -> None:
    if arguments.folder == "-":
        raise InputError("-o names a folder. Leave it out to print the tables.")
    figures = arguments.folder is not None and not arguments.no_figures
    if figures:
        import_extra("matplotlib", "plot")
    stations = (
        _several(arguments) if arguments.each or arguments.stations else options.station(arguments)
    )
    if arguments.folder is not None:
        made_folder(arguments.folder)
    tables = arguments.tables and [
        n.strip() for given in arguments.tables for n in given.split(",")
    ]
    result = replicate(arguments.paper, stations, tables=tables, repeats=arguments.repeats)
    if arguments.folder is not None:
        result.save(arguments.folder, figures=figures)
        print(result)
        return
    print(f"{result}\n\n{result.key.to_string()}")
    for number, table in result.tables.items():
        text = table.to_string(float_format=_number, na_rep="")
        print(f"\n{title('Table', str(number))}\n{text}")


def _several(arguments: argparse.Namespace) -> dict[str, Station]:
    """The stations are pooled, so one that cannot be read stops the run."""
    stations = {}
    for entry in station_list.entries(arguments):
        if entry.mistake:
            raise InputError(entry.mistake)
        if entry.name in stations:
            raise InputError(f"Two stations are named {entry.name}. Give each its own name.")
        try:
            stations[entry.name] = options.station(entry.arguments)
        except InputError as error:
            raise InputError(f"{entry.name}: {error}") from None
    return stations


def _number(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"
