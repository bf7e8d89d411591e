"""What the shadow-band tests share: the sets, and a synthetic station."""

import warnings

import numpy as np
import pandas as pd

import skysplit as sk

SALTO = sk.Site(-31.27, -57.88, altitude=59, climate="C")
SETS = list(sk.models().query("kind == 'shadowband'").index)
MODELS = list(dict.fromkeys(name.split(":")[0] for name in SETS))


def quietly(call, *arguments, **options):
    """Without the warnings on a model's home and its overshoot, which have their own tests."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sk.ModelWarning)
        warnings.filterwarnings("ignore", "The corrected DHI is over")
        return call(*arguments, **options)


def synthetic(site=SALTO, start="2023-02-20", days=4, step="30min", band="cm121", seed=0):
    """Skies from overcast to clear, with `ghi` and `dhi_band`, labelled by start."""
    rows = pd.Timedelta(days=days) // pd.Timedelta(step)
    stamps = pd.date_range(start, periods=rows, freq=step, tz="UTC")
    dark = sk.Station(pd.Series(0.0, stamps), site, label="start")
    random = np.random.default_rng(seed)
    kt = random.uniform(0.08, 0.8, rows)
    fraction = np.clip(1.25 - 1.4 * kt + random.normal(0, 0.08, rows), 0.06, 0.9)
    ghi = kt * sk.predictors(dark, "ghi_extra")["ghi_extra"]
    frame = pd.DataFrame({"ghi": ghi, "dhi_band": fraction * ghi})
    return quietly(sk.Station, frame, site, label="start", band=band)


def remade(station, frame, **changes):
    options = {"label": station.label, "step": station.step, "band": station.band} | changes
    return quietly(sk.Station, frame, station.site, **options)


def has(result, flag):
    return (result["flag"] & flag) != 0
