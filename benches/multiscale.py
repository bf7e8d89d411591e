"""multiscale against pvlib's dirint on `ephemeris`: `python benches/multiscale.py`."""

from functools import partial

import pandas as pd
import pvlib
from timing import SITE, best, duration, machine, print_table, synthetic_ghi

import skysplit as sk

CASES = {
    "multiscale:v2": {"model": "multiscale:v2"},
    "multiscale:v2, 80% interval": {"model": "multiscale:v2", "interval": 0.8},
    "multiscale:v2_realtime": {"model": "multiscale:v2_realtime"},
    "multiscale:v1": {"model": "multiscale:v1"},
}


def dirint(ghi: pd.Series) -> pd.Series:
    sun = pvlib.solarposition.ephemeris(ghi.index, SITE.latitude, SITE.longitude)
    return pvlib.irradiance.dirint(ghi, sun["zenith"], ghi.index)


def rows():
    for title, days, step in [("A year of minutes", 365, "1min"), ("A year of hours", 365, "1h")]:
        ghi = synthetic_ghi(days, step)
        theirs = best(partial(dirint, ghi), runs=3)
        for name, options in CASES.items():
            ours = best(partial(sk.separate, ghi, SITE, label="start", **options))
            yield title, name, duration(ours), duration(theirs), f"{theirs / ours:.1f}"


if __name__ == "__main__":
    print(f"{machine()}\n")
    print_table(["Synthetic data", "Model", "skysplit", "pvlib's dirint", "Times faster"], rows())
