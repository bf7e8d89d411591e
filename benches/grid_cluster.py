"""From Zarr to Zarr on local worker processes, with more synthetic data than fits their memory.

The job runs twice, and one worker is ended during the second run. It needs 14 GB in the temporary
folder; `--small` runs the same steps on a few megabytes.
"""

import argparse
import filecmp
import logging
import multiprocessing
import os
import signal
import tempfile
import time
from pathlib import Path

import dask.array
import numpy as np
import pandas as pd
import xarray as xr
from distributed import Client, Nanny, Scheduler, SpecCluster
from distributed.utils import get_mp_context
from grid import ERA5_YEAR, synthetic_grid
from timing import duration, machine, print_table

import skysplit as sk

WORKERS = 2
MEMORY_LIMIT = 500_000_000
FULL = {"time": (8760, 2190), "lat": (240, 20), "lon": (480, 30)}
SMALL = {"time": (1488, 744), "lat": (16, 4), "lon": (8, 4)}


def local_cluster(folder: str) -> SpecCluster:
    """On the loopback address alone: an older `LocalCluster` serves HTTP on every interface."""
    if "forkserver" in multiprocessing.get_all_start_methods():
        # The workers and their successors then share one import of the libraries.
        dask.config.set({"distributed.worker.multiprocessing-method": "forkserver"})
        get_mp_context().set_forkserver_preload(
            ["distributed", "xarray", "zarr", "pvlib", "skysplit._irradiance.grid.chunks"]
        )
    private = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    worker = {"nthreads": 1, "memory_limit": MEMORY_LIMIT, "local_directory": folder, **private}
    worker["silence_logs"] = logging.ERROR
    return SpecCluster(
        scheduler={"cls": Scheduler, "options": {"port": 0, **private}},
        workers={number: {"cls": Nanny, "options": worker} for number in range(WORKERS)},
        silence_logs=logging.ERROR,
    )


def write_source(path: Path, sizes: dict[str, tuple[int, int]]) -> None:
    """Shaped like ERA5's `ssrd`. `sizes` holds each dimension's length and chunk."""
    coords = {
        "time": pd.date_range("2021-01-01 01:00", periods=sizes["time"][0], freq="h"),
        "lat": 70 - 0.25 * np.arange(sizes["lat"][0]),
        "lon": 0.25 * np.arange(sizes["lon"][0]),
    }
    shape, chunks = zip(*sizes.values(), strict=True)
    blank = xr.DataArray(dask.array.zeros(shape, chunks=chunks, dtype="f4"), coords, name="ghi")

    def fill(block: xr.DataArray) -> xr.DataArray:
        return 3600 * synthetic_grid(block.time.to_index(), block.lat.data, block.lon.data)

    ssrd = xr.map_blocks(fill, blank, template=blank).assign_attrs(units="J m**-2")
    ssrd.to_dataset(name="ssrd").to_zarr(path, consolidated=False)


def chunk_files(store: Path) -> list[Path]:
    return [
        path
        for path in store.glob("d[hn]i/**/[0-9]*")
        if path.is_file() and path.suffix != ".partial"
    ]


def split(client: Client, source: Path, target: Path, model: str, *, end_a_worker: bool) -> float:
    """Seconds from opening the source to the last chunk written."""
    start = time.perf_counter()
    ssrd = xr.open_zarr(source, consolidated=False)["ssrd"]
    parts = sk.separate(ssrd, model=model, label="end")[["dhi", "dni"]]
    workers = client.run(os.getpid)
    writing = client.compute(parts.to_zarr(target, consolidated=False, compute=False))
    if end_a_worker:
        while len(chunk_files(target)) < ssrd.data.npartitions * 2 / 3 and not writing.done():
            time.sleep(0.02 if ssrd.nbytes < MEMORY_LIMIT else 1)
        assert not writing.done(), "the job was over before a worker could be ended"
        os.kill(min(workers.values()), getattr(signal, "SIGKILL", signal.SIGTERM))
    writing.result()
    seconds = time.perf_counter() - start
    # A cluster cannot close cleanly while the ended worker's successor is starting.
    client.wait_for_workers(WORKERS)
    return seconds


def assert_a_cell_equals_its_series(source: Path, target: Path, model: str) -> None:
    ssrd, found = (
        xr.open_zarr(p, consolidated=False).isel(lat=-1, lon=5) for p in (source, target)
    )
    ghi = ssrd["ssrd"].to_series().astype(float) / 3600
    expected = sk.separate(ghi, sk.Site(ssrd.lat, ssrd.lon), model, label="end", tz="UTC")
    np.testing.assert_allclose(found["dni"], expected["dni"], rtol=1e-6, atol=1e-6)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--small", action="store_true")
    parser.add_argument("--model", default="dirint")
    options = parser.parse_args()
    sizes = SMALL if options.small else FULL
    values = int(np.prod([length for length, _ in sizes.values()]))

    with (
        tempfile.TemporaryDirectory() as folder,
        local_cluster(folder) as cluster,
        Client(cluster) as client,
    ):
        source, calm, shaken = (Path(folder, f"{name}.zarr") for name in ("ssrd", "calm", "shaken"))
        write_source(source, sizes)
        workers = client.run(os.getpid)
        seconds = split(client, source, calm, options.model, end_a_worker=False)
        assert client.run(os.getpid) == workers, "a worker passed its memory limit"
        with_loss = split(client, source, shaken, options.model, end_a_worker=True)
        assert_a_cell_equals_its_series(source, shaken, options.model)
        files = [path.relative_to(calm) for path in chunk_files(calm)]
        same = files and filecmp.cmpfiles(calm, shaken, files, shallow=False)[0] == files
        model = xr.open_zarr(calm, consolidated=False).attrs["model"]

    print(f"{machine()}\n")
    rows = {
        "workers": f"{WORKERS}, each of one thread and {MEMORY_LIMIT / 1e6:.0f} MB",
        "input": f"{values:,} values, {4 * values / 1e9:.2f} GB",
        "input over all the workers' memory": f"{4 * values / (WORKERS * MEMORY_LIMIT):.2f}×",
        "time": f"{duration(seconds)}, or {seconds / values * 1e9:.0f} ns a value",
        "a year of global ERA5 at this rate": f"{seconds / values * ERA5_YEAR / 60:.0f} min",
        "time when a worker was ended": duration(with_loss),
        "the same bytes after a worker was ended": "yes" if same else "NO",
    }
    print_table(["Zarr to Zarr", model], rows.items())


if __name__ == "__main__":
    main()
