"""`separate` on a DataArray in memory."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from grids import LATITUDES, LONGITUDES, assert_cells_equal_series, synthetic

import skysplit as sk

pytestmark = pytest.mark.filterwarnings("ignore::skysplit.ModelWarning")
SEPARATION = sk.models().query("kind == 'separation'")
ONE_SET_OF_EACH = list({name.split(":")[0]: name for name in SEPARATION.index}.values())


@pytest.fixture(scope="module")
def ghi():
    return synthetic()


@pytest.fixture(scope="module")
def parts(ghi):
    return split(ghi)


def split(ghi, model="brl", **options):
    return sk.separate(ghi, model=model, **{"label": "end", **options})


@pytest.mark.parametrize("model", ONE_SET_OF_EACH)
def test_each_cell_equals_its_series(model):
    ghi = synthetic(1700, "1h", [67.0, -20.0], [181.0])
    assert_cells_equal_series(split(ghi, model), ghi, model, label="end")


@pytest.mark.parametrize("step", ["1min", "15min", "1h", "3h", "1D", "1MS"])
def test_auto_equals_its_series_at_any_step(step):
    ghi = synthetic(3000 if step == "1min" else 100, step, [78.2, 24.0, -3.0], [11.3, 300.0])
    assert_cells_equal_series(split(ghi, "auto"), ghi, label="end")
    measured = split(ghi[:, :1], "auto", modelled=False)
    assert_cells_equal_series(measured, ghi[:, :1], label="end", modelled=False)


@pytest.mark.parametrize("model", ["barni", "starke2021", "abreu"])
def test_a_bare_name_picks_each_cells_set(ghi, model):
    assert {sk.Site(n, e).climate for n in LATITUDES for e in LONGITUDES} == set("ABCDE")
    parts = split(ghi, model)
    assert parts.attrs["model"] == model
    assert_cells_equal_series(parts, ghi, model, label="end")


def test_altitude_clear_sky_and_a_models_object_are_used(ghi):
    ghi = ghi.assign_coords(altitude=("lon", [0, 300, 1200, 2500, 4000]))
    options = {"label": "end", "clear_sky": "esra"}
    model = sk.model("engerer2")
    assert_cells_equal_series(split(ghi, model, **options), ghi, model, **options)


@pytest.mark.parametrize("order", ["time lat lon", "lon time lat", "lat lon time"])
def test_any_order_of_dimensions_and_of_memory(order):
    ghi = synthetic(50, "1h", np.linspace(-60, 60, 5), np.linspace(0, 350, 15))
    expected = split(ghi).transpose(*order.split())
    turned = ghi.transpose(*order.split())
    xr.testing.assert_identical(split(turned), expected)
    xr.testing.assert_identical(split(turned.copy(data=turned.to_numpy().copy("C"))), expected)
    backwards = {"lon": slice(None, None, -1)}
    xr.testing.assert_identical(split(turned[backwards]), expected[backwards])
    assert_cells_equal_series(expected.isel(lat=3), ghi.isel(lat=3), "brl", label="end")


def curvilinear(data):
    north, east = (axis.to_numpy() for axis in xr.broadcast(data.lat, data.lon))
    data = data.drop_vars(["lat", "lon"]).rename(lat="y", lon="x")
    return data.assign_coords(
        nav_a=(("y", "x"), north, {"standard_name": "latitude"}),
        nav_b=(("x", "y"), east.T, {"units": "degrees_east"}),
    )


LAYOUTS = {
    "ERA5's names": lambda data: data.rename(time="valid_time", lat="latitude", lon="longitude"),
    "2-D coordinates": curvilinear,
    "stations": lambda data: data.stack(station=["lat", "lon"]).reset_index("station"),
    "stacked": lambda data: data.stack(cell=["lat", "lon"]),
    "one place": lambda data: data.isel(lat=2, lon=0),
    "an ensemble": lambda data: data.expand_dims(member=2),
    "west as negative": lambda data: data.assign_coords(lon=data.lon - 360 * (data.lon > 180)),
    "shuffled": lambda data: data.isel(time=np.random.default_rng(0).permutation(120)),
    "repeated rows": lambda data: data.isel(time=[*range(120), 7]),
    "seconds": lambda data: data.assign_coords(time=data.time.to_index().as_unit("s")),
    "a zone": lambda data: data.assign_coords(
        time=data.time.to_index().tz_localize("UTC").tz_convert("Asia/Tokyo")
    ),
    "a forecast": lambda data: (
        data.rename(time="valid_time")
        .swap_dims(valid_time="step")
        .assign_coords(time=np.datetime64("2023-05-31", "ns"))
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_layouts_give_the_same_values(ghi, parts, layout):
    found = split(layout(ghi))
    for name in parts:
        xr.testing.assert_equal(found[name], layout(parts[name]))


def test_tz_and_a_site(ghi, parts):
    local = ghi.assign_coords(time=ghi.time + np.timedelta64(2, "h"))
    np.testing.assert_array_equal(split(local, tz="UTC+2").dni, parts.dni)

    bare = ghi.isel(lat=2, lon=0, drop=True)
    site = sk.Site(44.5, 11.3, altitude=900, climate="B", horizon=pd.Series([25, 10], [90, 270]))
    found = sk.separate(bare, site, "barni", sky_view=True, label="end")
    expected = sk.separate(bare.to_series(), site, "barni", sky_view=True, label="end", tz="UTC")
    assert found.attrs["model"] == expected.attrs["model"] == "barni:B"
    pd.testing.assert_frame_equal(
        found.to_dataframe().tz_localize(None), expected.tz_localize(None)
    )


def test_the_map_of_one_moment(ghi):
    found = split(ghi.isel(time=12), "erbs", step="1h")
    xr.testing.assert_identical(found, split(ghi, "erbs").isel(time=12))


@pytest.mark.parametrize("dim", ["time", "lat"])
def test_an_empty_grid(ghi, dim):
    empty = ghi.isel({dim: slice(0)})
    assert split(empty, "barni").dni.shape == empty.shape


def test_cells_off_the_earth_are_missing(ghi):
    ghi = curvilinear(ghi).assign_coords(altitude=("x", [np.nan, 0, 0, 0, 0]))
    expected = split(ghi.drop_vars("altitude"), "barni")
    ghi["nav_a"] = ghi.nav_a.where(ghi.nav_a < 70, np.inf)
    found = split(ghi, "barni")
    assert found.dhi[:, 0].isnull().all() and (found.flag[:, 0] == sk.Flag.MISSING).all()
    np.testing.assert_array_equal(found.dni[:, 1:], expected.dni[:, 1:])


@pytest.mark.parametrize(
    ("units", "per_watt"),
    [
        ("W m**-2", 1),
        ("W/m²", 1),
        ("W.m^-2", 1),
        ("Watts per square meter", 1),
        ("", 1),
        ("kW m-2", 1e-3),
        ("J m**-2", 3600),
        ("kJ/m^2", 3.6),
        ("MJ m⁻²", 0.0036),
        ("J cm-2", 0.36),
        ("W h m-2", 1),
        ("kWh/m2", 1e-3),
        ("kW-hr/m^2/day", 0.024),
        ("MJ m-2 d-1", 0.0864),
    ],
)
def test_units(ghi, parts, units, per_watt):
    found = split((ghi * per_watt).assign_attrs(units=units))
    xr.testing.assert_allclose(found, parts, rtol=1e-9, atol=1e-9)


def test_sums_over_months_go_by_each_months_length():
    ghi = synthetic(14, "1MS", [40.0], [10.0])
    days = (ghi.time - np.timedelta64(1, "D")).dt.days_in_month
    sums = (ghi * days * 24).assign_attrs(units="Wh m-2")
    xr.testing.assert_allclose(split(sums, "auto"), split(ghi, "auto"))


def test_the_traps_of_ssrd_are_named(ghi):
    ssrd = (ghi * 3600).rename("ssrd").assign_attrs(units="J m**-2")
    with pytest.raises(sk.InputError, match="ssrd needs label='end'"):
        sk.separate(ssrd)
    with pytest.warns(sk.DataWarning) as caught:
        split(ssrd, label="start")
        split(ssrd[::3])
    assert any("pass label='end'" in str(each.message) for each in caught)
    assert any("whole step of 3h" in str(each.message) for each in caught)
    xr.testing.assert_allclose(
        split(ssrd[::3], "erbs", step="1h"), split(ghi, "erbs").isel(time=slice(None, None, 3))
    )
    with pytest.warns(sk.DataWarning, match="accumulated"):
        split(
            ssrd.fillna(0)
            .groupby("time.day")
            .cumsum()
            .assign_coords(time=ssrd.time)
            .assign_attrs(units="J m-2")
        )


@pytest.mark.parametrize(
    ("given", "kept"), [("f4", "f4"), (">f4", "f4"), ("f8", "f8"), ("i2", "f8")]
)
def test_float32_stays_float32(ghi, given, kept):
    stored = ghi.fillna(0).astype(given)
    found, exact = split(stored), split(stored.astype(float))
    for name in found:
        assert found[name].dtype == ("u2" if name == "flag" else kept)
        np.testing.assert_array_equal(found[name], exact[name].astype(found[name].dtype))


def test_names_and_units_are_cf_and_the_input_is_untouched(ghi, parts):
    assert parts.dhi.attrs["standard_name"] == "surface_diffuse_downwelling_shortwave_flux_in_air"
    assert [parts[name].attrs["units"] for name in ("dni", "diffuse_fraction")] == ["W m-2", "1"]
    flag = parts.flag.attrs
    assert dict(zip(flag["flag_meanings"].split(), flag["flag_masks"], strict=True))["night"] == 2
    assert parts.attrs["model"] == "brl:original"
    xr.testing.assert_identical(ghi, synthetic())


@pytest.mark.parametrize(
    ("spoil", "options", "message"),
    [
        (lambda ghi: ghi.to_dataset(name="sky"), {}, "one variable"),
        (lambda ghi: ghi.astype(str), {}, "must hold numbers"),
        (lambda ghi: ghi.drop_vars("lat"), {}, "lat and lon"),
        (lambda ghi: ghi.assign_coords(time=range(120)), {}, "decode_cf"),
        (lambda ghi: ghi.assign_coords(lat=ghi.lat + 20), {}, "latitude must be"),
        (lambda ghi: ghi.assign_coords(lon=ghi.lon * 2), {}, "longitude must be"),
        (lambda ghi: ghi.assign_coords(altitude=20_000), {}, "altitude must be"),
        (lambda ghi: ghi.assign_coords(alt=((), 2, {"units": "km"})), {}, "to metres"),
        (lambda ghi: ghi.assign_coords(altitude=("time", range(120))), {}, "changes along"),
        (lambda ghi: ghi.assign_attrs(units="K"), {}, "not those of irradiance"),
        (lambda ghi: ghi.assign_attrs(units="J m-2"), {"label": "instant"}, "sums over"),
        (lambda ghi: xr.concat([ghi, ghi[12:13] + 1], "time"), {}, "duplicate stamps"),
        (lambda ghi: ghi, {"label": None}, "say what each stamp marks"),
        (lambda ghi: ghi, {"site": sk.Site(0, 0)}, "many places"),
        (lambda ghi: ghi, {"model": "erbz"}, "Did you mean 'erbs'"),
        (lambda ghi: ghi, {"clear_sky": pd.Series()}, "name of a clear-sky model"),
    ],
)
def test_mistakes_are_named(ghi, spoil, options, message):
    with pytest.raises(sk.InputError, match=message):
        split(spoil(ghi), **options)


def test_importing_skysplit_imports_no_extra():
    heavy = {"xarray", "dask", "matplotlib", "pvlib"}
    check = f"import sys, skysplit; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", check], text=True).strip() == "[]"
