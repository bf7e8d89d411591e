"""Predictors that look at other rows, against plain pandas twins."""

import numpy as np
import pandas as pd
import pytest
import synthetic

import skysplit as sk

FAR_EAST = sk.Site(-23.8, 133.9, climate="B")


@pytest.fixture(scope="module", params=[synthetic.SITE, FAR_EAST, sk.Site(80, -170, climate="E")])
def minutes(request):
    ghi = synthetic.ghi("1min", 9 * 1440, site=request.param)
    ghi[np.random.default_rng(2).random(len(ghi)) < 0.2] = np.nan
    station = sk.Station(ghi.dropna(), request.param, label="start")
    return station, sk.predictors(station).assign(ghi=ghi).reindex(ghi.index)


def test_hourly_and_daily_clearness_run_in_solar_time(minutes):
    _, table = minutes
    table = table.dropna()
    day = (table["solar_time"].diff() < 0).cumsum()
    lit = table[table["ghi_extra"] > 0]
    for name, keys in [("daily", [day]), ("hourly", [day, table["solar_time"] // 1])]:
        sums = lit[["ghi", "ghi_extra"]].groupby(keys).transform("sum")
        np.testing.assert_allclose(lit[f"{name}_clearness"], sums["ghi"] / sums["ghi_extra"])


def test_persistence_takes_adjacent_sunlit_rows_or_the_row_itself(minutes):
    _, table = minutes
    kt = table["clearness_index"].clip(upper=np.where(table["elevation"] < 3, 1, 2))
    kt = kt.where(table["ghi_extra"] > 0)
    around = pd.concat([kt.shift(1), kt.shift(-1)], axis=1).mean(axis=1)
    assert around[kt.notna()].isna().any()
    np.testing.assert_allclose(table["persistence"][kt.notna()], around.fillna(kt)[kt.notna()])


def test_yangs_hourly_fraction_is_engerer2_on_the_hours_means(minutes):
    station, _ = minutes
    table = sk.predictors(station, model="yang4").assign(ghi=station.frame["ghi"])
    hour = (table["solar_time"] // 1).diff().ne(0).cumsum()
    lit = table[table["ghi_extra"] > 0]
    means = lit.groupby(hour).transform("mean")
    means["clearness_index"] = means["ghi"] / means["ghi_extra"]
    expected = sk.model("engerer2:60min").predict(means)
    np.testing.assert_allclose(lit["hourly_diffuse_fraction"], expected, atol=1e-9)


def test_skartveits_variability_with_two_one_and_no_neighbours():
    ghi = synthetic.ghi("1h", 24).iloc[[7, 8, 9, 12]]
    station = sk.Station(ghi, synthetic.SITE, label="start")
    table = sk.predictors(station, model="skartveit_1998")
    ratio = (
        table["clearness_index"] / (0.83 - 0.56 * np.exp(-0.06 * table["elevation"]))
    ).to_numpy()
    steps, lone = np.abs(np.diff(ratio)), ratio[3]
    dip = 0.13 * np.exp(-((((lone - 0.931) / 0.134) ** 2) ** 0.834))
    alone = (
        0.021 + 0.397 * lone - 0.231 * lone**2 - dip
        if lone <= 1.04
        else 0.12 + 0.65 * (lone - 1.04)
    )
    expected = [steps[0], np.sqrt(np.mean(steps[:2] ** 2)), steps[1], alone]
    np.testing.assert_allclose(table["variability"], expected)
    assert sk.predictors(station, "clearness_change")["clearness_change"].isna().tolist() == [
        0,
        0,
        0,
        1,
    ]


def test_hiding_rows_changes_no_predictor(minutes):
    station, _ = minutes
    hidden = station.where(np.arange(len(station.frame)) % 3 == 0)
    pd.testing.assert_frame_equal(sk.predictors(hidden), sk.predictors(station))


def test_an_unknown_predictor_is_named(minutes):
    with pytest.raises(sk.InputError, match="Did you mean 'persistence'"):
        sk.predictors(minutes[0], ["persistance"])
