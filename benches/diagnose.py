"""How well `diagnose` finds the faults of sensors: docs/reference/diagnose.md.

It takes the stations of SKYSPLIT_DATA. Name `found`, `planted` or `band` for one part alone, and
add `--tuning` to plant the faults in the stations that set the thresholds. Wrong clocks and units
are measured in gate.py.
"""

import sys
import warnings
from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd
from timing import print_table

import skysplit as sk

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import faults
import measured

TUNING_GROUPS = [
    "ABS",
    "ASP",
    "BON",
    "CPA",
    "DTU",
    "FHW",
    "FRH",
    "GOL",
    "POT",
    "SPO",
    "SUN",
    "TM1",
    "WUE",
    "ZER",
]
"""The thresholds were set on these groups of stations. The others only measure them."""
DIRTY = ["CPA", "DTU", "FHW", "FRH", "SPO", "SUN", "TM1", "TMX"]


def as_measured(stations, tuning):
    rows = []
    for code, station in stations.items():
        diagnosis = sk.diagnose(station)
        if not diagnosis.findings:
            continue
        failed = (sk.check(station).flags == "fail").any(axis=1)
        failed &= sk.predictors(station, "elevation")["elevation"] > 0
        days = defaultdict(set)
        for finding in diagnosis.findings:
            days[finding.kind] |= set(finding.days)
        named = f"{(~diagnosis.passed)[failed].mean():.0%}" if failed.any() else ""
        found = ", ".join(f"`{kind}` {len(dates)}" for kind, dates in days.items())
        rows.append([code, "yes" if code in tuning else "no", found, f"{failed.sum():,}", named])
    print_table(
        ["Station", "Set thresholds", "Days with each finding", "Failed rows", "Named"], rows
    )
    print(f"\n{len(stations) - len(rows)} of {len(stations)} stations have no finding.\n")


