"""Invented weather. It is built from clouds, not from a separation model, so it favours none."""

from __future__ import annotations

import datetime as dt
import math

import numpy as np
import pandas as pd

from skysplit._base.arrays import Floats
from skysplit._errors import InputError
from skysplit._irradiance.clear_sky import clear_sky
from skysplit._irradiance.predictors import predictors
from skysplit._site.band import Band
from skysplit._site.site import Site
from skysplit._site.turbidity import monthly as monthly_turbidity
from skysplit._station.station import Station, record_of, station_of
from skysplit._time.steps import DAY, HOUR, MINUTE, StepLike, as_step, step_seconds

_MOST_ROWS = 20_000_000
_NOTE = "The data is synthetic: its numbers prove nothing."


def simulate(
    site: Site, step: StepLike, first: pd.Timestamp, days: int, seed: int, band: Band | str
) -> Station:
    wanted = step_seconds(as_step(step))
    seconds = min(wanted, MINUTE)
    rows = math.ceil(days * DAY / seconds)
    if rows > _MOST_ROWS:
        raise InputError(f"That takes {rows:,} rows of weather. Ask for fewer days.")
    zone = dt.timezone(dt.timedelta(hours=round(site.longitude / 15)))
    fine = pd.Timedelta(seconds=seconds)
    index = pd.date_range(first, periods=rows, freq=fine, tz=zone, name="time")
    empty = Station(pd.Series(0.0, index), site, label="start", step=fine, band=band)
    frame = _weather(empty, np.random.default_rng(seed))
    station = Station(frame, site, label="start", step=fine, band=empty.band)
    if wanted != seconds:
        station = station.resample(step)
    return station_of(record_of(station).assuming([_NOTE]))


def _weather(station: Station, random: np.random.Generator) -> pd.DataFrame:
    rows, seconds = len(station.frame), record_of(station).clock.seconds

    def drift(lifetime: float) -> Floats:
        """A Gaussian process of unit variance whose memory fades in `lifetime` seconds."""
        fresh = -math.expm1(-seconds / lifetime)
        shocks = random.standard_normal(rows)
        shocks[1:] *= math.sqrt((2 - fresh) / fresh)
        return pd.Series(shocks).ewm(alpha=fresh, adjust=False).mean().to_numpy()

    usual = np.mean(monthly_turbidity(station.site.latitude, station.site.longitude))
    turbidity = np.clip(usual * np.exp(0.2 * drift(2 * DAY)), 2, 7)
    terrain = station.site.horizon is not None
    clear = clear_sky(station, "esra", linke_turbidity=turbidity, terrain=terrain)
    sun = predictors(station, ["cos_zenith", "isotropic_factor"])

    spell = 0.9 * drift(20 * HOUR) + 0.45 * drift(2 * HOUR)
    cover = _logistic(2.8 * spell)
    sunshine = _logistic(-7 * (spell - 0.1 + 0.5 * drift(8 * MINUTE)))
    brightness = 0.5 * np.exp(0.12 * drift(15 * MINUTE) - 0.6 * np.maximum(spell - 0.3, 0) ** 1.5)
    dni = clear["dni"] * sunshine
    dhi = (1 - cover) * clear["dhi"] + cover * brightness * clear["ghi"]
    # The band hides the bright sky around the sun, so it takes more than its share.
    hidden = (1 - 1 / sun["isotropic_factor"]) * (1.1 + 0.6 * sunshine)
    true = {
        "ghi": dhi + dni * sun["cos_zenith"],
        "dhi": dhi,
        "dni": dni,
        "dhi_band": dhi * (1 - hidden),
    }
    return pd.DataFrame({name: true[name] * (1 + 0.01 * drift(HOUR)) for name in true})


def _logistic(values: Floats) -> Floats:
    return np.asarray(0.5 + 0.5 * np.tanh(values / 2))
