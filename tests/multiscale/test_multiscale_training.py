"""The trainer of multiscale, on synthetic data."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from training.multiscale import atmosphere
from training.multiscale.months import monthly_sums
from training.multiscale.network import Network
from training.multiscale.stations import Record
from training.multiscale.trial import ValidationSet

import skysplit as sk

NO_JAX = "training needs the `training` group of dependencies"


def synthetic_record(code, latitude, seed, days=30):
    """Hours whose diffuse fraction is Erbs's, with noise of 0.05."""
    random = np.random.default_rng(seed)
    stamps = pd.date_range("2021-03-10 01:00", periods=24 * days, freq="h", tz="UTC")
    site = sk.Site(latitude, 0.0, climate="C")
    sun = sk.predictors(sk.Station(pd.Series(0.0, stamps), site, label="end"))
    ghi = sun["ghi_extra"] * random.uniform(0.1, 0.78, len(stamps))
    erbs = sk.separate(ghi, site, "erbs", label="end")["diffuse_fraction"]
    fraction = (erbs + random.normal(0, 0.05, len(stamps))).where(ghi > 10)
    dni = ghi * (1 - fraction) / sun["cos_zenith"]
    frame = pd.DataFrame({"ghi": ghi, "fraction": fraction, "dni": dni})
    return Record(code, code, frame, site, "end", 60)


def test_a_smoke_run_learns_a_known_curve_and_owes_nothing_to_a_left_out_group(monkeypatch):
    pytest.importorskip("optax", reason=NO_JAX)
    from training.multiscale import pool, validation

    monkeypatch.setattr(pool, "TEACHERS", 2)
    records = [synthetic_record("AAA", 40.0, 1), synthetic_record("BBB", 45.0, 2)]
    sets = validation.validation_sets(records)
    outcome = validation.train(records, sets, realtime=False, steps=150, seed=1)
    new = ValidationSet(synthetic_record("NEW", 42.0, 3))
    trial = new.split_by(Network.from_toml(outcome.released.to_toml("synthetic")), False)
    np.testing.assert_allclose(
        trial.fraction, new.split_by(outcome.released, False).fraction, atol=2e-3
    )
    assert np.std(trial.misses()) < 0.09
    assert 70 < trial.coverage(0.8) < 97

    # Other readings at AAA leave the network that has not seen it as it was, statistics and all.
    frame = records[0].frame
    altered = replace(records[0], frame=frame.assign(fraction=frame["fraction"] / 2)).scaled(0.9)
    before = outcome.left_out["AAA"]
    after = pool.Pool([altered, records[1]], False, seed=1).train(["AAA"], 150, before.base_spread)
    assert replace(after, widths=before.widths).to_toml("") == before.to_toml("")
    assert not np.array_equal(before.statistics, outcome.released.statistics)


def test_averages_keep_the_energy_and_the_label():
    stamps = pd.date_range("2021-03-01 10:15Z", periods=8, freq="15min")
    frame = pd.DataFrame({"ghi": [100, 300] * 4, "fraction": [1, 0.2] * 3 + [np.nan] * 2}, stamps)
    hours = Record("AAA", "AAA", frame, sk.Site(0, 0), "end", 15).averaged(60).frame
    assert hours.index.equals(stamps[[3, 7]])
    np.testing.assert_allclose(hours, [[200, 0.4], [200, np.nan]])


def test_the_average_of_centred_rows_has_their_middle():
    stamps = pd.date_range("2021-03-01 10:00Z", periods=4, freq="15min")
    frame = pd.DataFrame(
        {"ghi": [100.0, 200, 300, 400], "fraction": 1.0}, stamps + pd.Timedelta("15min")
    )
    hours = Record("AAA", "AAA", frame, sk.Site(0, 0), "center", 15).averaged(60)
    assert hours.label == "start"
    assert (hours.frame.index + pd.Timedelta("30min")).tolist() == [frame.index.mean()]


def test_synthetic_haze_scatters_the_beam_and_height_clears_it():
    record = synthetic_record("AAA", 30.0, 1)
    random = np.random.default_rng(0)
    hazy, high = (alter(record, random) for alter in (atmosphere.hazier, atmosphere.higher))

    def sums(one):
        ghi, fraction = one.frame.dropna()[["ghi", "fraction"]].to_numpy().T
        return ghi.sum(), ghi @ (1 - fraction)

    (ghi, beam), (hazy_ghi, hazy_beam), (high_ghi, high_beam) = map(sums, (record, hazy, high))
    # Most of what the beam loses still arrives, as diffuse light.
    assert hazy_beam / beam < hazy_ghi / ghi < 1 < high_ghi / ghi < high_beam / beam
    assert np.mean(high.aerosol) < np.mean(hazy.aerosol)
    assert hazy.frame["fraction"].isna().equals(record.frame["fraction"].isna())


def test_monthly_sums_are_those_of_the_trusted_rows():
    record = synthetic_record("AAA", 30.0, 1)
    table = monthly_sums([ValidationSet(record).split_by_name("erbs")]).set_index("month")
    trusted = record.frame.dropna().loc["2021-04"]
    erbs = sk.separate(record.station(), model="erbs").loc[trusted.index]
    april = table.loc["2021-04"]
    assert (april["days"], april["rows"], april["step"]) == (8, len(trusted), 3600)
    expected = [trusted["ghi"], trusted.eval("ghi * fraction"), erbs["dhi"], erbs["dni"]]
    found = april[["ghi", "dhi_measured", "dhi_estimated", "dni_estimated"]].astype(float)
    np.testing.assert_allclose(found, np.sum(expected, axis=1) / 1000, atol=1e-3)