def planted_cases(station):
    """For each fault that suits a station: its name, the faulty station, and the finding due."""
    frame = station.frame
    length = (frame.index[-1] - frame.index[0]).days
    parts = [name for name in ("dhi", "dni") if name in frame]
    alone = faults.only(station, "ghi")
    for first in (0.25 * length, 0.6 * length):
        if frame["ghi"][faults.days(station, first, 7)].count() * station.step < pd.Timedelta("2D"):
            continue
        week, month = faults.days(station, first, 7), faults.days(station, first, 30)
        season = faults.days(station, first, 120)
        rows = faults.days(station, first, 3)
        yield "Three days of noise", faults.nonsense(station, rows), "impossible", None
        lit = np.flatnonzero(week & (frame["ghi"] > 0.5 * frame["ghi"][week].max()))
        if len(lit):
            hours = slice(lit[0], lit[0] + pd.Timedelta("4h") // station.step)
            yield "GHI stuck for 4 h", faults.stuck(alone, "ghi", hours), "stuck_sensor", "ghi"
            gap = np.isin(
                np.arange(len(frame)), lit[0] + np.arange(pd.Timedelta("5h") // station.step)
            )
            for name, digits in (("5 h interpolated", None), ("The same, rounded", 1)):
                yield name, faults.interpolated(alone, gap, digits), "interpolated", "ghi"
        if (frame["ghi"][month] < 5).mean() > 0.2:
            cold = faults.changed(station, ghi=frame["ghi"] - 12 * month)
            yield "Offset of −12 W/m² for a month", cold, "night_offset", "ghi"
        for part in parts:
            stalled = faults.stalled(faults.only(station, "ghi", part), week)
            yield "Tracker stalled for a week", stalled, "stalled_tracker", part
        if len(parts) == 2:
            for name, leak in (("DHI unshaded for a week", 1), ("Half shaded for a week", 0.5)):
                yield name, faults.unshaded(station, week, leak), "unshaded_diffuse", "dhi"
            for column, factor in (("ghi", 0.88), ("dhi", 0.75), ("dni", 0.85)):
                name = f"{column.upper()} {1 - factor:.0%} low for a month"
                yield name, faults.scaled(station, column, month, factor), "closure", column
            for column in ("ghi", "dni"):
                soiled = faults.soiled(station, column, month, 0.12)
                yield "GHI or DNI loses 12% in a month", soiled, "drift", column
        if length > 200:
            soiled = faults.soiled(alone, "ghi", season, 0.2)
            yield "GHI alone loses 20% in four months", soiled, "drift", "ghi"
    for azimuth in (90, 270) if parts and length > 25 else ():
        leaning = faults.leaning(station, 3, azimuth)
        yield "GHI alone leans 3° east or west", faults.only(leaning, "ghi"), "out_of_level", "ghi"
    for azimuth in (0, 90, 180, 270) if len(parts) == 2 and length > 25 else ():
        leaning = faults.leaning(station, 3, azimuth)
        yield "GHI leans 3° beside DHI and DNI", leaning, "out_of_level", "ghi"


def planted(stations):
    results = defaultdict(list)
    for code, station in stations.items():
        own = {finding.kind for finding in sk.diagnose(station).findings}
        for name, faulty, kind, column in planted_cases(station):
            findings = sk.diagnose(faulty).findings
            due = [finding for finding in findings if finding.kind == kind]
            blamed = bool(due) and column in (None, *max(due, key=lambda f: len(f.rows)).columns)
            new = {finding.kind for finding in findings} - own
            # A sensor that leans or drifts far enough does fail closure.
            expected = {"closure", "closure_spells"} if kind in ("drift", "out_of_level") else set()
            others = new - {kind} - expected
            results[name].append((code, bool(due or new), blamed, sorted(others)))
    rows = []
    for name, cases in results.items():
        counts = np.sum([[noticed, named, bool(others)] for _, noticed, named, others in cases], 0)
        missed = dict.fromkeys(code for code, _, named, _ in cases if not named)
        others = sorted({kind for *_, kinds in cases for kind in kinds})
        rows.append([name, len(cases), *counts, " ".join(missed), " ".join(others)])
    header = ["Planted fault", "Cases", "Noticed", "Named, with its sensor", "With another kind"]
    print_table([*header, "Not named at", "Other kinds"], rows)
    print()


def shadow_band(sun, sound):
    """A day has slipped if the band reads over 1.1 times the tracker's DHI for two hours."""
    frame = sun.frame
    usable = (sk.predictors(sun, "elevation")["elevation"] > 10) & frame["dhi"].notna()
    usable &= frame["dhi_band"].notna() & frame["ghi"].notna()
    leak = (frame["dhi_band"] - frame["dhi"]).where(
        usable & (frame["dhi_band"] > 1.1 * frame["dhi"])
    )
    hours = leak[usable].groupby(frame.index[usable].date).count()
    rows = []
    for band in (None, "cm121"):
        diagnosis = sk.diagnose(faults.remade(sun, frame[["ghi", "dhi_band"]], band=band))
        # The worst readings are named as impossible, before the band is judged.
        removed = pd.Series(False, frame.index)
        for finding in diagnosis.findings:
            if finding.columns == ("dhi_band",) and finding.kind in diagnosis.flags:
                removed.iloc[finding.rows] = True
        flagged = removed[usable].groupby(frame.index[usable].date).any()
        classes = [flagged[hours >= 2], flagged[hours == 1], flagged[hours == 0]]
        shares = [f"{days.sum()} of {len(days)} ({days.mean():.0%})" for days in classes]
        rows.append([band, *shares, f"{leak[removed].sum() / leak.sum():.0%}"])
    header = ["Band", "Slipped days (hits)", "Days with one bad hour", "Sound days (false alarms)"]
    print_table([*header, "Leaked light removed"], rows)

    alarms = []
    for station in sound.values():
        if "dhi" in station.frame and station.frame["dhi"].notna().any():
            ideal = station.frame[["ghi"]].assign(dhi_band=0.9 * station.frame["dhi"])
            alarms += list(sk.diagnose(faults.remade(station, ideal)).days["slipped_band"])
    print(
        f"\nWith 0.9 times the DHI of sound stations as the band: {sum(alarms)} of {len(alarms)} "
        "days"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", sk.DataWarning)
    wanted = [word for word in sys.argv[1:] if word != "--tuning"] or ["found", "planted", "band"]
    listing = measured.listing()
    tuning = set(listing.index[listing["group"].isin(TUNING_GROUPS)])
    sound = [code for code in listing.index if code not in DIRTY]
    if "found" in wanted:
        as_measured({code: measured.station(code) for code in listing.index}, tuning)
    if "planted" in wanted:
        chosen = [code for code in sound if (code in tuning) == ("--tuning" in sys.argv)]
        planted({code: year for code in chosen if (year := faults.bed(measured.station(code)))})
    if "band" in wanted:
        shadow_band(measured.station("SUN"), {code: measured.station(code) for code in sound})
