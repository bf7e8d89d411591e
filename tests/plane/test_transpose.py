"""The light on a plane: against pvlib on instants, and against sums of minutes on intervals."""

import pickle

import measured
import numpy as np
import pandas as pd
import pvlib
import pytest
import synthetic
from hypothesis import given, settings
from hypothesis import strategies as st

import skysplit as sk

SITE = synthetic.SITE
PARTS = ["poa_direct", "poa_sky_diffuse", "poa_ground_diffuse"]
SKIES = ["isotropic", "haydavies", "perez", "perez_driesse"]
PLANES = [
    sk.Plane(30, 180),
    sk.Plane(90, 90, albedo=0.6),
    sk.Plane(140, 320),
    sk.Plane.tracker(),
    sk.Plane.tracker(max_angle=50, gcr=0.4),
    sk.Plane.tracker(axis_azimuth=200, axis_tilt=25, max_angle=80, gcr=0.3),
]


def instants(site):
    """Random skies at instants all through a year, with pvlib's sun."""
    stamps = pd.date_range("2021-01-01", "2022-01-01", freq="437min", tz="UTC")
    sun = pvlib.solarposition.spa_python(stamps, site.latitude, site.longitude)
    sun = sun[sun["elevation"] > 0.5]
    random, cosine = np.random.default_rng(0), np.cos(np.radians(sun["zenith"]))
    dni = random.uniform(-200, 950, len(sun)).clip(0) * cosine**0.2
    dhi = random.uniform(40, 450, len(sun)) * (cosine + 0.03)
    frame = pd.DataFrame({"ghi": dhi + dni * cosine, "dhi": dhi, "dni": dni})
    return sk.Station(frame, site, label="instant", step="1min"), sun


@pytest.fixture(scope="module", params=[SITE, sk.Site(-23.8, 133.9)], ids=["north", "south"])
def skies(request):
    return instants(request.param)


def by_pvlib(frame, sun, plane, sky="perez_driesse"):
    tilt, azimuth = plane.tilt, plane.azimuth
    if plane.max_angle is not None:
        turned = pvlib.tracking.singleaxis(
            sun["zenith"],
            sun["azimuth"],
            tilt,
            azimuth,
            plane.max_angle,
            bool(plane.gcr),
            plane.gcr,
        )
        tilt, azimuth = turned["surface_tilt"], turned["surface_azimuth"]
    return pvlib.irradiance.get_total_irradiance(
        tilt,
        azimuth,
        sun["zenith"],
        sun["azimuth"],
        *(frame[name].set_axis(sun.index) for name in ("dni", "ghi", "dhi")),
        dni_extra=pvlib.irradiance.get_extra_radiation(sun.index, 1367),
        albedo=plane.albedo,
        model=sky.replace("_", "-"),
    ).set_axis(frame.index)


@pytest.mark.parametrize("sky", SKIES)
@pytest.mark.parametrize("plane", PLANES, ids=repr)
def test_instants_equal_pvlib(skies, plane, sky):
    station, sun = skies
    ours, theirs = sk.transpose(station, plane, sky=sky), by_pvlib(station.frame, sun, plane, sky)
    assert list(ours.columns) == ["poa_global", *PARTS]
    np.testing.assert_allclose(ours, theirs[ours.columns], rtol=2e-3, atol=0.1)


@pytest.fixture(scope="module")
def minutes():
    return sk.datasets.synthetic(step="1min", start="2021-03-01", days=31)


def hours_and_their_minutes(station, plane):
    """The RMSE of our hours and of pvlib's, against the means of pvlib's minutes."""
    frame, site = station.frame[["ghi", "dhi", "dni"]].clip(lower=0), station.site
    to_middle = {"start": 30, "center": 0, "end": -30}[station.label]
    frame = frame.set_axis(frame.index + pd.Timedelta(seconds=to_middle))

    def light(frame, times):
        sun = pvlib.solarposition.ephemeris(times, site.latitude, site.longitude)
        lit = frame.assign(dni=frame["dni"].where(sun["zenith"].to_numpy() < 90, 0))
        return by_pvlib(lit, sun, plane)["poa_global"].fillna(0)

    whole = frame.dropna().resample("h").size().loc[lambda count: count == 60].index
    hours = frame.resample("h").mean().loc[whole]
    truth = light(frame, frame.index).resample("h").mean().loc[whole]
    ours = sk.transpose(sk.Station(hours, site, label="start"), plane)["poa_global"]
    theirs = light(hours, whole + pd.Timedelta("30min"))
    return [np.sqrt(((one - truth) ** 2).mean()) for one in (ours, theirs)]


