"""From a dirty file to a fit, without Python."""

from pathlib import Path

import faults
import measured
import numpy as np
import pandas as pd
import pytest

import skysplit as sk

PLACE = "--latitude 45 --longitude 10 --altitude 200 --label start"


@pytest.fixture(scope="module")
def sound():
    made = sk.datasets.synthetic(sk.Site(45, 10, altitude=200), start="2021-05-01", days=50)
    return faults.only(made, "ghi", "dhi", "dni")


@pytest.fixture(autouse=True)
def stalled(folder, sound):
    rows = faults.days(sound, 20, 15)
    faults.stalled(sound, rows).frame.to_csv("in.csv", index_label="time")
    return rows


def scored(run, line):
    assert run(f"evaluate {line} {PLACE} --model erbs -o scores.csv")[0] == 0
    return pd.read_csv("scores.csv").iloc[0]


def test_check_writes_the_findings_of_each_row(run, sound, stalled):
    assert run(f"check in.csv {PLACE} -o flags.csv")[0] == 0
    table = pd.read_csv("flags.csv", keep_default_na=False)
    is_named = table["findings"] == "stalled_tracker"
    assert is_named[stalled].mean() > 0.9 and is_named[~stalled].mean() < 0.01
    assert table["passed"][is_named].any()
    assert table["clean"].equals(table["passed"] & ~is_named)


def test_a_finding_of_the_whole_record_stands_in_every_row(run, sound):
    faults.late(sound, 180).frame.to_csv("in.csv", index_label="time")
    run(f"check in.csv {PLACE} -o flags.csv")
    assert set(pd.read_csv("flags.csv")["findings"]) == {"clock_offset"}


def test_check_hides_the_diagnosed_rows_and_says_so(run, sound, stalled):
    truth = sk.evaluate(sound.where(~stalled), "erbs").iloc[0]
    assert abs(scored(run, "in.csv")["rmbe"] - truth["rmbe"]) > 20
    assert scored(run, "in.csv --check bsrn")["rmbe"] == pytest.approx(truth["rmbe"], abs=2)
    assert "stalled_tracker" in run(f"fit in.csv {PLACE} --model boland --check bsrn")[2]


def test_made_values_stay_out_of_scores_through_files(run, sound, stalled):
    assert run(f"mend in.csv {PLACE} -o mended.csv")[0] == 0
    assert run(f"resample mended.csv {PLACE} --to 2h -o coarse.csv")[0] == 0
    for file, station in (("mended.csv", sound), ("coarse.csv", sound.resample("2h"))):
        whole = sk.evaluate(station, "erbs")["n"].iloc[0]
        assert scored(run, file)["n"] / whole == pytest.approx(1 - stalled.mean(), abs=0.03)


def test_a_fit_at_fort_hare_is_unbiased_on_the_sound_rows(run):
    station = measured.station("FRH")
    station.frame.to_csv("frh.csv", index_label="time")
    site = station.site
    place = f"--latitude {site.latitude} --longitude {site.longitude} --altitude {site.altitude}"
    assert run(f"fit frh.csv {place} --label end --check bsrn -o local.toml")[0] == 0
    days = station.frame.index.strftime("%m-%d")
    is_sound = sk.check(station).passed & ((days < "04-21") | (days > "06-25"))
    bias = sk.evaluate(station.where(is_sound), sk.load("local.toml"))["rmbe"].iloc[0]
    assert abs(bias) < 2


def test_resample_writes_means_labelled_by_their_start(run):
    status, _, messages = run(f"resample in.csv {PLACE} --label end --to 3h -o out.csv")
    assert status == 0 and "--label start" in messages
    hours, written = (pd.read_csv(f, index_col=0, parse_dates=True) for f in ("in.csv", "out.csv"))
    expected = hours["ghi"].shift(freq="-1h").resample("3h").mean().iloc[1:-1]
    np.testing.assert_allclose(written["ghi"][expected.index], expected, atol=1e-9)


def test_resample_names_its_own_flag(run):
    assert "--to 'soon'" in run(f"resample in.csv {PLACE} --to soon")[2]


@pytest.mark.parametrize("suffix", [".html", ".XLSX"])
@pytest.mark.parametrize(
    "command",
    [
        *(f"{name} -o" for name in ("separate", "totals", "check", "mend", "evaluate", "fit")),
        *("correct -o", "transpose --tracker -o", "resample --to 1D -o", "mend --changes"),
    ],
)
def test_a_name_that_promises_another_format_is_refused(run, folder, command, suffix):
    status, _, messages = run(f"{command} out{suffix} in.csv {PLACE}")
    assert status == 1 and f"Cannot write {suffix.lower()} files" in messages
    assert [path.name for path in folder.iterdir()] == ["in.csv"]


@pytest.mark.parametrize(
    ("command", "name", "format"),
    [("totals", "out.docx", "CSV"), ("fit --model boland", "out.csv", "TOML")],
)
def test_an_unknown_name_brings_a_warning(run, command, name, format):
    status, _, messages = run(f"{command} in.csv {PLACE} -o {name}")
    assert status == 0 and f"{name} will hold {format}" in messages and Path(name).exists()
