"""The gate's false alarms on measured stations, its hits on planted faults, and its cost.

    SKYSPLIT_DATA=... python benches/gate.py [alarms] [hits] [speed] [--list] [--only=WORD]

The stations' groups are taken in turn into two halves. The thresholds were chosen on the first,
and the tables give both.
"""

import collections
import functools
import sys
import time
import warnings

import numpy as np
import pandas as pd
import pvlib
from timing import machine, print_table

import skysplit as sk
from skysplit._station import gate
from skysplit._station.station import record_of

FAULTY = ("CPA", "TM1", "TMX", "SUN", "FRH", "FHW", "SPO")
"""Their notes name a fault. SPO's is in its components, so its GHI counts as sound."""
DEAD = {"HEG": ("2017-07-26", "2017-08-10"), "GRT": ("2013-11-18", "2013-11-21")}
"""Days on which GHI reads next to nothing, where a warning is no false alarm."""
LENGTHS = {"day": 1, "week": 7, "month": 30, "whole": None}
CLOCK = {"label", "clock_offset"}


def halves():
    listing = sk.datasets.listing()
    groups = sorted(listing["group"].unique())
    sound = listing.drop([code for code in FAULTY if code != "SPO"])
    return {
        name: list(sound.index[sound["group"].isin(groups[first::2])])
        for first, name in enumerate(("first half", "second half"))
    }


@functools.cache
def form(code, step=None):
    """The station at its own step, or as hours, days or months; None if it has no such form."""
    if step is None:
        whole = sk.datasets.measured(code)
        columns = ["ghi"] if code == "SPO" else ["ghi", "dhi", "dni"]
        frame = whole.frame[columns].dropna(axis=1, how="all")
        if code in DEAD:
            frame = frame.drop(frame.loc[slice(*DEAD[code])].index)
        return remade(whole, frame)
    own = form(code)
    if own.label == "instant" or (step.endswith("min") and own.step > pd.Timedelta("15min")):
        return None
    return own if step == "1h" and own.step == pd.Timedelta("1h") else own.resample(step)


def remade(station, frame, site=None, **changes):
    options = {"label": station.label, "step": station.step, **changes}
    return sk.Station(frame, site or station.site, **options)


