"""`fit`: planted coefficients, scipy's optimum, constraints, robustness and thin data."""

import pickle

import measured
import numpy as np
import pandas as pd
import pytest
import scipy.optimize
import synthetic

import skysplit as sk

CATALOGUE = sk.models().query("kind == 'separation'")
ONE_OF_EACH = CATALOGUE.index[~CATALOGUE.index.str.split(":").str[0].duplicated()]
LENGTHS = {
    "1min": {"step": "1min", "periods": 30 * 1440},
    "1h": {"step": "1h", "periods": 4000, "start": "2021-02-01"},
    "1D": {"step": "1D", "periods": 3000},
    "1MS": {"step": "MS", "periods": 400},
}
CONSTRAINED = ("orgill_hollands", "erbs", "erbs_driesse", "p5")
pytestmark = pytest.mark.filterwarnings("ignore:torres")


def with_dhi(station, dhi):
    return sk.Station(station.frame.assign(dhi=dhi), station.site, label=station.label)


@pytest.fixture(scope="module")
def hours():
    return synthetic.station("brl:bolzano", noise=0.04, **LENGTHS["1h"])


def fitted_rows(station, result):
    used = result.weights.notna()
    frame = station.frame[used]
    return (
        sk.predictors(station, model=result.model)[used],
        frame["dhi"] / frame["ghi"],
        frame["ghi"],
    )


@pytest.mark.filterwarnings("ignore:cpr_daily.*Too few rows", "ignore:paulescu.*time step")
@pytest.mark.filterwarnings("ignore:.*above what the sun can give")
@pytest.mark.parametrize("name", [n for n in ONE_OF_EACH if not n.startswith("multiscale")])
def test_planted_coefficients_are_recovered(name):
    start, lengths = sk.model(name), LENGTHS[CATALOGUE.loc[name, "step"]]
    if name.startswith("paulescu"):
        lengths = LENGTHS["1h"]  # whose days differ enough to lie on both sides of its daily bend
    if name.split(":")[0] in CONSTRAINED or start.coefficients.empty:
        planted = sk.fit(synthetic.station("boland:uruguay", **lengths), name).model
    else:
        nudges = 1 + 0.03 * np.random.default_rng(6).uniform(-1, 1, len(start.coefficients))
        planted = start.with_coefficients(start.coefficients * nudges)
    result = sk.fit(synthetic.station(planted, seed=2, **lengths), name)
    settled = result.standard_errors.notna()
    assert result.converged
    assert settled.mean() > 0.6
    assert result.scores["rmse"] < 1e-3 * (~settled).any() + 1e-7
    np.testing.assert_allclose(
        result.model.coefficients[settled], planted.coefficients[settled], atol=1e-4
    )


@pytest.mark.parametrize("target", ["diffuse_fraction", "dhi"])
def test_the_optimum_and_its_errors_equal_scipys(hours, target):
    weights = pd.Series(
        np.random.default_rng(7).uniform(0.2, 3, len(hours.frame)), hours.frame.index
    )
    result = sk.fit(hours, "brl", target=target, weights=weights, errors="rows")
    columns, fraction, ghi = fitted_rows(hours, result)
    scale = np.sqrt(weights[ghi.index]) * (ghi if target == "dhi" else 1)
    design = np.c_[np.ones(len(columns)), columns]
    expected, covariance, facts, *_ = scipy.optimize.curve_fit(
        lambda x, *c: 1 / (1 + np.exp(x @ c)),
        design,
        fraction,
        sk.model("brl").coefficients,
        sigma=1 / scale,
        full_output=True,
        ftol=1e-14,
    )
    np.testing.assert_allclose(result.model.coefficients, expected, rtol=1e-4, atol=1e-6)
    np.testing.assert_allclose(result.standard_errors, np.sqrt(np.diag(covariance)), rtol=1e-3)
    n = len(fraction)
    misfit = n * np.log((facts["fvec"] ** 2).mean())
    assert (result.rows, result.free_parameters) == (n, 6)
    assert (result.aic, result.bic) == pytest.approx((misfit + 12, misfit + 6 * np.log(n)))
    table = sk.evaluate(hours, result.model, target=target)
    np.testing.assert_allclose(result.scores, table.iloc[0], rtol=1e-8)


