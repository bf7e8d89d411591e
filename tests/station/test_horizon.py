"""Horizons: their files, their shadows, and what `separate` and `clear_sky` make of them."""

import json
import pickle

import measured
import numpy as np
import pandas as pd
import pvlib
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import skysplit as sk

RIDGES = pd.Series([8.0, 25.0, 14.0, 22.0, 5.0, 30.0], index=[0, 80, 130, 185, 230, 290])
OPEN = sk.Site(46.0, 7.75, altitude=1600, climate="D")
VALLEY = OPEN.with_horizon(RIDGES)
PVGIS = [(-180.0, 1.5), (-90.0, 0.4), (0.0, 12.6), (90.0, 7.0), (180.0, 1.5)]
FROM_NORTH = {0.0: 1.5, 90.0: 0.4, 180.0: 12.6, 270.0: 7.0}


def cloudless(site, start="2024-02-20", days=1, step="1h", label="start"):
    end = pd.Timestamp(start) + pd.Timedelta(days=days)
    stamps = pd.date_range(start, end, freq=step, tz="UTC", inclusive="left")
    empty = sk.Station(pd.Series(0.0, stamps), site, label=label, step=step)
    return sk.Station(sk.clear_sky(empty)["ghi"], site, label=label, step=step)


def sun_and_shadow(site, start):
    """By pvlib, every five seconds of a day: the sun's elevation, and whether it is hidden."""
    times = pd.date_range(start, periods=17_280, freq="5s", tz="UTC") + pd.Timedelta("2.5s")
    sun = pvlib.solarposition.get_solarposition(times, site.latitude, site.longitude)
    skyline = np.interp(sun["azimuth"], site.horizon.index, site.horizon, period=360)
    return sun["elevation"], (sun["elevation"] > 0) & (sun["elevation"] < skyline)


def pvgis_table(separator="\t\t"):
    names = separator.join(["A", "H_hor", "A_sun(w)", "H_sun(w)"])
    rows = [separator.join(map(str, [a, h, a, 60.0])) for a, h in PVGIS]
    legend = ["A: Azimuth (0 = S, 90 = W, -90 = E) (degree)", "H_hor: Horizon height (degree)"]
    place = ["Latitude (deg.):\t45.000", "Longitude (deg.):\t8.000"]
    return "\r\n".join([*place, "", names, *rows, "", *legend])


def pvgis_json():
    return json.dumps({"outputs": {"horizon_profile": [{"A": a, "H_hor": h} for a, h in PVGIS]}})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text", [pvgis_json(), pvgis_table(), pvgis_table(","), pvgis_table(";").replace(".", ",")]
)
def test_pvgis_files_are_turned_to_count_from_north(tmp_path, text, encoding):
    (tmp_path / "horizon").write_bytes(text.encode(encoding))
    assert sk.Site(45, 8, horizon=tmp_path / "horizon").horizon.to_dict() == FROM_NORTH


def test_a_file_from_pvgis_itself():
    horizon = sk.Site(
        45, 8, horizon=str(measured.folder() / "raw/pvgis_horizon_45N_8E.json")
    ).horizon
    assert (len(horizon), horizon[180.0], horizon[90.0]) == (48, 12.6, 0.4)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no line names"),
        ('{"outputs": {}}', "no horizon_profile"),
        (pvgis_json()[:-20], "not a whole"),
        (pvgis_table().split("\r\n90.0")[0], "all the way around"),
        (pvgis_table().replace("12.6", "high"), "line 7"),
    ],
)
def test_broken_files_are_named(tmp_path, text, cause):
    (tmp_path / "horizon").write_bytes(text.encode())
    with pytest.raises(sk.InputError, match=cause):
        sk.Site(45, 8, horizon=tmp_path / "horizon")


@pytest.mark.parametrize(
    ("horizon", "cause"),
    [
        ("no such file.json", "Cannot read"),
        ([1, 2, 3], "must be a Series"),
        (pd.Series([], dtype=float), "no points"),
        (pd.Series([5.0, 6.0, 7.0, 8.0]), "counts its rows"),
        (pd.Series({-90: 5.0, 90: 6.0}), "add 180"),
        (pd.Series({0: 5.0, 90: np.nan}), "missing"),
        (pd.Series({0: 5.0, 90: 120.0}), "beyond"),
        (pd.Series({0: 5.0, 360: 6.0}), "two elevations"),
        (pd.Series({"N": 5.0}), "numbers"),
    ],
)
def test_bad_profiles_are_named(horizon, cause):
    with pytest.raises(sk.InputError, match=cause):
        sk.Site(45, 8, horizon=horizon)


def test_the_horizon_is_part_of_an_unchanging_site():
    profile = RIDGES[::-1].copy()
    site = sk.Site(46.0, 7.75, altitude=1600, climate="D", horizon=profile)
    profile[:] = 0.0
    shown = site.horizon
    shown[:] = 0.0
    assert site == VALLEY == pickle.loads(pickle.dumps(site)) != OPEN
    assert len({site, VALLEY, OPEN, VALLEY.with_horizon(None)}) == 2
    assert site.horizon.to_dict() == RIDGES.to_dict()
    assert "horizon=<6 points, up to 30°>" in repr(site)


def test_sky_view_factor():
    assert OPEN.sky_view_factor == OPEN.with_horizon(pd.Series({0: -2.0})).sky_view_factor == 1
    assert OPEN.with_horizon(pd.Series({0: 30.0})).sky_view_factor == pytest.approx(0.75)
    wall = pd.Series({0: 90.0, 180: 90.0, 180.001: 0.0, 359.999: 0.0})
    assert OPEN.with_horizon(wall).sky_view_factor == pytest.approx(0.5, abs=1e-4)


