"""Totals on planes at measured minute stations: by separation model, and by length of the rows."""

import argparse
import warnings

import numpy as np
import pandas as pd
from plane import by_pvlib
from timing import print_table

import skysplit as sk

STATIONS = ("ABS", "DTU", "FHW", "ASP", "BRB", "PAY", "TAM")
PEERS = ("erbs", "dirint")
STEPS = ("1h", "1D", "1MS")


def planes(site: sk.Site) -> dict[str, sk.Plane]:
    equator = 180 if site.latitude > 0 else 0
    return {
        "30°": sk.Plane(30, equator),
        "tracker": sk.Plane.tracker(gcr=0.4),
        "wall to the equator": sk.Plane(90, equator),
        "east wall": sk.Plane(90, 90),
    }


def sound_minutes(code: str) -> sk.Station:
    """The station's last year, with gaps in place of daylight rows that fail the BSRN's tests."""
    station = sk.datasets.measured(code)
    frame = station.frame[["ghi", "dhi", "dni"]].iloc[-525_600:].dropna(axis=1, how="all")
    station = sk.Station(frame, station.site, label=station.label)
    is_low = sk.predictors(station, ["elevation"])["elevation"] < 5
    is_sound = (sk.check(station).passed | is_low) & frame.notna().all(axis=1)
    frame = sk.complete(station)[["ghi", "dhi", "dni"]].where(is_sound, axis=0)
    return sk.Station(frame, station.site, label=station.label)


def light(station: sk.Station, plane: sk.Plane) -> pd.Series:
    return sk.transpose(station, plane)["poa_global"]


def by_model(station: sk.Station, models: list[str]) -> list[str]:
    """The total from GHI alone over that from the measured components, less 1, in percent."""
    bare = sk.Station(station.frame["ghi"], station.site, label=station.label)
    splits = [sk.separate(bare, model=model)[["ghi", "dhi", "dni"]] for model in models]
    splits = [sk.Station(parts, station.site, label=station.label) for parts in splits]
    cells = []
    for plane in planes(station.site).values():
        total = light(station, plane).sum()
        misses = [100 * (light(split, plane).sum() / total - 1) for split in splits]
        cells.append(" / ".join(f"{miss:+.1f}" for miss in misses))
    return cells


def by_step(station: sk.Station) -> list[list[str]]:
    """The RMSE of hours against their minutes, ours and pvlib's; and the bias of each step."""
    hours = station.resample("1h", min_coverage=1)
    errors, biases = [], []
    for plane in planes(station.site).values():
        frame = station.frame.assign(poa_global=light(station, plane))
        minutes = sk.Station(frame, station.site, label=station.label)
        truth = minutes.resample("1h", min_coverage=1).frame["poa_global"]
        lit = truth > 1
        theirs = by_pvlib(hours, plane)["poa_global"].set_axis(truth.index).fillna(0)
        misses = [(one - truth)[lit] for one in (light(hours, plane), theirs)]
        errors.append(" / ".join(f"{np.sqrt((miss**2).mean()):.1f}" for miss in misses))
        biases.append(" / ".join(_bias(minutes.resample(step), plane) for step in STEPS))
    return [errors, biases]


def _bias(station: sk.Station, plane: sk.Plane) -> str:
    both = pd.concat([light(station, plane), station.frame["poa_global"]], axis=1).dropna()
    ours, truth = both.sum()
    return f"{100 * (ours / truth - 1):+.1f}" if truth else "–"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", default="auto", help="our separation model")
    models = [parser.parse_args().model, *PEERS]
    if sk.datasets.folder() is None:
        print("Skipped: this needs measured stations. Set SKYSPLIT_DATA.")
        return
    warnings.simplefilter("ignore")
    titles = [
        f"The error of the total from GHI alone, in percent: {' / '.join(models)}.",
        "The RMSE of hours against their minutes, in W/m²: skysplit / pvlib at mid-hour.",
        f"The error of the total from long rows, in percent: {' / '.join(STEPS)}.",
    ]
    tables = [[] for _ in titles]
    for code in STATIONS:
        station = sound_minutes(code)
        name = f"{code}, {station.frame['ghi'].count() / 1440:.0f} days"
        for table, cells in zip(
            tables, [by_model(station, models), *by_step(station)], strict=True
        ):
            table.append([name, *cells])
    for title, table in zip(titles, tables, strict=True):
        print(f"\n{title}\n")
        print_table(["Station", *planes(station.site)], table)


if __name__ == "__main__":
    main()
