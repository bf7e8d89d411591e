"""Standard errors against a bootstrap by days, and shrinkage on months that a fit has not seen.

Needs the measured stations of `SKYSPLIT_DATA`.
"""

import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd
from timing import print_table

import skysplit as sk

BOOTSTRAPS = [
    ("POT", 365, "brl", {}),
    ("POT", 30, "brl", {}),
    ("GRT", 365, "erbs", {}),
    ("GRT", 365, "ruiz_arias2s", {"target": "dhi"}),
    ("FRA", 365, "brl", {"unbiased": True}),
    ("FRA", 180, "boland", {"loss": "logistic"}),
    ("PAY", 30, "engerer2", {}),
]
# Stations with more than a year of hours or quarter hours.
LONG_RECORDS = ["BON", "DRA", "FPE", "GCR", "GRT", "GOH", "FRA", "HEG"]


def cleaned(code: str) -> sk.Station:
    station = sk.datasets.measured(code)
    return station.where(sk.check(station).passed)


def first_days(station: sk.Station, days: int) -> sk.Station:
    """From May if the record allows, since a dark month settles little."""
    stamps = station.frame.index
    start = stamps[stamps.month >= 5][0] if days < 100 else stamps[0]
    within = (stamps >= start) & (stamps < start + pd.Timedelta(days=days))
    part = sk.Station(station.frame[within], station.site, label=station.label)
    return part.where(station.visible[within])


def bootstrap(station: sk.Station, model: str, options: dict[str, object]) -> pd.Series:
    solar = station.frame.index + pd.Timedelta(hours=station.site.longitude / 15)
    days, names = pd.factorize(solar.tz_convert(None).date)
    random, found = np.random.default_rng(0), []
    for _ in range(200):
        draws = np.bincount(random.integers(0, len(names), len(names)), minlength=len(names))[days]
        if "loss" in options:
            # A weight would also scale the residual that a robust loss judges.
            copies = [station.where(draws > copy) for copy in range(draws.max())]
            result = sk.fit(copies, model, errors="rows", **options)
        else:
            result = sk.fit(station, model, weights=draws, errors="rows", **options)
        found.append(result.model.coefficients)
    return pd.DataFrame(found).std()


def error_ratios() -> Iterator[list[object]]:
    for code, days, model, options in BOOTSTRAPS:
        station = first_days(cleaned(code), days)
        truth = bootstrap(station, model, options)
        splits = sk.cross_validate(
            station, model, repeats=300, split="days", progress=False, **options
        )
        errors = [
            sk.fit(station, model, **options).standard_errors,
            sk.fit(station, model, errors="rows", **options).standard_errors,
            splits.standard_errors,
        ]
        spans = [f"{(one / truth).min():.2f} to {(one / truth).max():.2f}" for one in errors]
        words = "".join(f", `{key}={value!r}`" for key, value in options.items())
        yield [code, days, f"`{model}`{words}", *spans]


def shrinkage(model: str) -> list[list[str]]:
    """The change of the RMSE of DHI in the other months, from fits to a run of months."""
    changes = []
    for station in (one.resample("1h") for one in map(cleaned, LONG_RECORDS)):
        stamps = station.frame.index
        months = pd.factorize(12 * stamps.year + stamps.month)[0]
        for length, firsts in [(1, range(1, 13)), (3, (1, 4, 7, 10)), (6, (1, 7)), (12, (1, 7))]:
            for first in firsts:
                seen = (months >= first) & (months < first + length)
                fits = {
                    shrink: sk.fit(station.where(seen), model, shrink=shrink).model
                    for shrink in (False, True)
                }
                rmse = sk.evaluate(station.where(~seen), {"start": model, **fits})["rmse"]
                changes.append([length, *(100 * (rmse.iloc[1:] / rmse["start"] - 1))])
    table = pd.DataFrame(changes, columns=["months", "plain", "shrunk"]).groupby("months")
    return [
        [
            f"`{model}`",
            str(length),
            str(len(part)),
            *(f"{part[c].mean():+.1f}%" for c in part.columns[1:]),
        ]
        for length, part in table
    ]


def main() -> None:
    warnings.simplefilter("ignore", sk.SkysplitWarning)
    header = ["Station", "Days", "Fit", '`errors="days"`', '`errors="rows"`', '`split="days"`']
    print_table(header, error_ratios())
    print()
    rows = [*shrinkage("multiscale"), *shrinkage("brl")]
    print_table(["Model", "Months fitted", "Fits", "Plain", "Shrunk"], rows)


if __name__ == "__main__":
    main()