@pytest.mark.parametrize("plane", [*PLANES[:2], PLANES[4]], ids=repr)
def test_hours_come_nearer_to_their_minutes_than_a_mid_hour_sun(minutes, plane):
    ours, theirs = hours_and_their_minutes(minutes, plane)
    assert ours < theirs


@pytest.mark.parametrize("plane", [PLANES[0], PLANES[4], sk.Plane(90, 180)], ids=repr)
def test_measured_days_keep_the_total_of_their_short_rows(plane):
    station = measured.station("CGN")
    frame = sk.complete(station).assign(poa_global=sk.transpose(station, plane)["poa_global"])
    days = sk.Station(frame, station.site, label=station.label).resample("1D")
    ratio = sk.transpose(days, plane)["poa_global"].sum() / days.frame["poa_global"].sum()
    assert ratio == pytest.approx(1, abs=0.02)


def test_measured_hours_come_nearer_to_their_minutes_too():
    ours, theirs = hours_and_their_minutes(measured.station("ASP"), sk.Plane(90, 270))
    assert ours < theirs


@pytest.mark.parametrize("step", ["3h", "1D", "1MS"])
@pytest.mark.parametrize("plane", [PLANES[0], sk.Plane(90, 180), PLANES[4]], ids=repr)
def test_long_rows_keep_the_total_of_their_minutes(minutes, step, plane):
    long = sk.transpose(minutes.resample(step), plane)["poa_global"].dropna()
    total = sk.transpose(minutes, plane)["poa_global"].mean()
    assert long.mean() == pytest.approx(total, rel=0.07 if step == "1MS" else 0.04)


@pytest.mark.parametrize("step", ["1min", "1h", "3h"])
def test_a_level_plane_gets_ghi_back_even_in_a_valley(step):
    valley = SITE.with_horizon(pd.Series({0: 5.0, 100: 25.0, 250: 12.0}))
    for site in (SITE, valley):
        station = sk.Station(synthetic.ghi(step, 900), site, label="start")
        light = sk.transpose(station, sk.Plane(0, 0), sky="isotropic")
        np.testing.assert_allclose(light["poa_global"], station.frame["ghi"], rtol=1e-3, atol=1e-6)


def test_the_horizon_hides_the_beam_and_puts_ground_in_place_of_sky(skies):
    station, sun = skies
    bowl = station.site.with_horizon(pd.Series({0: 30.0}))
    within = sk.Station(station.frame, bowl, label="instant", step="1min")
    wall, frame = sk.Plane(90, 90), station.frame
    light, free = (sk.transpose(one, wall, sky="isotropic") for one in (within, station))
    expected = free["poa_direct"].where(sun["elevation"] > 30, 0)
    np.testing.assert_allclose(light["poa_direct"], expected, atol=1e-6)
    # A wall sees a segment of the sky's disc, and a level sensor cos²(30°) of it.
    share = (1 / 3 - np.sqrt(3) / (4 * np.pi)) / 0.75
    np.testing.assert_allclose(light["poa_sky_diffuse"], share * frame["dhi"], rtol=1e-3)
    np.testing.assert_allclose(light[PARTS[2]], 0.2 * (1 - share) * frame["ghi"], rtol=1e-3)


def test_a_tracker_at_its_limit_sees_the_terrain_as_a_fixed_plane_does(skies):
    station, sun = skies
    site = station.site.with_horizon(pd.Series({0: 2.0, 90: 12.0, 200: 4.0}))
    within = sk.Station(station.frame, site, label="instant", step="1min")
    morning = (sun["elevation"] < 25) & sun["azimuth"].between(60, 120)
    tracked = sk.transpose(within, sk.Plane.tracker(max_angle=42))[morning]
    np.testing.assert_allclose(tracked, sk.transpose(within, sk.Plane(42, 90))[morning], rtol=5e-3)


