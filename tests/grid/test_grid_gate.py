"""Grids pass the gate that stations pass, in memory and on dask."""

import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from grids import assert_cells_equal_series

import skysplit as sk
from skysplit._station import gate

STAMPS = pd.date_range("2023-05-01 01:00", periods=720, freq="h")


@pytest.fixture(scope="module")
def ghi():
    """A synthetic month of clear and cloudy days."""
    north, east = [58.0, 46.0, 35.0], [-100.0, 11.0]

    def clear(*place):
        blank = sk.Station(pd.Series(0.0, STAMPS), sk.Site(*place), label="end", tz="UTC")
        return sk.clear_sky(blank)["ghi"]

    values = np.array([[clear(n, e) for e in east] for n in north]).transpose(2, 0, 1)
    cloud = np.random.default_rng(0).uniform(0.3, 1.5, (30, 3, 2)).clip(max=1).repeat(24, 0)
    coords = {"time": STAMPS, "lat": north, "lon": east}
    return xr.DataArray(values * cloud, coords, attrs={"units": "W m-2"})


def said(ghi, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        parts = sk.separate(ghi, model="erbs", **{"label": "end", **options}).compute()
    return parts, [str(each.message) for each in caught if each.category is sk.DataWarning]


FAULTS = {
    "label": (lambda ghi: ghi, {"label": "center"}, "label='end'"),
    "zone": (lambda ghi: ghi, {"tz": "UTC+5"}, "light at night"),
    "stale unit": (lambda ghi: ghi.assign_attrs(units="J m-2"), {}, "'J m-2' may be stale"),
    "sums": (lambda ghi: (ghi * 3600).drop_attrs(), {}, "units='J/m2'"),
    "south": (lambda ghi: ghi.assign_coords(lat=-ghi.lat), {}, "sign of the latitude"),
}


@pytest.mark.parametrize("chunks", [None, {"time": 72, "lat": 2}], ids=["memory", "dask"])
@pytest.mark.parametrize(("spoil", "options", "words"), FAULTS.values(), ids=FAULTS)
def test_each_call_names_a_fault_once_and_erases_nothing(ghi, spoil, options, words, chunks):
    spoilt = spoil(ghi) if chunks is None else spoil(ghi).chunk(chunks)
    for _ in range(2):
        parts, messages = said(spoilt, **options)
        assert [words in message for message in messages] == [True], messages
        assert parts.dhi.notnull().all()


def test_sound_data_passes_in_silence_even_with_one_odd_cell(ghi):
    odd = ghi.copy()
    odd[:, 1, 1] /= 1000
    assert said(ghi)[1] == said(odd)[1] == said(ghi.chunk(time=50))[1] == []


def test_the_cells_examined_are_few_and_found_on_an_island(ghi, monkeypatch):
    examined, examine = [], gate.examine
    monkeypatch.setattr(gate, "examine", lambda *a: examined.append(a) or examine(*a))
    wide = ghi[:100].expand_dims(member=300, axis=1)
    assert said(wide)[1] == [] and len(examined) == 3
    island = wide.where(xr.DataArray(np.arange(300) == 299, dims="member")) / 1000
    assert "kW/m2" in said(island)[1][0]


def test_the_unit_of_a_single_map(ghi):
    one = ghi.isel(time=15)
    assert said(one, step="1h")[1] == []
    assert "kW/m²" in said(one / 1000, step="1h")[1][0]


@pytest.mark.parametrize("per_watt", [1, 3600])
def test_impossible_values_are_missing_as_in_a_series(ghi, per_watt):
    spoilt = ghi[:200].copy()
    spoilt[[10, 33, 60, 82, 107], 1, 1] = [-9999, 9.97e36, np.inf, 1900, 9999]
    stored = (spoilt * per_watt).where(spoilt != -9999, -9999)
    stored.attrs["units"] = "W m-2" if per_watt == 1 else "J m-2"
    with pytest.warns(sk.DataWarning) as caught:
        parts = sk.separate(stored, model="brl", label="end")
        assert [str(each.message)[:23] for each in caught] == [
            "4 GHI values are below ",
            "1 GHI values are infini",
        ]
        assert_cells_equal_series(parts, spoilt, "brl", label="end")
    assert (parts.flag & sk.Flag.IMPOSSIBLE > 0).sum() == 4
