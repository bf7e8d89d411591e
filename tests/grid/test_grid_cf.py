"""Grids that are written as the CF conventions allow: places, packing, bounds and calendars."""

import cftime
import numpy as np
import pandas as pd
import pyproj
import pytest
import xarray as xr
from grids import synthetic

import skysplit as sk

pytestmark = pytest.mark.filterwarnings("ignore::skysplit.ModelWarning")
GHI = synthetic(72, "1h", [52.0, 44.5], [11.3, 100.0, 300.0])
HOUR = np.timedelta64(1, "h")


def split(data, model="brl", **options):
    return sk.separate(data, model=model, **options)


PARTS = split(GHI, label="end")


def assert_same(found, expected=PARTS, atol=1e-6):
    np.testing.assert_allclose(found["dni"], expected["dni"], rtol=1e-6, atol=atol)


@pytest.mark.parametrize("north", ["degrees_north", "degree_N", "degreesN", "degreeN"])
def test_coordinates_are_known_by_each_spelling_of_their_units(north):
    east = north.replace("north", "east").replace("N", "E")
    ghi = GHI.rename(lat="a", lon="b")
    ghi = ghi.assign_coords(a=ghi.a.assign_attrs(units=north), b=ghi.b.assign_attrs(units=east))
    assert_same(split(ghi, label="end"))


def test_radians_and_degrees_west():
    radians = np.radians(GHI.lat).assign_attrs(units="radian")
    west = (360 - GHI.lon).assign_attrs(units="degrees_west")
    assert_same(split(GHI.assign_coords(lat=radians, lon=west), label="end"))
    pole = np.float32([np.pi / 2, -np.pi / 2])
    dark = (0 * GHI).assign_coords(lat=("lat", pole, {"units": "rad"}))
    assert split(dark, label="end").flag[:, 1].max() & sk.Flag.NIGHT


MAPPINGS = {
    "rotated": (
        {
            "grid_mapping_name": "rotated_latitude_longitude",
            "grid_north_pole_latitude": 39.25,
            "grid_north_pole_longitude": -162.0,
            "north_pole_grid_longitude": 7.0,
        },
        ("grid_latitude", "grid_longitude", "degrees", 1, [-20.0, 15.0], [-25.0, 0.0, 18.0]),
    ),
    "Lambert": (
        {
            "grid_mapping_name": "lambert_conformal_conic",
            "standard_parallel": [38.5, 38.5],
            "latitude_of_projection_origin": 38.5,
            "longitude_of_central_meridian": -97.5,
            "earth_radius": 6371229.0,
        },
        (
            "projection_y_coordinate",
            "projection_x_coordinate",
            "km",
            1e3,
            [-900, 800],
            [-2e3, 0, 9],
        ),
    ),
    "geostationary": (
        {
            "grid_mapping_name": "geostationary",
            "perspective_point_height": 35786023.0,
            "longitude_of_projection_origin": -75.0,
            "latitude_of_projection_origin": 0.0,
            "sweep_angle_axis": "x",
        },
        (
            "projection_y_coordinate",
            "projection_x_coordinate",
            "rad",
            35786023,
            [0, 0.1],
            [0, 0.05, 0.14],
        ),
    ),
}


@pytest.mark.parametrize(("mapping", "axes"), MAPPINGS.values(), ids=MAPPINGS)
def test_a_grid_mapping_gives_the_true_places(mapping, axes):
    *meanings, unit, scale, y, x = axes
    system = pyproj.CRS.from_cf(mapping)
    transformer = pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True)
    east, north = transformer.transform(*np.meshgrid(np.multiply(x, scale), np.multiply(y, scale)))
    # The axes go by the names of true ones, which must not mislead.
    own = {
        name: (name, values, {"standard_name": meaning, "units": unit})
        for name, values, meaning in zip(("lat", "lon"), (y, x), meanings, strict=True)
    }
    ghi = xr.full_like(GHI, 20.0).assign_coords(own).assign_attrs(grid_mapping="crs")
    true = ghi.assign_coords(latitude=(("lat", "lon"), north), longitude=(("lat", "lon"), east))
    with pytest.warns(sk.DataWarning):  # of a light that is the same by day and by night
        expected = split(true, label="end")
        found = split(xr.Dataset({"ghi": ghi, "crs": ((), 0, mapping)}), label="end")
    assert expected.clearness_index.std(["lat", "lon"]).max() > 0.01
    np.testing.assert_allclose(found.clearness_index, expected.clearness_index, 1e-6)
    assert found.dni.attrs["grid_mapping"] == "crs" and found.crs.attrs == mapping
    with pytest.raises(sk.InputError, match="rotated or projected"):
        split(ghi, label="end")


