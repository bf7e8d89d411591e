import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import skysplit as sk


@pytest.fixture(scope="module")
def minutes():
    return sk.datasets.synthetic(step="1min", start="2021-05-01", days=40)


def test_a_seed_is_one_weather_at_every_step(minutes):
    hours = sk.datasets.synthetic(start="2021-05-01", days=40).frame
    assert np.allclose(hours, minutes.frame.resample("1h").mean())
    other = sk.datasets.synthetic(start="2021-05-01", days=40, seed=1).frame
    assert not np.allclose(hours, other, rtol=0.1)


def test_the_synthetic_station_says_what_it_is(minutes):
    assert "synthetic" in " ".join(minutes.assumptions)
    assert "synthetic" in " ".join(sk.datasets.synthetic(sk.Site(0, 0), days=1).assumptions)


def test_clouds_persist_and_enhance(minutes):
    rows = sk.predictors(minutes).query("elevation > 15")
    clearness = rows["clearness_index"]
    assert clearness.autocorr(1) > clearness.autocorr(60) > 0.3
    assert 0.01 < (rows["clear_sky_index"] > 1.15).mean() < 0.3
    assert (clearness < 0.3).mean() > 0.1


def test_the_band_hides_more_than_an_isotropic_sky(minutes):
    assert -8 < sk.evaluate(minutes, "drummond")["rmbe"].item() < -1
    assert sk.check(minutes).passed.sum() > 0.95 * (minutes.frame["ghi"] > 0).sum()


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.floats(-90, 90), st.floats(-180, 180), st.sampled_from(["10s", "1min", "7min"]))
def test_the_parts_add_up_anywhere_by_pvlibs_sun(latitude, longitude, step):
    frame = sk.datasets.synthetic(sk.Site(latitude, longitude), step=step, days=1).frame.dropna()
    middles = frame.index + pd.Timedelta(step) / 2
    zenith = pvlib.solarposition.ephemeris(middles, latitude, longitude)["zenith"].to_numpy()
    total = frame["dhi"] + frame["dni"] * np.cos(np.radians(zenith)).clip(0)
    assert len(frame) > 200
    assert (frame >= 0).all(axis=None)
    assert np.allclose(frame["ghi"], total, rtol=0.07, atol=3)


@pytest.mark.parametrize(("step", "rows"), [("1D", 59), ("1MS", 2)])
def test_days_and_months(step, rows):
    frame = sk.datasets.synthetic(step=step, days=59).frame
    assert len(frame.dropna()) == len(frame) == rows


def test_a_horizon_blocks_the_beam():
    walled = sk.Site(45, 10, horizon=pd.Series(40.0, [0.0, 180.0]))
    frame = sk.datasets.synthetic(walled, days=5).frame
    assert frame["dni"].max() == 0 < frame["dhi"].max()


@pytest.mark.parametrize(
    "options",
    [{"days": 0}, {"seed": -1}, {"start": "soon"}, {"start": None}, {"step": "1s", "days": 999}],
)
def test_synthetic_refuses(options):
    with pytest.raises(sk.InputError):
        sk.datasets.synthetic(**options)


def test_greensboro_is_pvlibs_year():
    theirs, _ = pvlib.iotools.read_tmy3(Path(pvlib.__file__).parent / "data" / "723170TYA.CSV")
    station = sk.datasets.greensboro()
    assert station.label == "end"
    assert station.frame["ghi"].tolist() == theirs["ghi"].tolist()


def test_a_measured_station_comes_with_its_credit(tmp_path, monkeypatch):
    pytest.importorskip("pyarrow")
    monkeypatch.setenv("SKYSPLIT_DATA", str(tmp_path))
    with pytest.raises(sk.InputError, match=r"stations\.csv"):
        sk.datasets.listing()
    (tmp_path / "stations").mkdir()
    (tmp_path / "stations.csv").write_text(
        "code,name,latitude,longitude,altitude,climate,label,provider\n"
        "NA,Test field,45,10,200,,start,A synthetic network\n"
    )
    frame = sk.datasets.synthetic(days=1).frame.tz_convert("UTC")
    frame.reset_index().to_parquet(tmp_path / "stations" / "NA.parquet")
    station = sk.datasets.measured("NA", band="cm121")
    assert station.frame["ghi"].tolist() == frame["ghi"].tolist()
    assert (station.site.name, station.label, station.band) == ("NA", "start", sk.Band.cm121())
    assert sk.datasets.credit("NA") == "NA: Test field. Data: A synthetic network."
    with pytest.raises(sk.InputError, match="Did you mean 'NA'"):
        sk.datasets.measured("NAB")


def test_without_a_folder(monkeypatch):
    monkeypatch.delenv("SKYSPLIT_DATA", raising=False)
    assert sk.datasets.folder() is None
    with pytest.raises(sk.InputError, match="Set SKYSPLIT_DATA"):
        sk.datasets.measured("POT")


def test_the_demo_writes_a_table_and_a_plot(tmp_path):
    pytest.importorskip("matplotlib")
    script = Path(__file__).parents[1] / "examples" / "demo.py"
    done = subprocess.run([sys.executable, script, tmp_path], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert "typical year" in done.stdout
    assert len(pd.read_csv(tmp_path / "greensboro.csv")) == 8760
    assert (tmp_path / "greensboro.png").read_bytes().startswith(b"\x89PNG")
