"""`Station.resample` and `Station.irradiation` against pandas and plain sums."""

import measured
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import skysplit as sk

SITE = sk.Site(46.458, 11.329, altitude=265, climate="C")
ZONE = "Etc/GMT-1"


def synthetic(days=3, step="1h", start="2021-01-01", site=SITE):
    """Seeded rows labelled by start, and the sun's elevation and irradiance in each."""
    rows = pd.Timedelta(days=days) // pd.Timedelta(step)
    stamps = pd.date_range(start, periods=rows, freq=step, tz=ZONE)
    empty = sk.Station(pd.Series(0.0, stamps), site, label="start")
    sun = sk.predictors(empty, ["elevation", "ghi_extra"])
    ghi = sun["ghi_extra"] * np.random.default_rng(0).uniform(0.2, 0.8, rows)
    return pd.DataFrame({"ghi": ghi, "dhi": 0.4 * ghi}), sun


def station(frame, label="start", **options):
    return sk.Station(frame, SITE, label=label, **options)


def assert_same(found, expected):
    assert (found.index == expected.index).all()
    np.testing.assert_allclose(found, expected, atol=1e-9)


@pytest.mark.parametrize("step", ["10min", "1h", "3h", "1D"])
def test_whole_data_gives_the_means_of_pandas(step):
    frame, _ = synthetic(step="5min")
    expected = frame.resample(step).mean()
    by_end = frame.shift(freq="5min").tz_convert("Asia/Kolkata").iloc[::-1]
    by_center = frame.shift(freq="150s")
    for rows, label in [(frame, "start"), (by_end, "end"), (by_center, "center")]:
        result = station(rows, label).resample(step)
        assert (result.label, result.step, result.site) == ("start", pd.Timedelta(step), SITE)
        assert_same(result.frame, expected)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(1, 60), st.integers(0, 59), st.floats(0.05, 1), st.integers(0, 99))
def test_rows_count_for_the_minutes_that_they_overlap(length, offset, coverage, seed):
    random = np.random.default_rng(seed)
    values = np.where(random.random(40) < 0.2, np.nan, random.uniform(0, 900, 40))
    start = pd.Timestamp("2021-06-01", tz="UTC") + pd.Timedelta(minutes=offset)
    rows = pd.Series(values, pd.date_range(start, periods=40, freq=f"{length}min"))
    minutes = pd.Series(
        values.repeat(length), pd.date_range(start, periods=40 * length, freq="min")
    )
    hours = minutes.resample("1h")
    expected = hours.mean().where(hours.count() >= coverage * 60 - 1e-6)
    for given_rows in (rows, rows.dropna()):
        found = station(given_rows, step=f"{length}min").resample("1h", min_coverage=coverage)
        assert_same(found.frame["ghi"], expected[found.frame.index])


def test_hidden_rows_are_missing_unless_the_sun_is_low():
    frame, sun = synthetic(step="10min")
    found = station(frame).where(np.zeros(len(frame), bool)).resample("1h")
    hours = frame.where(sun["elevation"] < 7, axis=0).resample("1h")
    assert_same(found.frame, hours.mean().where(hours.count() >= 5))
    assert found.visible.all()
    assert 0 < found.frame["ghi"].isna().sum() < 24


def test_a_day_needs_every_hour_above_seven_degrees():
    frame, sun = synthetic(days=1, start="2021-04-10")
    for hour, elevation in sun["elevation"].items():
        for rows in (station(frame.drop(hour)), station(frame).where(frame.index != hour)):
            assert rows.resample("1D").frame["ghi"].isna().item() == (elevation >= 7)


def test_missing_night_is_dark_and_missing_low_sun_is_as_clear_as_the_day():
    _, sun = synthetic(start="2021-04-10")
    ghi = 0.6 * sun["ghi_extra"]
    assert ghi[sun["elevation"] < 7].sum() > 0
    found = station(ghi[sun["elevation"] >= 7]).resample("1D")
    assert_same(found.frame["ghi"], ghi.resample("1D").mean())


def test_a_day_of_low_sun_is_not_made_from_its_night():
    site = sk.Site(65, 15)
    frame, sun = synthetic(site=site)
    assert 0 < sun["elevation"].max() < 7
    night = sk.Station(frame[sun["ghi_extra"] == 0], site, label="start")
    assert night.resample("1D").frame["ghi"].isna().all()


def test_polar_night_is_zero_where_measured_and_missing_where_not():
    site = sk.Site(80, 15)
    frame, _ = synthetic(site=site)
    found = sk.Station(frame[frame.index.day != 2], site, label="start").resample("1D")
    np.testing.assert_array_equal(found.frame["ghi"], [0, np.nan, 0])


