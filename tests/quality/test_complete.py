"""`complete`, and the components that `correct` adds."""

import faults
import numpy as np
import pandas as pd
import pvlib
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import skysplit as sk
from skysplit import Flag

SITE = sk.Site(46.0, 11.0, climate="C")
PARTS = ["ghi", "dhi", "dni"]
STAMPS = pd.date_range("2023-05-01", periods=288, freq="10min", tz="UTC")
ZENITH = pvlib.solarposition.get_solarposition(STAMPS, 46.0, 11.0)["zenith"]
COSINE = np.cos(np.radians(ZENITH)).clip(lower=0)
TRUTH = pd.DataFrame({"dhi": 150 * COSINE**0.5, "dni": 850 * COSINE**0.5})
TRUTH.insert(0, "ghi", TRUTH["dhi"] + TRUTH["dni"] * COSINE)
DAYLIGHT = ZENITH < 85


def instants(frame):
    return sk.Station(frame, SITE, label="instant")


def has(parts, flag):
    return (parts["flag"] & flag) != 0


@pytest.mark.parametrize("lost", PARTS)
def test_a_lost_component_comes_back_by_closure(lost):
    parts = sk.complete(instants(TRUTH.assign(**{lost: np.nan})))
    np.testing.assert_allclose(parts[PARTS][DAYLIGHT], TRUTH[DAYLIGHT], rtol=3e-3)
    assert parts[PARTS].notna().all().all()
    assert (parts["flag"][DAYLIGHT] == Flag.CLOSURE | Flag[f"MADE_{lost.upper()}"]).all()
    assert parts.attrs["model"] is None


def test_ghi_alone_is_split_as_separate_does_it():
    station = instants(TRUTH["ghi"])
    parts, split = sk.complete(station), sk.separate(station)
    pd.testing.assert_frame_equal(parts[PARTS], split[PARTS])
    made = Flag.SPLIT | Flag.MADE_DHI | Flag.MADE_DNI
    assert parts["flag"].tolist() == (split["flag"].astype("uint32") | made).tolist()
    assert parts.attrs["model"] == split.attrs["model"]


@settings(max_examples=15, deadline=None, derandomize=True)
@given(seed=st.integers(0, 10**6))
def test_any_pattern_of_gaps_in_any_order(seed):
    random = np.random.default_rng(seed)
    frame = TRUTH.mask(random.random(TRUTH.shape) < 0.4).sample(frac=1, random_state=seed)
    station = instants(frame)
    parts = sk.complete(station, "erbs")
    assert parts.index.equals(frame.index)
    assert parts[PARTS].where(frame.notna()).equals(frame)
    can = frame["ghi"].notna() | frame[["dhi", "dni"]].notna().all(axis=1)
    assert parts[PARTS].notna().all(axis=1).equals(can)
    assert has(parts, Flag.MISSING).equals(~can.rename("flag"))
    for name in PARTS:
        made = has(parts, Flag[f"MADE_{name.upper()}"])
        assert made.tolist() == (frame[name].isna() & can).tolist()
    beam = parts["dni"] * sk.predictors(station, "cos_zenith")["cos_zenith"]
    assert (parts["dhi"] + beam - parts["ghi"])[can].abs().max() < 0.5


def test_readings_that_disagree_give_no_negative_or_wild_component():
    above = sk.complete(instants(TRUTH[["ghi"]].assign(dhi=1.1 * TRUTH["ghi"])))[DAYLIGHT]
    assert (above["dni"] == 0).all()
    assert has(above, Flag.ABOVE_GLOBAL).all()
    with pytest.warns(sk.DataWarning, match="different units"):
        dim = sk.complete(instants(TRUTH[["dni"]].assign(ghi=0.5 * TRUTH["ghi"])))[ZENITH < 60]
    assert (dim["dhi"] == 0).all()
    assert has(dim, Flag.CLIPPED).all()
    offset = sk.complete(instants(TRUTH[["dhi"]].assign(ghi=TRUTH["ghi"] + 20)))
    assert offset["dni"][ZENITH > 89].max() < 210
    assert (offset["dni"][ZENITH > 90.1] == 0).all()


def test_made_values_stay_flagged():
    once = sk.complete(instants(TRUTH["ghi"]))
    twice = sk.complete(instants(once))
    assert has(twice, Flag.MADE_DHI).all()
    assert twice[PARTS].equals(once[PARTS])


def test_a_station_without_ghi_is_told_where_to_go():
    with pytest.raises(sk.InputError, match=r"sk\.correct"):
        sk.complete(instants(TRUTH["dhi"].to_frame("dhi_band")))


def test_a_band_alone_leads_to_a_fit():
    truth = sk.datasets.synthetic(SITE, days=40, start="2021-05-01")
    banded = faults.remade(truth, truth.frame[["ghi", "dhi_band"]], band=truth.band)
    parts = sk.correct(banded)
    assert list(parts.columns) == ["dhi", "factor", "flag", "ghi", "dni"]
    assert parts["dni"].sum() == pytest.approx(truth.frame["dni"].sum(), rel=0.06)
    assert sk.fit(faults.remade(truth, parts), "boland").rows > 400


def test_a_band_off_the_sun_is_warned_of():
    frame = TRUTH[["ghi"]].assign(dhi_band=0.98 * TRUTH["ghi"])
    with pytest.warns(sk.DataWarning, match="band may have slipped"):
        sk.correct(sk.Station(frame, SITE, label="instant", band="cm121"))
