"""`Station.resample` to a finer step, and the flags that keep its rows from being scored."""

import measured
import numpy as np
import pandas as pd
import pvlib
import pytest
import synthetic
from hypothesis import given, settings
from hypothesis import strategies as st

import skysplit as sk

SITE = synthetic.SITE
MADE = sk.Flag.MADE_GHI | sk.Flag.MADE_DHI | sk.Flag.MADE_DNI


def three_components(step, periods):
    bare = sk.Station(synthetic.ghi(step, periods), SITE, label="start")
    return sk.Station(sk.complete(bare)[["ghi", "dhi", "dni"]], SITE, label="start")


@pytest.mark.parametrize(
    ("step", "finer", "pandas_step"),
    [("1h", "1min", "1h"), ("1D", "1h", "24h"), ("MS", "1D", "MS")],
)
def test_each_interval_keeps_its_energy_and_the_parts_add_up(step, finer, pandas_step):
    long = three_components(step, 30)
    short = long.resample(finer)
    means = short.frame[["ghi", "dhi", "dni"]].resample(pandas_step).mean()
    np.testing.assert_allclose(means, long.frame, atol=1e-9)
    ghi, dhi, dni, flag = (column for _, column in short.frame.items())
    cos_zenith = sk.predictors(short, "cos_zenith")["cos_zenith"]
    np.testing.assert_allclose(ghi, dhi + dni * cos_zenith, atol=1.5)
    assert (flag == MADE).all()
    assert short.label == "start"


@pytest.mark.parametrize("finer", ["1min", "10min", "30min"])
def test_stamps_in_true_solar_time_stay_with_their_sun(finer):
    minutes = synthetic.ghi("1min", 60 * 24 * 45)
    starts = np.arange(24 * 44) * 60 + np.arange(24 * 44) // 24  # a minute later each day
    ghi = minutes.rolling(60).mean().shift(-59).iloc[starts]
    short = sk.Station(ghi, SITE, label="start", step="1h").resample(finer).frame["ghi"]
    assert (short.index[1:] - short.index[:-1] == pd.Timedelta(finer)).all()
    middles = short.index + pd.Timedelta(finer) / 2
    found, true = (
        np.average(times.hour + times.minute / 60, weights=values)
        for times, values in [(middles, short), (minutes.index, minutes)]
    )
    assert found == pytest.approx(true, abs=0.05)
    assert short.mean() == pytest.approx(ghi.mean(), rel=0.005)


def test_hours_follow_the_curve_of_collares_pereira_and_rabl():
    day = pd.Series([220.0], pd.DatetimeIndex(["2021-04-20"], tz="Etc/GMT-1"))
    hours = sk.Station(day, SITE, step="1D").resample("1h").frame["ghi"]
    middles = hours.index + pd.Timedelta("30min")
    lead = pvlib.solarposition.equation_of_time_spencer71(middles.dayofyear)
    angle = np.radians(pvlib.solarposition.hour_angle(middles, SITE.longitude, lead.to_numpy()))
    declination = pvlib.solarposition.declination_spencer71(110)
    sunset = np.arccos(-np.tan(np.radians(SITE.latitude)) * np.tan(declination))
    a, b = 0.409 + 0.5016 * np.sin(sunset - np.pi / 3), 0.6609 - 0.4767 * np.sin(sunset - np.pi / 3)
    daily = (np.cos(angle) - np.cos(sunset)).clip(0) / (np.sin(sunset) - sunset * np.cos(sunset))
    np.testing.assert_allclose(hours, 220 * np.pi * (a + b * np.cos(angle)) * daily, atol=22)
    assert (hours[daily == 0][:4] == 0).all()


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    label=st.sampled_from(["start", "center", "end"]),
    gone=st.sets(st.integers(2, 47), max_size=8),
    zone=st.sampled_from(["UTC", "Asia/Kolkata"]),
)
def test_any_label_zone_order_and_gap_give_the_same_minutes(label, gone, zone):
    ghi = synthetic.ghi("1h", 48)
    with_nan = ghi.mask(np.isin(np.arange(48), list(gone)))
    expected = sk.Station(with_nan, SITE, label="start").resample("10min").frame["ghi"].dropna()
    lean = pd.Timedelta({"start": "0h", "center": "30min", "end": "1h"}[label])
    given = with_nan.dropna().shift(freq=lean).tz_convert(zone)[::-1]
    found = sk.Station(given, SITE, label=label, step="1h").resample("10min").frame["ghi"]
    assert found.index.tz_convert("UTC").equals(expected.index)
    np.testing.assert_allclose(found, expected, atol=1e-9)


def test_days_across_the_change_to_summer_time_give_every_hour_once():
    days = pd.Series(150.0, pd.date_range("2021-03-26", periods=5, tz="Europe/Rome"))
    hours = sk.Station(days, SITE).resample("1h").frame
    assert (np.diff(hours.index) == pd.Timedelta("1h")).all()
    assert (len(hours), hours["ghi"].mean()) == (120, pytest.approx(150))


def test_made_rows_stay_made_in_a_mean_and_are_not_fitted():
    again = three_components("1h", 96).resample("10min").resample("1h")
    assert (again.frame["flag"][again.frame["dni"] > 0] == MADE).all()
    with pytest.raises(sk.InputError):
        sk.fit(again, "boland")


def test_the_mean_of_winds_either_side_of_north_is_north():
    frame = synthetic.ghi("30min", 4).to_frame("ghi").assign(wind_direction=[350, 10, 80, 100])
    hours = sk.Station(frame, SITE, label="start").resample("1h")
    assert hours.frame["wind_direction"].tolist() == pytest.approx([0, 90])


@pytest.mark.parametrize(
    "index", [range(1, 13), pd.date_range("2021", periods=12, freq="MS").month_name()]
)
def test_twelve_monthly_normals_are_split_as_dated_months_are(index):
    dated = synthetic.ghi("MS", 12, "2001-01-01").tz_localize(None).tz_localize("Etc/GMT-1")
    parts = sk.separate(dated.set_axis(index), SITE)
    assert list(parts.index) == list(index)
    np.testing.assert_allclose(parts["dhi"], sk.separate(dated, SITE)["dhi"])


def test_minutes_from_measured_hours_are_nearer_the_truth_than_repeated_hours():
    minutes = measured.station("PAY")
    hours = minutes.resample("1h")
    truth = minutes.resample("1min").frame["ghi"]
    ours = hours.resample("1min").frame["ghi"]
    repeated = hours.frame["ghi"].reindex(ours.index, method="ffill")
    assert (ours - truth).std() < 0.95 * (repeated - truth).std()