@pytest.mark.parametrize(
    ("code", "name"),
    [(code, name) for code in ("POT", "GRT") for name in ("brl", "ruiz_arias2s", "ruiz_arias2")]
    + [("POT", "skartveit_olseth"), ("GRT", "reindl2"), ("ASP", "barni"), ("BUM", "engerer2")],
)
def test_the_optimum_is_as_good_as_scipys_on_real_stations(code, name):
    station = measured.station(code)
    sun, frame = sk.predictors(station), station.frame
    plausible = (frame["dhi"] / frame["ghi"]).between(0.03, 1.05) & (sun["clearness_index"] < 1)
    station = station.where(plausible & (sun["elevation"] > 7))
    result = sk.fit(station, name)
    columns, fraction, _ = fitted_rows(station, result)
    columns, start = dict(columns.items()), sk.model(result.model.provenance["started_from"])

    def residuals(values):
        model = start.with_coefficients(dict(zip(start.coefficients.index, values, strict=True)))
        return model.predict(columns) - fraction.to_numpy()

    theirs = scipy.optimize.least_squares(residuals, start.coefficients, x_scale="jac", max_nfev=60)
    assert (residuals(result.model.coefficients) ** 2).sum() <= 2 * theirs.cost * (1 + 1e-4)


@pytest.mark.parametrize(("name", "before", "after"), [("brl", 14, 13), ("ruiz_arias2s", 16, 14)])
def test_a_local_fit_gains_what_it_should_at_potsdam(name, before, after):
    station = measured.station("POT")
    # Without the outlier filter F7, which lowers both errors by a further point.
    clean = sk.check(station, "abal", tests=[f"F{number}" for number in range(7)]).clean
    table = sk.evaluate(clean, [name, sk.fit(clean, name).model], target="diffuse_fraction")
    np.testing.assert_allclose(table["rrmse"], [before, after], atol=0.8)


@pytest.mark.parametrize(
    ("name", "free", "edges", "smooth"),
    [
        ("p5", 3, (0.20, 0.85), (0.20, 0.85)),
        ("orgill_hollands", 2, (0.35, 0.75), ()),
        ("erbs", 4, (0.22, 0.80), (0.80,)),
    ],
)
def test_the_pieces_meet_as_abal_has_them(hours, name, free, edges, smooth):
    result = sk.fit(hours, name, loss="huber", unbiased=True)
    assert result.free_parameters == free
    for edge in edges:
        values = result.model.predict({"clearness_index": edge + np.array([-2, -1, 1, 2]) * 1e-7})
        assert values[1] == pytest.approx(values[2], abs=1e-6)
        if edge in smooth:
            assert values[1] - values[0] == pytest.approx(values[3] - values[2], abs=1e-11)


@pytest.mark.parametrize(
    ("name", "step"), [("erbs_daily", "1D"), ("erbs_monthly", "1MS"), ("cpr_monthly", "1MS")]
)
def test_the_seasonal_split_can_be_dropped(name, step):
    station = synthetic.station(name, noise=0.01, **LENGTHS[step])
    seasons = {"clearness_index": np.linspace(0.3, 0.75, 200)[:, None], "sunset_angle": [70, 110]}
    with_seasons, without = (
        sk.fit(station, name, seasonal=s).model.predict(seasons) for s in (True, False)
    )
    assert np.abs(np.diff(with_seasons)).max() > 0.02
    np.testing.assert_allclose(without[:, 0], without[:, 1], atol=1e-10)


def test_large_terms_of_a_polynomial_are_no_runaway_if_the_rows_settle_them(hours):
    bump = np.polynomial.Polynomial.fromroots([0.2, 0.2, 0.85, 0.85, 0.5]) * -120
    smooth = sk.fit(hours, "p5").model
    planted = smooth.with_coefficients(smooth.coefficients.iloc[:6] + bump.coef)
    assert planted.coefficients.abs().max() > 10 * sk.model("p5").coefficients.abs().max()
    found = sk.fit(synthetic.station(planted, **LENGTHS["1h"]), "p5").model
    np.testing.assert_allclose(found.coefficients, planted.coefficients, atol=1e-5)


