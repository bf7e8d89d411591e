"""The answers in docs/explanation/questions.md are true."""

import numpy as np
import pandas as pd
import pvlib
import pytest

import skysplit as sk

SITE = sk.Site(46.5, 11.3, climate="C")


@pytest.fixture(scope="module")
def minutes():
    """Every tenth day of a synthetic year."""
    frame = sk.datasets.synthetic(SITE, step="1min", days=365).frame
    return sk.Station(frame[frame.index.day_of_year % 10 == 0], SITE, label="instant")


def engerer2_with_a_fourier_sun(ghi, sine):
    """Bright and Engerer's one-minute set, where the sun is above 10°."""
    stamps, position = ghi.index.tz_convert("UTC"), pvlib.solarposition
    day = stamps.day_of_year.to_numpy()
    hour_angle = position.hour_angle(
        stamps, SITE.longitude, position.equation_of_time_spencer71(day)
    )
    declination = position.declination_spencer71(day + stamps.hour.to_numpy() / 24)
    zenith = position.solar_zenith_analytical(
        *np.radians([np.full(len(day), SITE.latitude), hour_angle]), declination
    )
    up = np.maximum(np.cos(zenith), 0.01)

    haze, flux = sine(360 * (day - 100) / 365), 1160 + 75 * sine(360 * (day - 275) / 365)
    clear = flux * np.exp(-(0.174 + 0.035 * haze) / up) * (up + 0.095 + 0.04 * haze)
    extra = pvlib.irradiance.get_extra_radiation(day, 1366.1, "spencer") * up
    exponent = (
        -4.1332
        + 8.2578 * ghi / extra
        + 0.010087 * (12 + hour_angle / 15)
        + 0.00088801 * np.degrees(zenith)
        - 4.9302 * (clear - ghi) / extra
    )
    enhancement = (1 - clear / ghi).clip(lower=0)
    fraction = 0.10562 + (1 - 0.10562) / (1 + np.exp(exponent)) + 0.44378 * enhancement
    return fraction.clip(0, 1)[zenith < np.radians(80)]


@pytest.mark.parametrize(
    ("sine", "least", "most"),
    [(lambda degrees: np.sin(np.radians(degrees)), 0, 0.01), (np.sin, 0.015, 0.03)],
    ids=["seasons in degrees", "degrees taken for radians"],
)
def test_how_far_engerer2_is_from_its_authors_method(minutes, sine, least, most):
    theirs = engerer2_with_a_fourier_sun(minutes.frame["ghi"], sine)
    ours = sk.separate(minutes, model="engerer2")["diffuse_fraction"][theirs.index]
    assert least < np.sqrt(np.mean((ours - theirs) ** 2)) < most


def test_dirindex_takes_pvlibs_default_clear_sky(minutes):
    place = pvlib.location.Location(SITE.latitude, SITE.longitude, altitude=0)
    day = sk.Station(minutes.frame.iloc[25 * 1440 : 26 * 1440], SITE, label="instant")
    ours = sk.predictors(day, ["ghi_clear", "dni_clear", "elevation"], model="dirindex")
    high = ours[ours["elevation"] > 10]
    theirs = place.get_clearsky(pd.DatetimeIndex(high.index))
    np.testing.assert_allclose(high[["ghi_clear", "dni_clear"]], theirs[["ghi", "dni"]], rtol=0.01)
