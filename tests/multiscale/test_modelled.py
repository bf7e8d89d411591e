"""GHI from a satellite or a reanalysis: how it is declared, and what follows from that."""

import pickle
from pathlib import Path

import measured
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from training.multiscale.network import tomllib, width

import skysplit as sk
from skysplit._cli import main

SITE = sk.Site(44.0, 10.0, altitude=100, climate="C")
GHI = pd.Series(
    [420.0, 610, 380, 840, 870, 500, 655], pd.date_range("2021-05-03 08:30Z", periods=7, freq="h")
)
SPREADS = Path(__file__).parents[2] / "src" / "separation" / "multiscale" / "modelled.toml"


def split(**options):
    return sk.separate(GHI, SITE, label="center", **options)


def test_a_station_remembers_that_it_is_modelled():
    station = sk.Station(GHI, SITE, label="center", modelled=True)
    for copy in (station, station.where(GHI > 500), station.resample("2h")):
        assert pickle.loads(pickle.dumps(copy)).modelled is True
    assert "modelled" in repr(station)
    assert sk.Station(GHI, SITE, label="center").modelled is False


@pytest.mark.parametrize("wrong", ["no", 1, "satellite"])
def test_modelled_is_true_or_false(wrong):
    with pytest.raises(sk.InputError, match="modelled must be True"):
        split(modelled=wrong)


def test_auto_takes_brl_for_modelled_ghi_and_the_call_has_the_last_word():
    station = sk.Station(GHI, SITE, label="center", modelled=True)
    assert sk.separate(station).attrs["model"] == "brl:original"
    assert sk.separate(station, modelled=False).equals(split(model="multiscale"))


@pytest.mark.parametrize("modelled", [None, False])
def test_a_grid_is_modelled_unless_it_is_said_not_to_be(modelled):
    places = {"time": GHI.index.tz_convert(None), "lat": [44.0], "lon": [10.0]}
    grid = xr.DataArray(GHI.to_numpy()[:, None, None], places, attrs={"units": "W m-2"})
    grid = grid.assign_coords(altitude=100.0)
    found = sk.separate(grid, label="center", interval=0.8, modelled=modelled)
    expected = split(interval=0.8, modelled=modelled is None)
    for name in ("dhi", "dni_low", "dni_high"):
        np.testing.assert_allclose(found[name].squeeze(), expected[name], atol=1e-6)


@pytest.mark.parametrize(("name", "modelled"), [("down_short_hemisp", False), ("SWGDN", True)])
def test_one_place_is_measured_unless_it_has_a_providers_name(name, modelled):
    series = xr.DataArray(GHI.to_numpy(), {"time": GHI.index.tz_convert(None)}, name=name)
    found = sk.separate(series, SITE, label="center")
    np.testing.assert_allclose(found["dhi"], split(modelled=modelled)["dhi"], atol=1e-6)


def test_a_forecast_does_not_get_a_pyranometers_interval_in_silence():
    start = GHI.index[0].tz_convert(None).floor("D")
    axes = {"time": [start], "step": GHI.index.tz_convert(None) - start}
    with pytest.warns(sk.DataWarning, match="modelled=True for a forecast"):
        sk.separate(xr.DataArray([GHI.to_numpy()], axes), SITE, label="center", interval=0.8)


@pytest.mark.parametrize("model", ["auto", "multiscale", "multiscale:v1"])
def test_the_interval_is_the_trainers_and_wider_than_a_pyranometers(model):
    parts, table = (
        split(model=model, interval=0.9, modelled=True),
        tomllib.loads(SPREADS.read_text()),
    )
    fraction, knots = parts["diffuse_fraction"], np.linspace(0, 1, len(table["below"]))
    for name, side, sign in [("dhi_low", "below", -1), ("dhi_high", "above", 1)]:
        spread = width(table["widths"], 0.9) * np.interp(fraction, knots, table[side])
        np.testing.assert_allclose(parts[name] / GHI, (fraction + sign * spread).clip(0, 1))
    ground = split(interval=0.9)
    assert (parts.eval("dni_high - dni_low") / ground.eval("dni_high - dni_low")).mean() > 1.3


def test_brl_has_no_interval_for_a_pyranometer():
    with pytest.raises(sk.InputError, match=r"brl:original gives no interval.*modelled"):
        split(model="brl", interval=0.8)


def test_the_command_line_takes_the_flag(tmp_path, capsys):
    GHI.rename_axis("time").rename("ghi").to_csv(tmp_path / "in.csv")
    place = ["--latitude", "44", "--longitude", "10", "--label", "center"]
    main(["separate", str(tmp_path / "in.csv"), *place, "--modelled"])
    assert "with brl:original" in capsys.readouterr().err


def test_the_interval_holds_the_grounds_dni_under_a_satellites_ghi():
    ground = measured.station("FPE")
    frame = ground.frame["2023-04":"2023-09"]
    parts = sk.separate(
        frame["ghi_satellite"], ground.site, label="end", modelled=True, interval=0.8
    )
    day = (frame["ghi_satellite"] > 100) & frame["dni"].notna()
    assert 0.75 < frame["dni"].between(parts["dni_low"], parts["dni_high"])[day].mean() < 0.95
