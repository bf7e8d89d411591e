"""The sun and its interval means, against pvlib's SPA."""

import numpy as np
import pandas as pd
import pvlib
import pytest

import skysplit as sk

PLACES = [(46.5, 11.3), (-33.9, 18.9), (0, 180), (66.8, -180), (78.9, 11.9), (90, 0), (-90, 139)]


def sun(stamps, site, names=None, **options):
    return sk.predictors(sk.Station(pd.Series(1.0, stamps), site, **options), names)


def spa(stamps, site):
    return pvlib.solarposition.spa_python(stamps, site.latitude, site.longitude)


@pytest.mark.parametrize("place", PLACES)
def test_elevation_is_within_five_thousandths_of_a_degree_from_1950_to_2100(place):
    seconds = np.random.default_rng(1).integers(-631_152_000, 4_133_980_800, 1500)
    stamps, site = pd.to_datetime(seconds, unit="s", utc=True), sk.Site(*place)
    ours = sun(stamps, site, "elevation", label="instant")["elevation"]
    np.testing.assert_allclose(ours, spa(stamps, site)["elevation"], atol=0.005)


@pytest.mark.parametrize("place", [PLACES[0], PLACES[3], PLACES[5]])
@pytest.mark.parametrize(
    ("step", "start", "rows"),
    [
        ("1s", "2021-03-25 04:00", 30),
        ("1min", "2021-03-25 05:00", 30),
        ("1h", "2021-06-10 00:20", 24),
        ("1h", "2021-03-20", 24),
        ("3h", "2021-10-01", 8),
        ("12h", "2021-05-01 05:00", 3),
        ("1D", "2021-03-19", 3),
        ("MS", "2020-02-01", 2),
    ],
)
def test_interval_means_equal_a_fine_sum(place, step, start, rows):
    site, edges = sk.Site(*place), pd.date_range(start, periods=rows + 1, freq=step, tz="UTC")
    parts = 4001 if step in ("12h", "1D", "MS") else 1000
    ticks = edges.as_unit("ns").asi8
    fine = ticks[:-1, None] + np.diff(ticks)[:, None] * ((np.arange(parts) + 0.5) / parts)
    stamps = pd.to_datetime(fine.ravel().astype(np.int64), utc=True)
    elevation = spa(stamps, site)["elevation"].to_numpy().reshape(rows, parts)
    cosine = np.sin(np.radians(elevation)).clip(0)
    distance = pvlib.solarposition.nrel_earthsun_distance(stamps).to_numpy().reshape(rows, parts)

    ours = sun(edges[:-1], site, ["ghi_extra", "cos_zenith", "elevation"], label="start")
    expected = (1367 * cosine / distance**2).mean(axis=1)
    np.testing.assert_allclose(ours["ghi_extra"], expected, atol=0.03, rtol=1e-4)
    sunlit = (cosine > 0).sum(axis=1)
    mean_cosine = cosine.sum(axis=1) / sunlit.clip(1)
    np.testing.assert_allclose(ours["cos_zenith"], mean_cosine, atol=4e-4)
    if step not in ("1D", "MS"):
        for row in np.flatnonzero(sunlit):
            lit = np.flatnonzero(cosine[row])
            longest = max(np.split(lit, np.flatnonzero(np.diff(lit) > 1) + 1), key=len)
            middle = np.interp(longest.mean(), np.arange(parts), elevation[row])
            assert ours["elevation"].iloc[row] == pytest.approx(middle, abs=0.06)


def test_a_day_has_the_elevation_of_noon_and_its_sunset_angle():
    days, site = pd.date_range("2021-01-01", periods=365, tz="UTC"), sk.Site(46.5, 0)
    ours = sun(days, site)
    declination = spa(days + pd.Timedelta("12h"), sk.Site(90, 0))["elevation"].to_numpy()
    np.testing.assert_allclose(ours["declination"], declination, atol=0.005)
    np.testing.assert_allclose(ours["elevation"], 90 - 46.5 + declination, atol=0.005)
    sunset = np.arccos(-np.tan(np.radians(46.5)) * np.tan(np.radians(declination)))
    np.testing.assert_allclose(ours["sunset_angle"], np.degrees(sunset), atol=0.005)


@pytest.mark.parametrize("longitude", [-179.9, -56.2, 144.3])
def test_solar_time_follows_the_equation_of_time(longitude):
    stamps = pd.date_range("2021-01-01", periods=900, freq="587min", tz="UTC")
    site = sk.Site(10, longitude)
    hours = stamps.hour + stamps.minute / 60 + longitude / 15
    expected = hours + spa(stamps, site)["equation_of_time"] / 60
    ours = sun(stamps, site, "solar_time", label="instant")["solar_time"]
    assert ours.between(0, 24).all()
    assert (((ours - expected + 12) % 24 - 12).abs() < 1 / 3600).all()


def test_air_mass_is_kasten_young_corrected_for_height():
    stamps = pd.date_range("2021-06-01 04:00", periods=80, freq="10min", tz="UTC")
    site = sk.Site(46.5, 11.3, altitude=2000)
    position = pvlib.solarposition.get_solarposition(stamps, 46.5, 11.3, altitude=2000)
    expected = pvlib.atmosphere.get_relative_airmass(position["apparent_zenith"])
    ours = sun(stamps, site, "airmass", label="instant")["airmass"]
    np.testing.assert_allclose(ours, expected * np.exp(-2000 / 8434.5), rtol=1e-4)


def test_stamps_beyond_the_ephemeris_are_refused():
    stamps = pd.DatetimeIndex(np.array([2**40, 2**40 + 60], "datetime64[s]"), tz="UTC")
    with pytest.raises(sk.InputError, match="unit of the stamps"):
        sun(stamps, sk.Site(0, 0), "elevation")
