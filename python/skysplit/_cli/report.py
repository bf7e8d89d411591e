"""`skysplit report`."""

from __future__ import annotations

import argparse
from functools import partial
from pathlib import Path

from skysplit._errors import InputError
from skysplit._report import SUFFIXES, analysed

from .shared import batch, options, station_list
from .shared.running import Summary
from .shared.wording import in_flags


def register(commands: options.Commands) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(
        "report",
        help="describe a station's health on one HTML page",
        description="Write a page with a verdict in plain words, each fault with its dates and its "
        "cure, and the plots behind them. The page needs no network, and can be mailed.",
        epilog="example: skysplit report in.csv -o report.html --latitude 46.5 --longitude 11.3 "
        "--tz UTC+1 --label end",
    )
    options.add_station(parser)
    options.add_band(parser)
    add = parser.add_argument
    add("-o", "--output", metavar="OUT", required=True, help="the .html file to write")
    add("--title", help="the station's name on the page (default: from the file)")
    parser.set_defaults(suffixes=SUFFIXES)
    batch.add_flags(parser, ".html")
    return parser


def run(arguments: argparse.Namespace) -> Summary:
    if arguments.output == "-":
        raise InputError("A report is an HTML page. Name its file with -o, as in -o report.html.")
    station = options.station(arguments)
    file = Path(arguments.input[0])
    title = arguments.title or station.site.name or station_list.stem(file).strip("-*?")
    analysis, page = analysed(station, title, partial(in_flags, options=arguments))
    page.save(arguments.output)
    print(page.verdict)
    return {
        "rows": len(station.frame),
        "sound_percent": round(100 * analysis.sound_share, 1),
        "verdict": page.verdict.partition(".")[0],
        "findings": " ".join(dict.fromkeys(finding.kind for finding in page.findings)),
    }
