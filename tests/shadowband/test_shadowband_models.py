"""The shadow-band models against check values, a numpy twin, and a measured station."""

import measured
import numpy as np
import pandas as pd
import pytest
import shadowband_twin as twin
from hypothesis import given, settings
from hypothesis import strategies as st
from shadowband_cases import MODELS, SALTO, SETS, has, quietly, remade, synthetic

import skysplit as sk

FITTED_BANDS = {
    "kasten:original": (0.169, "flat"),
    "batlles_a:original": (0.24, "flat"),
    "batlles_a:as_printed": (0.24, "flat"),
    "batlles_b:original": (0.24, "flat"),
    "batlles_b:as_printed": (0.24, "flat"),
    "kasten:salto": (0.185, "u"),
    "lebaron:salto": (0.185, "u"),
    "batlles_a:salto": (0.185, "u"),
    "batlles_b:salto": (0.185, "u"),
    "rodriguez_munoz:salto": (0.185, "u"),
}
DECLINATION = np.radians(-10)


def case(angle=0.185, **changes):
    """The sky of the check values, under a band that subtends `angle`."""
    return {
        "latitude": -31.27,
        "declination": -10.0,
        "band_angle": angle,
        "isotropic_factor": twin.drummond(angle, np.radians(-31.27), DECLINATION),
        "cos_zenith": np.sqrt(0.5),
        "clearness_index": 0.6,
        "band_clearness": 0.2,
    } | changes


def untransferred(name, **changes):
    """With the check values' f0 of 1.12945, as if that were the set's own band."""
    angle = twin.band_angle(*FITTED_BANDS.get(name, (0.185, "u")), DECLINATION)
    return sk.model(name).predict(case(band_angle=angle) | changes)


def test_the_catalogue_has_every_set():
    assert len(MODELS) == 10
    expected = {f"{name}:{which}" for name in MODELS for which in ("original", "salto")}
    expected |= {"batlles_a:as_printed", "batlles_b:as_printed"}
    assert set(SETS) == expected - {"rodriguez_munoz:original"}
    assert sk.model("rodriguez_munoz").name == "rodriguez_munoz:salto"


@pytest.mark.parametrize(
    ("name", "changes", "expected"),
    [
        ("drummond", {}, 1.12945),
        ("muneer_zhang", {}, 1.16560),
        ("muneer_zhang", {"clearness_index": 0.15}, 1.13682),
        ("steven", {"sunshine_fraction": [0, 0.5, 1]}, [1.12945, 1.17484, 1.19375]),
        ("kasten:original", {}, 1.12100),
        ("kasten:salto", {}, 1.18077),
        ("batlles_a:original", {}, 1.25368),
        ("batlles_b:original", {}, 1.30012),
        ("batlles_a:as_printed", {}, 0.95309),
        ("batlles_b:as_printed", {}, 0.70376),
        ("batlles_a:salto", {}, 1.15959),
    ],
)
def test_check_values(name, changes, expected):
    assert untransferred(name, **changes) == pytest.approx(expected, abs=1e-5)


def test_lebarons_tables():
    original, salto = sk.model("lebaron").coefficients, sk.model("lebaron:salto").coefficients
    assert original[["z2_f3_e3_d3", "z1_f4_e2_d1", "z4_f1_e4_d1"]].tolist() == [1.207, 1.248, 0.925]
    assert original.sum() == pytest.approx(286.321)
    # In Table A.8 the zenith runs down and f0 across, whatever its caption says.
    cells = ["z1_f3_e1_d1", "z3_f1_e1_d1", "z3_f1_e3_d1", "z4_f2_e4_d4", "z2_f2_e3_d3"]
    assert salto[cells].tolist() == [1.1298, 1.1287, 1.0944, 1.1065, 1.13]
    assert untransferred("lebaron:original", band_clearness=0.25) == pytest.approx(1.207)