def test_a_month_needs_twenty_days():
    frame, _ = synthetic(days=59)
    days = frame.resample("1D").mean()
    stamps = frame.index
    frame.loc[(stamps.hour == 12) & (stamps.day > np.where(stamps.month == 1, 20, 19))] = np.nan
    months = station(frame).resample("1MS")
    assert months.step == pd.offsets.MonthBegin()
    np.testing.assert_allclose(months.frame, [days[:20].mean(), [np.nan] * 2])
    lenient = station(frame).resample("1MS", min_days=19).frame
    np.testing.assert_allclose(lenient.iloc[1], days[31:50].mean())
    assert_same(station(frame).resample("1D").resample("1MS").frame, months.frame)
    assert_same(months.resample("1MS").frame, months.frame)


@pytest.mark.parametrize(("longitude", "hours"), [(-57.9, -4), (144.3, 10), (7.4, 0), (179.9, 12)])
def test_days_are_those_of_the_nearest_whole_hour_zone(longitude, hours):
    ghi = pd.Series(100.0, pd.date_range("2021-03-25", periods=200, freq="h", tz="Europe/Rome"))
    days = sk.Station(ghi, sk.Site(0, longitude), label="start").resample("1D").frame.index
    assert (days.hour == 0).all()
    assert days[0].utcoffset() == pd.Timedelta(hours=hours)


def test_days_of_another_zone_stay_whole_within_their_month():
    stamps = pd.date_range("2021-03-01", "2021-04-30", tz="Europe/Rome")
    days = pd.Series(np.arange(len(stamps), dtype=float), stamps)
    found = station(days.tz_convert("UTC")).resample("1MS").frame["ghi"]
    np.testing.assert_allclose(found, days.resample("MS").mean())


def test_other_columns_take_a_plain_mean_and_sunshine_that_of_the_daylight():
    frame, sun = synthetic()
    frame["temp_air"] = np.arange(len(frame))
    frame["sunshine_fraction"] = np.where(sun["ghi_extra"] > 0, 0.5, 0)
    frame["remark"] = "ok"
    result = station(frame, band="cm121").resample("1D")
    assert result.frame["temp_air"].tolist() == [11.5, 35.5, 59.5]
    np.testing.assert_allclose(result.frame["sunshine_fraction"], 0.5)
    assert "left out: remark" in repr(result)
    assert result.band == sk.Band.cm121()


def test_irradiation_is_the_monthly_mean_of_daily_sums():
    frame, _ = synthetic(days=396)
    frame.loc["2021-03-05 12:00", "dhi"] = np.nan
    watt_hours = frame.resample("1D").sum(min_count=24)
    rows = station(frame)
    assert_same(rows.irradiation(by="day")[["ghi", "dhi"]], watt_hours / 1000)
    months = watt_hours.resample("MS").mean() * 3600 / 1e6
    assert_same(rows.irradiation("MJ/m²")[["ghi", "dhi"]], months)
    typical = rows.irradiation("MJ/m2", by="calendar_month")
    assert_same(typical[["ghi", "dhi"]], months.groupby(months.index.month).mean())
    np.testing.assert_allclose(typical["diffuse_fraction"], 0.4)
    assert_same(rows.resample("1MS").irradiation("MJ/m2")[["ghi", "dhi"]], months)


def test_a_hidden_code_at_night_is_warned_of():
    frame, _ = synthetic()
    frame.iloc[2] = -9999
    with pytest.warns(sk.DataWarning, match="such as -9999"):
        station(frame).where(frame["ghi"] >= 0).resample("1D")


@pytest.mark.parametrize("step", ["1h", "1D", "1MS"])
def test_no_rows_give_no_rows(step):
    assert station(synthetic()[0].iloc[:0]).resample(step).frame.shape == (0, 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda rows: rows.resample("7min"), "does not divide"),
        (lambda rows: rows.resample("36h"), "whole number"),
        (lambda rows: rows.resample("soon"), "not a length of time"),
        (lambda rows: rows.resample("1D", min_coverage=80), "at most 1"),
        (lambda rows: rows.resample("1MS", min_days=0), "from 1 to 28"),
        (lambda rows: station(rows.frame[12::24], "instant").resample("1MS"), "Instants"),
        (lambda rows: rows.irradiation("kWh"), "Did you mean 'kWh/m2'"),
        (lambda rows: station(rows.frame[:1], None).resample("1h"), "step="),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(sk.InputError, match=message):
        call(station(synthetic()[0]))


def test_hours_of_solar_time_keep_their_daily_sums():
    potsdam = measured.station("POT")
    ghi = potsdam.frame["ghi"]
    days = potsdam.resample("1D").frame["ghi"]
    sums = ghi.shift(freq="-30min").tz_convert(ZONE).resample("1D").sum(min_count=24).dropna()
    assert len(sums) > 350
    np.testing.assert_allclose(days[sums.index] * 24, sums, rtol=0.005)
