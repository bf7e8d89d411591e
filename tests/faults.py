"""Faults to plant in a station, for the tests and the bench of `diagnose`."""

import numpy as np
import pandas as pd

import skysplit as sk


def remade(station, frame, **changes):
    return sk.Station(frame, station.site, **{"label": station.label, **changes})


def only(station, *columns):
    return remade(station, station.frame[list(columns)])


def late(station, minutes, since=None):
    """Stamps that need `minutes` added, from a date on or throughout."""
    index = station.frame.index
    wrong = np.ones(len(index)) if since is None else index >= since
    frame = station.frame.set_axis(index - pd.to_timedelta(wrong * minutes, "min"))
    return remade(station, frame[~frame.index.duplicated()])


def on_summer_time(station, zone, sign=1):
    """Stamps that go forward with the zone's summer time, or (`sign` of −1) go back."""
    index = station.frame.index
    offsets = index.tz_convert(zone).tz_localize(None) - index.tz_localize(None)
    frame = station.frame.set_axis(index + sign * (offsets - offsets.min()))
    return remade(station, frame[~frame.index.duplicated()])


def stuck(station, column, rows):
    """`rows` is a slice of positions."""
    values = station.frame[column].to_numpy().copy()
    values[rows] = values[rows.start]
    return remade(station, station.frame.assign(**{column: values}))


def stalled(station, rows):
    """`rows` is a mask. The shaded sensor sees all the light, and the pyrheliometer none."""
    frame = station.frame.copy()
    for column, value in {"dhi": 0.99 * frame["ghi"], "dni": frame["ghi"] / 500}.items():
        if column in frame:
            frame[column] = frame[column].mask(rows, value)
    return remade(station, frame)


def in_valley(station, horizon):
    """The beam is cut off behind `horizon`, of which the returned station knows nothing."""
    placed = sk.Station(station.frame, station.site.with_horizon(horizon), label=station.label)
    shaded, frame = sk.predictors(placed, "shaded_fraction")["shaded_fraction"], station.frame
    ghi = frame["ghi"] - (frame["ghi"] - frame["dhi"]).clip(lower=0) * shaded
    return remade(station, frame[["dhi"]].assign(ghi=ghi))


def days(station, first, count):
    """A mask of `count` days, from `first` days after the station's first stamp."""
    elapsed = (station.frame.index - station.frame.index.min()) / pd.Timedelta(days=1)
    return np.asarray((elapsed >= first) & (elapsed < first + count))


def changed(station, **columns):
    return remade(station, station.frame.assign(**columns))


def nonsense(station, rows, columns=("ghi", "dhi", "dni"), highest=3000):
    """A logger that writes noise, day and night."""
    frame, random = station.frame, np.random.default_rng(0)
    noise = {name: random.uniform(0, highest, len(frame)) for name in columns if name in frame}
    return changed(station, **{name: frame[name].mask(rows, noise[name]) for name in noise})


def scaled(station, column, rows, factor):
    return changed(station, **{column: station.frame[column] * np.where(rows, factor, 1)})


def soiled(station, column, rows, loss):
    """A loss that grows evenly through `rows`, and is then wiped off."""
    return scaled(station, column, rows, 1 - loss * np.cumsum(rows) / rows.sum())


def unshaded(station, rows, leak=1.0):
    """The diffuse sensor takes in this share of the beam, while the pyrheliometer still tracks."""
    frame = station.frame
    return changed(station, dhi=frame["dhi"] + leak * rows * (frame["ghi"] - frame["dhi"]))


def leaning(station, tilt, azimuth):
    """The global sensor tilted by so many degrees. Its view of the sky hardly changes."""
    sun = np.radians(sk.predictors(station, ["elevation", "azimuth"]))
    lean = np.radians(tilt) * np.cos(sun["azimuth"] - np.radians(azimuth))
    gain = sk.complete(station)["dni"].fillna(0) * np.cos(sun["elevation"]) * lean
    return changed(station, ghi=(station.frame["ghi"] + gain).where(lambda ghi: ghi > 0, 0 * gain))


def interpolated(station, rows, digits=None):
    """A gap in every column, filled with a straight line and perhaps rounded."""
    filled = station.frame.mask(pd.Series(rows, station.frame.index), axis=0).interpolate()
    filled = filled if digits is None else filled.round(digits)
    return remade(station, station.frame.mask(pd.Series(rows, filled.index), filled, axis=0))


def bed(station):
    """What faults are planted in: the irradiances of the first year that has no long gap.

    None if that is under 25 days. A year of minutes is averaged to 5 minutes, for speed.
    """
    frame = station.frame.filter(["ghi", "dhi", "dni"]).dropna(axis=1, how="all")
    stretch = (frame.index.to_series().diff() > pd.Timedelta(days=30)).cumsum()
    frame = frame[stretch == stretch.mode()[0]]
    frame = frame[frame.index < frame.index[0] + pd.Timedelta(days=365)]
    if frame.index[-1] - frame.index[0] < pd.Timedelta(days=25):
        return None
    kept = remade(station, frame)
    return kept.resample("5min") if len(frame) > 200_000 else kept
