"""The four skies, and their integrals against scipy's."""

import numpy as np
import pytest
import shadowband_twin as twin
from scipy import integrate
from shadowband_cases import SALTO, synthetic

import skysplit as sk

SKIES = ["drummond", "muneer_zhang", "vartiainen_brunger", "vartiainen_perez"]
ZENITH = np.pi / 4


def perez_conditions(clearness):
    """kt and the diffuse fraction for this ε′, at a zenith angle of 45° and a kd of 0.2."""
    fraction = 1 / (1 + (clearness - 1) * np.cos(ZENITH) * (1 + 1.041 * ZENITH**3))
    return {"clearness_index": 0.2 / fraction, "diffuse_fraction": fraction}


@pytest.mark.parametrize(
    ("name", "sky", "expected"),
    [
        ("drummond", perez_conditions(2), [1 / np.pi] * 2),
        (
            "vartiainen_brunger",
            {"clearness_index": 0.65, "diffuse_fraction": 0.25},
            [0.16499, 3.20341],
        ),
        ("vartiainen_perez", perez_conditions(1.03), [0.3612, 0.4006]),
        ("vartiainen_perez", perez_conditions(3.5), [0.2140, 1.8769]),
    ],
)
def test_check_values_at_the_zenith_and_at_the_sun(name, sky, expected):
    radiance = sk.sky_radiance(name, [0, 45], solar_zenith=45, **sky)
    assert radiance == pytest.approx(expected, abs=6e-5)


def test_check_values_of_perezs_coefficients():
    first = [0.87072, -0.53114, 0.80689, -0.57577, -0.02051]
    sixth = [-0.88157, -0.37082, 12.97202, -3.45302, 0.23247]
    assert np.array(twin.perez_shape(ZENITH, 1.03, 0.2)) == pytest.approx(first, abs=1e-5)
    assert np.array(twin.perez_shape(ZENITH, 3.5, 0.2)) == pytest.approx(sixth, abs=1e-5)


@pytest.mark.parametrize("name", SKIES)
@pytest.mark.parametrize(
    ("sun", "kt", "fraction"),
    [(48.2, 0.75, 0.12), (48.2, 0.15, 0.99), (15, 0.55, 0.55), (75, 0.45, 0.45), (30, 0.918, 0.3)],
)
def test_the_sky_integrates_to_the_diffuse_irradiance(name, sun, kt, fraction):
    zenith, azimuth = np.arange(0.25, 90, 0.5)[:, None], np.arange(-179, 180, 2)
    sky = {"solar_zenith": sun, "clearness_index": kt, "diffuse_fraction": fraction}
    if name == "vartiainen_perez":  # each direction costs an integral of its own
        zenith, azimuth = np.arange(0.5, 90)[:, None], np.arange(1, 180, 2)
    weights = np.sin(np.radians(2 * zenith)) * np.ones(len(azimuth))
    total = np.pi * np.average(sk.sky_radiance(name, zenith, azimuth, **sky), weights=weights)
    # Brunger and Hooper's closed form for the sun's share is itself a fit.
    assert total == pytest.approx(1, abs=0.02 if name == "vartiainen_brunger" else 5e-4)


def by_scipy(sky, angle, latitude, declination, hour_angle):
    """Eq. 5, for a radiance over DHI."""

    def hidden(at):
        up = twin.cos_zenith(latitude, declination, at)
        to_sun = np.sin(declination) ** 2 + np.cos(declination) ** 2 * np.cos(at - hour_angle)
        return sky(up, to_sun) * up

    end = twin.sunset(latitude, declination)
    along = integrate.quad(hidden, -end, end, points=[hour_angle], epsabs=1e-8, limit=200)[0]
    return 1 / (1 - angle * np.cos(declination) * along)


def dome_by_scipy(shape, zenith):
    """Eq. 3. Around the zenith the integrand is periodic, and a fine midpoint rule is exact."""
    around = np.cos(np.pi * (np.arange(1000) + 0.5) / 1000)

    def ring(at):
        to_sun = np.cos(at) * np.cos(zenith) + np.sin(at) * np.sin(zenith) * around
        return np.pi * np.sin(2 * at) * twin.perez_sky(shape, np.cos(at), to_sun).mean()

    return integrate.quad(ring, 0, np.pi / 2, points=[zenith], epsrel=1e-7)[0]


def sunlit_moments(count, seed):
    """Latitude, declination, hour angle and zenith angle, from pole to pole and down to 3°."""
    random = np.random.default_rng(seed)
    angles = np.radians(random.uniform(-1, 1, (20 * count, 3)) * [90, 23.44, 180])
    zenith = np.arccos(twin.cos_zenith(*angles.T))
    return np.c_[angles, zenith][zenith < np.radians(87)][:count]


