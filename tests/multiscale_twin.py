"""The inputs of multiscale's networks, from pandas on a regular grid, to check the Rust ones."""

import numpy as np
import pandas as pd
import pvlib

import skysplit as sk
from skysplit._site import aerosol


def inputs(station, version, realtime):
    """For a station with a row, perhaps NaN, for every interval; labelled by its centre."""
    minutes = station.step / pd.Timedelta("1min")
    sun = sk.predictors(
        station, ["clearness_index", "elevation", "cos_zenith", "airmass", "solar_time"]
    )
    sun = sun.where((sun["elevation"] >= 3) & sun["clearness_index"].notna())
    level = (sun["clearness_index"] * (1 + 0.068 * sun["airmass"]) / 0.85).clip(upper=2)
    counted = level.notna()

    previous = level.shift(1) - level
    following = level.shift(-1) - level + (np.nan if realtime else 0)
    around = pd.concat([previous, following], axis=1)
    roughness = around.abs().mean(axis=1)
    bend = previous.diff() if realtime else previous + following
    curvature = np.log(bend.abs().fillna(roughness).fillna(0) + 0.002).where(counted)
    clear = ((level - 0.6) / 0.25).clip(0, 1) / (1 + roughness**2 / (0.004**2 * minutes))
    shaded = ((0.8 - level) / 0.2).clip(0, 1)
    site = station.site
    if version == 1:
        linke = pvlib.clearsky.lookup_linke_turbidity(level.index, site.latitude, site.longitude)
        of_version = {"row_log_linke": np.log(linke.clip(1, 5.5))}
    else:
        months = np.array(aerosol.monthly(site.latitude, site.longitude, site.altitude))
        depth = pvlib.clearsky._interpolate_turbidity(months, level.index).clip(upper=0.65)
        of_version = {
            "row_aerosol_log": np.log(depth + 0.05),
            "row_aerosol_scattered": 1 - np.exp(-0.7 * depth / sun["cos_zenith"].clip(lower=0.05)),
            "row_afternoon": np.sin((sun["solar_time"] - 12) * np.pi / 12),
            "row_trend": following.fillna(0) - previous.fillna(0),
        }

    found = {
        "row_level": level,
        "row_clearness": sun["clearness_index"].clip(upper=10),
        "row_cos_zenith": sun["cos_zenith"],
        "row_log_airmass": np.log(sun["airmass"]),
        **of_version,
        "row_log_step": np.log(minutes),
        "row_log_length": np.log(minutes),
        "neighbours_count": around.count(axis=1),
        "neighbours_least": around.min(axis=1).fillna(0),
        "neighbours_greatest": around.max(axis=1).fillna(0),
        "neighbours_roughness": np.log(roughness.fillna(0) + 0.002),
        "neighbours_curvature": curvature,
    }

    def roll(values, size):
        return values.rolling(size, center=not realtime, min_periods=0)

    def add_clear(scope, size, weight):
        whole, part = roll(weight, size).sum(), roll(weight * clear, size).sum().clip(lower=0)
        typical = (roll(weight * clear * level, size).sum() + whole / 500) / (part + whole / 500)
        found[f"{scope}_clear_share"] = np.sqrt(part / whole)
        found[f"{scope}_clear_level"] = typical
        found[f"{scope}_above_clear"] = (level - typical) / ((level - typical).abs() + 0.05)

    for half, fewest in [(3, 0), (10, 1), (30, 2), (120, 3)]:
        scope, size = f"{half}min", 2 * max(int(half // minutes), fewest) + 1
        count = roll(level, size).count()
        found[f"{scope}_mean"] = roll(level, size).mean() - level
        if half < 120 or version == 1:
            found[f"{scope}_least"] = roll(level, size).min() - level
            found[f"{scope}_greatest"] = roll(level, size).max() - level
        found[f"{scope}_curvature"] = roll(curvature, size).mean()
        if fewest:
            add_clear(scope, size, counted.astype(float))
            part = roll(shaded, size).sum().clip(lower=0)
            found[f"{scope}_shaded_share"] = np.sqrt(part / count)
            dark = roll(shaded * level, size).sum()
            found[f"{scope}_shaded_level"] = (dark + count / 100) / (part + count / 50)
    found["120min_filled"] = count / size

    weight = sun["cos_zenith"]
    for hours, hours_back in [(10, 20), (36, 36)]:
        scope, size = f"{hours}h", int((hours_back if realtime else 2 * hours) * 60 // minutes) + 1
        whole = roll(weight, size).sum()
        paired = roll(weight.where(previous.notna()), size).sum()
        change = roll(weight * previous.abs(), size).sum()
        found[f"{scope}_mean"] = roll(weight * level, size).sum() / whole
        found[f"{scope}_curvature"] = roll(weight * curvature, size).sum() / whole
        found[f"{scope}_change"] = np.sqrt(change.clip(lower=0) / (paired + 0.001))
        add_clear(scope, size, weight)
    if version == 2:
        for sun_is, height in {"high": weight**3, "low": weight * (1 - weight) ** 3}.items():
            prior = roll(height, size).sum() / 500 + 1e-4
            for kind, share in {"clear": clear, "bright": level.clip(upper=1.1) ** 8}.items():
                total, whole = (roll(height * share * x, size).sum() + prior for x in (level, 1))
                found[f"36h_{sun_is}_sun_{kind}_level"] = total / whole
    return pd.DataFrame(found)[counted]
