"""The flags that say how to read a file, and the reader's messages in terms of them."""

from __future__ import annotations

import argparse
import re
from typing import Any

import pandas as pd

from skysplit._errors import InputError

_NEXT_PAIR = re.compile(r",\s*(?=[a-z_0-9]+=)")
_STARTS_WITH_A_DATE = re.compile(r"\d{4}-\d\d")


def add_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading (needed only where the file leaves a doubt)")
    group.add_argument(
        "--columns",
        metavar="KEY=COLUMN,...",
        action="append",
        help="columns by name or by position from 0, as in time=0,ghi=Pyr1; dni= leaves one out",
    )
    group.add_argument(
        "--keep",
        metavar="COLUMN",
        action="append",
        help="another column to keep as it is, by name or position; 'all' for every one of numbers",
    )
    group.add_argument(
        "--units",
        metavar="UNIT",
        help="of all irradiances, such as kJ/m2, or of each, as in ghi=W/m2,dhi=kW/m2",
    )
    group.add_argument(
        "--accumulated", choices=("sum", "mean"), help="for values that run on from a restart"
    )
    group.add_argument(
        "--restart",
        metavar="PERIOD",
        help="of accumulated values: a period from 00 UTC (default: 1D), midnight, or one date",
    )
    # --year is the year of a file that is written.
    group.add_argument("--input-year", type=int, help="the year of stamps that have none")
    group.add_argument(
        "--dayfirst",
        action=argparse.BooleanOptionalAction,
        help="whether 01/02/2024 is in February",
    )
    group.add_argument("--time-format", metavar="FORMAT", help="such as '%%y/%%m/%%d %%H:%%M'")
    group.add_argument("--shift", metavar="SPAN", help="added to every stamp, as in --shift=-10min")
    group.add_argument("--decimal", metavar="MARK", help="the decimal mark: . or ,")
    group.add_argument(
        "--missing", metavar="CODE", action="append", help="another code for a missing value"
    )
    group.add_argument("--encoding", help="such as cp1250")
    group.add_argument("--sheet", help="the name of a workbook's sheet")
    group.add_argument(
        "--bad-rows",
        choices=("raise", "skip"),
        default="raise",
        help="stop at a row that cannot be read (default), or leave it out with a warning",
    )


def arguments(options: argparse.Namespace) -> dict[str, Any]:
    """The flags as `read` takes them."""
    plain = ("dayfirst", "time_format", "shift", "decimal", "missing", "encoding", "sheet")
    kept = [int(column) if column.isdecimal() else column for column in options.keep or ()]
    columns = _pairs("columns", ",".join(options.columns)) if options.columns else {}
    by_quantity = options.units is not None and "=" in options.units
    return {
        **{name: getattr(options, name) for name in (*plain, "bad_rows", "accumulated")},
        "year": options.input_year,
        "keep": kept == ["all"] or kept,
        "restart": _restart(options.restart),
        "columns": {key: int(c) if c.isdecimal() else c or None for key, c in columns.items()},
        "units": _pairs("units", options.units) if by_quantity else options.units,
    }


def _restart(text: str | None) -> str | pd.Timestamp | None:
    if text is None or not _STARTS_WITH_A_DATE.match(text):
        return text
    try:
        return pd.Timestamp(text)
    except ValueError:
        raise InputError(
            f"--restart takes a date such as 2024-06-21T06:00Z, not {text!r}."
        ) from None


def _pairs(flag: str, text: str) -> dict[str, str]:
    pairs = [pair.partition("=") for pair in _NEXT_PAIR.split(text)]
    if not all(sign for _, sign, _ in pairs):
        raise InputError(f"--{flag} takes pairs such as 'ghi=...,dhi=...', not {text!r}.")
    return {key.strip(): value.strip() for key, _, value in pairs}