def test_measured_components_are_used_and_the_rest_is_split():
    station = synthetic.station("brl")
    frame = station.frame.assign(dhi=station.frame["dhi"].mask(station.frame.index.day == 11))
    mixed, bare = (sk.Station(one, SITE, label="start") for one in (frame, frame["ghi"]))
    light, split, known = (
        sk.transpose(one, PLANES[0], model="erbs") for one in (mixed, bare, station)
    )
    expected = known.mask(frame["dhi"].isna(), split, axis=0)
    pd.testing.assert_frame_equal(light, expected)
    assert (light.attrs["model"], known.attrs["model"]) == (split.attrs["model"], None)
    assert not np.allclose(split, known)


def test_a_column_of_albedo_wins_where_it_has_a_value():
    ghi, wall = synthetic.ghi(), sk.Plane(90, 180, albedo=0.3)
    albedo = np.resize([0.8, np.nan, 0.0, 999.0], len(ghi))
    station = sk.Station(pd.DataFrame({"ghi": ghi, "albedo": albedo}), SITE, label="start")
    expected = np.resize([0.8, 0.3, 0.0, 0.3], len(ghi)) * ghi / 2
    np.testing.assert_allclose(sk.transpose(station, wall)[PARTS[2]], expected)


def test_albedo_in_percent_is_not_believed():
    frame = pd.DataFrame({"ghi": synthetic.ghi(), "albedo": 20.0})
    with pytest.warns(sk.DataWarning, match="albedo"):
        light = sk.transpose(sk.Station(frame, SITE, label="start"), sk.Plane(90, 0))
    np.testing.assert_allclose(light[PARTS[2]], 0.1 * frame["ghi"])


def test_gaps_order_and_zone_change_no_other_row():
    frame = synthetic.station().frame
    light = sk.transpose(sk.Station(frame, SITE, label="start"), PLANES[4])
    other = frame.copy()
    other.iloc[10] = np.nan
    other = other.sample(frac=1, random_state=0).tz_convert("Asia/Tokyo")
    found = sk.transpose(sk.Station(other, SITE, label="start"), PLANES[4])
    assert found.index.equals(other.index)
    light.iloc[10] = np.nan
    np.testing.assert_array_equal(found.sort_index(), light)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    latitude=st.floats(-90, 90),
    tilt=st.floats(0, 180),
    azimuth=st.floats(0, 360),
    step=st.sampled_from(["7min", "1h", "6h"]),
    sky=st.sampled_from(SKIES),
)
@pytest.mark.filterwarnings("ignore::skysplit.DataWarning")
def test_the_parts_are_sound_and_add_up_anywhere(latitude, tilt, azimuth, step, sky):
    site = sk.Site(latitude, 20)
    station = sk.Station(synthetic.ghi(step, 60, site=site), site, label="start")
    light = sk.transpose(station, sk.Plane(tilt, azimuth), sky=sky)
    assert ((light >= 0) & (light < 2000)).all(axis=None)
    np.testing.assert_allclose(light[PARTS].sum(axis=1), light["poa_global"])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: sk.Plane(30, -20), "clockwise from north"),
        (lambda: sk.Plane(-5, 180), "tilt"),
        (lambda: sk.Plane(30, 180, albedo=20), "not a percentage"),
        (lambda: sk.Plane.tracker(gcr=35), "gcr"),
        (lambda: sk.Plane.tracker(max_angle=np.nan), "max_angle"),
        (lambda: sk.transpose(synthetic.station(), (30, 180)), "sk.Plane"),
        (lambda: sk.transpose(synthetic.ghi(), PLANES[0]), "Station"),
        (lambda: sk.transpose(synthetic.station(), PLANES[0], sky="hay_davies"), "'haydavies'"),
    ],
)
def test_mistakes_are_named(call, words):
    with pytest.raises(sk.InputError, match=words):
        call()


@pytest.mark.parametrize("plane", PLANES, ids=repr)
def test_a_plane_is_a_value(plane):
    assert eval(repr(plane), {"Plane": sk.Plane}) == plane == pickle.loads(pickle.dumps(plane))
    assert len({plane, *PLANES}) == len(PLANES)
