"""`units=`, `accumulated=` and `restart=`, and a `tz=` that conflicts with the stamps."""

import numpy as np
import pandas as pd
import pytest
import synthetic
from hypothesis import given, settings
from hypothesis import strategies as st
from synthetic import SITE

import skysplit as sk
from skysplit._base.units import find_unit, parse_unit

PERTH = sk.Site(-31.9, 115.9)  # in daylight at 00 UTC
MONTH = 365.25 / 12 * 86400
# The mean W/m² of a value of 1 in a row of an hour.
SPELLINGS = {
    1: "W/m2|W m-2|W m**-2|W.m^-2|W/m²|W m⁻²|Wm-2|W/m^2|watts per square meter|Watt/sq.m|"
    "W per m2|watt metre-2|W m$^{-2}$|kg s-3|J s-1 m-2|J/m2/s|Wh/m2|W h m-2|W-hr/m^2|Wh/m2/h|"
    "watt hours per square metre|W/m2/day|[W/m2]|W_per_m2|W m-2 h|W/mÂ²|3600 J m-2",
    1e3: "kW/m2|KW/M2|kilowatts per square meter|kWh/m2|kW·h/m²|1e3 W m-2",
    10: "mW/cm2|mW cm-2",
    0.01: "µW/cm2|uW/cm^2",
    1 / 3600: "J/m2|J m**-2|joules per square metre|W m**-2 s|W s m-2|kg s-2",
    1e3 / 3600: "kJ/m2|KJ/qm",
    1e6 / 3600: "MJ/m2|mj/m2|megajoules/m2|10^6 J m-2|MJ/m2/hr",
    1e4 / 3600: "J/cm2|0.01 MJ/m2|J cm-2",
    41840 / 3600: "langley|Langleys|Ly|cal/cm2",
    41840 / 60: "ly/min|cal cm-2 min-1",
    41840 / 86400: "Ly/day|langleys per day",
    1e4 / 600: "J/cm2/10min",
    1e6 / 86400: "MJ/m2/day|MJ m-2 d-1|MJ m^-2 day^-1|MJ/day/m2|MJ/(m2·d)|MJ/m2.dia",
    1e3 / 24: "kWh/m2/day|kW-hr/m^2/day|kWh/(m² day)",
    3.6e6 / MONTH: "kWh/m2/month|kWh m-2 mo-1",
    1055.056 / 3600 / 0.09290304: "Btu/ft2|Btu/(h·ft²)|Btu/hr/ft2|BTU/hr-ft2",
}


@pytest.mark.parametrize(("watts", "spellings"), SPELLINGS.items())
def test_every_spelling_has_its_factor(watts, spellings):
    for text in spellings.split("|"):
        assert parse_unit(text).to_watts(3600.0) == pytest.approx(watts), text


@pytest.mark.parametrize("text", ["K", "", "W", "W/m2 nm", "umol/m2/s", "lux", "0 W/m2", 3, "mm"])
def test_what_is_not_irradiance_is_refused(text):
    with pytest.raises(sk.InputError, match="Unknown unit"):
        parse_unit(text)


@given(st.text("WwJkMmch/ -^2*().1ly²", max_size=14))
@settings(derandomize=True, max_examples=300)
def test_any_text_is_a_positive_factor_or_nothing(text):
    unit = find_unit(text)
    assert unit is None or 0 < unit.factor < np.inf


def test_units_convert_each_irradiance_and_leave_the_input_alone():
    frame = synthetic.station(step="30min").frame.assign(temp_air=20.0)
    sums = frame.assign(ghi=frame["ghi"] / 2, dhi=frame["dhi"] / 2)
    before = sums.copy()
    station = sk.Station(sums, SITE, label="start", units="Wh/m2")
    pd.testing.assert_frame_equal(station.frame, frame)
    pd.testing.assert_frame_equal(sums, before)
    mixed = frame.assign(dhi=frame["dhi"] / 1000)
    station = sk.Station(mixed, SITE, label="start", units={"dhi": "kW/m2"})
    pd.testing.assert_frame_equal(station.frame, frame)
    with pytest.raises(sk.InputError, match="already converted"):
        sk.separate(station, units="kW/m2")


@pytest.mark.parametrize("unit", ["kWh/m2", "kWh/m2/month"])
@pytest.mark.parametrize(("first", "label"), [("2024-01-01", "start"), ("2024-02-01", "end")])
def test_a_months_sum_goes_by_its_own_length(unit, first, label):
    stamps = pd.date_range(first, periods=3, freq="MS", tz="Europe/Rome")
    parts = sk.separate(pd.Series([37.2, 69.6, 111.6], stamps), SITE, label=label, units=unit)
    assert parts["ghi"].tolist() == pytest.approx([50, 100, 150])


def hours():
    return synthetic.ghi(periods=72, site=PERTH).shift(freq="1h")


