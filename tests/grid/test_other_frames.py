"""Frames of polars and Arrow, against the same rows in pandas."""

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import skysplit as sk

SITE = sk.Site(46.458, 11.329)
STAMPS = pd.date_range("2024-06-21 10:00", periods=4, freq="h", tz="Europe/Rome", name="when")
FRAME = pd.DataFrame({"ghi": [640, None, 810, 420], "temp_air": 21.5}, STAMPS.as_unit("us"))
TABLE = pa.Table.from_pandas(FRAME.astype({"ghi": "Int64"}).reset_index())
KINDS = {
    "Arrow": lambda: TABLE,
    "a batch": lambda: TABLE.to_batches()[0],
    "polars": lambda: pl.from_arrow(TABLE),
    "lazy polars": lambda: pl.from_arrow(TABLE).lazy(),
}


@pytest.mark.parametrize("make", KINDS.values(), ids=KINDS)
def test_the_result_is_that_of_pandas(make):
    expected = sk.separate(FRAME, SITE, label="end")
    pd.testing.assert_frame_equal(
        sk.separate(make(), SITE, label="end"), expected, check_freq=False
    )
    station = sk.Station(make(), SITE, label="end")
    pd.testing.assert_frame_equal(station.frame, FRAME, check_freq=False)


def test_dates_and_stamps_without_a_zone():
    days = pl.DataFrame({"date": [day.date() for day in pd.date_range("2024-06-01", periods=3)]})
    days = days.with_columns(ghi=pl.Series([250.0, 300.0, 120.0]))
    assert sk.Station(days, SITE, tz="UTC+1").step == pd.Timedelta("1D")
    with pytest.raises(sk.InputError, match="no time zone"):
        sk.Station(days, SITE)


def test_the_column_of_stamps_must_be_plain():
    frame = pl.from_arrow(TABLE)
    with pytest.raises(sk.InputError, match="needs a column of time stamps"):
        sk.Station(frame.with_columns(pl.col("when").cast(pl.String)), SITE)
    with pytest.raises(sk.InputError, match="several columns of stamps"):
        sk.Station(frame.with_columns(sent=pl.col("when")), SITE)
    with pytest.raises(sk.InputError, match="pass a frame with a column of stamps"):
        sk.Station(frame["ghi"], SITE)