@pytest.mark.parametrize("place", [(46, 7.75), (-34, 19), (5, -179), (78, 15), (-89.9, 0)])
def test_azimuth_is_pvlibs(place):
    station = cloudless(sk.Site(*place), "2024-05-01", 200, "377min", "instant")
    expected = pvlib.solarposition.get_solarposition(station.frame.index, *place)["azimuth"]
    error = (sk.predictors(station, "azimuth")["azimuth"] - expected + 180) % 360 - 180
    assert error.abs().max() < 0.02


@pytest.mark.parametrize(
    ("place", "day"),
    [((46, 7.75), "2024-02-20"), ((-20, 150), "2024-12-01"), ((75, 0), "2024-06-01")],
)
def test_shaded_fraction_is_the_hidden_share_of_the_sunlit_time(place, day):
    site = sk.Site(*place, horizon=RIDGES)
    elevation, hidden = sun_and_shadow(site, day)
    for step, tolerance in {
        "1min": 0.06,
        "10min": 0.01,
        "1h": 0.005,
        "3h": 0.003,
        "1D": 0.001,
    }.items():
        expected = (hidden.resample(step).sum() / (elevation > 0).resample(step).sum()).fillna(0)
        found = sk.predictors(cloudless(site, day, step=step), "shaded_fraction")["shaded_fraction"]
        np.testing.assert_allclose(found, expected, atol=tolerance)
        assert found.max() > 0.1


def test_a_flat_horizon_changes_nothing():
    flat = OPEN.with_horizon(pd.Series({0: 0.0}))
    pd.testing.assert_frame_equal(
        sk.separate(cloudless(flat), model="erbs"), sk.separate(cloudless(OPEN), model="erbs")
    )
    assert (sk.predictors(cloudless(OPEN), "shaded_fraction") == 0).all(axis=None)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    heights=st.lists(st.floats(-5, 90), min_size=6, max_size=6),
    latitude=st.floats(-90, 90),
    step=st.sampled_from(["5min", "1h", "3h"]),
    sky_view=st.booleans(),
)
@pytest.mark.filterwarnings("ignore::skysplit.SkysplitWarning")
def test_rule_6_under_any_horizon(heights, latitude, step, sky_view):
    site = sk.Site(latitude, 10, climate="C", horizon=pd.Series(heights, RIDGES.index))
    station = cloudless(site, step=step)
    parts = sk.separate(station, model="erbs", sky_view=sky_view)
    sun = sk.predictors(station, ["shaded_fraction", "cos_zenith", "ghi_extra"])
    beam = parts["dni"] * sun["cos_zenith"]
    np.testing.assert_allclose(parts["dhi"] + beam, parts["ghi"], atol=1e-9)
    assert parts["dhi"].between(0, parts["ghi"]).all()
    assert (beam <= sun["ghi_extra"] * (1 - sun["shaded_fraction"]) + 1e-9).all()
    assert (((parts["flag"] & sk.Flag.SHADED) != 0) == (sun["shaded_fraction"] == 1)).all()


def test_only_shaded_rows_lose_their_beam():
    station = cloudless(VALLEY, step="10min")
    parts = sk.separate(station, model="louche")
    on_open_ground = sk.separate(station, OPEN, "louche")
    shaded = sk.predictors(station, "shaded_fraction")["shaded_fraction"]
    pd.testing.assert_frame_equal(parts[shaded == 0], on_open_ground[shaded == 0])
    assert on_open_ground["dni"][shaded == 1].max() > 300
    assert (parts["dni"][shaded == 1] == 0).all()
    assert (parts["flag"][shaded.between(0.5, 0.99)] == sk.Flag.DNI_CAPPED).any()


def test_days_are_exempt():
    station = cloudless(OPEN.with_horizon(pd.Series({0: 60.0})), days=3, step="1D")
    pd.testing.assert_frame_equal(sk.separate(station), sk.separate(station, OPEN))


def test_equation_9():
    station = cloudless(OPEN.with_horizon(pd.Series({0: 30.0})), "2024-06-20")
    flat = sk.separate(station, model="erbs")["diffuse_fraction"]
    found = sk.separate(station, model="erbs", sky_view=True)["diffuse_fraction"]
    np.testing.assert_allclose(found.iloc[8:15], (flat * 0.75 / (1 - flat * 0.25)).iloc[8:15])


def test_the_clear_sky_in_terrain():
    hours, seconds = cloudless(VALLEY), cloudless(OPEN, step="5s")
    sky = sk.clear_sky(seconds, "esra")
    visible = ~sun_and_shadow(VALLEY, "2024-02-20")[1].to_numpy()
    dhi = sky["dhi"] * VALLEY.sky_view_factor
    ghi = dhi + (sky["ghi"] - sky["dhi"]) * visible
    expected = pd.DataFrame({"ghi": ghi, "dhi": dhi, "dni": sky["dni"] * visible})
    found = sk.clear_sky(hours, "esra", terrain=True)
    np.testing.assert_allclose(found, expected.resample("1h").mean(), atol=2.5)
    pd.testing.assert_frame_equal(sk.clear_sky(hours), sk.clear_sky(cloudless(OPEN)))


def test_options_that_need_a_horizon_say_so():
    with pytest.raises(sk.InputError, match="sky_view=True needs"):
        sk.separate(cloudless(OPEN), sky_view=True)
    with pytest.raises(sk.InputError, match="terrain=True needs"):
        sk.clear_sky(cloudless(OPEN), terrain=True)
