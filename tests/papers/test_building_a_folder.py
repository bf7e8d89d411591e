"""`sk.datasets.build` turns downloads into the folder that the notebooks read."""

import re
from pathlib import Path

import measured
import numpy as np
import pandas as pd
import pytest

import skysplit as sk

pytest.importorskip("pyarrow")
SOURCES = sk.datasets.sources()
GRAAFF_REINET = sk.Site(-32.48547, 24.58582, altitude=660, climate="B")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("SKYSPLIT_DATA", str(tmp_path / "data"))
    return tmp_path / "data"


def download(path, start, days, step="1h"):
    """Synthetic rows as GRT's logger stamps them: by their end, in local time, with no zone."""
    frame = sk.datasets.synthetic(GRAAFF_REINET, step=step, start=start, days=days).frame
    frame = frame[["ghi", "dhi", "dni"]]
    path.parent.mkdir(parents=True, exist_ok=True)
    frame.set_axis(frame.index.tz_localize(None) + pd.Timedelta(step)).to_csv(path)
    return frame


def test_a_known_code_brings_its_site_clock_credit_and_period(folder, tmp_path):
    first = download(tmp_path / "downloads/GRT/a.csv", "2016-01-10", 10)
    download(tmp_path / "downloads/GRT/b.csv", "2016-01-20", 10)
    stored = sk.datasets.build(tmp_path / "downloads").loc["GRT"]
    assert stored.tolist() == ["2016-01-09T23:00Z", "2016-01-24T15:00Z", 14 * 24 + 17, 18514]
    station = sk.datasets.measured("GRT")
    assert (station.site.latitude, station.label) == (GRAAFF_REINET.latitude, "end")
    assert np.allclose(station.frame[:240], first)
    assert "SAURAN" in sk.datasets.credit("GRT")
    with pytest.raises(sk.InputError, match="where to download"):
        sk.datasets.measured("POT")


def test_finer_downloads_are_averaged_to_our_step(folder, tmp_path):
    fine = download(tmp_path / "a.csv", "2015-01-10", 5, "10min")
    sk.datasets.build({"GRT": tmp_path / "a.csv"})
    station, means = sk.datasets.measured("GRT"), fine.resample("1h").mean()
    assert station.label == "start"
    assert (station.frame.index == means.index).all()
    assert np.allclose(station.frame, means)


def test_stations_are_added_and_replaced_and_the_others_kept(folder):
    first, second = (sk.datasets.synthetic(days=days) for days in (2, 3))
    sk.datasets.build({"NA": first, "007": first})
    sk.datasets.listing().assign(notes="mine").to_csv(folder / "stations.csv")
    sk.datasets.build({"007": second})
    assert sk.datasets.listing()["rows"].to_dict() == {"NA": 48, "007": 72}
    assert sk.datasets.listing().loc["NA", "notes"] == "mine"
    assert sk.datasets.measured("007").frame.equals(second.frame.tz_convert("UTC"))


def test_what_the_folder_cannot_hold_is_named(folder):
    station = sk.datasets.synthetic(days=1)
    with pytest.warns(sk.DataWarning, match="which rows are hidden"):
        sk.datasets.build({"A": station.where(station.frame["ghi"] > 0)})


def test_mistakes_name_the_station_and_keep_the_folder(folder, tmp_path, monkeypatch):
    station = sk.datasets.synthetic(days=2)
    sk.datasets.build({"A": station})
    download(tmp_path / "loose/late.csv", "2020-01-01", 3)
    mistakes = {
        "GRT: No row lies in the period": {"GRT": tmp_path / "loose/late.csv"},
        "ABS: These rows are of 1h": {"ABS": station},
        "A: .*call sk.read yourself": {"A": tmp_path / "loose/late.csv"},
        "cannot be a station's code": {"a/b": station},
        "No station was given": {},
        "which station late.csv belongs to": tmp_path / "loose",
        "is not a folder": tmp_path / "absent",
    }
    for words, downloads in mistakes.items():
        with pytest.raises(sk.InputError, match=words):
            sk.datasets.build(downloads)
    assert sk.datasets.listing()["rows"].to_dict() == {"A": 48}
    monkeypatch.delenv("SKYSPLIT_DATA")
    with pytest.raises(sk.InputError, match="pass folder="):
        sk.datasets.build({"A": station})


def test_the_manual_gives_the_source_of_every_station():
    page = (Path(__file__).parents[2] / "docs/reference/stations.md").read_text(encoding="utf-8")
    lines = {match[1]: match[0] for match in re.finditer(r"(?m)^\| ([A-Z0-9]{3}) \|.*", page)}
    assert list(lines) == list(SOURCES.index)
    for code, archive in SOURCES["archive"].dropna().items():
        assert f"({archive})" in lines[code]


@pytest.mark.filterwarnings("ignore:.*above what the sun can give")
@pytest.mark.parametrize(
    ("code", "name"),
    [
        ("ASP", "pangaea_ASP_radiation_2020-02.tab"),
        ("BRB", "sonda_BRB1511ED.csv"),
        ("BUM", "esmap_bumbuna_1min.csv"),
        ("GRT", "sauran_graaff-reinet_hourly_2014.txt"),
        ("POT", "dwd_hourly_potsdam_2023.txt"),
        ("SUN", "sauran_stellenbosch_hourly_2023.csv"),
        ("TM1", "toa5_temixco_1min.dat"),
        ("WUE", "dwd_10min_wuerzburg_2020.txt"),
        ("ZER", "ogd-smn_zer_h_recent.csv"),
    ],
)
def test_a_providers_file_gives_the_rows_that_we_used(code, name, tmp_path, monkeypatch):
    path = measured.folder() / "raw" / name
    if not path.exists():
        pytest.skip("needs the provider's own file")
    ours = measured.station(code)
    sk.datasets.build({code: path}, tmp_path)
    monkeypatch.setenv("SKYSPLIT_DATA", str(tmp_path))
    built = sk.datasets.measured(code)
    assert (repr(built.site), built.label) == (repr(ours.site), ours.label)
    expected = ours.frame.dropna(axis=1, how="all").drop(columns="ghi_reanalysis", errors="ignore")
    rows = built.frame.dropna()
    assert len(rows) > 500
    assert list(rows) == list(expected)
    assert np.allclose(rows, expected.reindex(rows.index), atol=0.01)
