"""From a tilted sensor back to the horizontal."""

import measured
import numpy as np
import pandas as pd
import pvlib
import pytest
import synthetic
from hypothesis import given, settings
from hypothesis import strategies as st

import skysplit as sk

SITE, ROOF = synthetic.SITE, sk.Plane(30, 180)
PLANES = [ROOF, sk.Plane(90, 90), sk.Plane(90, 0), sk.Plane.tracker(gcr=0.4)]


def readings(plane=ROOF, model="auto", site=SITE, **series):
    """Synthetic GHI, and what a sensor in the plane would read."""
    ghi = synthetic.ghi(site=site, **series)
    station = sk.Station(ghi, site, label="start")
    return ghi, sk.transpose(station, plane, model=model)["poa_global"]


def back(poa, plane=ROOF, model="auto", site=SITE, **options):
    return sk.separate(poa, site, model, label="start", plane=plane, **options)


def has(parts, flag):
    return (parts["flag"] & flag) != 0


def rmse(estimate, truth):
    return np.sqrt(((estimate - truth) ** 2).mean())


@pytest.mark.parametrize("model", ["auto", "erbs", "brl", "engerer2"])
@pytest.mark.parametrize("step", ["1min", "1h"])
@pytest.mark.filterwarnings("ignore::skysplit.ModelWarning")
def test_a_roof_gives_back_the_ghi_that_lit_it(model, step):
    days = 3 if step == "1min" else 60
    ghi = sk.datasets.synthetic(SITE, step=step, start="2021-02-10", days=days).frame["ghi"]
    poa = sk.transpose(sk.Station(ghi, SITE, label="start"), ROOF, model=model)["poa_global"]
    parts = back(poa, model=model)
    settled = ~has(parts, sk.Flag.UNSETTLED) & (ghi > 20)
    assert settled.sum() > 0.9 * (ghi > 20).sum()
    assert rmse(parts["ghi"][settled], ghi[settled]) < 0.02 * ghi[settled].mean()


def test_a_level_sensor_is_split_like_any_ghi():
    ghi = synthetic.ghi()
    parts, usual = back(ghi, sk.Plane(0, 0)), sk.separate(ghi, SITE, label="start")
    assert list(parts.columns) == list(usual.columns)
    assert parts.attrs == usual.attrs
    np.testing.assert_allclose(parts[["ghi", "dhi"]], usual[["ghi", "dhi"]], rtol=0.01, atol=2)


@pytest.mark.parametrize("plane", PLANES, ids=repr)
def test_pvlib_gets_the_reading_back_from_the_answer(plane):
    _, poa = readings(plane, step="1min", periods=2880)
    parts = back(poa, plane)
    sun = pvlib.solarposition.spa_python(poa.index + pd.Timedelta("30s"), 46.458, 11.329)
    sun = sun.set_axis(poa.index)
    angles = plane.tilt, plane.azimuth
    if plane.gcr:
        turned = pvlib.tracking.singleaxis(sun["zenith"], sun["azimuth"], 0, 180, 60, gcr=0.4)
        angles = turned["surface_tilt"], turned["surface_azimuth"]
    light = pvlib.irradiance.get_total_irradiance(
        *angles,
        sun["zenith"],
        sun["azimuth"],
        *(parts[name] for name in ("dni", "ghi", "dhi")),
        dni_extra=pvlib.irradiance.get_extra_radiation(poa.index),
        albedo=0.2,
        model="perez-driesse",
    )["poa_global"]
    up = sun["elevation"] > 4
    closes = np.isclose(light, poa, rtol=5e-3)
    assert closes[up].mean() > 0.99
    assert closes[up & ~has(parts, sk.Flag.UNSETTLED)].all()


def test_rows_with_the_sun_behind_a_wall_are_flagged_and_those_before_it_are_not():
    wall = sk.Plane(90, 90)
    _, poa = readings(wall)
    parts = back(poa, wall)
    sun = sk.predictors(sk.Station(poa, SITE, label="start"), ["azimuth", "elevation"])
    unsettled, up = has(parts, sk.Flag.UNSETTLED), sun["elevation"] > 5
    assert unsettled[up & (sun["azimuth"] > 180)].all()
    assert not unsettled[up & (sun["azimuth"] < 120)].any()


def test_a_bright_sky_with_the_sun_behind_the_plane_does_not_drive_ghi_to_its_limit():
    ghi, poa = readings(step="1min", periods=1440)
    dusk = slice("2021-05-10 17:31", "2021-05-10 17:35")
    assert (back(poa)["ghi"][dusk] < 1.4 * ghi[dusk]).all()


def test_a_reading_that_no_sky_gives_is_answered_and_flagged():
    wall = sk.Plane(90, 0)
    _, poa = readings(wall)
    poa.iloc[11] = 1400.0
    row = back(poa, wall).iloc[11]
    assert int(row["flag"]) & sk.Flag.UNSETTLED
    assert row["clearness_index"] < 1.4


@settings(max_examples=20, deadline=None, derandomize=True)
@given(
    latitude=st.floats(-90, 90),
    tilt=st.floats(0, 180),
    azimuth=st.floats(0, 360),
    albedo=st.sampled_from([0, 0.2, 1]),
    step=st.sampled_from(["7min", "1h", "6h"]),
    skyline=st.sampled_from([None, 15.0]),
)
@pytest.mark.filterwarnings("ignore::skysplit.DataWarning")
def test_every_row_is_answered_and_its_parts_add_up(latitude, tilt, azimuth, albedo, step, skyline):
    site = sk.Site(latitude, 20, horizon=skyline and pd.Series({0: skyline}))
    plane = sk.Plane(tilt, azimuth, albedo=albedo)
    _, poa = readings(plane, site=site, step=step, periods=60)
    parts = back(poa, plane, site=site)
    cosine = sk.predictors(sk.Station(poa, site, label="start"), ["cos_zenith"])["cos_zenith"]
    assert np.isfinite(parts).all(axis=None)
    assert ((parts["dhi"] >= 0) & (parts["dhi"] <= parts["ghi"]) & (parts["dni"] < 1415)).all()
    np.testing.assert_allclose(parts["dhi"] + parts["dni"] * cosine, parts["ghi"], atol=1e-9)


