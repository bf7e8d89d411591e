"""Standard errors against a bootstrap by days, confidence intervals, and shrinkage."""

import inspect

import measured
import numpy as np
import pandas as pd
import pytest
import scipy.stats
import synthetic

import skysplit as sk
from skysplit._fitting.options import FitOptions

DAYS = 120


def with_fraction(station, fraction):
    frame = station.frame.assign(dhi=fraction * station.frame["ghi"])
    return sk.Station(frame, station.site, label="start")


@pytest.fixture(scope="module")
def alike():
    """A station whose rows share each day's departure from the model."""
    station = synthetic.station("boland", noise=0.02, periods=24 * DAYS, start="2021-03-01")
    fraction = station.frame["dhi"] / station.frame["ghi"]
    daily = np.repeat(np.random.default_rng(2).normal(0, 0.2, DAYS), 24)
    return with_fraction(station, (fraction + daily * fraction * (1 - fraction)).fillna(0))


def bootstrap(station, model, repeats, **options):
    """The scatter of fits to days drawn with replacement. A day drawn twice is a second station."""
    days = pd.factorize(station.frame.index.date)[0]
    random, found = np.random.default_rng(0), []
    for _ in range(repeats):
        draws = np.bincount(
            random.integers(0, days.max() + 1, days.max() + 1), None, days.max() + 1
        )
        if "loss" in options:
            copies = [station.where(draws[days] > k) for k in range(draws.max())]
            result = sk.fit(copies, model, errors="rows", **options)
        else:
            result = sk.fit(station, model, weights=draws[days], errors="rows", **options)
        found.append(result.model.coefficients)
    return pd.DataFrame(found).std()


@pytest.mark.parametrize("options", [{}, {"unbiased": True}, {"loss": "logistic"}])
def test_standard_errors_match_a_bootstrap_by_days(alike, options):
    expected = bootstrap(alike, "boland", 100, **options)
    found = sk.fit(alike, "boland", **options).standard_errors
    np.testing.assert_allclose(found, expected, rtol=0.2)
    independent = sk.fit(alike, "boland", errors="rows", **options).standard_errors
    assert (independent < 0.8 * expected).any()


def test_standard_errors_match_a_bootstrap_at_potsdam():
    station = measured.station("POT")
    clean = station.where(sk.check(station).passed)
    found = sk.fit(clean, "brl").standard_errors
    np.testing.assert_allclose(found, bootstrap(clean, "brl", 150), rtol=0.25)


def test_the_jackknife_equals_refitting_without_each_day(alike):
    days = pd.factorize(alike.frame.index.date)[0]
    month = alike.where(days < 30)
    refits = pd.DataFrame(
        sk.fit(month.where(days != day), "erbs", errors="rows").model.coefficients
        for day in range(30)
    )
    expected = refits.std(ddof=0) * np.sqrt(29)
    np.testing.assert_allclose(sk.fit(month, "erbs").standard_errors, expected, rtol=0.03)


def test_the_scatter_of_day_splits_is_scaled_to_a_standard_error(alike):
    expected = sk.fit(alike, "boland").standard_errors
    for train in (0.5, 0.8):
        result = sk.cross_validate(alike, "boland", repeats=400, split="days", train=train)
        np.testing.assert_allclose(result.standard_errors, expected, rtol=0.15)
    assert "standard error" in repr(result)
    assert sk.cross_validate(alike, "boland", repeats=3).standard_errors is None


def test_a_single_day_gives_no_standard_error():
    day = synthetic.station("boland", 0.01, step="10min", periods=144)
    assert sk.fit(day, "boland").standard_errors.isna().all()
    assert sk.fit(day, "boland", errors="rows").standard_errors.notna().all()