def test_a_dataset_may_hold_its_places_as_variables_repeated_in_time():
    north, east, _ = xr.broadcast(GHI.lat, GHI.lon, GHI.time)
    data = xr.Dataset({"SWDOWN": GHI, "XLAT": north, "XLONG": east}).drop_vars(["lat", "lon"])
    assert_same(split(data, label="end"))


@pytest.mark.parametrize("unpack", [False, True], ids=["as stored", "as xarray opens it"])
def test_packed_values_fill_values_and_the_valid_range(unpack):
    counts = ((GHI - 500) / 0.05).round().fillna(-32767).astype("i2")
    counts[10, 0, 0], counts[11, 0, 0] = 30_001, -32_766
    counts.attrs = {
        "units": "W m-2",
        "scale_factor": 0.05,
        "add_offset": 500.0,
        "_FillValue": np.int16(-32767),
        "valid_range": np.int16([-11_000, 20_000]),
    }
    exact = (counts * 0.05 + 500).where(abs(counts) < 30_000).drop_attrs()
    data = xr.decode_cf(counts.to_dataset(name="ghi")) if unpack else counts
    xr.testing.assert_allclose(split(data, label="end").flag, split(exact, label="end").flag)
    assert_same(split(data.chunk(time=30), label="end"), split(exact, label="end"))


def test_unsigned_bytes_and_a_range_that_arithmetic_has_outdated():
    counts = (GHI.clip(0) / 5).round().fillna(255).astype("u1")
    stored = counts.astype("i1").assign_attrs(_Unsigned="true", scale_factor=5.0, _FillValue=-1)
    assert_same(split(stored, label="end"), split(5.0 * counts.where(counts < 255), label="end"))
    with pytest.warns(sk.DataWarning) as caught:
        split((GHI * 3600).assign_attrs(units="J m-2", valid_max=1500), label="end")
    assert "outside its valid range" in str(caught[0].message)


def bounded(ghi, before, after, method="time: mean"):
    """`ghi` is labelled by end, and its stamps are moved to lie so far within their bounds."""
    ends = ghi.time.to_numpy()
    data = ghi.assign_attrs(cell_methods=f"area: mean {method}").to_dataset(name="rsds")
    data = data.assign_coords(time=("time", ends - after, {"bounds": "time_bnds"}))
    return data.assign(time_bnds=(("time", "nv"), np.stack([ends - after - before, ends], 1)))


@pytest.mark.parametrize(
    ("minutes", "label"), [(0, "start"), (30, "center"), (60, "end"), (10, None)]
)
def test_bounds_give_the_label_and_the_step(minutes, label):
    before = np.timedelta64(minutes, "m")
    data = bounded(GHI, before, HOUR - before)
    found = split(data)
    assert_same(found)
    assert label in (None, found.attrs["label"])
    xr.testing.assert_equal(found.time_bnds.variable, data.time_bnds.variable)
    assert_same(
        split(data.isel(time=slice(0, None, 3)), "erbs"),
        split(GHI, "erbs", label="end").isel(time=slice(0, None, 3)),
    )


def test_a_file_that_was_not_decoded_at_all(tmp_path):
    sums = bounded((GHI * 3600).assign_attrs(units="J m-2"), HOUR, 0 * HOUR, "time: sum")
    packing = {"dtype": "i4", "scale_factor": 0.01, "_FillValue": -(2**31)}
    encoding = {"rsds": packing, "time": {"units": "hours since 2000-01-01"}}
    sums.to_netcdf(tmp_path / "in.nc", encoding=encoding)
    for options in ({"decode_cf": False}, {"decode_coords": "all"}, {"chunks": {}}):
        with xr.open_dataset(tmp_path / "in.nc", **options) as data:
            assert_same(split(data), atol=1e-3)


def test_cell_methods():
    instants = GHI.assign_attrs(cell_methods="lat: lon: mean time: point (comment: time: mean)")
    assert split(instants[:1] * 0).attrs["label"] == "instant"
    with pytest.warns(sk.DataWarning, match="cell_methods give label='instant'"):
        assert_same(split(instants, label="end"))
    with pytest.warns(sk.DataWarning, match="is a maximum over time"):
        split(GHI.assign_attrs(cell_methods="time: maximum"), label="end")

    months = synthetic(14, "1MS", [40.0], [10.0])
    daily_sums = (months * 86400).assign_attrs(
        units="J m-2", cell_methods="time: sum within days time: mean over days"
    )
    assert_same(split(daily_sums, "auto", label="end"), split(months, "auto", label="end"))


