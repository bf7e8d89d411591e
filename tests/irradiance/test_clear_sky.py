"""Clear skies against pvlib, and which one a model gets. The Rust tests hold the check values."""

import numpy as np
import pandas as pd
import pvlib
import pytest
import synthetic

import skysplit as sk

SITE = sk.Site(39.742, -105.179, altitude=1829, climate="B")
STAMPS = pd.date_range("2020-01-01", periods=700, freq="751min", tz="UTC")
INSTANTS = sk.Station(pd.Series(1.0, STAMPS), SITE, label="instant")
POSITION = pvlib.solarposition.get_solarposition(STAMPS, 39.742, -105.179, altitude=1829)
EXTRA = pvlib.irradiance.get_extra_radiation(STAMPS, 1367, "nrel")
DAY = POSITION["elevation"] > 1


def assert_same_by_day(ours, theirs):
    np.testing.assert_allclose(ours[DAY], theirs.loc[DAY, ["ghi", "dhi", "dni"]], atol=0.1)
    assert (ours[POSITION["elevation"] < -0.01] == 0).all().all()


def test_ineichen_is_pvlibs_on_its_climatology():
    place = pvlib.location.Location(39.742, -105.179, altitude=1829)
    assert_same_by_day(sk.clear_sky(INSTANTS), place.get_clearsky(STAMPS, dni_extra=EXTRA))


def test_solis_is_pvlibs_with_aerosol_and_water_thinned_by_height():
    aerosol = pd.Series(np.linspace(0.01, 0.5, len(STAMPS)), STAMPS)
    thinning = np.exp(-(1829 - 1200) / 2100)
    theirs = pvlib.clearsky.simplified_solis(
        POSITION["apparent_elevation"],
        aerosol * thinning,
        2.0 * thinning,
        pvlib.atmosphere.alt2pres(1829),
        EXTRA,
    )
    ours = sk.clear_sky(
        INSTANTS, "solis", aod700=aerosol[::-1], precipitable_water=2.0, reference_altitude=1200
    )
    assert_same_by_day(ours, theirs)


@pytest.mark.parametrize("model", ["ineichen", "esra", "solis", "threlkeld_jordan"])
@pytest.mark.parametrize("step", ["1h", "1D"])
def test_an_interval_has_the_mean_of_its_minutes(model, step):
    minutes = pd.Series(1.0, pd.date_range("2020-04-01", periods=2880, freq="min", tz="UTC"))
    fine = sk.clear_sky(sk.Station(minutes, SITE, label="start"), model).resample(step).mean()
    coarse = sk.clear_sky(sk.Station(fine["ghi"], SITE, label="start"), model)
    np.testing.assert_allclose(coarse[["ghi", "dhi"]], fine[["ghi", "dhi"]], atol=1)
    np.testing.assert_allclose(coarse["dni"], fine["dni"], atol=6)


def minutes(**columns):
    frame = synthetic.ghi("1min", 1440).to_frame("ghi").assign(**columns)
    return sk.Station(frame, synthetic.SITE, label="start")


@pytest.mark.parametrize(
    ("model", "columns", "expected"),
    [
        ("engerer2", {}, "threlkeld_jordan"),
        ("engerer2:2015", {}, "ineichen"),
        ("barni", {}, "ineichen"),
        ("barni", {"aod700": 0.2}, "ineichen"),
        ("barni", {"aod700": 0.2, "precipitable_water": 3.0}, "solis"),
        ("starke2021", {"aod700": 0.2, "precipitable_water": 3.0}, "ineichen"),
    ],
)
def test_each_model_gets_its_own_clear_sky(model, columns, expected):
    station = minutes(**columns)
    used = sk.predictors(station, "ghi_clear", model=model)["ghi_clear"]
    np.testing.assert_array_equal(used, sk.clear_sky(station, expected)["ghi"])


def test_a_named_sky_wins_over_the_models_and_a_column_over_both():
    station = minutes()
    esra = sk.clear_sky(station, "esra")
    by_name = sk.separate(station, model="engerer2", clear_sky="esra")
    assert not by_name.equals(sk.separate(station, model="engerer2"))
    by_column = sk.separate(minutes(ghi_clear=esra["ghi"]), model="engerer2", clear_sky="solis")
    pd.testing.assert_frame_equal(by_column, by_name)
    pd.testing.assert_frame_equal(sk.separate(station, model="engerer2", clear_sky=esra), by_name)


@pytest.mark.parametrize(
    "columns", [{"ghi_clear": np.nan}, {"aod700": np.nan, "precipitable_water": 1.0}]
)
def test_rows_without_their_clear_sky_fall_back_on_the_climatology(columns):
    expected = sk.separate(minutes(), model="barni")
    pd.testing.assert_frame_equal(sk.separate(minutes(**columns), model="barni"), expected)


def test_mistakes_are_named():
    with pytest.raises(sk.InputError, match="Did you mean 'ineichen'"):
        sk.clear_sky(INSTANTS, "ineichan")
    with pytest.raises(sk.InputError, match="does not use aod700"):
        sk.clear_sky(INSTANTS, aod700=0.1)
    with pytest.warns(sk.DataWarning, match="hPa"):
        minutes(pressure=980.0)