def test_the_summary_follows_students_distribution(alike):
    result = sk.fit(alike, "brl", fixed="persistence")
    table = result.summary(alpha=0.1).table
    free = table.drop("persistence")
    student = scipy.stats.t(DAYS - 1, free["coefficient"], free["standard_error"])
    np.testing.assert_allclose(free[["low", "high"]].T, student.interval(0.9))
    np.testing.assert_allclose(free["p_value"], 2 * np.minimum(student.cdf(0), student.sf(0)))
    assert table.loc["persistence", ["low", "high"]].tolist() == [1.31, 1.31]
    assert result.conf_int(0.1).equals(table[["low", "high"]])
    for shown in (str(result.summary()), result.summary()._repr_html_()):
        assert all(word in shown for word in ("95%", "119 degrees", "p_value", "jackknife"))
    with pytest.raises(sk.InputError, match=r"0\.05 for 95%"):
        result.summary(0.95)


def test_every_fit_records_its_days_and_months(alike):
    stamps = alike.frame.index
    some = alike.where((stamps.month != 4) & (stamps.day <= 10))
    for call in (sk.fit, sk.cross_validate):
        how = call(some, "boland").model.provenance
        assert (how["days"], how["months"]) == (30, 3)
    two_years = synthetic.station("erbs_daily", 0.01, step="1D", periods=730)
    how = sk.fit(two_years, "erbs_daily", seasonal=False).model.provenance
    assert (how["days"], how["months"]) == (730, 12)


def test_a_shrunk_line_lies_between_its_start_and_the_plain_fit(alike):
    station = alike.where(alike.frame["ghi"] > 50)
    options = {"adapt": True, "target": "dhi"}
    darker = with_fraction(station, 0.8 * alike.frame["dhi"] / alike.frame["ghi"])
    darker = darker.where(station.visible)
    plain = sk.fit(darker, "boland", **options).model.coefficients[-2:]
    shrunk = sk.fit(darker, "boland", shrink=True, **options)
    share = DAYS / (DAYS + 20) * (0.25 + 0.75 * 4 / 12)
    assert shrunk.model.provenance["shrinkage"] == pytest.approx(1 - share)
    expected = share * plain + (1 - share) * np.array([1, 0])
    np.testing.assert_allclose(shrunk.model.coefficients[-2:], expected, rtol=1e-3)
    misfit = shrunk.rows * np.log(shrunk.scores["rmse"] ** 2)
    assert shrunk.aic == pytest.approx(misfit + 4)


def test_only_multiscale_is_shrunk_by_default_and_zero_bias_still_holds(alike):
    assert "shrinkage" not in sk.fit(alike, "brl").model.provenance
    assert "shrinkage" not in sk.fit(alike, "multiscale", shrink=False).model.provenance
    result = sk.fit(alike, "multiscale", unbiased=True)
    assert result.model.provenance["shrinkage"] > 0.5
    assert abs(result.scores["mbe"]) < 1e-5


@pytest.mark.filterwarnings("ignore::skysplit.SkysplitWarning")
def test_a_shrunk_month_does_no_harm_in_other_months_and_a_year_helps():
    changes = {True: [], False: []}
    for code in ("FRA", "GIE", "GOH", "GRT", "HEG", "MHM", "POT", "SNL"):
        station = measured.station(code)
        year = station.frame.index[:8760]
        station = sk.Station(station.frame.loc[year], station.site, label=station.label)
        clean = station.where(sk.check(station).passed)
        for month in (2, 5, 8, 11):
            seen = year.month == month
            fits = {s: sk.fit(clean.where(seen), "multiscale", shrink=s).model for s in changes}
            error = sk.evaluate(clean.where(~seen), {"start": "multiscale", **fits})["rmse"]
            for shrink, found in changes.items():
                found.append(error[str(shrink)] / error["start"] - 1)
    assert np.mean(changes[True]) < 0.002 < 0.01 < np.mean(changes[False])

    station = measured.station("GRT")
    clean, seen = station.where(sk.check(station).passed), station.frame.index.year == 2014
    local = sk.fit(clean.where(seen), "multiscale").model
    error = sk.evaluate(clean.where(~seen), ["multiscale", local])["rmse"]
    assert error.iloc[1] < error.iloc[0]


def test_fit_and_cross_validate_take_the_same_options():
    own, shared = (inspect.signature(call).parameters for call in (sk.fit, sk.cross_validate))
    for name in FitOptions.__dataclass_fields__:
        assert own[name] == shared[name]
