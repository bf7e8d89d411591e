"""Formulas on grids, where a Dataset gives their columns."""

import numpy as np
import pandas as pd
import pytest

import skysplit as sk

xr = pytest.importorskip("xarray")

TEXT = "1 / (1 + exp(-5 + b*persistence - 0.01*relative_humidity + 0.02*temp_air + forest - dust))"
MODEL = sk.formula(TEXT, {"b": 8})


@pytest.fixture(scope="module")
def grid():
    """Synthetic, with columns on all three axes, in another order, on the map, and in time."""
    random, stamps = np.random.default_rng(0), pd.date_range("2021-06-01", periods=240, freq="h")
    coordinates = {"time": stamps, "lat": [45.0, 46.0], "lon": np.linspace(10, 11, 35)}
    blank = sk.Station(pd.Series(0.0, stamps.tz_localize("UTC")), sk.Site(45, 10), label="end")
    shape = (240, 2, 35)
    ghi = sk.clear_sky(blank)["ghi"].to_numpy()[:, None, None] * random.uniform(0.2, 1, shape)
    humidity = random.uniform(20, 100, shape).astype("float32")
    humidity[11, 1, 33] = np.nan
    variables = {
        "ghi": (("time", "lat", "lon"), ghi, {"units": "W m-2"}),
        "relative_humidity": (("time", "lat", "lon"), humidity),
        "temp_air": (("lon", "time", "lat"), random.uniform(0, 30, (35, 240, 2))),
        "forest": (("lat", "lon"), random.integers(0, 2, shape[1:])),
        "dust": ("time", random.uniform(0, 1, 240)),
    }
    return xr.Dataset(variables, coordinates)


def split(data):
    return sk.separate(data, model=MODEL, label="end")


def test_a_cell_gives_what_its_station_gives(grid):
    parts = split(grid)
    for cell in ({"lat": 0, "lon": 0}, {"lat": 1, "lon": 33}):
        frame = grid.isel(cell).to_dataframe()
        site = sk.Site(frame["lat"].iloc[0], frame["lon"].iloc[0])
        expected = sk.separate(frame, site, MODEL, label="end", tz="UTC")
        np.testing.assert_allclose(parts["dhi"].isel(cell), expected["dhi"], rtol=1e-9)
        np.testing.assert_array_equal(parts["flag"].isel(cell), expected["flag"])
    assert int(parts["dhi"].isnull().sum()) == 1
    assert parts["flag"][11, 1, 33] == sk.Flag.MISSING


def test_chunks_order_and_coordinates_change_nothing(grid):
    pytest.importorskip("dask")
    expected = split(grid)["dhi"].to_numpy()
    chunks = {"time": 70, "lon": 20}
    for other in (
        grid.chunk(chunks),
        grid.assign(ghi=grid["ghi"].chunk(chunks)),
        grid.assign(temp_air=grid["temp_air"].chunk({"time": 9})),
        grid.isel(time=slice(None, None, -1)).transpose("lon", "lat", "time"),
        grid.set_coords([name for name in grid.data_vars if name != "ghi"])["ghi"],
    ):
        found = split(other)["dhi"].sortby("time").transpose("time", "lat", "lon")
        np.testing.assert_allclose(found, expected, rtol=1e-12)


def test_weather_in_the_units_of_a_weather_model_is_converted(grid):
    kelvin = (grid["temp_air"] + 273.15).assign_attrs(units="K")
    share = (grid["relative_humidity"].astype(float) / 100).assign_attrs(units="1")
    found = split(grid.assign(temp_air=kelvin, relative_humidity=share))
    np.testing.assert_allclose(found["dhi"], split(grid)["dhi"], rtol=1e-9)


def test_a_variable_that_is_absent_or_on_other_axes_is_named(grid):
    with pytest.raises(sk.InputError, match=r"'forest' is not.*Did you mean 'forests'"):
        split(grid.rename(forest="forests"))
    with pytest.raises(sk.InputError, match="'relative_humidity' is not"):
        split(grid["ghi"])
    with pytest.raises(sk.InputError, match="dust runs along 'level'"):
        split(grid.assign(dust=grid["dust"].expand_dims(level=2)))
