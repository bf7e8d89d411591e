"""`score` and `evaluate`, against numpy and scipy twins."""

import numpy as np
import pandas as pd
import pytest
import scipy.stats
import synthetic
from hypothesis import given, settings
from hypothesis import strategies as st

import skysplit as sk


def twin(observed, estimated, weights=1.0, is_fraction=False):
    observed, estimated = np.asarray(observed), np.asarray(estimated)
    n, mean, residuals = len(observed), observed.mean(), np.sqrt(weights) * (estimated - observed)
    mbe, mae, rmse = residuals.mean(), np.abs(residuals).mean(), np.sqrt((residuals**2).mean())
    values = np.unique(np.r_[observed, estimated])
    curves = [np.searchsorted(np.sort(x), values[:-1], "right") / n for x in (observed, estimated)]
    critical, spread = 1.63 / np.sqrt(n), ((observed - mean) ** 2).sum()
    over = ((np.abs(curves[0] - curves[1]) - critical).clip(0) * np.diff(values)).sum()
    ksi = scipy.stats.wasserstein_distance(observed, estimated)
    scores = {"n": n, "mean": mean, "mbe": mbe, "mae": mae, "rmse": rmse}
    scores |= {f"r{name}": 100 * scores[name] / mean for name in ("mbe", "mae", "rmse")}
    scores |= {
        "r": scipy.stats.pearsonr(observed, estimated)[0],
        "efficiency": 1 - ((estimated - observed) ** 2).sum() / spread,
        "fvu": 100 * (1 - ((estimated - mean) ** 2).sum() / spread),
        "ksi": ksi,
        "rksi": 100 * ksi / mean,
        "ksi_percent": 100 * ksi / (critical * np.ptp(values)),
        "over_percent": 100 * over / (critical * np.ptp(values)),
    }
    likeness = 100 * ksi if is_fraction else scores["rksi"]
    return pd.Series(scores | {"cpi": (abs(scores["rmbe"]) + scores["rrmse"] + likeness) / 3})


def assert_scores(found, expected):
    assert list(found.index) == list(expected.index)
    np.testing.assert_allclose(found.astype(float), expected, rtol=1e-8, atol=1e-9)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(seed=st.integers(0, 10**6), rows=st.integers(8, 600), decimals=st.integers(1, 6))
def test_scores_equal_the_twin(seed, rows, decimals):
    random = np.random.default_rng(seed)
    observed, estimated = random.gamma(2, [[1.0], [1.5]], (2, rows)).round(decimals)
    weights = random.random(rows)
    assert_scores(sk.score(observed, estimated), twin(observed, estimated))
    found = sk.score(observed, estimated, weights=weights, target="diffuse_fraction")
    assert_scores(found, twin(observed, estimated, weights, is_fraction=True))


@pytest.mark.parametrize("rows", [2, 3, 4, 9])
@pytest.mark.parametrize("shift", [-20, 20])
def test_distributions_apart_on_few_rows(rows, shift):
    observed = 30 + np.arange(rows) ** 1.2
    assert_scores(sk.score(observed, observed + shift), twin(observed, observed + shift))


def test_series_are_matched_by_index_and_gaps_are_counted_out():
    observed = pd.Series([1.0, 2, np.nan, 4, 7])
    estimated = pd.Series([2.0, 2.5, 3, 3])[::-1]
    assert_scores(sk.score(observed, estimated), twin([1, 2, 4], [2, 2.5, 3]))
    assert np.isnan(sk.score([0.1] * 7, range(7))[["r", "efficiency", "fvu"]]).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"estimated": [1, 2]}, "same length"),
        ({"estimated": [np.nan] * 3}, "No row"),
        ({"weights": [1, -1, 1]}, "negative"),
        ({"target": "ghi"}, "Unknown target"),
    ],
)
def test_mistakes_in_score_are_named(arguments, message):
    with pytest.raises(sk.InputError, match=message):
        sk.score(**{"observed": [1, 2, 3], "estimated": [1, 2, 4], **arguments})


@pytest.fixture(scope="module")
def station():
    return synthetic.station("brl:bolzano", noise=0.03, periods=2400)


def scored_rows(station):
    return (sk.predictors(station)["elevation"] >= 3) & (station.frame["ghi"] > 0)


