"""Shadow-band models through evaluate, fit, cross_validate, pool and load."""

import measured
import numpy as np
import pandas as pd
import pytest
import shadowband_twin as twin
from shadowband_cases import MODELS, SALTO, SETS, has, quietly, remade, synthetic

import skysplit as sk

pytestmark = pytest.mark.filterwarnings("ignore::skysplit.FitWarning")
NARROW = sk.Band(0.12, "flat")
YEAR = synthetic(days=365, step="53min", band=NARROW)


def tracked(truth, noise=0.0, station=YEAR):
    """With the `dhi` that a model gives."""
    scatter = np.random.default_rng(1).normal(1, noise, len(station.frame))
    dhi = quietly(sk.correct, station, truth)["dhi"] * scatter
    return remade(station, station.frame.assign(dhi=dhi))


NOISY = tracked("kasten:salto", noise=0.02)


def test_evaluate_scores_what_correct_gives():
    frame = NOISY.frame.copy()
    frame.iloc[::7] *= 0.01  # so dark that some models fall back
    station = remade(NOISY, frame)
    table = sk.evaluate(station, SETS)
    day = sk.predictors(station, "elevation")["elevation"] >= 3
    for name in SETS:
        error = (quietly(sk.correct, station, name)["dhi"] - frame["dhi"])[day]
        assert table.loc[name, "n"] == day.sum()
        assert table.loc[name, "rmse"] == pytest.approx(np.sqrt((error**2).mean()))


def test_evaluate_and_fit_say_what_a_station_lacks():
    without_ghi = remade(NOISY, NOISY.frame[["dhi", "dhi_band"]])
    assert set(sk.evaluate(without_ghi).index) == {"drummond:original", "drummond:salto"}
    assert sk.fit(without_ghi, "drummond").rows > 4000
    for call in (sk.evaluate, sk.fit, sk.cross_validate):
        with pytest.raises(sk.InputError, match="band="):
            call(remade(NOISY, NOISY.frame, band=None), "drummond")
        with pytest.raises(sk.InputError, match="needs a 'ghi' column"):
            call(without_ghi, "kasten")


@pytest.mark.parametrize("name", MODELS[:4])
def test_a_model_without_coefficients_gets_the_regression_line(name):
    fit = sk.fit(NOISY, name)
    used = fit.weights.notna()
    line = np.polyfit(sk.correct(NOISY, name)["dhi"][used], NOISY.frame["dhi"][used], 1)
    np.testing.assert_allclose(fit.model.coefficients, line, rtol=1e-5)


@pytest.mark.parametrize("name", ["kasten", "steven", "batlles_a", "batlles_b", "rodriguez_munoz"])
@pytest.mark.filterwarnings("ignore::skysplit.DataWarning")  # the planted DHI can pass GHI
def test_a_fit_finds_the_truth_and_holds_for_another_band(name, tmp_path):
    truth = sk.model(f"{name}:salto")
    frame = YEAR.frame.assign(sunshine_fraction=YEAR.frame.index.day_of_year % 11 / 10)
    frame.loc[frame.index[::9], "dhi_band"] = frame["ghi"] * np.linspace(0.96, 1, len(frame))
    band = "cm121" if name in ("kasten", "batlles_a") else NARROW
    station = tracked(truth, station=remade(YEAR, frame, band=band))
    start = truth.with_coefficients(truth.coefficients * 0.9)
    fit = sk.fit(station, start)
    np.testing.assert_allclose(fit.model.coefficients, truth.coefficients, atol=1e-5)

    fit.model.save(tmp_path / "fit.toml")
    elsewhere = remade(station, station.frame, band=sk.Band(0.15))
    found, expected = (sk.correct(elsewhere, model) for model in (tmp_path / "fit.toml", truth))
    np.testing.assert_allclose(found["factor"], expected["factor"], atol=1e-5)


def test_a_regression_is_fitted_for_the_stations_own_band():
    fit = sk.fit(NOISY, "kasten")
    x = sk.predictors(NOISY, model="kasten").join(NOISY.frame)[fit.weights.notna()]
    kt, kd = x["clearness_index"], x["band_clearness"]
    terms = np.c_[np.ones(len(x)), (kd / kt) ** 3, x["declination"], -1 / np.log(kt - kd)]
    expected = np.linalg.lstsq(terms * x[["dhi_band"]].to_numpy(), x["dhi"], rcond=None)[0]
    np.testing.assert_allclose(fit.model.coefficients, expected, rtol=1e-5)
    np.testing.assert_allclose(fit.model.predict(x), terms @ expected, rtol=1e-6)


