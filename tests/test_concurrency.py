"""Pickling, threads, `fork` and Ctrl-C."""

import multiprocessing
import os
import pickle
import subprocess
import sys
import textwrap
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from grids import synthetic

import skysplit as sk

pytestmark = pytest.mark.filterwarnings("ignore::skysplit.ModelWarning")


@pytest.fixture(scope="module")
def station():
    ghi = synthetic(9000, "10min", [46.5], [11.3]).squeeze().to_series()
    site = sk.Site(46.5, 11.3, altitude=265, climate="C", horizon=pd.Series([9, 4], [90, 270]))
    extra = sk.predictors(sk.Station(ghi, site, label="end", tz="UTC"), ["ghi_extra"])["ghi_extra"]
    noise = np.random.default_rng(1).normal(0, 0.05, len(ghi))
    dhi = ghi * np.clip(1.2 - 1.2 * ghi.to_numpy() / (extra.to_numpy() + 1) + noise, 0.1, 1)
    frame = pd.DataFrame({"ghi": ghi, "dhi": dhi, "dhi_band": 0.9 * dhi})
    whole = sk.Station(frame, site, label="end", tz="UTC", band="cm121", clear_sky="esra")
    return whole.where(np.arange(len(frame)) % 5 > 0)


def flags_of(station):
    return sk.check(station).flags


JOBS = [sk.separate, sk.predictors, sk.clear_sky, sk.correct, flags_of]


def through_pickle(thing):
    return pickle.loads(pickle.dumps(thing))


def run_script(script):
    """In a new interpreter, where nothing is loaded yet and a hang can be ended."""
    command = [sys.executable, "-c", textwrap.dedent(script)]
    return subprocess.check_output(command, text=True, timeout=120).split()


def test_a_station_pickles(station):
    copy = through_pickle(station)
    assert repr(copy) == repr(station) and copy.site == station.site
    pd.testing.assert_series_equal(copy.visible, station.visible)
    for job in JOBS:
        pd.testing.assert_frame_equal(job(copy), job(station), check_exact=True)


def test_every_model_pickles():
    changed = sk.model("brl").with_coefficients(sk.model("brl").coefficients / 3)
    for model in [*map(sk.model, [*sk.models().index, "barni", "engerer2"]), changed]:
        copy = through_pickle(model)
        assert copy == model and repr(copy) == repr(model)
    assert through_pickle(changed).coefficients.equals(changed.coefficients)


def test_results_and_errors_pickle(station):
    parts = sk.separate(station)
    assert through_pickle(parts).equals(parts) and through_pickle(parts).attrs == parts.attrs
    fits = sk.fit(station, "boland"), sk.cross_validate(station, "boland", repeats=2)
    for result in (*fits, sk.check(station), sk.Flag.NIGHT | sk.Flag.LOW_SUN, sk.InputError("why")):
        copy = through_pickle(result)
        assert type(copy) is type(result) and repr(copy) == repr(result)

    lazy = sk.separate(synthetic().chunk(time=60), model="brl", label="end")
    xr.testing.assert_identical(through_pickle(lazy).compute(), lazy.compute())


def test_threads_share_a_station(station):
    expected = [job(station) for job in JOBS]
    with ThreadPoolExecutor(8) as threads:
        found = list(threads.map(lambda job: job(station), JOBS * 4))
    for frame, alone in zip(found, expected * 4, strict=True):
        pd.testing.assert_frame_equal(frame, alone, check_exact=True)


def test_threads_race_to_make_the_first_call():
    script = """
        import pandas as pd, skysplit as sk
        from concurrent.futures import ThreadPoolExecutor
        ghi = pd.Series(500.0, pd.date_range("2024-06-21 09:00", periods=99, freq="min", tz="UTC"))
        def beam(_):
            return sk.separate(ghi, sk.Site(46.5, 11.3), "barni")["dni"].sum()
        print(*ThreadPoolExecutor(6).map(beam, range(6)), beam(0))
    """
    sums = run_script(script)
    assert len(sums) == 7 and len(set(sums)) == 1 and float(sums[0]) > 0


def test_a_spawned_process_gives_the_same_answer(station):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as processes:
        found = processes.submit(sk.separate, station, model=sk.model("barni")).result(120)
    pd.testing.assert_frame_equal(found, sk.separate(station, model="barni"), check_exact=True)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system has no fork")
def test_a_child_works_though_forked_while_its_parent_was_working():
    script = """
        import os, signal, threading, pandas as pd, skysplit as sk
        stamps = pd.date_range("2024-06-01", periods=20_000, freq="min", tz="UTC")
        def beam():
            site = sk.Site(85, 11.3, climate="E")
            return sk.separate(pd.Series(300.0, stamps), site, "barni")["dni"].sum()
        expected, stop = beam(), threading.Event()
        def keep_busy():
            while not stop.is_set():
                beam()
        threading.Thread(target=keep_busy).start()
        for _ in range(8):
            if (child := os.fork()) == 0:
                signal.alarm(60)
                os._exit(int(beam() != expected))
            print(os.waitpid(child, 0)[1])
        stop.set()
    """
    assert run_script(script) == ["0"] * 8


def test_ctrl_c_stops_a_long_call_and_the_next_one_works():
    # Left alone, this call takes many minutes. The timer's thread only runs if the GIL is free.
    script = """
        import signal, threading, numpy as np, pandas as pd, xarray as xr, skysplit as sk
        months = pd.date_range("2000", periods=120, freq="MS")
        values = np.broadcast_to(np.full(120, 200, "f4"), (1_000_000, 120)).T
        ghi = xr.DataArray(values, {"time": months, "lat": 0, "lon": 0}, ["time", "cell"])
        work = sk._core.separate_grid
        def interrupted(*arguments):
            threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
            return work(*arguments)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        sk._core.separate_grid = interrupted
        try:
            sk.separate(ghi)
        except KeyboardInterrupt:
            print("stopped")
        sk._core.separate_grid = work
        print(int(sk.separate(ghi[:, :3])["dhi"].count()))
    """
    assert run_script(script) == ["stopped", "360"]


def test_every_public_name_can_be_first_used_from_threads_at_once():
    script = (
        "from concurrent.futures import ThreadPoolExecutor\n"
        "import skysplit as sk\n"
        "names = sorted(set(sk.__all__) - {'__version__'})\n"
        "assert set(names) <= set(dir(sk))\n"
        "found = ThreadPoolExecutor(len(names)).map(lambda name: getattr(sk, name), names)\n"
        "assert [one.__name__ for one in found] == names"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