@pytest.mark.parametrize(
    ("name", "slope", "intercept"),
    [
        ("drummond", 1.0310, 1.0300),
        ("muneer_zhang", 1.0908, -3.0251),
        ("vartiainen_brunger", 0.9502, -1.4992),
        ("vartiainen_perez", 0.9569, 0.1031),
    ],
)
def test_table_3_adapts_the_corrected_irradiance(name, slope, intercept):
    station = synthetic()
    plain, adapted = sk.correct(station, name), quietly(sk.correct, station, f"{name}:salto")
    day = (station.frame["dhi_band"] > 5) & ~has(plain, sk.Flag.LOW_SUN)
    np.testing.assert_allclose(adapted["dhi"][day], slope * plain["dhi"][day] + intercept)


def regression(name, isotropic, x):
    """Eqs. 24 and 27 to 30 for the set's own band."""
    c, (family, which) = sk.model(name).coefficients.to_numpy(), name.split(":")
    kt, kd, up = x["clearness_index"], x["band_clearness"], x["cos_zenith"]
    clearness, height = 1 + (kt - kd) / (kd * up), np.exp(-1 / up)
    log = np.log10 if which == "original" else np.log
    if family == "kasten":
        declination = x["declination"] if which == "original" else np.radians(x["declination"])
        return c[0] + c[1] * (kd / kt) ** 3 + c[2] * declination + c[3] / np.log(1 / (kt - kd))
    if family == "batlles_a":
        return c[0] * isotropic + c[1] * log(kd) + c[2] * log(clearness) + c[3] * height
    if family == "batlles_b":
        table = np.insert(c, [8, 10], 0).reshape(4, 3)
        a, b, d = table[np.digitize(clearness, [3.5, 8, 11])].T
        return a * isotropic + b * log(kd) + d * height
    if family == "lebaron":
        return c.reshape(4, 4, 4, 4)[
            np.digitize(np.degrees(np.arccos(up)), [35, 50, 60]),
            np.digitize(isotropic, [1.068, 1.1, 1.132]),
            np.digitize(clearness, [1.253, 2.134, 5.98]),
            np.digitize(kd, [0.12, 0.2, 0.3]),
        ]
    modified = twin.perez_clearness(np.arccos(up), kd / kt)
    a, b, c, d, e = c.reshape(8, 5)[np.digitize(modified, twin.PEREZ_EDGES)].T
    return a * isotropic + b * np.log(kd) + c * np.log(modified) + d * height + e


@pytest.mark.parametrize("band", [(0.185, "u"), (0.12, "flat")])
@pytest.mark.parametrize("name", FITTED_BANDS)
def test_a_set_is_evaluated_for_its_own_band_and_transferred(name, band):
    station = synthetic(days=365, step="47min", band=sk.Band(*band))
    names = ["clearness_index", "cos_zenith", "declination", "elevation", "ghi_extra"]
    x = sk.predictors(station, names).query("elevation > 10")
    x = x.assign(band_clearness=station.frame["dhi_band"] / x["ghi_extra"])
    declination = np.radians(x["declination"])
    own, ours = (twin.band_angle(*b, declination) for b in (FITTED_BANDS[name], band))
    isotropic = twin.drummond(own, np.radians(SALTO.latitude), declination)
    expected = twin.transfer(regression(name, isotropic, x), own, ours)
    assert expected.min() > 0
    np.testing.assert_allclose(sk.correct(station, name)["factor"][x.index], expected, rtol=1e-9)


@pytest.mark.filterwarnings("ignore:There is light at night")
@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.floats(-90, 90), st.floats(0.01, 0.2), st.sampled_from(["u", "flat"]))
def test_drummond_is_the_closed_form_anywhere(latitude, width_ratio, profile):
    site, band = sk.Site(latitude, 0), sk.Band(width_ratio, profile)
    days = pd.date_range("2023-01-01 12:00", periods=37, freq="10D", tz="UTC")
    frame = pd.DataFrame({"dhi_band": 100.0}, days)
    station = sk.Station(frame, site, label="instant", step="1min", band=band)
    declination = np.radians(sk.predictors(station, "declination")["declination"])
    angle = twin.band_angle(width_ratio, profile, declination)
    expected = twin.drummond(angle, np.radians(latitude), declination)
    np.testing.assert_allclose(sk.correct(station)["factor"], expected, rtol=1e-10)