def test_fixed_coefficients_keep_their_values(hours):
    result = sk.fit(hours, "brl", fixed=["solar_time"])
    assert (result.model.coefficients["solar_time"], result.free_parameters) == (0.006, 5)
    assert result.standard_errors["solar_time"] == 0
    erbs = sk.fit(hours, "erbs", fixed={"clear": 0.15})
    assert (erbs.model.coefficients["clear"], erbs.free_parameters) == (0.15, 3)
    assert erbs.model.predict({"clearness_index": 0.8})[0] == pytest.approx(0.15)


def test_a_weight_of_zero_hides_a_row_and_order_does_not_matter(hours):
    keep = np.arange(len(hours.frame)) % 3 > 0
    expected = sk.fit(hours.where(keep), "brl", loss="cauchy")
    backwards = sk.Station(hours.frame[::-1], hours.site, label="start")
    found = sk.fit(backwards, "brl", loss="cauchy", weights=keep[::-1] * 1.0)
    assert found.model.coefficients.equals(expected.model.coefficients)
    assert found.weights[::-1].equals(expected.weights)
    assert expected.weights[~keep].isna().all()


@pytest.mark.parametrize(
    ("loss", "weight"),
    [
        ("logistic", lambda u: np.tanh(u / 1.205) / (u / 1.205)),
        ("bisquare", lambda u: (1 - (u / 4.685) ** 2).clip(0) ** 2),
        ("huber", lambda u: 1 / np.maximum(1, np.abs(u) / 1.345)),
        ("cauchy", lambda u: 1 / (1 + (u / 2.385) ** 2)),
    ],
)
@pytest.mark.filterwarnings("ignore:.*above what the sun can give")
def test_a_stalled_tracker_hardly_moves_a_robust_fit(hours, loss, weight):
    stalled = np.random.default_rng(8).random(len(hours.frame)) < 0.12
    dirty = with_dhi(hours, hours.frame["dhi"].mask(stalled, hours.frame["ghi"]))
    robust = sk.fit(dirty, "brl", loss=loss)
    models = {
        "best": sk.fit(hours, "brl").model,
        "plain": sk.fit(dirty, "brl").model,
        "robust": robust.model,
    }
    error = sk.evaluate(hours, models, target="diffuse_fraction")["rmse"]
    assert error["robust"] - error["best"] < 0.4 * (error["plain"] - error["best"])

    columns, fraction, _ = fitted_rows(dirty, robust)
    residuals = robust.model.predict(columns) - fraction
    expected = weight(residuals / (residuals.abs().median() / 0.6745))
    np.testing.assert_allclose(robust.weights.dropna(), expected, atol=0.01)


def test_barnis_branches_are_fitted_apart():
    minutes = synthetic.station("barni", noise=0.03, **LENGTHS["1min"])
    sun = sk.predictors(minutes)
    enhanced = (sun["clear_sky_index"] >= 1.05) & (sun["clearness_index"] > 0.65)
    both = sk.fit(minutes, "barni", loss="logistic").model.coefficients
    with pytest.warns(sk.FitWarning, match="Too few rows.*enhanced_intercept"):
        other = sk.fit(minutes.where(~enhanced), "barni", loss="logistic")
    assert other.model.coefficients.filter(like="other").equals(both.filter(like="other"))
    prior = sk.model("barni:C").coefficients.filter(like="enhanced")
    assert other.model.coefficients.filter(like="enhanced").equals(prior)
    assert other.standard_errors.filter(like="enhanced").isna().all()

    few_enhanced = minutes.where(~enhanced | (enhanced.cumsum() % 900 == 0))
    with pytest.warns(sk.FitWarning):
        unbiased = sk.fit(few_enhanced, "barni:E", unbiased=True)
    assert abs(sk.evaluate(few_enhanced, unbiased.model)["mbe"].iloc[0]) < 1e-5


@pytest.mark.parametrize("loss", ["linear", "logistic", "bisquare"])
@pytest.mark.parametrize("name", ["boland", "ruiz_arias2", "dirint"])
def test_an_unbiased_fit_has_no_bias_in_dhi(hours, name, loss):
    result = sk.fit(hours, name, loss=loss, unbiased=True)
    assert result.converged
    assert abs(sk.evaluate(hours, result.model)["mbe"].iloc[0]) < 1e-5


