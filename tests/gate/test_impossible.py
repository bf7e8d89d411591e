"""An impossible reading is a missing one, with a flag and a warning, in every call."""

import numpy as np
import pandas as pd
import pvlib
import pytest
import synthetic
from hypothesis import given, settings
from hypothesis import strategies as st
from synthetic import SITE

import skysplit as sk
from skysplit import _core
from skysplit._station.station import record_of

NOON, MIDNIGHT = 35, 48
BOTH = sk.Flag.MISSING | sk.Flag.IMPOSSIBLE


def station_with(column, value, row=NOON):
    frame = synthetic.station().frame
    frame = frame.assign(dhi_band=frame["dhi"] / 1.1)
    frame.loc[frame.index[row], column] = value
    return sk.Station(frame, SITE, label="start", band="cm121")


@pytest.mark.parametrize(
    ("value", "row"),
    [(9999, NOON), (-9999, NOON), (9.96921e36, NOON), (2100, NOON), (400, MIDNIGHT)],
)
def test_it_is_as_if_the_reading_were_missing(value, row):
    station = station_with("ghi", value, row)
    with pytest.warns(sk.DataWarning, match="1 GHI values .* impossible") as caught:
        parts = sk.separate(station, model="brl")
    expected = sk.separate(station_with("ghi", np.nan, row), model="brl")
    assert len(caught) == 1
    assert parts["flag"].iloc[row] == BOTH
    expected.loc[expected.index[row], "flag"] = int(BOTH)
    pd.testing.assert_frame_equal(parts, expected)


@pytest.mark.parametrize(
    ("column", "call"),
    [
        ("ghi", lambda station: station.resample("3h", min_coverage=0.5).frame),
        ("ghi", lambda station: sk.predictors(station)),
        ("ghi", lambda station: sk.predictors(station, "clearness_index")),
        ("dhi", lambda station: sk.complete(station, "brl").drop(columns="flag")),
        ("dhi", lambda station: sk.evaluate(station, ["erbs", "brl"])),
        ("dhi", lambda station: sk.fit(station, "boland").model.coefficients.to_frame()),
        ("dhi_band", lambda station: sk.correct(station).drop(columns="flag")),
    ],
)
def test_every_call_takes_it_as_missing_and_warns_once(column, call):
    station = station_with(column, 9999.0)
    with pytest.warns(sk.DataWarning, match="such as 9999") as caught:
        found = call(station)
    assert len(caught) == 1
    pd.testing.assert_frame_equal(found, call(station_with(column, np.nan)))
    assert station.frame[column].iloc[NOON] == 9999


def test_check_sees_the_raw_reading():
    assert (sk.check(station_with("ghi", 9999.0)).flags.iloc[NOON] == "fail").any()


def test_codes_survive_a_conversion_and_a_wrong_unit():
    joules = synthetic.ghi() * 3600
    joules.iloc[NOON] = -9999
    with pytest.warns(sk.DataWarning, match="such as -9999"):
        parts = sk.separate(joules, SITE, "erbs", label="start", units="J/m2")
    assert parts["flag"].iloc[NOON] == BOTH
    with pytest.warns(sk.DataWarning) as caught:
        parts = sk.separate(joules, SITE, "erbs", label="start")
    assert len(caught) == 2
    assert np.flatnonzero(parts["ghi"].isna()).tolist() == [NOON]


def test_mostly_codes_leave_the_rest_alone():
    ghi = synthetic.ghi()
    coded = ghi.mask(np.arange(len(ghi)) >= 24, 9999.0)
    with pytest.warns(sk.DataWarning, match="72 GHI values") as caught:
        parts = sk.separate(coded, SITE, "erbs", label="start")
    assert len(caught) == 1
    np.testing.assert_array_equal(parts["ghi"], ghi.mask(coded == 9999))


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.floats(-90, 90), st.floats(-180, 180), st.integers(0, 365), st.integers(0, 2**31))
def test_the_limits_are_bsrns(latitude, longitude, day, seed):
    stamps = pd.date_range("2023", periods=1440, freq="min", tz="UTC") + pd.Timedelta(days=day)
    zenith = pvlib.solarposition.ephemeris(stamps, latitude, longitude)["zenith"].to_numpy()
    sun = pvlib.irradiance.get_extra_radiation(stamps, 1367).to_numpy()
    height = np.cos(np.radians(zenith)).clip(0) ** 1.2
    limits = pd.DataFrame(
        {"ghi": 1.5 * sun * height + 100, "dhi": 0.95 * sun * height + 50}, stamps
    )
    is_past = np.random.default_rng(seed).random(len(stamps)) < 0.02
    frame = limits.mul(np.where(is_past, 1.02, 0.98), axis=0)
    station = sk.Station(frame, sk.Site(latitude, longitude), label="instant")
    rows = record_of(station).rows(clear_sky=False)
    for column in frame:
        np.testing.assert_array_equal(_core.past_limits(rows, column), np.flatnonzero(is_past))
