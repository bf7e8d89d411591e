"""Where a format's stamps have changed their meaning, or no unit is stated, the sun decides."""

import numpy as np
import pandas as pd
import pytest
from read.tables import clear_sky, read_format, says, text
from read.test_formats import SITE, epw, lines

import skysplit as sk

HOURS = pd.date_range("2015-06-01", periods=24 * 8, freq="h", tz="UTC")


def minutes_late(station):
    """How long after each stamp as written the station takes the sun."""
    written = sk.Station(pd.Series(0.0, HOURS), SITE, label="instant")
    taken, plain = (sk.predictors(s, "solar_time").iloc[12, 0] for s in (station, written))
    return round(60 * (taken - plain))


def hourly_means(minutes_to_middle):
    offsets = pd.to_timedelta(np.arange(-25, 30, 10) + minutes_to_middle, unit="min")
    means = np.mean([clear_sky(HOURS + offset, SITE).to_numpy() for offset in offsets], axis=0)
    return pd.DataFrame(means, HOURS, ["ghi", "dhi", "dni"]).round()


def instants(minutes):
    return clear_sky(HOURS + pd.Timedelta(minutes=minutes), SITE).set_axis(HOURS).round()


@pytest.mark.parametrize("late", [0, 30])
def test_nsrdb_hours_on_the_hour(late):
    head = "Source,Latitude,Longitude,Time Zone,Elevation\nNSRDB,50,8,0,100\n"
    content = text(instants(late), head + "Year,Month,Day,Hour,Minute,GHI,DHI,DNI", "%Y,%m,%d,%H,0")
    station = read_format(content)
    assert minutes_late(station) == late
    assert says(station, "The sun shows")


@pytest.mark.parametrize("late", [10, 30])
def test_an_older_epw_from_pvgis_is_in_utc(late):
    head = epw([]).replace(
        "Some Place,-,DEU,Synthetic,000000", "unknown,-,unknown,ECMWF/ERA,unknown"
    )
    rows = (
        f"2015,6,{t.day},{t.hour + 1},0,?,20,10,60,100000,0,0,300,{ghi},{dni},{dhi}"
        for t, ghi, dhi, dni in instants(late).itertuples()
    )
    station = read_format(head + lines(*rows))
    assert minutes_late(station) == pytest.approx(late, abs=2)
    assert station.modelled


def meteoswiss(frame):
    return text(
        frame[["ghi", "dhi"]], "reference_timestamp;gre000h0;ods000h0", "%d.%m.%Y %H:%M", sep=";"
    )


@pytest.mark.parametrize("middle", [10, -50, -30])
def test_meteoswiss_hours_before_2018(middle):
    station = read_format(meteoswiss(hourly_means(middle)), site=SITE)
    assert minutes_late(station) == middle
    assert says(station, "The sun shows")


def test_without_evidence_meteoswiss_is_moved_with_a_warning_unless_the_user_decides():
    night = pd.DataFrame(
        {"ghi": 0, "dhi": 0}, pd.date_range("2017-12-31 21:00", periods=5, freq="h")
    )
    with pytest.warns(sk.DataWarning, match="40 minutes later"):
        index = read_format(meteoswiss(night), site=SITE).frame.index
    assert list(index.strftime("%H:%M")) == ["21:40", "22:40", "00:00", "01:00"]
    index = read_format(meteoswiss(night), site=SITE, shift="0min").frame.index
    assert (index.tz_localize(None) == night.index).all()


def test_a_wrong_label_brings_a_warning():
    with pytest.warns(sk.DataWarning, match="label='end'"):
        read_format(text(hourly_means(-30), "time,ghi,dhi,dni"), site=SITE, tz="UTC", label="start")


@pytest.mark.parametrize(("unit", "per_watt"), [("MJ/m2", 0.0864), ("langley", 2.065)])
def test_days_in_an_unstated_unit_are_asked_about(unit, per_watt):
    days = (0.9 * hourly_means(30)[["ghi"]]).resample("1D").mean()
    content = text(days * per_watt, "date,solar", "%Y-%m-%d")
    with pytest.raises(sk.InputError, match=f"states no unit.*units='{unit}'"):
        read_format(content, site=SITE, tz="UTC")
    station = read_format(content, site=SITE, tz="UTC", units=unit)
    np.testing.assert_allclose(station.frame, days, rtol=1e-3)
    assert len(read_format(text(days, "date,solar", "%Y-%m-%d"), site=SITE, tz="UTC").frame) == 8


def test_an_impossible_reading_is_warned_of_and_never_split():
    frame = hourly_means(-30)[["ghi"]]
    frame.iloc[12] = 2900
    with pytest.warns(sk.DataWarning):
        station = read_format(text(frame, "time,ghi"), site=SITE, tz="UTC", label="end")
    assert station.frame["ghi"].iloc[12] == 2900  # for check and diagnose to count
    with pytest.warns(sk.DataWarning):
        assert np.flatnonzero(sk.separate(station, model="erbs")["dhi"].isna()).tolist() == [12]
