"""The effect of a horizon at the valley station ZER, for docs/reference/terrain.md."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from timing import print_table

import skysplit as sk

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import faults
import measured

RIDGES = pd.Series({0: 10.0, 70: 12.0, 110: 24.0, 160: 8.0, 210: 14.0, 260: 28.0, 300: 15.0})


def effect(station):
    site = station.site.with_horizon(sk.estimate_horizon(station))
    placed = sk.Station(station.frame, site, label=station.label)
    sun = sk.predictors(placed, ["elevation", "cos_zenith", "shaded_fraction"])
    shaded, frame = sun["shaded_fraction"][sun["elevation"] > 3], station.frame
    dni = (frame["ghi"] - frame["dhi"]).clip(lower=0) / sun["cos_zenith"]
    classes = {"shaded": shaded == 1, "partly": (shaded > 0) & (shaded < 1), "open": shaded == 0}
    print(f"Sky view factor {site.sky_view_factor:.2f}; hours:")
    print({name: int(rows.sum()) for name, rows in classes.items()}, "\n")
    rows = []
    for model in ("erbs", "brl", "dirint"):
        for name, (place, sky_view) in {
            "none": (station.site, False),
            "horizon": (site, False),
            "horizon and Eq. 9": (site, True),
        }.items():
            parts = sk.separate(station, place, model, sky_view=sky_view)
            errors = [(parts["dni"] - dni)[shaded.index][hours] for hours in classes.values()]
            errors.append((parts["dhi"] - frame["dhi"])[shaded.index])
            rows.append(
                [model, name, *(f"{e.mean():+.0f} / {e.pow(2).mean() ** 0.5:.0f}" for e in errors)]
            )
    print_table(["Model", "Terrain", *(f"DNI, {name}" for name in classes), "DHI, all"], rows)


def recovery(station):
    valley, rows = faults.in_valley(station, RIDGES), []
    for step, source in {"1 min": valley, "1 h": valley.resample("1h")}.items():
        for columns in (["ghi", "dhi"], ["ghi"]):
            found = sk.estimate_horizon(faults.only(source, *columns))
            seen = found[found.attrs["seen"]]
            error = (seen - np.interp(seen.index, RIDGES.index, RIDGES, period=360)).abs()
            rows.append([step, ", ".join(columns), f"{error.mean():.1f}°", f"{error.max():.1f}°"])
    print_table(["Step", "Columns", "Mean error", "Largest"], rows)


if __name__ == "__main__":
    effect(measured.station("ZER"))
    print()
    recovery(measured.station("ABS"))
