"""The trainer of multiscale, on synthetic data."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from training.multiscale import descent
from training.multiscale.__main__ import train
from training.multiscale.network import Network, activations, logistic
from training.multiscale.stations import Record
from training.multiscale.trial import Exam

import skysplit as sk


def synthetic_record(code, latitude, seed):
    """Hours whose diffuse fraction is Erbs's, with noise of 0.05."""
    random = np.random.default_rng(seed)
    stamps = pd.date_range("2021-03-01", periods=24 * 60, freq="h", tz="UTC")
    site = sk.Site(latitude, 0.0, climate="C")
    extra = sk.predictors(sk.Station(pd.Series(0.0, stamps), site, label="end"))["ghi_extra"]
    ghi = extra * random.uniform(0.1, 0.78, len(stamps))
    erbs = sk.separate(ghi, site, "erbs", label="end")["diffuse_fraction"]
    fraction = (erbs + random.normal(0, 0.05, len(stamps))).where(ghi > 10)
    return Record(code, pd.DataFrame({"ghi": ghi, "fraction": fraction}), site, "end", 60)


def synthetic_minutes():
    hours = synthetic_record("MIN", 40.0, 9)
    return replace(hours, frame=hours.frame[:96].resample("1min").bfill(), minutes=1)


@pytest.fixture(scope="module")
def records():
    return [synthetic_record("AAA", 30.0, 1), synthetic_record("BBB", 35.0, 2), synthetic_minutes()]


def test_backpropagation_matches_finite_differences():
    random = np.random.default_rng(0)
    layers = [(random.normal(size=size), random.normal(size=size[1])) for size in [(4, 5), (5, 3)]]
    inputs, fraction = random.normal(size=(30, 4)), random.random(30)
    scale = random.uniform(0.2, 3, 30)

    def huber_loss():
        size = np.abs(logistic(activations(layers, inputs)[-1][:, 0]) - fraction) * scale
        edge = descent.HUBER_EDGE
        return np.where(size < edge, size**2 / 2, edge * (size - edge / 2)).mean()

    values = activations(layers, inputs)
    found = [tuple(map(np.empty_like, layer)) for layer in layers]
    by_output = descent.loss_gradient(values[-1], fraction, scale) * [1, 0, 0]
    descent.backpropagate(layers, values, by_output, found)
    for array, gradient in zip(sum(layers, ()), sum(found, ()), strict=True):
        for place in np.ndindex(array.shape):
            before = huber_loss()
            array[place] += 1e-7
            assert (huber_loss() - before) / 1e-7 == pytest.approx(gradient[place], abs=1e-5)
            array[place] -= 1e-7


def test_training_learns_a_known_curve_and_calibrates_its_interval(records):
    network, _ = train(records, realtime=False, steps=300, seed=1)
    exam = Exam(synthetic_record("NEW", 32.0, 3), realtime=False)
    trial = exam.sit(Network.from_toml(network.to_toml("synthetic")))
    np.testing.assert_allclose(trial.estimated, exam.sit(network).estimated, atol=2e-3)
    assert np.std(trial.estimated - trial.measured) < 0.08
    assert 0.7 < np.mean(trial.needed_width < network.width(0.8)) < 0.97


def test_a_left_out_site_has_no_say_in_its_network(records):
    first, *others = records
    altered = replace(first, frame=first.frame.assign(fraction=first.frame["fraction"] / 2))
    before, after = (train([each, *others], False, 5, seed=1)[1] for each in (first, altered))

    def same(place):
        return np.array_equal(before[place].members[0][0][0], after[place].members[0][0][0])

    assert same("AAA")
    assert not same("BBB")


def test_averages_keep_the_energy_and_the_label():
    stamps = pd.date_range("2021-03-01 10:15Z", periods=8, freq="15min")
    frame = pd.DataFrame({"ghi": [100, 300] * 4, "fraction": [1, 0.2] * 3 + [np.nan] * 2}, stamps)
    hours = Record("AAA", frame, sk.Site(0, 0), "end", 15).averaged(60).frame
    assert hours.index.equals(stamps[[3, 7]])
    np.testing.assert_allclose(hours, [[200, 0.4], [200, np.nan]])
