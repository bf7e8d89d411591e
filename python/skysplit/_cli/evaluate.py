"""`skysplit evaluate`."""

from __future__ import annotations

import argparse
import sys

import pandas as pd

from skysplit._fitting import evaluate
from skysplit._fitting.candidates import KINDS
from skysplit._fitting.score import TARGETS

from .shared import batch, options, output
from .shared.running import Summary

_SHOWN = ["n", "mean", "mbe", "rmse", "rmbe", "rrmse", "r", "rksi", "cpi"]


def register(commands: options.Commands) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(
        "evaluate",
        help="score models against a file's measured diffuse or direct",
        description="Print the main scores of each model, or write all of them as CSV.",
        epilog="example: skysplit evaluate in.csv --latitude 46.5 --longitude 11.3 --label end "
        "--check abal --model erbs --model local.toml",
    )
    options.add_station(parser)
    options.add_band(parser)
    options.add_check(parser)
    parser.add_argument("-o", "--output", metavar="OUT", help="a CSV; - for standard output")
    parser.set_defaults(suffixes=output.TABLE)
    parser.add_argument(
        "--model",
        "--models",
        action="append",
        help="a name or a saved .toml file; repeat it, or put commas between several (default: all "
        "that suit the time step, best first)",
    )
    parser.add_argument("--kind", choices=KINDS, help="without --model, score only this kind")
    parser.add_argument("--target", choices=TARGETS, default="dhi", help="(default: dhi)")
    parser.add_argument(
        "--by", choices=["sky", "rodriguez_munoz", "month", "elevation"], help="score classes apart"
    )
    batch.add_flags(parser)
    return parser


def run(arguments: argparse.Namespace) -> Summary:
    models = arguments.model and [name for given in arguments.model for name in given.split(",")]
    station = options.checked_station(arguments)
    table = evaluate(station, models, target=arguments.target, by=arguments.by, kind=arguments.kind)
    if arguments.output is None:
        print(table[_SHOWN].to_string(float_format="{:.3f}".format))
        if left_out := table.attrs.get("left_out"):
            print(
                f"Left out {len(left_out)} sets that are made for other time steps or other "
                "instruments. `skysplit models` lists all, and --model scores any of them.",
                file=sys.stderr,
            )
    else:
        output.write_table(table, arguments.output)
    if arguments.by is not None:
        return {"rows": int(table["n"].groupby(level="model").sum().max())}
    return _best(table)


def _best(table: pd.DataFrame) -> Summary:
    best = table.sort_values("rmse").head(1)
    scores = {name: round(float(best[name].iloc[0]), 2) for name in ("rmse", "rrmse", "rmbe")}
    return {"rows": int(best["n"].iloc[0]), "best_model": best.index[0], **scores}