@functools.cache
def pieces(station, days, most):
    """At most `most` runs of so many solar days, drawn with a fixed seed, that have most of GHI."""
    if station is None or not station.frame["ghi"].notna().any():
        return []
    if days is None:
        return [station]
    solar = record_of(station).solar_middles().normalize()
    number = np.asarray((solar - solar.min()).days // days)
    has_ghi = station.frame["ghi"].notna().to_numpy()
    days_with_ghi = pd.Series(solar[has_ghi]).groupby(number[has_ghi]).nunique()
    full = days_with_ghi.index[days_with_ghi >= 0.8 * days]
    chosen = np.random.default_rng(0).permutation(full)[:most]
    return [remade(station, station.frame[number == piece]) for piece in chosen]


def verdicts(station):
    return gate.examine(record_of(station)).verdicts


def show(code, station, found):
    if "--list" in sys.argv:
        index, said = station.frame.index, [verdict.message[:150] for verdict in found]
        print(
            code, station.step, f"{index[0]:%F}", len(index), *station.frame, said, file=sys.stderr
        )


def alarms():
    rows = []
    for name, step in {"own step": None, "hours": "1h", "days": "1D", "months": "1MS"}.items():
        for length, days in LENGTHS.items():
            if step == "1MS" and days:
                continue
            cells = []
            for codes in halves().values():
                wrong = total = 0
                for code in codes:
                    for piece in pieces(form(code, step), days, 24 if days != 30 else 12):
                        alone = [remade(piece, piece.frame["ghi"])] * (piece.frame.shape[1] > 1)
                        for station in (piece, *alone):
                            if found := verdicts(station):
                                show(code, station, found)
                            wrong, total = wrong + bool(found), total + 1
                cells.append(f"{wrong} of {total:,}")
            rows.append([name, length, *cells])
    print_table(["Rows", "Length", "False alarms, first half", "Second half"], rows)


def ghi_of(station):
    return station.frame["ghi"]


def sun(station, name):
    return sk.predictors(station, name)[name]


def late(minutes, columns=("ghi",)):
    def plant(station):
        if set(columns) <= set(station.frame):
            return remade(station, station.frame[list(columns)].shift(freq=f"{minutes}min"))
        return None

    return plant


def times(factor):
    return lambda station: remade(station, ghi_of(station) * factor)


def on_summer_time(station):
    ghi = ghi_of(station)
    summer = np.isin(ghi.index.month, range(4, 11)) == (station.site.latitude > 0)
    ghi = ghi.set_axis(ghi.index + pd.to_timedelta(summer * 1, "h"))
    return remade(station, ghi[~ghi.index.duplicated()]) if 0.3 < summer.mean() < 0.7 else None


def mirrored(station):
    site = station.site
    return remade(
        station, ghi_of(station), sk.Site(-site.latitude, site.longitude, altitude=site.altitude)
    )


def tilted(tilt, turn):
    """By pvlib's Hay–Davies sky, from the measured parts. `turn` is from the equator, clockwise."""

    def plant(station):
        parts, site = sk.complete(station, "erbs"), station.site
        middles = parts.index + pd.Timedelta(seconds=record_of(station).clock.to_middle)
        where = pvlib.solarposition.ephemeris(middles, site.latitude, site.longitude)
        poa = pvlib.irradiance.get_total_irradiance(
            tilt,
            (180 * (site.latitude > 0) + turn) % 360,
            where["zenith"].to_numpy().clip(max=87),
            where["azimuth"].to_numpy(),
            *(parts[name] for name in ("dni", "ghi", "dhi")),
            dni_extra=1367,
            model="haydavies",
        )
        return remade(station, poa["poa_global"])

    return plant


def horizontal_beam(*columns):
    def plant(station):
        if "dni" not in station.frame or not set(columns) <= set(station.frame):
            return None
        beam = station.frame["dni"] * sun(station, "cos_zenith")
        return remade(station, station.frame[list(columns)].assign(dni=beam))

    return plant


def running(kind, period):
    def plant(station):
        ghi = ghi_of(station).dropna()
        middles = ghi.index + pd.Timedelta(seconds=record_of(station).clock.to_middle)
        runs = ghi.groupby(middles.floor(period))
        values = runs.cumsum() / (runs.cumcount() + 1 if kind == "mean" else 1)
        is_whole = len(ghi) > 0.999 * (ghi.index[-1] - ghi.index[0]) / station.step
        return remade(station, values) if is_whole else None

    return plant


def daylight_means(station):
    return remade(station, ghi_of(station) * 180 / sun(station, "sunset_angle").clip(lower=10))


def monthly_sums(station):
    ghi = ghi_of(station)
    return remade(station, ghi * ghi.index.days_in_month * 0.024) if ghi.count() >= 10 else None


def month_ends(station):
    ghi = ghi_of(station)
    return remade(station, ghi.shift(freq="MS")) if ghi.count() >= 10 else None


def coded(station):
    return remade(station, ghi_of(station).mask(np.arange(len(station.frame)) % 17 == 5, 9999.0))


FAULTS = {
    "Half an hour, in hours of GHI": ("1h", late(30), CLOCK),
    "Half an hour, in hours of three components": ("1h", late(30, ("ghi", "dhi", "dni")), CLOCK),
    "An hour, in hours of GHI": ("1h", late(-60), CLOCK),
    "Five hours, in hours of GHI": ("1h", late(300), CLOCK),
    "A quarter of an hour, in 15-minute GHI": ("15min", late(15), CLOCK),
    "Summer time, in hours": ("1h", on_summer_time, {"summer_time", "clock_jump"}),
    "Hourly kW/m²": ("1h", times(1e-3), {"kW/m2"}),
    "Hourly J/cm²": ("1h", times(0.36), {"J/cm2"}),
    "Hourly kJ/m²": ("1h", times(3.6), {"kJ/m2"}),
    "Half-hourly Wh/m²": ("30min", times(0.5), {"Wh/m2"}),
    "Daily MJ/m²": ("1D", times(0.0864), {"MJ/m2"}),
    "Daily J/cm²": ("1D", times(8.64), {"J/cm2"}),
    "Daily langleys": ("1D", times(86400 / 41840), {"langley"}),
    "Daily means over the daylight": ("1D", daylight_means, {"daylight_mean"}),
    "Monthly kWh/m²": ("1MS", monthly_sums, {"kWh/m2"}),
    "Months stamped at their end": ("1MS", month_ends, {"label"}),
    "The latitude's sign, in hours": ("1h", mirrored, {"latitude"}),
    "The latitude's sign, in days": ("1D", mirrored, {"latitude"}),
    "Tilted 30° to the equator": ("1h", tilted(30, 0), {"tilt"}),
    "Tilted 20°, and turned by 50°": ("1h", tilted(20, 50), {"tilt"}),
    "A horizontal beam, with DHI": ("1h", horizontal_beam("ghi", "dhi"), {"horizontal_beam"}),
    "A horizontal beam, without DHI": ("1h", horizontal_beam("ghi"), {"horizontal_beam"}),
    "A running sum, from 00 UTC": ("1h", running("sum", "1D"), {"running"}),
    "A running mean, over 6 hours": ("1h", running("mean", "6h"), {"running"}),
    "9999 in one row of 17": ("1h", coded, {"impossible"}),
}


def hits():
    """Each cell: the share that brought a warning, and the share that named just the true cause.

    The pole is left out: its sun hardly moves in a day, and is down for half of the year.
    """
    rows = []
    only = [word.removeprefix("--only=") for word in sys.argv if word.startswith("--only=")]
    for fault, (step, plant, right) in FAULTS.items():
        if only and not any(word in fault for word in only):
            continue
        for half, codes in halves().items():
            cells = []
            for days in LENGTHS.values():
                counts = collections.Counter()
                whole_only = step == "1MS" or plant is on_summer_time
                for code in [] if days and whole_only else sorted(set(codes) - {"SPO"}):
                    length = days or (None if whole_only else 360)
                    for piece in pieces(form(code, step), length, 2 if days else 1):
                        if (station := plant(piece)) is None:
                            continue
                        found = verdicts(station)
                        named = len(found) == 1 and bool({found[0].kind, *found[0].units} & right)
                        if days in (30, None) and not named:
                            show(f"{fault}: {code}", station, found)
                        counts.update(all=1, warned=bool(found), named=named)
                shares = [counts[key] / max(counts["all"], 1) for key in ("warned", "named")]
                cells.append("{:.0%}, {:.0%}".format(*shares) if counts else "")
            rows.append([fault, half, *cells])
    print_table(["Fault", "Stations", "Day", "Week", "Month", "Year"], rows)


def speed():
    def least_cpu_time(work):
        times = []
        for _ in range(15):
            start = time.process_time()
            work()
            times.append(time.process_time() - start)
        return min(times)

    rows = []
    year = form("ABS")
    for name, station in {"GHI": remade(year, ghi_of(year)), "three components": year}.items():
        whole = least_cpu_time(lambda: sk.separate(station, model="erbs"))  # noqa: B023
        part = least_cpu_time(lambda: gate.admit(record_of(station), ["ghi"]))  # noqa: B023
        rows.append(
            [name, f"{whole * 1e3:.1f} ms", f"{part * 1e3:.2f} ms", f"{part / (whole - part):.0%}"]
        )
    print(machine())
    print_table(["A year of minutes", "`erbs`, CPU time", "Of which the gate", "Added"], rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    parts = [part for part in (alarms, hits, speed) if part.__name__ in sys.argv]
    for part in parts or (alarms, hits, speed):
        part()
        print()
