"""`transpose` on grids, against the same call on each cell's station."""

import dask
import grids
import numpy as np
import pytest
import xarray as xr

import skysplit as sk

WALL, TRACKER = sk.Plane(90, 90), sk.Plane.tracker(gcr=0.4)


@pytest.fixture(scope="module")
def ghi():
    return grids.synthetic(rows=96, latitudes=[78.2, 44.5, -3.0], longitudes=[11.3, 300.0])


def assert_cells_equal_stations(light, data, plane, **options):
    for north in data.lat.values:
        for east in data.lon.values:
            frame = data.sel(lat=north, lon=east, drop=True).to_dataframe()
            station = sk.Station(frame, sk.Site(north, east), label="end", tz="UTC", modelled=True)
            found = light.sel(lat=north, lon=east, drop=True).to_dataframe()
            np.testing.assert_allclose(found, sk.transpose(station, plane, **options), 1e-6, 1e-9)


@pytest.mark.parametrize("plane", [WALL, TRACKER], ids=repr)
def test_each_cell_is_its_station(ghi, plane):
    light = sk.transpose(ghi, plane, label="end", sky="perez")
    assert light["poa_global"].dims == ghi.dims
    assert light["poa_direct"].attrs["units"] == "W m-2"
    assert_cells_equal_stations(light, ghi.to_dataset(), plane, sky="perez")


def test_a_lazy_grid_stays_lazy_in_any_order_of_axes_and_rows(ghi):
    def refuse(*_, **__):
        raise AssertionError("computed too early")

    lazy = ghi.astype("f4").transpose("lon", "time", "lat")[:, ::-1].chunk(time=50, lat=2)
    with dask.config.set(scheduler=refuse):
        light = sk.transpose(lazy, WALL, label="end", model="erbs")
    assert light["poa_global"].chunks is not None
    assert (light["poa_global"].dims, light["poa_global"].dtype) == (lazy.dims, np.float32)
    expected = sk.transpose(ghi, WALL, label="end", model="erbs").transpose(*lazy.dims)
    xr.testing.assert_allclose(light.sortby("time"), expected, rtol=1e-4, atol=1e-3)


def test_a_split_is_taken_as_it_is_down_to_one_map_or_one_cell(ghi):
    parts = sk.separate(ghi, model="brl", label="end")
    whole = sk.transpose(ghi, WALL, model="brl", label="end")
    xr.testing.assert_identical(sk.transpose(parts, WALL), whole)
    for part in ({"time": 9}, {"lat": 1, "lon": 0}, {"lat": slice(0)}):
        xr.testing.assert_allclose(sk.transpose(parts.isel(part), WALL), whole.isel(part))


def test_own_components_and_albedo_win(ghi):
    dhi = (0.7 * ghi).where(ghi.time.dt.day != 2)
    data = xr.Dataset({"ghi": ghi, "dhi": dhi, "albedo": ("lat", [0.8, 0.1, np.nan])})
    light = sk.transpose(data.chunk(lon=1), WALL, label="end").compute()
    assert_cells_equal_stations(light, data, WALL)


@pytest.mark.parametrize("chunks", [None, {"lon": 1}])
def test_own_components_that_are_impossible_count_as_missing(ghi, chunks):
    is_coded = ghi.time.dt.day == 2
    coded = xr.Dataset({"ghi": ghi, "dhi": (0.7 * ghi).where(~is_coded, 9999.0)})
    with pytest.warns(sk.DataWarning, match="dhi values .* are impossible"):
        light = sk.transpose(coded.chunk(chunks) if chunks else coded, WALL, label="end").compute()
    assert_cells_equal_stations(light, coded.where(coded < 9999), WALL)


def test_a_beam_on_the_horizontal_is_named(ghi):
    data = xr.Dataset({"ghi": ghi, "dhi": 0.4 * ghi, "dni": 0.6 * ghi})
    with pytest.warns(sk.DataWarning, match="direct irradiance on the horizontal"):
        sk.transpose(data, WALL, label="end")


def test_a_cell_off_the_earth_has_no_light(ghi):
    parts = sk.separate(ghi, model="erbs", label="end").assign_coords(lat=[78.2, np.nan, -3.0])
    counts = sk.transpose(parts, WALL)["poa_global"].count(["time", "lon"])
    assert (counts > 0).values.tolist() == [True, False, True]


def test_a_split_that_was_averaged_since_needs_its_step_again(ghi):
    days = sk.separate(ghi, label="end").coarsen(time=24).mean(keep_attrs=True)
    with pytest.raises(sk.InputError, match="step="):
        sk.transpose(days, WALL)
    assert sk.transpose(days, WALL, step="1D", label="center").attrs["step"] == "1D"


def test_a_grid_is_no_tilted_sensor(ghi):
    with pytest.raises(sk.InputError, match=r"sk\.transpose"):
        sk.separate(ghi, label="end", plane=WALL)
