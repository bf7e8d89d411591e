"""The input and output options that subcommands share."""

from __future__ import annotations

import argparse
import glob
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from skysplit._errors import InputError
from skysplit._model.catalogue import ModelLike
from skysplit._model.model import Model, facts_of, load
from skysplit._quality.check import check
from skysplit._quality.diagnose import diagnose
from skysplit._read import read
from skysplit._site.band import Band, as_band
from skysplit._site.site import Site
from skysplit._station.columns import CLEAR_SKIES
from skysplit._station.station import Station, record_of, station_of

from . import reading
from .wording import in_flags, tell

if TYPE_CHECKING:
    Commands: TypeAlias = argparse._SubParsersAction[Any]


def add_station(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "input",
        metavar="IN",
        nargs="+",
        help="a station's files, in a known format or as any table; - for standard input",
    )
    parser.add_argument(
        "-v", "--verbose", action="store_true", help="show what was read and what was assumed"
    )
    add_declarations(parser)


def add_declarations(parser: argparse.ArgumentParser) -> None:
    """The flags that say what a station is, and so may differ from one to the next."""
    parser.add_argument(
        "--modelled",
        action=argparse.BooleanOptionalAction,
        help="whether GHI comes from a satellite or a reanalysis (default: from the file's format)",
    )
    place = parser.add_argument_group("place (by default, from the file)")
    place.add_argument("--latitude", type=float, help="degrees north")
    place.add_argument("--longitude", type=float, help="degrees east")
    place.add_argument("--altitude", type=float, help="metres above sea level")
    place.add_argument("--climate", help="Köppen zone, A to E (default: from the map)")
    place.add_argument("--horizon", metavar="FILE", help="a PVGIS horizon file, as JSON or CSV")
    place.add_argument("--clear-sky", choices=CLEAR_SKIES, help="(default: each model's own)")
    time = parser.add_argument_group("time")
    time.add_argument("--tz", help="zone of stamps that have none, such as UTC+1 or Europe/Rome")
    time.add_argument("--label", help="what a stamp marks: start, center, end or instant")
    time.add_argument("--step", help="length of an interval, such as 1h (default: from the stamps)")
    reading.add_flags(parser)


def add_band(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("shadow band")
    group.add_argument("--band", help="cm121, eppley, or the band's width over its radius")
    group.add_argument("--profile", choices=("u", "flat"), help="needed with a number for --band")


def _band(options: argparse.Namespace) -> Band | None:
    given, profile = getattr(options, "band", None), getattr(options, "profile", None)
    try:
        ratio = float(given or "")
    except ValueError:
        if profile:
            raise InputError("--profile goes with a number for --band, such as 0.185.") from None
        return as_band(given)
    if profile is None:
        raise InputError(f"--band {given} needs --profile u or --profile flat.")
    return Band(ratio, profile)


def station(options: argparse.Namespace) -> Station:
    if (options.latitude is None) != (options.longitude is None):
        raise InputError("Give both --latitude and --longitude, or neither.")
    placed = options.latitude is not None
    how = reading.arguments(options)
    if _needs_other_columns(getattr(options, "model", None)):
        how["keep"] = True
    found = read(
        [sys.stdin.buffer if path == "-" else path for path in options.input],
        site=_site(options, Site(options.latitude, options.longitude)) if placed else None,
        tz=options.tz,
        label=options.label,
        step=options.step,
        band=_band(options),
        clear_sky=options.clear_sky,
        **how,
    )
    found = station_of(record_of(found).redeclared(modelled=options.modelled))
    if options.verbose:
        print(in_flags(repr(found), options), file=sys.stderr)
    if placed:
        return found
    return station_of(record_of(found).redeclared(_site(options, found.site)))


def _needs_other_columns(given: ModelLike | list[str] | None) -> bool:
    """Whether `--model` holds a formula that takes columns from the file."""
    if isinstance(given, list):
        return any(_needs_other_columns(name) for names in given for name in names.split(","))
    if isinstance(given, str) and given.lower().endswith(".toml"):
        given = load(given)
    return isinstance(given, Model) and bool(facts_of(given)["columns"])


def add_check(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--check",
        metavar="PROTOCOL",
        help="use only the rows that pass this protocol of 'skysplit check', such as bsrn or abal, "
        "and that no fault in its diagnosis spoils",
    )


def checked_station(options: argparse.Namespace) -> Station:
    found = station(options)
    if options.check is None:
        return found
    passed, diagnosis = check(found, options.check).passed, diagnose(found)
    spoilt = diagnosis.flags[passed.to_numpy()]
    if kinds := list(spoilt.columns[spoilt.any()]):
        tell(
            "note",
            f"--check also hid {spoilt.any(axis='columns').sum():,} of the {len(spoilt):,} rows "
            f"that pass {options.check}, for these faults: {', '.join(kinds)}. 'skysplit check' "
            "gives their dates.",
            options,
        )
    return found.where(passed.to_numpy() & diagnosis.passed.to_numpy())


def paths(names: Iterable[str]) -> list[Path]:
    """With patterns expanded, for shells that do not."""
    given = [Path(name).expanduser() for name in names]
    matches = ([] if path.exists() else sorted(glob.glob(str(path))) for path in given)  # noqa: PTH207
    return [
        Path(name)
        for path, found in zip(given, matches, strict=True)
        for name in found or [str(path)]
    ]


def _site(options: argparse.Namespace, place: Site) -> Site:
    """The place, from the flags or from the file, with what the other flags say of it."""
    return Site(
        place.latitude,
        place.longitude,
        altitude=place.altitude if options.altitude is None else options.altitude,
        climate=options.climate,
        horizon=options.horizon,
        name=place.name,
    )
