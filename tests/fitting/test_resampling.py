"""`cross_validate` and `pool`."""

import numpy as np
import pandas as pd
import pytest
import synthetic

import skysplit as sk

SITES = ["az", "sm", "lu", "ar", "tt"]
ABAL_MODELS = [
    "p5",
    "orgill_hollands",
    "erbs",
    "reindl2",
    "skartveit_olseth",
    "boland",
    "brl",
    "ruiz_arias1",
    "ruiz_arias2s",
    "ruiz_arias2",
]


@pytest.fixture(scope="module")
def station():
    return synthetic.station("brl:bolzano", noise=0.04, periods=3000)


@pytest.fixture(scope="module")
def other():
    return synthetic.station("brl:lemos", noise=0.04, periods=1000, seed=3)


def test_repeats_average_to_the_fit_and_score_unseen_rows(station):
    whole = sk.fit(station, "brl", errors="rows")
    result = sk.cross_validate(station, "brl", repeats=300, train=0.8, seed=1)
    assert result.coefficients.shape == (300, 6)
    assert (result.scores["n"] == whole.rows - round(0.8 * whole.rows)).all()
    np.testing.assert_allclose(result.model.coefficients, result.coefficients.mean(), rtol=1e-12)
    assert (
        (result.model.coefficients - whole.model.coefficients).abs() < 0.15 * whole.standard_errors
    ).all()
    # Four fifths of the rows, drawn without replacement, scatter by half a standard error.
    np.testing.assert_allclose(result.coefficients.std() / whole.standard_errors, 0.5, atol=0.08)
    assert "300 × 80% of the rows" in repr(result)


def test_a_small_training_set_shows_its_overfit(station):
    result = sk.cross_validate(station, "brl", repeats=200, train=0.02, seed=1)
    assert result.scores["rmse"].mean() > 1.05 * sk.fit(station, "brl").scores["rmse"]


def test_a_seed_sets_the_splits_for_every_model(station):
    def run(name, seed):
        return sk.cross_validate(station, name, repeats=5, seed=seed)

    assert run("brl", 1).coefficients.equals(run("brl", 1).coefficients)
    assert not run("brl", 1).coefficients.equals(run("brl", 2).coefficients)
    np.testing.assert_allclose(run("brl", 1).scores["mean"], run("erbs", 1).scores["mean"])


@pytest.mark.parametrize("options", [{"stratify": [0.3, 0.6]}, {"split": "days"}, {}])
def test_the_splits_do_not_depend_on_a_models_solar_constant(station, options):
    names = ["erbs", "disc", "brl:uruguay", "engerer2", "reindl1"]
    means = [sk.cross_validate(station, n, repeats=4, **options).scores["mean"] for n in names]
    for other in means[1:]:
        np.testing.assert_allclose(other, means[0], rtol=1e-12)


def test_a_model_that_lacks_some_rows_is_tested_on_the_same_others(station):
    gap = sk.estimates(station).index[5]
    frame = station.frame.assign(albedo=0.2).astype(float)
    frame.loc[gap, "albedo"] = np.nan
    gappy = sk.Station(frame, station.site, label="start")
    formula = sk.formula("a*albedo + b*clearness_index", {"a": 5, "b": -1})
    full, lacking = (sk.cross_validate(gappy, m, repeats=20).scores for m in ("boland", formula))
    missing = (full["n"] - lacking["n"]).to_numpy()
    assert set(missing) == {0, 1}
    own = (frame["dhi"] / frame["ghi"])[gap]
    totals = [scores["n"] * scores["mean"] for scores in (full, lacking)]
    np.testing.assert_allclose(totals[0] - totals[1], missing * own, atol=1e-9)


@pytest.mark.filterwarnings("ignore::skysplit.FitWarning")
@pytest.mark.parametrize("name", ["skartveit_olseth", "ruiz_arias2", "brl"])
def test_a_repeat_knows_nothing_of_its_test_rows(station, name):
    days = pd.factorize(station.frame.index.date)[0]

    def first_repeat(frame):
        ten_days = sk.Station(frame, station.site, label="start").where(days < 10)
        return sk.cross_validate(ten_days, name, repeats=1, split="days").coefficients

    def spoilt(day):
        return station.frame.assign(dhi=station.frame["dhi"] * np.where(days == day, 0.8, 1))

    before = first_repeat(station.frame)
    test_days = [day for day in range(10) if np.allclose(first_repeat(spoilt(day)), before)]
    assert len(test_days) == 2
    alone = sk.fit(station.where((days < 10) & ~np.isin(days, test_days)), name).model
    repeat = alone.with_coefficients(before.iloc[0])
    errors = sk.evaluate(station.where(days < 10), {"alone": alone, "repeat": repeat})["rmse"]
    assert errors["repeat"] == pytest.approx(errors["alone"], rel=1e-3)


def test_strata_keep_their_shares(station):
    kt = sk.predictors(station)["clearness_index"]
    classes = pd.Series(np.select([kt < 0.3, kt < 0.6], [1.0, 0.7], 0.2), kt.index)
    frame = station.frame.assign(dhi=classes * station.frame["ghi"])
    steps = sk.Station(frame, station.site, label="start")
    plain = sk.cross_validate(steps, "boland", repeats=10, train=0.9)
    stratified = sk.cross_validate(steps, "boland", repeats=10, train=0.9, stratify=[0.3, 0.6])
    assert stratified.scores["mean"].std() < 1e-12 < 1e-3 < plain.scores["mean"].std()