def test_the_unbiased_optimum_is_that_of_a_constrained_solver(hours):
    result = sk.fit(hours, "boland", unbiased=True)
    columns, fraction, ghi = fitted_rows(hours, result)

    def error(c):
        return 1 / (1 + np.exp(c[0] + c[1] * columns["clearness_index"])) - fraction

    theirs = scipy.optimize.minimize(
        lambda c: (error(c) ** 2).sum(),
        [-5, 8.6],
        constraints={"type": "eq", "fun": lambda c: (error(c) * ghi).mean()},
        tol=1e-12,
    )
    np.testing.assert_allclose(result.model.coefficients, theirs.x, rtol=1e-5)


@pytest.mark.parametrize("name", ["dirint", "erbs"])
def test_a_site_adaptation_is_a_line_through_the_models_dhi(hours, name):
    station = with_dhi(hours, 0.9 * sk.separate(hours, model=name)["dhi"] - 0.5)
    result = sk.fit(station.where(hours.frame["ghi"] > 20), name, adapt=True, target="dhi")
    expected = {
        **sk.model(name).coefficients,
        "adaptation_slope": 0.9,
        "adaptation_intercept": -0.5,
    }
    assert result.model.coefficients.to_dict() == pytest.approx(expected, abs=1e-3)
    assert "ghi" in result.model.predictors


def test_a_constant_predictor_is_named_and_held(hours):
    with pytest.warns(sk.FitWarning, match="predictor of daily_clearness is constant"):
        result = sk.fit(synthetic.station("brl", 0.01, step="10min", periods=144), "brl")
    assert result.model.coefficients["daily_clearness"] == 1.75


@pytest.mark.filterwarnings("ignore::skysplit.SkysplitWarning")
@pytest.mark.parametrize("name", [n for n in ONE_OF_EACH if CATALOGUE.loc[n, "step"] == "1h"])
@pytest.mark.parametrize("thin", ["few", "overcast", "clear", "stalled"])
def test_thin_data_never_gives_a_wild_coefficient(hours, name, thin):
    kt = sk.predictors(hours)["clearness_index"]
    station = {
        "few": hours.where(np.arange(len(kt)) % 71 == 0),
        "overcast": hours.where(kt < 0.12),
        "clear": hours.where(kt.between(0.7, 0.72)),
        "stalled": with_dhi(hours, hours.frame["ghi"]),
    }[thin]
    try:
        result = sk.fit(station, name, loss="logistic")
    except sk.InputError as error:
        assert "few rows" in str(error) or "too alike" in str(error)
    else:
        limit = 10 * max(1, *sk.model(name).coefficients.abs(), 0)
        sizes = result.model.coefficients.drop("adaptation_intercept", errors="ignore").abs()
        # Some models can give the stalled tracker's fraction of 1 only with a large coefficient.
        assert (sizes < limit).all() or (thin == "stalled" and result.scores["rmse"] < 0.01)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"loss": "logistik"}, "Did you mean 'logistic'"),
        ({"errors": "hours"}, "days, rows"),
        ({"shrink": 0.5}, "True, False or None"),
        ({"fixed": 3}, "names of coefficients"),
        ({"target": "dni"}, "diffuse_fraction, dhi"),
        ({"fixed": ["persistance"]}, "Did you mean 'persistence'"),
        ({"fixed": sk.model("brl").coefficients}, "No coefficient is left"),
        ({"weights": [1, 2]}, "a value for each"),
        ({"weights": -1}, "negative"),
        ({"weights": 0}, "Too few rows to fit: 0"),
    ],
)
def test_mistakes_are_named(hours, options, message):
    with pytest.raises(sk.InputError, match=message):
        sk.fit(hours, "brl", **options)


def test_several_stations_are_fitted_together_and_the_result_prints_and_pickles(hours):
    first = hours.frame.index < hours.frame.index[2000]
    result = sk.fit([hours.where(first), hours.where(~first)], "brl")
    np.testing.assert_allclose(
        result.model.coefficients, sk.fit(hours, "brl").model.coefficients, rtol=1e-9
    )
    assert list(result.weights.index.levels[0]) == ["station 1", "station 2"]
    assert pickle.loads(pickle.dumps(result)).model == result.model
    for shown in (repr(result), result._repr_html_()):
        assert all(word in shown for word in ("persistence", "standard error", "AIC", "converged"))