@pytest.mark.parametrize("restart", [None, "6h"])
def test_running_sums_and_means_keep_the_first_hour_of_each_run(restart):
    true = hours()
    runs = true.groupby((true.index - pd.Timedelta("1h")).floor(restart or "1D"))
    assert true.iloc[24] > 50
    sums = sk.Station(
        3600 * runs.cumsum(), PERTH, units="J m-2", accumulated="sum", restart=restart
    )
    means = (runs.cumsum() / (runs.cumcount() + 1)).sample(frac=1, random_state=0)
    parts = sk.separate(means, PERTH, accumulated="mean", restart=restart)
    np.testing.assert_allclose(sums.frame["ghi"], true, atol=1e-9)
    np.testing.assert_allclose(parts["ghi"].sort_index(), true, atol=1e-9)
    assert sums.label == "end"


def test_the_row_after_a_gap_in_a_running_sum_is_missing_whether_the_gap_is_nan_or_absent():
    true = hours()
    running = true.cumsum()
    options = {"units": "Wh/m2", "accumulated": "sum", "restart": pd.Timestamp("2021-05-10")}
    expected = true.copy()
    expected.iloc[[27, 28]] = np.nan
    for gappy in running.drop(true.index[27]), running.mask(true.index == true.index[27]):
        found = sk.Station(gappy, PERTH, **options).frame["ghi"].reindex(true.index)
        np.testing.assert_allclose(found, expected, atol=1e-9)


def test_a_counter_that_restarts_at_local_midnight():
    true = hours().tz_convert("Australia/Perth").iloc[16:]
    running = true.groupby((true.index - pd.Timedelta("1h")).date).cumsum()
    station = sk.Station(running, PERTH, units="Wh/m2", accumulated="sum", restart="midnight")
    np.testing.assert_allclose(station.frame["ghi"], true, atol=1e-9)
    with pytest.warns(sk.DataWarning, match="falls in 2 rows.*restart="):
        sk.Station(running, PERTH, units="Wh/m2", accumulated="sum")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"restart": "1D"}, "accumulated="),
        ({"accumulated": "total"}, "Choose from: sum, mean"),
        ({"accumulated": "sum", "restart": "10min"}, "restart every 10min"),
        ({"accumulated": "sum", "restart": "noon"}, "not understood"),
        ({"accumulated": "sum", "label": "instant"}, "belong to intervals"),
        ({"units": "J/m2", "label": "instant"}, "not instants"),
        ({"units": {"gih": "W/m2"}}, "Did you mean 'ghi'"),
    ],
)
def test_mistakes_are_named(options, message):
    with pytest.raises(sk.InputError, match=message):
        sk.Station(hours(), PERTH, **{"label": "end", **options})


def test_a_zone_that_conflicts_with_aware_stamps_is_warned_of():
    ghi = synthetic.ghi().tz_convert("Europe/Rome")
    station = sk.Station(ghi, SITE, label="start", tz="UTC+2")  # the same clock in May
    with pytest.warns(sk.DataWarning, match="conflicts with the time zone of the stamps"):
        sk.Station(ghi, SITE, label="start", tz="UTC+1")
    with pytest.warns(sk.DataWarning, match="conflicts with the time zone of the stamps"):
        parts = sk.separate(station, tz="UTC")
    pd.testing.assert_frame_equal(parts, sk.separate(station))


def test_days_keep_their_dates_across_the_date_line():
    apia = sk.Site(-13.8, -171.8)
    hours = synthetic.ghi(start="2023-05-31 11:00", site=apia).tz_convert("Pacific/Apia")
    days = sk.Station(hours, apia, label="start").resample("1D").frame["ghi"]
    expected = hours.resample("1D").mean()
    assert list(days.index.date) == list(expected.index.date)
    np.testing.assert_allclose(days, expected)


def test_a_sum_that_never_restarts_gives_no_row_the_light_of_many_days():
    true = synthetic.ghi(periods=240, site=PERTH).shift(freq="1h")
    with pytest.warns(sk.DataWarning, match="does not start again at 9 of its restarts"):
        found = sk.Station(true.cumsum(), PERTH, units="Wh/m2", accumulated="sum").frame["ghi"]
    assert found.isna().sum() == 9
    np.testing.assert_allclose(found.dropna(), true[found.notna()], atol=1e-9)


@pytest.mark.parametrize("zone", ["Australia/Perth", "America/Denver"])
def test_local_days_that_add_up_over_each_month(zone):
    days = pd.date_range("2021-04-01", "2021-06-30", tz=zone)
    true = pd.Series(np.random.default_rng(0).uniform(50, 150, len(days)), days)
    running = 24 * true.groupby(days.month).cumsum()
    options = {"label": "start", "units": "Wh/m2", "accumulated": "sum", "restart": "MS"}
    np.testing.assert_allclose(sk.Station(running, PERTH, **options).frame["ghi"], true)