@pytest.mark.parametrize("measured", [["dhi"], ["dni"], ["dhi", "dni"]])
@pytest.mark.parametrize("target", ["dhi", "dni", "diffuse_fraction", "beam_transmittance"])
def test_evaluate_scores_each_target_and_derives_what_is_not_measured(station, target, measured):
    sun, frame = sk.predictors(station), station.frame
    frame = frame.assign(dni=(frame["ghi"] - frame["dhi"]) / sun["cos_zenith"])
    visible = pd.Series(np.arange(len(frame)) % 5 > 0, frame.index)
    given = sk.Station(frame[["ghi", *measured]], station.site, label="start").where(visible)

    def in_target(parts):
        transmittance = parts["dni"] * sun["cos_zenith"] / sun["ghi_extra"]
        more = {
            "diffuse_fraction": parts["dhi"] / parts["ghi"],
            "beam_transmittance": transmittance,
        }
        return parts.assign(**more)[target][scored_rows(station) & visible]

    table = sk.evaluate(given, ["dirint", "erbs:uruguay"], target=target)
    assert list(table.index) == ["dirint", "erbs:uruguay"]
    for name, found in table.iterrows():
        estimated = in_target(sk.separate(station, model=name))
        assert_scores(found, twin(in_target(frame), estimated, is_fraction="_" in target))


def test_with_no_models_all_that_suit_are_ranked(station):
    table = sk.evaluate(station)
    assert table.index[0] == "brl:bolzano"
    assert table["rmse"].is_monotonic_increasing
    assert table["n"].nunique() == 1
    assert {"erbs:original", "dirint:original", "engerer2:60min"} <= set(table.index)
    assert not table.index.str.contains("barni|daily|monthly|drummond").any()


@pytest.mark.parametrize("by", ["sky", "rodriguez_munoz", [0.4], "month", "elevation", "series"])
def test_groups_share_out_the_rows(station, by):
    sun, frame = sk.predictors(station), station.frame
    kt = sun["clearness_index"]
    afternoon = (sun["solar_time"] > 12).map({True: "pm", False: "am"}).rename("model")
    key, rows = {
        "sky": ("partly cloudy", (kt > 0.3) & (kt <= 0.7)),
        "rodriguez_munoz": ("clear", kt >= 0.6),
        "[0.4]": ("kt ≤ 0.4", kt <= 0.4),
        "month": (6, frame.index.month == 6),
        "elevation": ("20–30°", sun["elevation"].between(20, 30)),
        "series": ("pm", afternoon == "pm"),
    }[str(by)]
    table = sk.evaluate(station, ["erbs", "brl"], by=afternoon[::-1] if by == "series" else by)
    rows &= scored_rows(station)
    estimated = sk.separate(station, model="brl")["dhi"]
    assert_scores(table.loc[("brl", key)], twin(frame["dhi"][rows], estimated[rows]))
    assert table.loc["erbs"]["n"].sum() == scored_rows(station).sum()


def test_several_stations_get_a_row_weighted_by_their_counts(station):
    other = synthetic.station("erbs", noise=0.05, periods=700, seed=4)
    table = sk.evaluate(
        {"one": station, "two": other}, ["boland", "brl"], target="diffuse_fraction"
    )
    each = pd.concat([sk.evaluate(s, "brl", target="diffuse_fraction") for s in (station, other)])
    assert list(table.loc["brl"].index) == ["one", "two", "All"]
    pooled = table.loc[("brl", "All")]
    assert pooled["n"] == each["n"].sum()
    for name in ("rmbe", "rrmse", "ksi"):
        assert pooled[name] == pytest.approx(np.average(each[name], weights=each["n"]))
    assert pooled["cpi"] == pytest.approx(
        (abs(pooled["rmbe"]) + pooled["rrmse"] + 100 * pooled["ksi"]) / 3
    )


def test_two_models_of_one_name_both_get_a_row(station):
    models = [sk.model("brl").with_coefficients({"kt": value}) for value in (6, 7)]
    assert sk.evaluate(station, models)["rmse"].nunique() == 2


def test_a_station_with_nothing_to_score_is_named(station):
    with pytest.raises(sk.InputError, match="no measured 'dhi' or 'dni'"):
        sk.evaluate(sk.Station(station.frame["ghi"], station.site, label="start"))
    with pytest.raises(sk.InputError, match="No row"):
        sk.evaluate(station.where(station.frame["ghi"] < 0), "erbs")
    with pytest.raises(sk.InputError, match="Station is needed"):
        sk.evaluate(station.frame)
