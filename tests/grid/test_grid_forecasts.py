"""Runs with lead times, and values that are accumulated from a restart."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from grids import synthetic

import skysplit as sk

pytestmark = pytest.mark.filterwarnings("ignore::skysplit.ModelWarning")
# Daylight at 00 UTC, when ERA5-Land's sums restart.
TRUTH = synthetic(96, "1h", [44.5, -30.0], [140.0], start="2023-06-01 01:00").fillna(0).clip(0)
STARTS = pd.date_range("2023-06-01", periods=3, freq="12h")
HOURS = np.arange(1, 37)
LEADS = pd.to_timedelta(HOURS, "h")
RUNS = [TRUTH[12 * run : 12 * run + 36] for run in range(3)]
FORECAST = xr.DataArray(
    np.array(RUNS),
    {"time": STARTS, "step": LEADS, "lat": TRUTH.lat, "lon": TRUTH.lon},
    attrs={"units": "W m-2"},
)
SUMS = (3600 * FORECAST.cumsum("step")).assign_attrs(units="J m-2")


def split(data, **options):
    return sk.separate(data, model="brl", **options)


DNI = np.array([split(run, label="end").dni for run in RUNS])


def assert_same(found, expected=DNI):
    np.testing.assert_allclose(found.dni, expected, rtol=1e-6, atol=1e-6)


LAYOUTS = {
    "a start and a lead": lambda data: data,
    "as cfgrib gives it": lambda data: data.assign_coords(valid_time=data.time + data.step),
    "valid times alone": lambda data: data.assign_coords(
        valid_time=data.time + data.step
    ).drop_vars("step"),
    "hours as numbers": lambda data: data.assign_coords(step=("step", HOURS, {"units": "hours"})),
    "standard names": lambda data: data.assign_coords(
        time=("time", STARTS, {"standard_name": "forecast_reference_time"}),
        step=("step", HOURS * 3600.0, {"standard_name": "forecast_period", "units": "s"}),
    ).rename(time="a", step="b"),
    "on dask": lambda data: data.chunk(time=2, step=10, lat=1),
}


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_each_run_is_its_own_series(layout):
    assert_same(split(layout(FORECAST), label="end"))


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_sums_restart_with_each_run(layout):
    assert_same(split(layout(SUMS), accumulated="sum"))


def test_one_run_one_lead_and_any_order():
    assert_same(split(SUMS.isel(time=1), accumulated="sum"), DNI[1])
    backwards = SUMS.isel(step=slice(None, None, -1)).transpose("lat", "step", "lon", "time")
    assert_same(split(backwards, accumulated="sum").sortby("step").transpose(*SUMS.dims))
    one_lead = sk.separate(FORECAST.isel(step=2), model="erbs", label="end", step="1h")
    assert_same(one_lead, sk.separate(FORECAST, model="erbs", label="end").dni.isel(step=2))
    assert split(FORECAST[:0], label="end", step="1h").dni.shape == (0, 36, 2, 1)


def test_means_that_restart_every_six_hours_by_argument_or_by_their_bounds():
    within = (HOURS - 1) % 6 + 1
    sums = FORECAST.data.reshape(3, 6, 6, 2, 1).cumsum(2).reshape(FORECAST.shape)
    means = FORECAST.copy(data=sums / within[:, None, None])
    assert_same(split(means, accumulated="mean", restart="6h"))

    ends = RUNS[0].time.to_numpy()
    bounds = np.stack([ends - within * np.timedelta64(1, "h"), ends], 1)
    data = xr.Dataset({"ghi": RUNS[0].copy(data=means[0].data), "span": (("time", "nv"), bounds)})
    data["time"].attrs["bounds"] = "span"
    found = split(data)
    assert_same(found, DNI[0])
    assert (found.span.diff("nv") == np.timedelta64(1, "h")).all()


@pytest.mark.parametrize("chunks", [None, {"valid_time": 10}])
def test_era5_land_takes_one_line_and_is_named_without_it(chunks):
    sums = 3600 * TRUTH.data.reshape(4, 24, 2, 1).cumsum(1).reshape(TRUTH.shape)
    ssrd = TRUTH.copy(data=sums).rename("ssrd").rename(time="valid_time")
    ssrd = ssrd.assign_attrs(units="J m**-2")
    ssrd = ssrd if chunks is None else ssrd.chunk(chunks)
    assert_same(split(ssrd, accumulated="sum"), split(TRUTH, label="end").dni)
    assert split(ssrd.astype("f4"), accumulated="sum").dni.dtype == np.float32
    with pytest.warns(sk.DataWarning, match="accumulated='sum'"):
        split(ssrd, label="end").compute()


def test_what_cannot_be_subtracted_is_missing_and_named():
    with pytest.warns(sk.DataWarning, match="1 of 35 lead times"):
        found = split(SUMS.drop_isel(step=4), accumulated="sum")
    assert found.ghi.isnull().all(["time", "lat", "lon"]).to_numpy().nonzero()[0].tolist() == [4]
    restarted = SUMS - SUMS.isel(step=23, drop=True).where(SUMS.step > LEADS[23], 0)
    with pytest.warns(sk.DataWarning, match="falls"):
        found = split(restarted.assign_attrs(units="J m-2"), accumulated="sum")
    assert found.ghi[:, 24].isnull().all()
    with pytest.raises(sk.InputError, match="no unit of time"):
        split(FORECAST.assign_coords(step=HOURS), label="end")
