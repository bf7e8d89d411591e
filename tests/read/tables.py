"""A small synthetic table, and ways to write it down and read it back."""

import io

import numpy as np
import pandas as pd
import pvlib

import skysplit as sk

SITE = sk.Site(46.5, 11.3, altitude=265)
CONTEXT = {"site": SITE, "tz": "UTC+1", "label": "end"}


def clean(start="2024-06-12 01:00", periods=48, freq="1h", tz="Etc/GMT-1"):
    """Light from 06:00 to 18:00, with one decimal, that passes 1000 W/m² at noon."""
    index = pd.date_range(start, periods=periods, freq=freq, tz=tz)
    hours = index.hour + index.minute / 60
    ghi = np.maximum(1040.3 * np.sin((hours.to_numpy() - 6) / 12 * np.pi), 0).round(1)
    return pd.DataFrame({"ghi": ghi, "dhi": (ghi / 4).round(1)}, index=index)


def clear_sky(instants, site=SITE):
    """pvlib's GHI, DHI and DNI."""
    place = pvlib.location.Location(site.latitude, site.longitude, altitude=site.altitude)
    return place.get_clearsky(instants, linke_turbidity=3)[["ghi", "dhi", "dni"]]


CLEAN = clean()


def text(frame=CLEAN, head="time,ghi,dhi", stamp="%Y-%m-%d %H:%M", number="{}".format, sep=","):
    spell = stamp if callable(stamp) else lambda time: time.strftime(stamp)
    rows = [sep.join([spell(t), *map(number, row)]) for t, *row in frame.itertuples()]
    return "\n".join([head, *rows] if head else rows) + "\n"


def read(content, **arguments):
    data = content.encode() if isinstance(content, str) else content
    return sk.read(io.BytesIO(data), **{**CONTEXT, **arguments})


def read_format(content, **arguments):
    """With no more than the arguments given."""
    return read(content, **{**dict.fromkeys(CONTEXT), **arguments})


def assert_same(station, expected=CLEAN):
    frame = station.frame
    assert list(frame) == list(expected)
    assert len(frame) == len(expected)
    assert (frame.index == expected.index).all()
    np.testing.assert_allclose(frame, expected, rtol=1e-9, atol=1e-9)


def with_line(content, number, line):
    lines = content.split("\n")
    lines[number - 1] = line
    return "\n".join(lines)


def says(station, words):
    return any(words in sentence for sentence in station.assumptions)
