"""Whether the interval of `sk.totals` also holds for DNI, for planes, and after a local fit.

Only DHI's interval is calibrated. This takes the monthly totals from GHI alone at the hourly and
finer stations of SKYSPLIT_DATA, and counts those whose interval holds the measured total.
"""

import warnings

import pandas as pd
from timing import print_table

import skysplit as sk

COMPONENTS = ["ghi", "dhi", "dni"]
LEAST_COVERAGE = 0.65
QUANTITIES = ["dhi", "dni", "30° to the equator", "tracker", "east wall"]
# Stations with two years or more.
LONG_RECORDS = ["BON", "BOS", "DRA", "FPE", "GCR", "PSU", "SXF", "GRT", "GOH", "FRA", "HEG"]


def measured_hours(code):
    """Hours with gaps wherever a reading failed or only GHI was measured; None if all did."""
    station = sk.datasets.measured(code)
    frame = station.frame.filter(COMPONENTS).dropna(axis=1, how="all")
    if frame.shape[1] < 2:
        return None
    station = sk.Station(frame, station.site, label=station.label, step=station.step)
    parts = sk.complete(sk.check(station).clean.resample("1h"), "erbs")
    parts = parts[COMPONENTS].mask((parts["flag"] & sk.Flag.SPLIT) != 0).dropna()
    return sk.Station(parts, station.site, label="start", step="1h") if len(parts) else None


def part_of(station, rows, columns=COMPONENTS):
    return sk.Station(station.frame.loc[rows, columns], station.site, label="start", step="1h")


def months(truth, model):
    """For each quantity and month: whether the interval holds the truth, and its half-width."""
    ghi_alone = part_of(truth, slice(None), ["ghi"])
    # With DNI by closure, since the sensors' failure to add up is no error of the split.
    closed = part_of(truth, slice(None), ["ghi", "dhi"])
    equator = 180 if truth.site.latitude > 0 else 0
    planes = [None, None, sk.Plane(30, equator), sk.Plane.tracker(gcr=0.4), sk.Plane(90, 90)]
    found = []
    for quantity, plane in zip(QUANTITIES, planes, strict=True):
        name = quantity if plane is None else "poa"
        ours = sk.totals(ghi_alone, plane, by="month", model=model)
        ours = ours[ours["coverage"] > LEAST_COVERAGE]
        low, high = ours[f"{name}_low"], ours[f"{name}_high"]
        true = sk.totals(closed, plane, by="month")[name][ours.index]
        columns = {"holds": true.between(low, high), "width": (high - low) / 2 / ours[name]}
        found.append(pd.DataFrame(columns).assign(quantity=quantity))
    return pd.concat(found)


def after_fit(station, model, fitted_days):
    """The second year's months, with a model that was fitted to the end of the first year."""
    stamps = station.frame.index
    second_year = stamps[0] + pd.Timedelta(days=365)
    seen = (stamps < second_year) & (stamps >= second_year - pd.Timedelta(days=fitted_days))
    fit = sk.fit(part_of(station, seen), model, shrink=True)
    return months(part_of(station, stamps >= second_year), fit.model)


def line(name, tables):
    by_quantity = pd.concat(tables).groupby("quantity")
    holds, width = by_quantity["holds"].mean(), by_quantity["width"].median()
    cells = [f"{holds[each]:.0%}, ±{width[each]:.1%}" for each in QUANTITIES]
    return [name, by_quantity.size()["dhi"], *cells]


def main():
    codes = sk.datasets.listing().index.drop(["TSA", "SPO"])
    hours = {code: station for code in codes if (station := measured_hours(code)) is not None}
    lines = [line('`"auto"`', [months(station, "auto") for station in hours.values()])]
    for model in ("multiscale", "brl"):
        for days in (90, 365):
            tables = [after_fit(hours[code], model, days) for code in LONG_RECORDS]
            lines.append(line(f"`{model}`, fitted to {days} days", tables))
    print_table(["Model", "Months", "DHI", "DNI", *map(str.capitalize, QUANTITIES[2:])], lines)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main()
