"""`separate` on dask: lazy, the same for any chunks, and on a cluster."""

import os
import subprocess
import sys
from pathlib import Path

import dask
import numpy as np
import pytest
import xarray as xr
from grids import assert_cells_equal_series, synthetic
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

import skysplit as sk
from skysplit._irradiance.grid import chunks, inspection, job

pytestmark = pytest.mark.filterwarnings("ignore::skysplit.ModelWarning")
GHI = synthetic(400, "1h", [78.2, 24.0, -3.0], [11.3, 180.1])


@pytest.fixture(autouse=True)
def keep_small_chunks_apart(monkeypatch):
    """They would be joined for the gate, and no test would see the seams between them."""
    monkeypatch.setattr(chunks, "_SMALL_CHUNK", 0)
    monkeypatch.setattr(inspection, "_MOST_CHUNKS", 1)


def refuse_to_compute(*_, **__):
    raise AssertionError("the input was computed")


def split_lazily(ghi, model="brl", **options):
    with dask.config.set(scheduler=refuse_to_compute):
        parts = sk.separate(ghi, model=model, label="end", **options)
    assert all(variable.chunks for variable in parts.values())
    return parts


def assert_same(lazy, ghi, model="brl"):
    expected = sk.separate(ghi, model=model, label="end")
    found = lazy.compute(scheduler="synchronous", optimize_graph=False)
    xr.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-9)
    assert found.dtypes == lazy.dtypes == expected.dtypes


@pytest.mark.parametrize("model", ["erbs", "dirint", "brl", "yang4", "barni", "multiscale"])
@pytest.mark.parametrize("sizes", [{"time": 7}, {"time": 133, "lat": 2, "lon": 1}, {"lat": 1}])
def test_each_cell_equals_its_series(model, sizes):
    lazy = GHI.chunk(sizes)
    parts = split_lazily(lazy, model)
    assert parts.dni.chunks == lazy.chunks
    assert_cells_equal_series(parts, GHI, model, label="end")


@pytest.mark.parametrize("model", ["starke2021", "multiscale"])
def test_minutes_get_their_whole_day(model):
    ghi = synthetic(9000, "1min", [78.2, 24.0], [100.0])
    assert_cells_equal_series(split_lazily(ghi.chunk(time=500), model), ghi, model, label="end")


@settings(
    max_examples=15,
    deadline=None,
    derandomize=True,
    phases=[Phase.generate],
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(
    cuts=st.lists(st.integers(0, 330), max_size=12),
    gap=st.integers(0, 330),
    model=st.sampled_from(["dirint", "brl", "multiscale"]),
)
def test_any_chunks_and_any_gap(cuts, gap, model):
    ghi = GHI[:, :2, 1:].drop_isel(time=range(gap, gap + 70))
    sizes = tuple(np.diff([0, *sorted(cuts), 330]).tolist())
    assert_same(split_lazily(ghi.chunk(time=sizes), model), ghi, model)


def lazy_stations(ghi):
    stations = ghi.stack(station=["lat", "lon"]).reset_index("station")
    return stations.assign_coords(altitude=("station", np.arange(6) * 500.0))


@pytest.mark.parametrize(
    "layout",
    [
        lambda ghi: ghi.transpose("lon", "time", "lat").astype("f4"),
        lambda ghi: ghi.expand_dims(member=3),
        lambda ghi: ghi.isel(lat=1, lon=0),
        lambda ghi: ghi.isel(time=slice(None, None, -1)),
        lambda ghi: ghi.isel(time=slice(0)),
        lambda ghi: ghi.isel(time=slice(2)),
        lazy_stations,
    ],
)
def test_layouts(layout):
    ghi = layout(GHI)
    lazy = ghi.chunk({dim: 90 if dim == "time" else 2 for dim in ghi.dims})
    assert_same(split_lazily(lazy, "barni"), ghi, "barni")


def test_maps_of_single_hours_are_joined_into_chunks_of_bounded_size(monkeypatch):
    sizes, run = [], job.Job.run
    monkeypatch.setattr(chunks, "_MOST_VALUES_JOINED", 60)
    monkeypatch.setattr(
        job.Job,
        "run",
        lambda self, ghi, *a, **k: sizes.append(ghi.shape) or run(self, ghi, *a, **k),
    )
    ghi = GHI[:96]
    assert_same(split_lazily(ghi.chunk(time=1), "dirint"), ghi, "dirint")
    dry_run, whole = (0, 0), ghi.shape
    assert {shape[1:] for shape in sizes if shape not in (dry_run, whole)} == {(1, 1)}


def test_an_interval():
    parts = split_lazily(GHI.chunk(time=90), "auto", interval=0.8)
    assert_cells_equal_series(parts, GHI, label="end", interval=0.8)
    assert "80%" in parts.dni_low.attrs["long_name"]
    with pytest.raises(sk.InputError, match="gives no interval"):
        split_lazily(GHI.chunk(time=90), "erbs", interval=0.8)


def test_two_results_in_one_graph_do_not_mix():
    lazy = GHI.chunk(time=200)
    results = dask.compute(split_lazily(lazy, "erbs"), split_lazily(lazy, "boland"))
    for model, found in zip(["erbs", "boland"], results, strict=True):
        assert_same(found, GHI, model)


def test_suspicious_data_warns_once_when_computed():
    parts = split_lazily((GHI / 1000).chunk(time=100))
    with pytest.warns(sk.DataWarning, match="kW/m²") as caught:
        parts.compute(scheduler="synchronous")
    assert len(caught) == 1


def test_lazy_duplicates_are_refused():
    with pytest.raises(sk.InputError, match="drop_duplicates"):
        split_lazily(GHI.isel(time=[0, 1, 1, 2]).chunk())


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="reads Linux's list of threads")
def test_chunks_start_no_threads_of_their_own():
    script = """
import pathlib, pandas, xarray, skysplit
stamps = pandas.date_range("2020", periods=99, freq="h")
ghi = xarray.DataArray([0.0] * 99, {"time": stamps, "lat": 0, "lon": 0}, ["time"])
for data in (ghi.chunk(time=50), ghi):
    skysplit.separate(data, label="end").compute()
    names = [path.read_text() for path in pathlib.Path("/proc/self/task").glob("*/comm")]
    print(any(name.startswith("skysplit-") for name in names))
"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.split() == ["False", "True"]


def test_zarr_to_zarr_on_a_cluster_that_loses_a_worker(tmp_path):
    pytest.importorskip("distributed")
    pytest.importorskip("zarr")
    script = Path(__file__).parents[2] / "benches" / "grid_cluster.py"
    command = [sys.executable, script, "--small", "--model=brl"]
    printed = subprocess.check_output(
        command, env={**os.environ, "TMPDIR": str(tmp_path)}, timeout=600
    )
    assert b"| the same bytes after a worker was ended | yes |" in printed