def test_bounds_that_disagree_are_named():
    data = bounded(GHI, HOUR, 0 * HOUR)
    with pytest.warns(sk.DataWarning) as caught:
        split(data, label="start")
    assert "time bounds give label='end'" in str(caught[0].message)
    with pytest.warns(sk.DataWarning, match="outside their time bounds"):
        assert_same(split(data.assign(time_bnds=data.time_bnds + 5 * HOUR), label="end"))
    with pytest.raises(sk.InputError, match="whole Dataset"):
        split(data["rsds"])
    uneven = data.isel(time=[0, 1, 2, 5]).copy(deep=True)
    uneven["time_bnds"][3, 0] -= 2 * HOUR
    with pytest.raises(sk.InputError, match="from 1h to 3h"):
        split(uneven)


def test_a_variable_that_is_other_radiation_is_named():
    net = GHI.assign_attrs(standard_name="surface_net_downward_shortwave_flux")
    with pytest.warns(sk.DataWarning, match="not global irradiance"):
        split(net, label="end")
    with pytest.raises(sk.InputError, match="could be any of: 'ssrd', 'rsds'"):
        split(xr.Dataset({"ssrd": GHI, "rsds": GHI, "t2m": GHI}), label="end")


def in_calendar(calendar, year, days, **attrs):
    """Days from 1 January, stamped at noon, with a steady light that suits every season."""
    dates = cftime.num2date(np.arange(days) + 0.5, f"days since {year:04}-01-01", calendar)
    attrs = {"cell_methods": "time: mean", **attrs}
    return xr.DataArray(
        np.full(days, 200.0), {"time": dates, "lat": 20, "lon": 0}, "time", attrs=attrs
    )


def real_clearness(year):
    days = in_calendar("standard", year, 365 + (year % 4 == 0))
    days = days.assign_coords(time=pd.date_range(str(year), periods=days.size) + 12 * HOUR)
    return split(days, "auto", label="center").clearness_index.to_numpy()


@pytest.mark.parametrize(
    ("calendar", "year", "real_days"),
    [
        ("noleap", 2024, [*range(59), *range(60, 366)]),
        ("all_leap", 2023, [*range(60), *range(59, 365)]),
        ("360_day", 2023, ((np.arange(360) + 0.5) * 365 / 360).astype(int)),
        ("julian", 2023, range(365)),
    ],
)
def test_a_models_day_gets_the_sun_of_its_place_in_the_year(calendar, year, real_days):
    ghi = in_calendar(calendar, year, len(real_days))
    found = split(ghi, "auto")
    assert found.time.equals(ghi.time) and found.attrs["label"] == "center"
    np.testing.assert_allclose(found.clearness_index, real_clearness(year)[real_days], 1e-9)
    xr.testing.assert_allclose(split(ghi.chunk(time=100), "auto").compute(), found)


def test_a_control_run_from_the_year_1():
    found = split(in_calendar("noleap", 1, 365), "auto").clearness_index
    np.testing.assert_allclose(found, real_clearness(2001), 1e-9)


def test_hours_in_a_models_calendar_run_on_over_a_day_that_it_lacks():
    ghi = synthetic(96, "1h", [-30.0], [150.0], start="2024-02-27 01:00")
    ghi = ghi.fillna(0).clip(0).drop_isel(time=range(48, 72))
    dates = cftime.num2date(np.arange(1, 73), "hours since 2024-02-27", "noleap")
    running = ghi.copy(data=3600 * ghi.data.reshape(3, 24).cumsum(1).reshape(72, 1, 1))
    running = running.assign_coords(time=dates).assign_attrs(units="J m-2")
    assert_same(split(running, accumulated="sum"), split(ghi, label="end"))


def test_sums_over_months_of_thirty_days():
    dates = cftime.num2date(np.arange(12) * 30 + 15, "days since 2023-01-01", "360_day")
    sums = in_calendar("360_day", 2023, 12, units="Wh m-2").assign_coords(time=dates)
    found = split(sums.copy(data=sums.data * 720), "auto")
    assert (found.attrs["step"], found.attrs["label"]) == ("1MS", "center")
    np.testing.assert_allclose(found.ghi, 200)