@pytest.mark.parametrize("plane", PLANES[:2], ids=repr)
def test_a_missing_row_and_a_nan_row_mean_the_same_in_any_order(plane):
    _, poa = readings(plane)
    gap = poa.index[[9, 14, 38]]
    parts = back(poa.mask(poa.index.isin(gap)), plane)
    assert parts.index[parts["ghi"].isna()].equals(gap)
    assert has(parts, sk.Flag.MISSING).sum() == 3
    shuffled = poa.drop(gap).sample(frac=1, random_state=0).tz_convert("Asia/Tokyo")
    np.testing.assert_allclose(back(shuffled, plane).sort_index(), parts.drop(gap), rtol=1e-5)


@pytest.mark.parametrize("plane", PLANES[:2], ids=repr)
@pytest.mark.parametrize("wild", [-9999.0, 7000.0])
def test_an_impossible_reading_is_a_gap_and_moves_no_neighbour(plane, wild):
    _, poa = readings(plane)
    noon = poa.index == poa.index[35]
    with pytest.warns(sk.DataWarning, match="impossible"):
        parts = back(poa.mask(noon, wild), plane)
    assert (has(parts, sk.Flag.IMPOSSIBLE) == noon).all()
    np.testing.assert_array_equal(parts.iloc[:, :5], back(poa.mask(noon), plane).iloc[:, :5])


@pytest.mark.parametrize(
    ("spoil", "words"),
    [(lambda poa: poa / 1000, "kW"), (lambda poa: poa.shift(7, "h"), "zone|clock|night")],
)
def test_a_wrong_unit_or_clock_is_named(spoil, words):
    _, poa = readings(periods=720)
    with pytest.warns(sk.DataWarning, match=words):
        back(spoil(poa))


def test_a_negative_reading_counts_as_darkness():
    _, poa = readings()
    poa.iloc[0] = -3.0
    first = back(poa).iloc[0]
    assert (first["ghi"], first["flag"]) == (0, sk.Flag.NEGATIVE | sk.Flag.NIGHT)


def test_a_real_time_model_needs_no_later_row():
    wall = sk.Plane(90, 90)
    _, poa = readings(wall)
    whole = back(poa, wall, "multiscale:v1_realtime")
    np.testing.assert_allclose(
        back(poa[:38], wall, "multiscale:v1_realtime"), whole[:38], rtol=1e-5
    )


@pytest.mark.parametrize(("step", "periods"), [("1D", 365), ("MS", 12)])
def test_days_and_months_go_back_too(step, periods):
    ghi, poa = readings(step=step, periods=periods)
    assert rmse(back(poa)["ghi"], ghi) < 0.02 * ghi.mean()


def test_a_station_remembers_its_plane():
    ghi, poa = readings()
    station = sk.Station(poa, SITE, label="start", plane=ROOF)
    pd.testing.assert_frame_equal(sk.separate(station), back(poa))
    assert station.resample("1D").plane == ROOF

    both = sk.Station(station.frame.assign(ghi=0.9 * ghi), SITE, label="start", plane=ROOF)
    np.testing.assert_allclose(sk.separate(both)["ghi"], 0.9 * ghi)
    pd.testing.assert_frame_equal(sk.separate(both, plane=ROOF), back(poa))


def test_one_plane_leads_to_another():
    ghi, poa = readings(start="2021-02-10")
    station, wall = sk.Station(poa, SITE, label="start", plane=ROOF), sk.Plane(90, 200)
    expected = sk.transpose(sk.Station(ghi, SITE, label="start"), wall)["poa_global"]
    assert sk.transpose(station, wall)["poa_global"].sum() == pytest.approx(expected.sum(), 0.01)
    assert has(sk.complete(station), sk.Flag.MADE_GHI).all()


def test_snow_in_the_albedo_column_is_not_taken_for_sun():
    ghi, poa = readings(sk.Plane(90, 180, albedo=0.8), start="2021-02-10")
    parts = back(pd.DataFrame({"poa_global": poa, "albedo": 0.8}), sk.Plane(90, 180))
    assert parts["ghi"].sum() == pytest.approx(ghi.sum(), rel=0.01)


def test_a_column_named_ghi_is_taken_for_the_sensor_with_a_warning():
    _, poa = readings()
    with pytest.warns(sk.DataWarning, match="sk.transpose"):
        parts = sk.separate(sk.Station(poa, SITE, label="start"), plane=ROOF)
    pd.testing.assert_frame_equal(parts, back(poa))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda poa: back(poa, plane=(30, 180)), "sk.Plane"),
        (lambda poa: back(poa, interval=0.8), "interval"),
        (lambda poa: back(poa.to_frame("poa_global"), plane=None), "plane="),
        (lambda poa: back(pd.DataFrame({"ghi": poa, "dhi": poa})), "poa_global"),
    ],
)
def test_mistakes_are_named(call, words):
    with pytest.raises(sk.InputError, match=words):
        call(readings()[1])


def test_a_measured_roof_gives_ghi_within_a_few_percent():
    station = measured.station("SNL")
    frame = station.frame[station.frame["poa"] > 0]
    parts = sk.separate(frame["poa"], station.site, label="end", plane=sk.Plane(35, 180))
    assert rmse(parts["ghi"], frame["ghi"]) < 0.08 * frame["ghi"].mean()
