"""Weather files from the command line."""

import numpy as np
import pandas as pd
import pvlib
import pytest
from write import weather

import skysplit as sk
from skysplit._cli import main

PLACE = ["--latitude", "39.74", "--longitude", "-105.18", "--altitude", "1829", "--label", "end"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    weather.frame().rename_axis("time").to_csv("in.csv")


def test_separate_writes_a_weather_file_by_its_name():
    assert main(["separate", "in.csv", "-o", "site.epw", *PLACE]) == 0
    rows, _ = pvlib.iotools.read_epw("site.epw")
    np.testing.assert_allclose(rows["dni"], sk.separate(weather.station())["dni"], atol=0.51)


def test_separate_writes_sams_format_into_a_year():
    assert (
        main(["separate", "in.csv", "-o", "s.csv", "--format", "sam", "--year", "2025", *PLACE])
        == 0
    )
    assert pd.read_csv("s.csv", skiprows=2)["Year"].tolist() == [2025] * 8760


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--format", "sam"], "Name it with -o"),
        (["-o", "site.epw", "--interval", "0.8"], "plain CSV"),
        (["-o", "site.html"], "Cannot write .html"),
    ],
)
def test_mistakes_are_named(capsys, flags, message):
    assert main(["separate", "in.csv", *PLACE, *flags]) == 1
    assert message in capsys.readouterr().err
