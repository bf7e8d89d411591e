"""Fits from starts that are far from the answer, and within bounds, judged against scipy."""

import numpy as np
import pytest
import scipy.optimize
import synthetic

import skysplit as sk

CATALOGUE = sk.models().query("kind == 'separation'")
ONE_OF_EACH = CATALOGUE.index[~CATALOGUE.index.str.split(":").str[0].duplicated()]
FITTABLE = [name for name in ONE_OF_EACH if len(sk.model(name).coefficients)]
LENGTHS = {
    "1min": {"step": "10min", "periods": 60 * 144},
    "1h": {"step": "1h", "periods": 3000, "start": "2021-02-01"},
    "1D": {"step": "1D", "periods": 1500},
    "1MS": {"step": "MS", "periods": 400},
}


@pytest.fixture(scope="module")
def hours():
    return synthetic.station("brl:bolzano", noise=0.04, **LENGTHS["1h"])


def scipys_best(station, result, start, **options):
    """The least mean square that scipy reaches from `start`, on the rows of our fit."""
    used = result.weights.notna()
    columns = dict(sk.predictors(station, model=result.model)[used].items())
    fraction = (station.frame["dhi"] / station.frame["ghi"])[used].to_numpy()

    def residuals(values):
        named = dict(zip(result.model.coefficients.index, values, strict=True))
        return result.model.with_coefficients(named).predict(columns) - fraction

    found = scipy.optimize.least_squares(residuals, start, x_scale="jac", max_nfev=40, **options)
    return 2 * found.cost / len(fraction), found.x


@pytest.mark.parametrize("start", [(0, 1), (0, 0), (1, 1), (50, 50), (-40, 0), (7, -12)])
@pytest.mark.parametrize("options", [{}, {"loss": "bisquare"}, {"unbiased": True}])
def test_a_steep_curve_is_found_from_any_start(start, options):
    boland = sk.model("boland")
    planted = boland.with_coefficients({"intercept": -7, "kt": 12})
    rough = boland.with_coefficients({"intercept": start[0], "kt": start[1]})
    result = sk.fit(synthetic.station(planted, periods=600), rough, **options)
    assert (result.converged, result.notes) == (True, ())
    np.testing.assert_allclose(result.model.coefficients, [-7, 12], atol=1e-5)


def test_a_right_answer_is_kept_however_far_from_the_published_one():
    planted = sk.model("boland").with_coefficients({"intercept": -60, "kt": 110})
    result = sk.fit(synthetic.station(planted, noise=0.01, periods=2000), "boland")
    np.testing.assert_allclose(result.model.coefficients, [-60, 110], rtol=0.02)


@pytest.mark.filterwarnings("ignore::skysplit.SkysplitWarning")
@pytest.mark.parametrize("name", FITTABLE)
def test_every_model_converges_from_zeros_and_from_ones(name):
    published = sk.model(name)
    station = synthetic.station(published, noise=0.01, **LENGTHS[CATALOGUE.loc[name, "step"]])
    options = {"target": "diffuse_fraction", "shrink": False}
    best = sk.fit(station, published, **options).scores["rmse"]
    assert best < 0.0105
    for value in (0, 1):
        start = published.with_coefficients(0 * published.coefficients + value)
        result = sk.fit(station, start, **options)
        assert result.converged
        assert result.scores["rmse"] < 1.01 * best


# Each formula with a start near its best fit, which only scipy is told.
FORMULAS = {
    "a + b*clearness_index": [1.3, -1.4],
    "a + b*clearness_index + c*clearness_index**2 + d*clearness_index**3": [1, 0.5, -4, 2.6],
    "1/(1 + exp(a + b*clearness_index + c*elevation + d*ghi))": [-5, 8, 0, 0],
    "a*exp(b*clearness_index)": [3, -3],
    "a*exp(b*ghi)": [1.2, -0.002],
    "1/(1 + exp((clearness_index - a)/b))": [0.55, 0.1],
    "a - b*exp(-exp(c + d*clearness_index))": [1, 1, 3, -6],
    "a + b*tanh(c*(clearness_index - d))": [0.5, -0.5, 5, 0.55],
    "1/(1 + (clearness_index/a)**b)": [0.5, 5],
    "a + b*max(clearness_index - c, 0)": [0.97, -1.8, 0.3],
}


@pytest.mark.parametrize(("text", "near"), FORMULAS.items())
def test_a_formula_from_rough_starts_is_as_good_as_scipys_from_a_good_one(hours, text, near):
    results = [
        sk.fit(hours, sk.formula(text, dict.fromkeys("abcd"[: len(near)], value)))
        for value in (0, 1, -3)
    ]
    best, _ = scipys_best(hours, results[0], near)
    for result in results:
        assert result.converged
        assert result.scores["rmse"] ** 2 < best * (1 + 1e-3)


def test_a_product_of_two_coefficients_is_fitted_and_named(hours):
    line = sk.fit(hours, sk.formula("1 + a*clearness_index", {"a": 0})).model.coefficients["a"]
    with pytest.warns(sk.FitWarning, match="Other values of b fit these rows equally well"):
        result = sk.fit(hours, sk.formula("1 + a*b*clearness_index", {"a": 0, "b": 0}))
    assert result.model.coefficients.prod() == pytest.approx(line, rel=1e-5)


def test_a_formula_that_has_no_value_is_refused(hours):
    with pytest.raises(sk.InputError, match=r"no finite value in \d+ rows"):
        sk.fit(hours, sk.formula("a*sqrt(clearness_index - 0.5)", {"a": 1}))


class TestBounds:
    TEXT = "1/(1 + exp(a + b*clearness_index + c*elevation))"

    def model(self, **bounds):
        return sk.formula(self.TEXT, {"a": 0, "b": 1, "c": 0}, bounds=bounds)

    def test_the_optimum_is_scipys(self, hours):
        result = sk.fit(hours, self.model(b=(0, 6), c=(-1, 1)))
        box = ([-np.inf, 0, -1], [np.inf, 6, 1])
        _, expected = scipys_best(hours, result, [-3, 5, 0], bounds=box, ftol=1e-13)
        np.testing.assert_allclose(result.model.coefficients, expected, rtol=1e-4, atol=1e-6)
        assert result.model.coefficients["b"] == 6
        assert result.notes == ("The fit ended on a bound of b.",)

    @pytest.mark.parametrize(
        "options",
        [
            {"loss": "huber"},
            {"unbiased": True},
            {"loss": "logistic", "unbiased": True},
            {"shrink": True},
        ],
    )
    def test_a_coefficient_on_its_bound_acts_as_a_fixed_one(self, hours, options):
        start = self.model(b=(0, 6)).with_coefficients({"a": -3, "b": 6})
        bounded, fixed = sk.fit(hours, start, **options), sk.fit(hours, start, fixed="b", **options)
        np.testing.assert_allclose(bounded.model.coefficients, fixed.model.coefficients, rtol=2e-3)
        assert np.isnan(bounded.standard_errors["b"])
        others = ["a", "c"]
        np.testing.assert_allclose(
            bounded.standard_errors[others], fixed.standard_errors[others], rtol=0.02
        )

    def test_a_bias_that_the_bounds_forbid_removing_is_reported(self, hours):
        low = sk.formula("a", {"a": 0.05}, bounds={"a": (0, 0.1)})
        with pytest.warns(sk.FitWarning, match="could not bring the bias to zero"):
            result = sk.fit(hours, low, unbiased=True)
        assert (result.converged, result.model.coefficients["a"]) == (False, 0.1)
