"""Sites, stamps and the mistakes that they invite."""

import pickle

import numpy as np
import pandas as pd
import pvlib
import pytest
import synthetic
from synthetic import SITE

import skysplit as sk


def flat(stamps):
    return pd.Series(100.0, pd.DatetimeIndex(stamps))


@pytest.mark.parametrize(
    ("place", "zone"),
    [
        ((52.38, 13.06), "C"),
        ((-23.8, 133.89), "B"),
        ((-15.6, -47.71), "A"),
        ((58.25, 26.46), "D"),
        ((-90, 180), "E"),
        ((90, 0), "E"),
        ((8.72, 167.73), "A"),  # Kwajalein, an atoll
        ((36.905, -75.713), "C"),  # a platform off Virginia
        ((-16.5, -180), "A"),  # Fiji, on the date line
    ],
)
def test_the_climate_is_that_of_the_nearest_land(place, zone):
    assert sk.Site(*place).climate == zone


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"latitude": 133.9, "longitude": -23.8}, "latitude.*swapped"),
        ({"latitude": np.nan, "longitude": 0}, "latitude"),
        ({"latitude": 0, "longitude": 400}, "longitude"),
        ({"latitude": 0, "longitude": 0, "altitude": 20_000}, "metres"),
        ({"latitude": 0, "longitude": 0, "climate": "wet"}, "Köppen"),
    ],
)
def test_an_impossible_site_is_refused(arguments, message):
    with pytest.raises(sk.InputError, match=message):
        sk.Site(**arguments)


def test_a_pvlib_location_and_a_longitude_past_180_are_sites():
    ghi, place = synthetic.ghi(), pvlib.location.Location(46.458, 11.329, altitude=265)
    expected = sk.separate(ghi, SITE, "dirint", label="start")
    pd.testing.assert_frame_equal(sk.separate(ghi, place, "dirint", label="start"), expected)
    assert sk.Site(40, 255).longitude == -105


@pytest.mark.parametrize(
    ("step", "label"), [("1s", "center"), ("5min", "center"), ("1D", "start"), ("MS", "start")]
)
def test_default_labels_are_stated(step, label):
    station = sk.Station(synthetic.ghi(step, 12), SITE)
    assert station.label == label
    assert label in station.assumptions[0]
    assert station.step == (pd.offsets.MonthBegin() if step == "MS" else pd.Timedelta(step))


def test_steps_that_wobble_are_one_step_and_their_rows_are_neighbours():
    ghi = synthetic.ghi()
    wobbly = ghi.set_axis(ghi.index + pd.to_timedelta(np.arange(96) // 2 % 2, unit="min"))
    station = sk.Station(wobbly, SITE, label="start")
    assert station.step == pd.Timedelta("1h")
    table = sk.predictors(station).iloc[7:15]
    kt = table["clearness_index"].to_numpy()
    np.testing.assert_allclose(table["persistence"].iloc[1:-1], (kt[:-2] + kt[2:]) / 2)


def test_a_lone_row_is_an_instant_unless_it_has_a_step():
    row = flat(["2021-06-01 05:00Z"])
    assert (sk.Station(row, SITE).label, sk.Station(row, SITE).step) == ("instant", None)
    with pytest.warns(sk.DataWarning, match="step="):
        sk.Station(row, SITE, label="end")
    hour = sk.predictors(sk.Station(row, SITE, label="end", step="1h"))["elevation"].iloc[0]
    instant = sk.predictors(sk.Station(flat(["2021-06-01 04:30Z"]), SITE))["elevation"].iloc[0]
    assert hour == pytest.approx(instant)


def test_month_end_stamps_are_their_months():
    months = synthetic.ghi("MS", 14, "2020-01-01")
    ends = months.resample("ME").mean()
    np.testing.assert_array_equal(sk.separate(ends, SITE, label="end"), sk.separate(months, SITE))
    with pytest.raises(sk.InputError, match="label='end'"):
        sk.separate(ends, SITE)
    with pytest.raises(sk.InputError, match="label='center'"):
        sk.separate(months.set_axis(months.index + pd.Timedelta("14D")), SITE)


@pytest.mark.parametrize("step", ["10min", "1h"])
@pytest.mark.parametrize("order", ["rising", "falling", "by the clock"])
def test_local_stamps_across_both_changes_of_the_clock(step, order):
    instants = pd.date_range("2021-03-27", "2021-11-01", freq=step, tz="Europe/Rome")
    local = instants.tz_localize(None)
    rows = np.argsort(local, kind="stable") if order == "by the clock" else np.arange(len(local))
    rows = rows[::-1] if order == "falling" else rows
    station = sk.Station(flat(local[rows]), SITE, tz="Europe/Rome", label="end")
    assert station.frame.index.equals(instants[rows])


def test_local_days_whose_midnight_does_not_exist():
    days = flat(pd.date_range("2014-09-05", periods=5))
    station = sk.Station(days, sk.Site(-33.45, -70.66), tz="America/Santiago")
    assert station.step == pd.Timedelta("1D")
    assert station.frame.index[2] == pd.Timestamp("2014-09-07 04:00Z")


@pytest.mark.parametrize("start", ["2021-03-27", "2021-10-30"])
def test_standard_time_under_a_summer_time_name_is_caught(start):
    stamps = flat(pd.date_range(start, periods=72, freq="h"))
    with pytest.raises(sk.InputError, match=r"tz='UTC\+01:00'"):
        sk.Station(stamps, SITE, tz="Europe/Rome", label="end")


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda ghi: ghi.tz_localize(None), {}, "tz="),
        (lambda ghi: ghi.tz_localize(None), {"tz": "Europe/Room"}, "not a time zone"),
        (lambda ghi: ghi, {"label": None}, "label='start'"),
        (lambda ghi: ghi, {"label": "middle"}, "Unknown label"),
        (lambda ghi: ghi, {"step": 60}, "not a length of time"),
        (lambda ghi: ghi, {"step": "-1h"}, "not a length of time"),
        (lambda ghi: ghi, {"step": "365D"}, "longer than a month"),
        (lambda ghi: ghi, {"site": None}, "sk.Site"),
        (lambda ghi: ghi, {"site": (46, 11)}, "sk.Site"),
        (lambda ghi: ghi.reset_index(drop=True), {}, "time stamps"),
        (lambda ghi: ghi.set_axis(ghi.index.where(ghi < 500)), {}, "NaT"),
        (lambda ghi: ghi.to_numpy(), {}, "pandas.Series"),
        (lambda ghi: ghi.to_frame("GHI"), {}, "no 'ghi' column.*'GHI'"),
        (lambda ghi: ghi.astype(str) + " W", {}, "must hold numbers"),
        (lambda ghi: pd.concat([ghi, ghi.iloc[[12]] + 1]), {}, "12:00.*conflicting ghi"),
    ],
)
def test_mistakes_are_named(change, options, message):
    with pytest.raises(sk.InputError, match=message):
        sk.separate(change(synthetic.ghi()), **{"site": SITE, "label": "start", **options})