def test_whole_days_stay_on_one_side(station):
    hour = station.frame.index.hour
    seven_a_day = station.where((hour >= 8) & (hour < 15))
    counts = sk.cross_validate(seven_a_day, "brl", repeats=4, train=0.77, split="days").scores["n"]
    assert (counts == 7 * round(0.23 * 125)).all()


def test_balance_trains_on_equal_rows_from_each_station(station, other):
    rows = [sk.fit(one, "brl").rows for one in (station, other)]
    result = sk.cross_validate([station, other], "brl", repeats=3, train=2 / 3, balance=True)
    assert (result.scores["n"] == sum(rows) - 2 * round(2 / 3 * min(rows))).all()


def test_leaving_out_a_station_is_a_fit_on_the_others(station, other):
    result = sk.cross_validate({"big": station, "small": other}, "brl", split="stations")
    elsewhere = sk.fit(station, "brl").model
    np.testing.assert_allclose(result.coefficients.loc["small"], elsewhere.coefficients, rtol=1e-8)
    expected = sk.evaluate(other, elsewhere, target="diffuse_fraction").iloc[0]
    np.testing.assert_allclose(result.scores.loc["small"], expected, rtol=1e-6)


def test_the_mean_keeps_constraints_fixed_values_and_adaptations(station):
    erbs = sk.cross_validate(station, "erbs", repeats=7, fixed={"overcast_kt": -0.1}).model
    assert erbs.coefficients["overcast_kt"] == -0.1
    assert np.ptp(erbs.predict({"clearness_index": [0.22, 0.22 + 1e-12]})) < 1e-9
    dirint = sk.cross_validate(station, "dirint", repeats=3)
    np.testing.assert_allclose(dirint.model.coefficients, dirint.coefficients.mean())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"repeats": 0}, "repeats"),
        ({"train": 80}, "between 0 and 1"),
        ({"train": 0.001}, "In split 1: Too few rows"),
        ({"train": 0.99999}, "No row is left"),
        ({"seed": -1}, "seed"),
        ({"split": "stations"}, "two stations"),
        ({"split": "days", "stratify": [0.3]}, "cannot go with"),
        ({"stratify": [0.6, 0.3]}, "rising"),
    ],
)
def test_mistakes_are_named(station, options, message):
    with pytest.raises(sk.InputError, match=message):
        sk.cross_validate(station, "brl", **options)


@pytest.mark.parametrize("name", ABAL_MODELS)
def test_abals_sites_pool_to_his_global_column(name):
    sites = [f"{name}:uruguay_{site}" for site in SITES]
    pooled = sk.pool(sites, weights=[0.14, 0.32, 0.26, 0.14, 0.14])
    np.testing.assert_allclose(
        pooled.coefficients, sk.model(f"{name}:uruguay").coefficients, atol=0.011
    )


def test_uncertainties_weigh_by_inverse_variance():
    pooled = sk.pool([f"brl:uruguay_{site}" for site in SITES], uncertainties=[9, 6, 7, 9, 9])
    np.testing.assert_allclose(
        pooled.provenance["weights"], [0.145, 0.326, 0.239, 0.145, 0.145], atol=5e-4
    )


@pytest.mark.parametrize(
    ("models", "options", "message"),
    [
        (["brl", "erbs"], {}, "differ in their model"),
        (["skartveit_olseth", "skartveit_olseth:uruguay"], {}, "constants"),
        (["engerer2:1min", "engerer2:60min"], {}, r"time step \(1min and 1h\)"),
        (["brl", "brl:lemos"], {"weights": [1]}, "2 positive numbers"),
        (["brl", "brl:lemos"], {"uncertainties": [1, 0]}, "2 positive numbers"),
        (["brl", "brl:lemos"], {"weights": [1, 1], "uncertainties": [1, 1]}, "not both"),
        ([], {}, "at least one"),
    ],
)
def test_what_cannot_be_pooled_is_named(models, options, message):
    with pytest.raises(sk.InputError, match=message):
        sk.pool(models, **options)


def test_a_mean_that_is_unlike_its_sets_is_warned_of():
    # Two fits with nearly one curve, at the two ends of a valley of the objective.
    names = sk.model("ruiz_arias2").coefficients.index
    ends = [
        [1.01, 8.42, 2.48, -3.66, 1.99, -0.05, 0],
        [0.97, 1.12, 3.02, -3.97, -1.55, -0.22, 0.01],
    ]
    sets = [sk.model("ruiz_arias2").with_coefficients(pd.Series(end, names)) for end in ends]
    with pytest.warns(sk.FitWarning, match="trade against each other"):
        pooled = sk.pool(sets)
    row = {"clearness_index": 0.6, "airmass": 1.5}
    assert pooled.predict(row)[0] < min(one.predict(row)[0] for one in sets) - 0.2


@pytest.mark.parametrize("loss", ["linear", "logistic"])
def test_unbiased_repeats_converge(loss):
    station = sk.datasets.synthetic(days=120)
    result = sk.cross_validate(station, "brl", repeats=20, loss=loss, unbiased=True, target="dhi")
    assert result.notes == ()
    assert abs(result.scores["rmbe"].mean()) < 0.5