def test_muneer_is_smooth_where_its_equations_divide_by_zero():
    pole = 3.2 / 3.486
    factors = sk.model("muneer_zhang").predict(case(clearness_index=pole + np.r_[-1e-4, 0, 1e-4]))
    assert factors[1] == pytest.approx(factors[[0, 2]].mean(), abs=1e-8)


@pytest.mark.parametrize("name", SETS)
def test_predict_gives_the_factor_from_the_predictors_alone(name):
    station = synthetic(band=sk.Band(0.15, "flat"))
    result = quietly(sk.correct, station, name)
    predicted = sk.model(name).predict(sk.predictors(station, model=name))
    modelled = ~has(result, sk.Flag.NIGHT | sk.Flag.LOW_SUN | sk.Flag.ISOTROPIC)
    assert modelled.sum() > 80
    np.testing.assert_array_equal(predicted[modelled], result["factor"][modelled])


class TestSunshine:
    """One solar day, in which the sun shines until noon."""

    def station(self, **columns):
        station = synthetic(start="2023-02-20 04:05", days=1, step="5min")
        x = sk.predictors(station, ["solar_time", "cos_zenith", "isotropic_factor"])
        dni = 600.0 * ((x["solar_time"] < 12) & (x["cos_zenith"] > 0))
        reading = 200 * x["cos_zenith"]
        ghi = reading * x["isotropic_factor"] + dni * x["cos_zenith"]
        frame = pd.DataFrame({"ghi": ghi, "dhi_band": reading, "dni": dni}).assign(**columns)
        return remade(station, frame)

    def outcome(self, station):
        sunshine = sk.predictors(station, "sunshine_fraction")["sunshine_fraction"]
        return sunshine.iloc[144], has(sk.correct(station, "steven"), sk.Flag.SUNSHINE_ESTIMATED)

    @pytest.mark.parametrize(
        ("columns", "expected", "estimated"),
        [
            ({"sunshine_fraction": 0.8}, 0.8, False),
            ({"sunshine_fraction": np.nan}, 0.5, False),
            ({"dni": 121.0}, 1.0, False),
            ({"dni": 120.0}, 0.0, False),
            ({"ghi": np.nan}, 0.5, False),
            ({"dni": np.nan}, 0.5, True),
        ],
    )
    def test_the_best_source_is_taken(self, columns, expected, estimated):
        sunshine, flagged = self.outcome(self.station(**columns))
        assert sunshine == pytest.approx(expected, abs=0.005)
        assert flagged.any() == flagged.iloc[144] == estimated

    def test_a_day_without_any_source_is_isotropic(self):
        station = self.station(ghi=np.nan, dni=np.nan)
        result = sk.correct(station, "steven")
        assert result["flag"].iloc[144] == sk.Flag.ISOTROPIC
        np.testing.assert_array_equal(result["factor"], sk.correct(station)["factor"])


@pytest.mark.filterwarnings("ignore::skysplit.SkysplitWarning")
@pytest.mark.parametrize(
    ("name", "score", "expected", "within"),
    [
        (None, "rrmse", 13.6, 0.3),
        ("drummond", "rrmse", 5.9, 0.2),
        ("kasten", "rrmse", 5.2, 0.2),
        ("kasten:salto", "rrmse", 4.0, 0.2),
        ("rodriguez_munoz:salto", "rrmse", 4.6, 0.2),
        ("batlles_a", "rmbe", 4.4, 0.5),
        ("batlles_a:as_printed", "rmbe", -21.3, 0.8),
    ],
)
def test_errors_against_the_tracker_at_stellenbosch(name, score, expected, within):
    station = measured.aligned_band()
    frame = station.frame
    estimate = frame["dhi_band"] if name is None else sk.correct(station, name)["dhi"]
    error = (estimate - frame["dhi"])[station.visible] / frame["dhi"][station.visible].mean()
    scores = {"rmbe": 100 * error.mean(), "rrmse": 100 * np.sqrt((error**2).mean())}
    assert scores[score] == pytest.approx(expected, abs=within)
