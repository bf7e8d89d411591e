"""Calibrates the interval of `sk.totals`, and tests it on groups that did not set it.

    python benches/totals.py MONTHS.csv

MONTHS.csv holds the monthly sums at left-out stations, from `python -m training.multiscale
--months MONTHS.csv`. The sums of the published models are made here, from SKYSPLIT_DATA. The
spreads that this prints are those of python/skysplit/_irradiance/spread.py.
"""

import sys
import warnings

import numpy as np
import pandas as pd

import skysplit as sk

FULL_MONTH, FULL_YEAR = 20, 10  # days, and months


def logit(dhi, ghi):
    return np.log(dhi / (ghi - dhi))


def published_months():
    """The sums of `brl` on hours and of "auto" on days."""
    tables = []
    for code, group in sk.datasets.listing()["group"].drop("TSA").items():
        station = sk.datasets.measured(code)
        frame = station.frame.filter(["ghi", "dhi", "dni"]).dropna(axis=1, how="all")
        if frame.shape[1] < 2:
            continue
        station = sk.Station(frame, station.site, label=station.label, step=station.step)
        parts = sk.complete(sk.check(station).clean.resample("1h"), "erbs")
        parts = parts[["ghi", "dhi", "dni"]].mask((parts["flag"] & sk.Flag.SPLIT) != 0)
        hours = sk.Station(parts, station.site, label="start")
        for kind, truth, model in [
            ("published", hours, "brl"),
            ("days", hours.resample("1D"), "auto"),
        ]:
            rows = truth.frame.dropna()
            if rows.empty:
                continue
            ghi = sk.Station(rows["ghi"], station.site, label="start", step=truth.step)
            sums = (
                rows.assign(dhi_estimated=sk.separate(ghi, model=model)["dhi"]).resample("MS").sum()
            )
            sums["days"] = (rows["ghi"].resample("1D").sum() > 0).resample("MS").sum()
            sums = sums.rename(columns={"dhi": "dhi_measured", "dni": "dni_measured"})
            sums["month"] = sums.index.strftime("%Y-%m")
            tables.append(sums.assign(code=code, group=group, kind=kind, step=0))
    return pd.concat(tables, ignore_index=True)


def with_errors(sums):
    measured, estimated = (
        logit(sums[f"dhi_{how}"], sums["ghi"]) for how in ("measured", "estimated")
    )
    return sums.assign(error=(measured - estimated).abs().fillna(np.inf))


def years_of(months):
    """Each run of twelve full months at a station, or of ten at the least."""
    months = months.assign(year=months.groupby(["code", "step"]).cumcount() // 12, months=1)
    years = months.groupby(["group", "code", "step", "year"]).sum(numeric_only=True)
    return with_errors(years[years["months"] >= FULL_YEAR].reset_index())


def calibrated(months, years):
    """The site's and the month's part of the 80% half-width, which add in squares."""
    of_month, of_year = months["error"].quantile(0.8), years["error"].quantile(0.8)
    month = np.sqrt(max(of_month**2 - of_year**2, 0) * 12 / 11)
    return np.sqrt(max(of_month**2 - month**2, 0)), month


def left_out(sums, months, years):
    """Each sum's 80% half-width, from a calibration without its group."""
    widths = pd.Series(np.nan, sums.index)
    for group, own in sums.groupby("group"):
        site, month = calibrated(months[months["group"] != group], years[years["group"] != group])
        widths[own.index] = np.sqrt(site**2 + month**2 * 30 / own["days"])
    return widths


def main(path):
    ours = pd.read_csv(path)
    ours["kind"] = np.where(ours["source"] == "pyranometer", "multiscale", "modelled")
    every = with_errors(pd.concat([ours, published_months()], ignore_index=True))
    lines = {}
    for kind, sums in every[every["days"] > 0].groupby("kind"):
        months = sums[sums["days"] >= FULL_MONTH]
        years = years_of(months)
        site, month = calibrated(months, years)
        periods = {"months": months, "years": years, "part months": sums.drop(months.index)}
        for name, some in periods.items():
            widths = left_out(some, months, years)
            beam_share = 1 - some["dhi_estimated"] / some["ghi"]
            lines[kind, name] = {
                "site": site,
                "month": month,
                "sums": len(some),
                "groups": some["group"].nunique(),
                **{
                    f"in {share:.0%}": (
                        some["error"] <= widths * np.log1p(-share) / np.log(0.2)
                    ).mean()
                    for share in (0.5, 0.8, 0.95)
                },
                "half-width of DHI": (widths * beam_share).median(),
            }
    print(pd.DataFrame(lines).T.round(3).to_string())


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main(sys.argv[1])