def predicted(name, latitude, declination, zenith, kt, fraction):
    isotropic = twin.drummond(0.2, latitude, declination)
    x = {
        "isotropic_factor": isotropic,
        "band_angle": 0.2,
        "latitude": np.degrees(latitude),
        "declination": np.degrees(declination),
        "cos_zenith": np.cos(zenith),
        "clearness_index": kt,
        "band_clearness": kt * fraction / isotropic,
    }
    return sk.model(name).predict(x)[0]


def perez_errors(count):
    random = np.random.default_rng(1)
    for *place, zenith in sunlit_moments(count, seed=2):
        kt, fraction = random.uniform([0.02, 0.03], 1)
        clearness = twin.perez_clearness(zenith, fraction)
        a, b, c, d, e = shape = twin.perez_shape(zenith, clearness, kt * fraction)
        if b > -0.01 or a * np.exp(b) <= -1 or c < 0 or d > 0 or e <= -1:
            a, b, c, d, e = twin.perez_shape(zenith, clearness, 0.2)
            shape = a, min(b, -0.01), c, d, e
        total = dome_by_scipy(shape, zenith)
        expected = by_scipy(lambda *to, s=shape, t=total: twin.perez_sky(s, *to) / t, 0.2, *place)
        yield predicted("vartiainen_perez", *place[:2], zenith, kt, fraction) - expected


def brunger_errors(count):
    cells = np.resize(twin.BRUNGER, (count, 6))
    for (*place, zenith), (kt, fraction, *cell) in zip(
        sunlit_moments(count, 3), cells, strict=True
    ):
        expected = by_scipy(lambda *to, c=cell, z=zenith: twin.brunger_sky(c, z, *to), 0.2, *place)
        sky = (kt + 0.5) / 10, (fraction + 0.5) / 10
        yield predicted("vartiainen_brunger", *place[:2], zenith, *sky) - expected


@pytest.mark.parametrize("errors", [perez_errors, brunger_errors])
def test_the_quadrature_matches_scipys(errors):
    assert np.abs(list(errors(96))).max() < 1e-4


def test_muneers_closed_form_is_the_integral_of_its_sky():
    for *place, zenith in sunlit_moments(8, seed=4):
        sky = {"solar_zenith": np.degrees(zenith), "clearness_index": 0.7, "diffuse_fraction": 0.2}

        def radiance(up, _, sky=sky):
            return sk.sky_radiance("muneer_zhang", np.degrees(np.arccos(up)), **sky)

        factor = predicted("muneer_zhang", *place[:2], zenith, 0.7, 0.2)
        assert factor == pytest.approx(by_scipy(radiance, 0.2, *place), abs=1e-9)


def test_a_station_matches_the_twin():
    frame = synthetic(days=3, step="5min").frame
    station = sk.Station(frame, SALTO, label="instant", band="cm121")
    result = sk.correct(station, "vartiainen_perez").query("flag == 0")
    names = ["declination", "solar_time", "clearness_index", "band_clearness"]
    declination, time, kt, kd = sk.predictors(station, names).loc[result.index].to_numpy().T
    place = np.radians(SALTO.latitude), np.radians(declination), np.radians(15 * (time - 12))
    differences = result["factor"] - twin.vartiainen_perez(0.185, *place, kt, kd)
    assert len(result) > 400
    assert differences.abs().max() < 1e-4


def test_an_empty_cell_takes_the_nearest_filled_one():
    def radiance(kt, fraction):
        sky = {"solar_zenith": 45, "clearness_index": kt, "diffuse_fraction": fraction}
        return sk.sky_radiance("vartiainen_brunger", [0, 45], **sky).tolist()

    assert radiance(0.76, 0.07) == radiance(0.75, 0.15)
    assert radiance(1.2, 0.35) == radiance(0.85, 0.35) != radiance(0.75, 0.35)


def test_perezs_sky_is_positive_under_any_conditions():
    sun, kt, fraction = np.random.default_rng(5).uniform(0, [90, 1.2, 1], (3000, 3)).T
    sky = {"solar_zenith": sun, "clearness_index": kt, "diffuse_fraction": fraction}
    radiance = sk.sky_radiance("vartiainen_perez", [[-90], [-45], [0], [60], [90]], **sky)
    assert radiance.min() > 0
    assert np.isfinite(radiance).all()


@pytest.mark.parametrize("name", SKIES)
def test_nan_gives_nan_and_mistakes_are_named(name):
    sky = {"solar_zenith": 40, "clearness_index": 0.5, "diffuse_fraction": 0.5}
    good = {"zenith": 10, "azimuth": 0, **sky}
    for key, value in good.items():
        radiance = sk.sky_radiance(name, **good | {key: [value, np.nan]})
        assert np.isnan(radiance).tolist() == [False, True]
    with pytest.raises(sk.InputError, match="zenith must be from -90 to 90, not 100"):
        sk.sky_radiance(name, 100, **sky)
    with pytest.raises(sk.InputError, match="broadcast"):
        sk.sky_radiance(name, [1, 2], [1, 2, 3], **sky)
    with pytest.raises(sk.InputError, match=f"Did you mean '{name}'"):
        sk.sky_radiance(name + "s", 0, **sky)
