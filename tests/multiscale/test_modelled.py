"""GHI from a satellite or a reanalysis: how it is declared, and what follows from that."""

import pickle

import pandas as pd
import pytest

import skysplit as sk

SITE = sk.Site(44.0, 10.0, altitude=100, climate="C")
GHI = pd.Series(
    [420.0, 610, 380, 840, 870, 500, 655], pd.date_range("2021-05-03 08:30Z", periods=7, freq="h")
)


def test_a_station_remembers_that_it_is_modelled():
    station = sk.Station(GHI, SITE, label="center", modelled=True)
    for copy in (station, station.where(GHI > 500), station.resample("2h")):
        assert pickle.loads(pickle.dumps(copy)).modelled is True
    assert "modelled" in repr(station)
    assert sk.Station(GHI, SITE, label="center").modelled is False


@pytest.mark.parametrize("wrong", ["no", 1, "satellite"])
def test_modelled_is_true_or_false(wrong):
    with pytest.raises(sk.InputError, match="modelled must be True"):
        sk.separate(GHI, SITE, label="center", modelled=wrong)
