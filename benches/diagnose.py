"""How well `diagnose` finds faults in the stations of SKYSPLIT_DATA: docs/reference/diagnose.md."""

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

MINUTE = pd.Timedelta("1min")
CLOCK = {"clock_offset", "clock_jump", "summer_time", "label"}
WESTERN_WALL = pd.Series({0: 5.0, 60: 2.0, 150: 2.0, 200: 15.0, 250: 30.0, 300: 30.0})


def kinds(diagnosis):
    return {finding.kind for finding in diagnosis.findings}


def windows(station, days, most=40):
    """Runs of whole days with at least half of their GHI, spread over the record."""
    frame = station.frame[["ghi"]]
    runs = [run for _, run in frame.groupby((frame.index - frame.index[0]).days // days)]
    runs = [run for run in runs if run["ghi"].count() * station.step >= pd.Timedelta(days=days) / 2]
    return [faults.remade(station, run) for run in runs[:: len(runs) // most + 1]]


def as_measured(stations):
    found = {code: sk.diagnose(station) for code, station in stations.items()}
    rows = [
        [code, ", ".join(f"{kind} {count}" for kind, count in result.days.sum().items() if count)]
        for code, result in found.items()
        if result.findings
    ]
    print_table(["Station", "Days flagged"], rows)
    print("\nKinds found:", sorted(set().union(*map(kinds, found.values()))), "\n")
    return {code: stations[code] for code, result in found.items() if not result.findings}


def clock(stations):
    groups, random = defaultdict(list), np.random.default_rng(0)
    for station in stations.values():
        minutes = station.step / MINUTE
        name = "1 min" if minutes == 1 else "10 or 15 min" if minutes < 60 else "1 h"
        if abs(station.site.latitude) < 85:
            groups[name, "3 days"] += windows(station, 3)
            groups[name, "14 days"] += windows(station, 14)
            groups[name, "whole"].append(faults.only(station, "ghi"))
            if minutes == 1:
                valley = faults.in_valley(station, WESTERN_WALL)
                groups[name, "14 days, 30° wall in the west"] += windows(valley, 14)
    rows = []
    for (name, length), records in sorted(groups.items(), key=lambda group: group[0][0]):
        planted = np.round(
            random.choice([-1, 1], len(records)) * 660 ** random.random(len(records))
        )
        found = [sk.diagnose(faults.late(*case)) for case in zip(records, planted, strict=True)]
        told = np.array([len(result.clock_periods) > 0 for result in found])
        error = np.abs([result.clock_offset / MINUTE for result in found] - planted)[told]
        doubt = np.array([result.clock_uncertainty / MINUTE for result in found])[told]
        alarms = sum(bool(kinds(sk.diagnose(record)) & CLOCK) for record in records)
        shares = [f"{share.mean():.0%}" for share in (told, error <= 5, error <= doubt)]
        rows.append(
            [name, length, len(records), *shares, f"{np.quantile(error, 0.95):.1f}", alarms]
        )
    header = ["Step", "Record", "Cases", "Answered", "Within 5 min", "Within its uncertainty"]
    print_table([*header, "95th percentile, min", "False findings"], rows)


def planted_cases(station):
    """For each fault that suits a station: its name, the faulty station, and what must be found."""
    ghi, index = faults.only(station, "ghi"), station.frame.index
    days = (index[-1] - index[0]).days
    if days > 200 and index.month.nunique() > 6:
        zone = "Europe/Rome" if station.site.latitude > 0 else "Australia/Sydney"
        yield "Summer time", faults.on_summer_time(ghi, zone), "summer_time"
    if days > 25:
        yield "Clock jumps by 40 min", faults.late(ghi, 40, index[len(index) // 3]), "clock_jump"
    if station.step > 5 * MINUTE:
        yield "`start` for `end`", faults.remade(ghi, ghi.frame, label="start"), "label"
        yield "`center` for `end`", faults.remade(ghi, ghi.frame, label="center"), "label"
    seconds = station.step.total_seconds()
    for factor in (1e-3, seconds / 1e4, seconds / 1e6):
        yield "kW/m², J/cm² or MJ/m²", faults.remade(ghi, ghi.frame * factor), "units"
    start = int(np.argmax(station.frame["ghi"].rolling(3).min().shift(-2).fillna(0).to_numpy()))
    rows = slice(start, start + pd.Timedelta("4h") // station.step)
    yield "GHI stuck for 4 h", faults.stuck(ghi, "ghi", rows), "stuck_sensor"
    middle = index[len(index) // 2]
    week = (index >= middle) & (index < middle + pd.Timedelta(days=7))
    for column in ("dhi", "dni"):
        if column in station.frame and station.frame[column].notna().any():
            faulty = faults.stalled(faults.only(station, "ghi", column), week)
            yield f"Tracker stalled for a week, `{column}` only", faulty, "stalled_tracker"


def planted(stations):
    results = defaultdict(dict)
    for code, station in stations.items():
        for case, (name, faulty, kind) in enumerate(planted_cases(station)):
            found = kinds(sk.diagnose(faulty))
            results[name][code, case] = (kind in found, bool(found - {kind}))
    rows = []
    for name, cases in results.items():
        missed = " ".join(code for (code, _), (hit, _) in cases.items() if not hit)
        rows.append([name, len(cases), *np.sum(list(cases.values()), axis=0), missed])
    print_table(["Planted fault", "Cases", "Found", "With another finding", "Missed at"], rows)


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
        flags = sk.diagnose(faults.remade(sun, frame[["ghi", "dhi_band"]], band=band)).flags
        flagged = flags["slipped_band"][usable].groupby(frame.index[usable].date).any()
        classes = [flagged[hours >= 2], flagged[hours == 1], flagged[hours == 0]]
        shares = [f"{days.sum()} of {len(days)} ({days.mean():.0%})" for days in classes]
        rows.append([band, *shares, f"{leak[flags['slipped_band']].sum() / leak.sum():.0%}"])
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
    stations = {code: measured.station(code) for code in measured.listing().index}
    sound = as_measured(stations)
    shadow_band(stations["SUN"], sound)
    print()
    planted(sound)
    print()
    clock(stations)
