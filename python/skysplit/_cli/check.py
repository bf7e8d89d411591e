"""`skysplit check`."""

from __future__ import annotations

import argparse
import re
import sys

import numpy as np
import pandas as pd

from skysplit._quality.check import check
from skysplit._quality.diagnose import Diagnosis, diagnose
from skysplit._quality.protocols import published

from .shared import batch, options, output
from .shared.running import Summary
from .shared.wording import in_flags


def register(commands: options.Commands) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(
        "check",
        help="put a file's measurements through a quality protocol",
        description="Print the protocol's filter table and a diagnosis of the clock, units and "
        "sensors. With -o, write each row's test results and findings.",
        epilog="example: skysplit check in.csv -o flags.csv --protocol abal --latitude 46.5 "
        "--longitude 11.3 --tz UTC+1 --label end --threshold F2.linke_turbidity=1.8",
    )
    options.add_station(parser)
    options.add_band(parser)
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="the CSV or Parquet file of each row's results; - for standard output",
    )
    parser.set_defaults(suffixes=output.TABLE)
    parser.add_argument(
        "--protocol", default="bsrn", help=f"{', '.join(published())} (default: bsrn)"
    )
    parser.add_argument(
        "--tests", type=lambda text: text.split(","), help="only these tests, such as F0,F1,F2"
    )
    parser.add_argument(
        "--threshold",
        metavar="TEST.NAME=VALUE",
        type=_threshold,
        action="append",
        default=[],
        help="change a threshold; may be repeated",
    )
    parser.add_argument("--spn1", action="store_true", help="multiply dhi by 1.05 first")
    batch.add_flags(parser)
    return parser


def _threshold(text: str) -> tuple[str, str, float]:
    parts = re.fullmatch(r"(\w+)\.(\w+)=([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)", text)
    if parts is None:
        raise argparse.ArgumentTypeError(f"{text!r} is not like F2.linke_turbidity=1.8")
    return parts[1], parts[2], float(parts[3])


def run(arguments: argparse.Namespace) -> Summary:
    thresholds: dict[str, dict[str, float]] = {}
    for test, name, value in arguments.threshold:
        thresholds.setdefault(test, {})[name] = value
    station = options.station(arguments)
    report = check(
        station,
        arguments.protocol,
        tests=arguments.tests,
        thresholds=thresholds,
        spn1=arguments.spn1,
    )
    diagnosis, passed = diagnose(station), report.passed.to_numpy()
    is_clean = passed & diagnosis.passed.to_numpy()
    if arguments.output is not None:
        table = report.flags.assign(passed=passed, findings=_by_row(diagnosis), clean=is_clean)
        output.write_table(table.rename_axis("time"), arguments.output)
    print(
        report,
        in_flags(repr(diagnosis), arguments),
        sep="\n\n",
        file=sys.stderr if arguments.output == "-" else sys.stdout,
    )
    return {
        "rows": len(passed),
        "passed": int(passed.sum()),
        "clean": int(is_clean.sum()),
        "findings": " ".join(dict.fromkeys(finding.kind for finding in diagnosis.findings)),
    }


def _by_row(diagnosis: Diagnosis) -> pd.Categorical[str]:
    """The kinds of the findings that concern each row. One that names no rows concerns them all."""
    kinds = list(dict.fromkeys(finding.kind for finding in diagnosis.findings))
    bits = np.zeros(len(diagnosis.flags), np.int64)
    for finding in diagnosis.findings:
        bits[finding.rows if len(finding.rows) else slice(None)] |= 1 << kinds.index(finding.kind)
    found, codes = np.unique(bits, return_inverse=True)
    words = [" ".join(k for at, k in enumerate(kinds) if each >> at & 1) for each in found]
    return pd.Categorical.from_codes(codes, pd.Index(words))
