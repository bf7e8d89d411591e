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