def test_a_thin_bin_keeps_its_prior_values_and_says_so():
    x = sk.predictors(NOISY, ["clearness_index", "band_clearness", "cos_zenith"])
    clearness = 1 + (x["clearness_index"] / x["band_clearness"] - 1) / x["cos_zenith"]
    clearest = clearness >= 11
    with pytest.warns(sk.FitWarning, match="Too few rows.*bin4_isotropic, bin4_log_diffuse"):
        fit = sk.fit(NOISY.where(~clearest | (clearest.cumsum() <= 4)), "batlles_b")
    kept = fit.model.coefficients == sk.model("batlles_b").coefficients
    assert kept.index[kept].tolist() == ["bin4_isotropic", "bin4_log_diffuse"]


class TestLeBaron:
    def cells(self, station):
        names = ["elevation", "cos_zenith", "isotropic_factor", "clearness_index", "band_clearness"]
        _, up, isotropic, kt, kd = sk.predictors(station, names).query("elevation >= 3").T.values
        z = np.digitize(np.degrees(np.arccos(up)), [35, 50, 60]) + 1
        f = np.digitize(isotropic, [1.068, 1.1, 1.132]) + 1
        e = np.digitize(1 + (kt / kd - 1) / up, [1.253, 2.134, 5.98]) + 1
        d = np.digitize(kd, [0.12, 0.2, 0.3]) + 1
        return [f"z{z}_f{f}_e{e}_d{d}" for z, f, e, d in zip(z, f, e, d, strict=True)]

    def test_cells_are_means_priors_or_isotropic(self):
        with pytest.warns(sk.FitWarning) as caught:
            fit = sk.fit(NOISY, "lebaron")
        assert [str(warning.message).split()[1] for warning in caught] == ["Too", "No"]
        frame = NOISY.frame[fit.weights.notna()]
        factors = (frame["dhi"] / frame["dhi_band"]).groupby(self.cells(NOISY))
        prior = sk.model("lebaron").coefficients
        count = factors.size().reindex(prior.index, fill_value=0)
        isotropic = np.array([1.051, 1.082, 1.117, 1.156])[prior.index.str[4].astype(int) - 1]
        expected = factors.mean().reindex(prior.index).where(count >= 10, prior)
        assert min((count == 0).sum(), count.between(1, 9).sum(), (count >= 10).sum()) > 5
        np.testing.assert_allclose(fit.model.coefficients, expected.mask(count == 0, isotropic))

        error = sk.correct(NOISY, fit.model)["dhi"][frame.index] - frame["dhi"]
        misfit = len(frame) * np.log((error**2).mean())
        assert fit.aic == pytest.approx(misfit + 2 * (count >= 10).sum())

    def test_a_fitted_table_remembers_its_band(self, tmp_path):
        sk.fit(NOISY, "lebaron").model.save(tmp_path / "table.toml")
        own = sk.correct(NOISY, tmp_path / "table.toml")
        other = sk.correct(remade(NOISY, NOISY.frame, band="cm121"), tmp_path / "table.toml")
        declination = np.radians(sk.predictors(NOISY, "declination")["declination"])
        expected = twin.transfer(own["factor"], twin.band_angle(0.12, "flat", declination), 0.185)
        np.testing.assert_allclose(other["factor"], expected)

    def test_an_emptied_cell_is_flagged(self):
        summer = NOISY.frame.index.month == 1
        result = sk.correct(NOISY, sk.fit(NOISY.where(summer), "lebaron:salto").model)
        day = ~has(result, sk.Flag.NIGHT | sk.Flag.LOW_SUN)
        assert has(result, sk.Flag.EMPTY_CELL)[day & (result.index.month == 6)].all()

    def test_options(self):
        fit = sk.fit(NOISY, "lebaron", loss="huber", unbiased=True, fixed={"z1_f4_e1_d1": 1.2})
        assert abs(fit.scores["mbe"]) < 1e-5
        assert fit.model.coefficients["z1_f4_e1_d1"] == 1.2


@pytest.mark.parametrize("name", MODELS)
def test_cross_validation_and_pooling(name, tmp_path):
    start = f"{name}:salto"
    other = synthetic(SALTO, days=200, step="53min", band=NARROW, seed=7)
    second = tracked("kasten:salto", 0.02, other)
    results = [sk.cross_validate(one, start, repeats=3, train=0.6) for one in (NOISY, second)]
    before = sk.evaluate(NOISY, start).loc[start, "rrmse"]
    assert results[0].scores["rrmse"].mean() < 1.05 * before
    pooled = sk.pool([result.model for result in results])
    expected = pd.concat([result.coefficients for result in results]).mean()
    np.testing.assert_allclose(pooled.coefficients, expected)
    pooled.save(tmp_path / "pooled.toml")
    assert sk.load(tmp_path / "pooled.toml") == pooled


@pytest.mark.filterwarnings("ignore::skysplit.DataWarning")
def test_a_local_fit_at_stellenbosch():
    fit = sk.fit(measured.aligned_band(), "rodriguez_munoz")
    assert fit.scores["rrmse"] == pytest.approx(3.6, abs=0.2)