@pytest.mark.parametrize(
    ("change", "model", "message"),
    [
        (lambda ghi: ghi.shift(4, freq="h"), "erbs", "light at night"),
        (lambda ghi: ghi / 1000, "erbs", "kW/m²"),
        (lambda ghi: ghi * 0.36, "erbs", "J/cm²"),
        (lambda ghi: ghi * 3.6, "erbs", "kJ/m²"),
        (lambda ghi: ghi.mask(ghi > 800, -9999), "erbs", "codes for missing"),
        (lambda ghi: ghi.mask(ghi > 800, np.inf), "erbs", "infinite"),
        (lambda ghi: ghi, "barni", "time step of 1min"),
        (lambda ghi: ghi, "erbs_daily", "time step of 1D"),
        (lambda ghi: pd.concat([ghi, ghi.iloc[[12]].shift(5, freq="min")]), "erbs", "5min apart"),
    ],
)
def test_what_is_suspicious_gets_a_warning_at_the_callers_line(change, model, message):
    ghi = change(synthetic.ghi())
    with pytest.warns(sk.SkysplitWarning) as caught:
        sk.separate(ghi, SITE, model, label="start")
    assert any(message in str(warning.message) for warning in caught)
    assert caught[0].filename == __file__


def test_where_adds_up_aligns_by_stamp_and_leaves_the_station_alone():
    ghi = synthetic.ghi()
    station = sk.Station(ghi, SITE, label="start")
    bright = station.where((ghi > 100)[::-1].tz_convert("Asia/Tokyo")).where((ghi < 600).to_numpy())
    assert bright.visible.equals(ghi.between(100, 600).rename("visible"))
    assert station.visible.all()
    assert len(bright.frame) == len(ghi)
    assert pickle.loads(pickle.dumps(bright)).visible.equals(bright.visible)
    assert "hidden" in repr(bright)
    for wrong in (ghi, (ghi > 1).iloc[5:], [True, False]):
        with pytest.raises(sk.InputError, match="mask"):
            station.where(wrong)


def test_a_station_keeps_its_own_copy_and_shows_users_text_as_text():
    frame = synthetic.ghi().to_frame("ghi")
    station = sk.Station(frame, sk.Site(46, 11, name="<b>roof</b>"), label="start")
    frame.iloc[:] = 0.0
    assert station.frame["ghi"].max() > 0
    assert "<b>" not in station._repr_html_()
