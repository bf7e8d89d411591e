"""`skysplit fit`."""

from __future__ import annotations

import argparse
import io
import sys

from skysplit._fitting import fit
from skysplit._fitting.options import FIT_TARGETS, LOSSES
from skysplit._model.model import core_set

from .shared import batch, formula, options
from .shared.running import Summary
from .shared.wording import in_flags


def register(commands: options.Commands) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(
        "fit",
        help="fit a model to a file's measured diffuse or direct",
        description="Print the fit, and save the model for --model of the other commands.",
        epilog="example: skysplit fit in.csv -o local.toml --latitude 46.5 --longitude 11.3 "
        "--label end --check abal --model brl --loss logistic --unbiased",
    )
    options.add_station(parser)
    options.add_band(parser)
    options.add_check(parser)
    add = parser.add_argument
    add("-o", "--output", metavar="OUT", help="the .toml file to write; - for standard output")
    add("--model", help="the name or .toml file to start from (default: auto)")
    add("--loss", choices=LOSSES, default="linear", help="all but linear weigh outliers down")
    add("--unbiased", action="store_true", help="hold the mean bias of DHI at zero")
    add("--target", choices=FIT_TARGETS, help="the residuals to minimise")
    add("--fixed", action="append", metavar="NAME", help="a coefficient to leave as it is")
    add("--adapt", action="store_true", help="fit a line to the model's DHI, not its coefficients")
    add(
        "--shrink",
        action=argparse.BooleanOptionalAction,
        help="keep a fit on a short record near its start (default: for multiscale only)",
    )
    add("--no-seasons", action="store_true", help="one curve all year, for days and months")
    formula.add_flags(parser)
    parser.set_defaults(suffixes=())
    batch.add_flags(parser, ".toml")
    return parser


def run(arguments: argparse.Namespace) -> Summary:
    arguments.model = formula.model_of(arguments)
    result = fit(
        options.checked_station(arguments),
        arguments.model,
        loss=arguments.loss,
        unbiased=arguments.unbiased,
        target=arguments.target,
        fixed=arguments.fixed,
        adapt=arguments.adapt,
        shrink=arguments.shrink,
        seasonal=not arguments.no_seasons,
    )
    if arguments.output == "-":
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")  # TOML has no other, whatever the console's is
        sys.stdout.write(core_set(result.model).to_toml())
    elif arguments.output is not None:
        result.model.save(arguments.output)
    summary = in_flags(repr(result.summary()), arguments)
    print(summary, file=sys.stderr if arguments.output == "-" else sys.stdout)
    scores = {name: round(result.scores[name], 2) for name in ("rrmse", "rmbe")}
    return {"rows": result.rows, "converged": result.converged, **scores}
