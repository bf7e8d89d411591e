"""Small synthetic series for tests, made with pvlib's sun rather than ours."""

import numpy as np
import pandas as pd
import pvlib

import skysplit as sk

SITE = sk.Site(46.458, 11.329, altitude=265, climate="C")


def ghi(step="1h", periods=96, start="2021-05-10", site=SITE, seed=0):
    """Synthetic GHI under passing clouds, labelled by start."""
    stamps = pd.date_range(start, periods=periods, freq=step, tz="UTC")
    random = np.random.default_rng(seed)
    if step in ("1D", "MS"):
        season = np.sin(2 * np.pi * (stamps.dayofyear.to_numpy() - 80) / 365)
        extra = 300 + 180 * season * np.sign(site.latitude)
        return pd.Series(extra * random.uniform(0.2, 0.74, periods), stamps)
    middles = stamps + pd.Timedelta(step) / 2
    zenith = pvlib.solarposition.ephemeris(middles, site.latitude, site.longitude)["zenith"]
    spells = pd.Series(random.standard_normal(periods)).ewm(alpha=0.2).mean().to_numpy()
    clearness = np.clip(0.55 + 0.6 * spells + 0.06 * random.standard_normal(periods), 0.04, 0.92)
    return pd.Series(1367 * np.cos(np.radians(zenith.to_numpy())).clip(0) * clearness, stamps)


def station(model="brl", noise=0.0, seed=0, site=SITE, **series):
    """A synthetic station whose diffuse is a model's, with noise in the fraction."""
    bare = sk.Station(ghi(site=site, seed=seed, **series), site, label="start")
    parts = sk.separate(bare, model=model)
    scatter = noise * np.random.default_rng(seed + 1).standard_normal(len(parts))
    frame = bare.frame.assign(dhi=parts["dhi"] + scatter * parts["ghi"])
    return sk.Station(frame, site, label="start")
