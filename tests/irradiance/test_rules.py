"""The rules on time, gaps and edges, run over every separation set in the catalogue."""

import functools

import numpy as np
import pandas as pd
import pytest
import synthetic
from hypothesis import given, settings
from hypothesis import strategies as st
from synthetic import SITE

import skysplit as sk

CATALOGUE = sk.models().query("kind == 'separation'")
# Sets of one model share their code, so the costlier variations run on one set of each.
ONE_OF_EACH = CATALOGUE.index[~CATALOGUE.index.str.split(":").str[0].duplicated()].union(
    CATALOGUE.index[CATALOGUE.index.str.contains("multiscale|1440min")]
)
every_set = pytest.mark.parametrize("name", CATALOGUE.index)
every_model = pytest.mark.parametrize("name", ONE_OF_EACH)
pytestmark = pytest.mark.filterwarnings("ignore:torres")
ignoring_doubts = pytest.mark.filterwarnings("ignore::skysplit.SkysplitWarning")


@functools.cache
def series_at(step):
    periods = {"1D": 400, "1MS": 30}.get(step) or pd.Timedelta("4D") // pd.Timedelta(step)
    return synthetic.ghi(step.replace("1MS", "MS"), periods)


def series_for(name):
    return series_at(CATALOGUE.loc[name, "step"]).copy()


def split(ghi, name, site=SITE, label="start", **options):
    options.setdefault("step", CATALOGUE.loc[name, "step"])
    return sk.separate(ghi, site, name, label=label, **options)


def assert_same(left, right):
    np.testing.assert_array_equal(left.to_numpy(dtype=float), right.to_numpy(dtype=float))


def assert_sound(ghi, name, site=SITE, label="start", **options):
    """Rules 5 and 6: the parts add up, stay in bounds, and are NaN only for a bad reading."""
    options.setdefault("step", CATALOGUE.loc[name, "step"])
    parts = split(ghi, name, site, label, **options)
    station = sk.Station(ghi, site, label=label, **options)
    sun = sk.predictors(station, ["cos_zenith", "elevation", "ghi_extra"])
    impossible = ((parts["flag"] & sk.Flag.IMPOSSIBLE) != 0).to_numpy()
    assert not ghi[impossible].between(-90, 100 + 0.8 * sun["ghi_extra"][impossible]).any()
    known = np.isfinite(ghi.to_numpy()) & ~impossible
    assert parts[~known].drop(columns="flag").isna().all().all()
    assert (
        parts["flag"][~known] == sk.Flag.MISSING + sk.Flag.IMPOSSIBLE * impossible[~known]
    ).all()

    parts, sun, ghi = parts[known], sun[known], ghi[known]
    assert np.isfinite(parts.to_numpy(dtype=float)).all()
    assert_same(parts["ghi"], ghi.clip(lower=0))
    closed = parts["dhi"] + parts["dni"] * sun["cos_zenith"]
    np.testing.assert_allclose(closed, parts["ghi"], rtol=1e-12, atol=1e-12)
    np.testing.assert_allclose(
        parts["diffuse_fraction"] * parts["ghi"], parts["dhi"], rtol=1e-9, atol=1e-9
    )
    assert parts["dhi"].between(0, parts["ghi"]).all()
    assert (parts["dni"] >= 0).all()
    assert (parts["dni"] * sun["cos_zenith"] <= sun["ghi_extra"] * (1370 / 1367 + 1e-9)).all()
    assert (parts["dni"] < 1418).all()

    night = sun["ghi_extra"] == 0
    low = (sun["elevation"] < 3) & ~night & (options["step"] not in ("1D", "1MS"))
    assert (parts["dni"][night | low] == 0).all()
    for flag, expected in [
        (sk.Flag.NIGHT, night),
        (sk.Flag.LOW_SUN, low),
        (sk.Flag.NEGATIVE, ghi < 0),
    ]:
        assert_same((parts["flag"] & flag) != 0, expected)
    return parts


@every_set
def test_ordinary_data_gives_sound_parts_that_predict_agrees_with(name):
    ghi = series_for(name)
    parts = assert_sound(ghi, name)
    assert list(parts) == ["ghi", "dhi", "dni", "diffuse_fraction", "clearness_index", "flag"]
    assert parts.attrs["model"] == name
    assert parts.index.equals(ghi.index)
    plain = parts["flag"] == 0
    assert plain.mean() > 0.3
    assert parts["diffuse_fraction"][plain].std() > 0.03
    columns = sk.predictors(sk.Station(ghi, SITE, label="start"), model=name)
    assert_same(sk.model(name).predict(columns)[plain], parts["diffuse_fraction"][plain])


@every_set
@ignoring_doubts
def test_wild_data_gives_sound_parts(name):
    ghi = series_for(name)
    wild = [np.nan, np.inf, -np.inf, -9999, -2, 0, 1e-300, 0.01, 40, 1500, 3000, 1e300]
    random = np.random.default_rng(3)
    chosen = random.random(len(ghi)) < 0.5
    ghi[chosen] = random.choice(wild, chosen.sum())
    parts = assert_sound(ghi, name)
    assert parts["ghi"].max() < 1e300


@every_model
@ignoring_doubts
@pytest.mark.parametrize("place", [(90, 0), (-90, 180), (69.7, -180), (0, 179.99)])
def test_the_poles_and_the_date_line(name, place):
    assert_sound(series_for(name), name, sk.Site(*place, climate="E"))


@every_model
def test_the_same_instants_give_the_same_answer(name):
    ghi = series_for(name)
    expected = split(ghi, name, step=None)
    for zone in ("Pacific/Kiritimati", "America/St_Johns"):
        assert_same(split(ghi.tz_convert(zone), name, step=None), expected)
    for unit in ("s", "ms", "us", "ns"):
        assert_same(split(ghi.set_axis(ghi.index.as_unit(unit)), name, step=None), expected)
    naive = ghi.tz_convert("Etc/GMT-2").tz_localize(None)
    local = split(naive, name, tz="UTC+2")
    assert_same(local, expected)
    assert local.index.equals(naive.index)

    order = np.random.default_rng(4).permutation(np.r_[: len(ghi), 3, 7])
    shuffled = split(ghi.iloc[order], name, step=None)
    assert shuffled.index.equals(ghi.index[order])
    assert_same(shuffled, expected.iloc[order])


@every_model
def test_a_label_moves_the_interval_and_nothing_else(name):
    ghi, step = series_for(name), CATALOGUE.loc[name, "step"]
    expected = split(ghi, name)
    ends = ghi.index + pd.tseries.frequencies.to_offset(step)
    assert_same(split(ghi.set_axis(ends), name, label="end"), expected)
    assert_same(split(ghi.set_axis(ends), name, label="right"), expected)
    middles = ghi.index + (ends - ghi.index) / 2
    assert_same(split(ghi.set_axis(middles), name, label="center"), expected)


@every_model
def test_a_missing_row_and_a_nan_row_mean_the_same(name):
    ghi = series_for(name)
    gone = np.random.default_rng(5).random(len(ghi)) < 0.25
    gone[len(ghi) // 2 : len(ghi) * 3 // 5] = True
    with_nan = split(ghi.mask(gone), name)
    np.testing.assert_allclose(split(ghi[~gone], name), with_nan[~gone], rtol=1e-6, atol=1e-6)


@every_model
@ignoring_doubts
def test_night_is_no_neighbour(name):
    ghi = series_for(name)
    night = (split(ghi, name)["flag"] & sk.Flag.NIGHT) != 0
    expected = split(ghi, name)[~night]
    for changed in (ghi.mask(night), ghi.mask(night, 500.0)):
        np.testing.assert_allclose(split(changed, name)[~night], expected, rtol=1e-6, atol=1e-6)


@every_model
def test_a_real_time_model_needs_no_later_row_and_the_others_do(name):
    ghi = series_for(name)
    cut = ghi.index.get_loc(ghi.iloc[len(ghi) // 2 :].idxmax())
    whole = split(ghi, name)["dhi"].iloc[:cut]
    earlier = [split(ghi.iloc[:end], name)["dhi"] for end in range(max(cut - 30, 1), cut, 3)]
    unchanged = all(np.allclose(part, whole.iloc[: len(part)], rtol=1e-6) for part in earlier)
    assert unchanged == CATALOGUE.loc[name, "real_time"]


@every_model
@pytest.mark.parametrize(
    "dtype", ["int32", "uint16", "float32", "Int64", "Float64", "double[pyarrow]", "object"]
)
def test_any_numeric_dtype_and_no_change_to_the_input(name, dtype):
    ghi = series_for(name).round()
    if dtype[0] not in "iu":
        ghi.iloc[5] = np.nan
    typed = ghi.astype(dtype)
    before = typed.copy()
    assert_same(split(typed, name), split(ghi, name))
    pd.testing.assert_series_equal(typed, before)


@every_model
def test_one_row_and_no_rows(name):
    ghi = series_for(name)
    brightest = ghi.loc[[ghi.idxmax()]]
    assert assert_sound(brightest, name)["dni"].iloc[0] > 0
    for step in (None, CATALOGUE.loc[name, "step"]):
        empty = split(ghi.iloc[:0], name, step=step)
        assert empty.dtypes.equals(split(ghi, name).dtypes)
        assert empty.empty


@every_model
def test_a_day_whose_midnight_does_not_exist(name):
    step, santiago = CATALOGUE.loc[name, "step"], sk.Site(-33.45, -70.66, climate="C")
    start = "2014-08-01 04:00" if step == "1MS" else "2014-09-05 04:00"
    ghi = synthetic.ghi(step.replace("1MS", "MS"), len(series_for(name)), start, santiago)
    local = ghi.tz_convert("America/Santiago")
    assert_same(split(local, name, santiago), split(ghi, name, santiago))
    assert_sound(local, name, santiago)


@pytest.mark.parametrize(
    "name", [n for n in CATALOGUE.index if CATALOGUE.loc[n, "step"][-1] in "nh"]
)
def test_no_runaway_dni_at_sunrise(name):
    ghi = series_for(name)
    sun = sk.predictors(sk.Station(ghi, SITE, label="start"), ["elevation", "ghi_extra"])
    # Bright twilight and a thermal offset, as a real pyranometer reads them.
    dawn = (0.45 * sun["ghi_extra"] + 8 * (sun["elevation"] > -2)).where(sun["elevation"] < 8, ghi)
    assert split(dawn, name)["dni"][sun["elevation"] < 8].max() < 850


@ignoring_doubts
@settings(max_examples=150, deadline=None, derandomize=True)
@given(
    name=st.sampled_from(list(CATALOGUE.index)),
    latitude=st.floats(-90, 90),
    longitude=st.floats(-180, 180),
    altitude=st.floats(-400, 8000),
    start=st.integers(-600_000_000, 4_000_000_000),
    step=st.sampled_from(["1s", "1min", "7min", "1h", "3h", "12h", "1D"]),
    label=st.sampled_from(["start", "center", "end"]),
    rows=st.dictionaries(st.integers(0, 80), st.floats(-100, 2500) | st.just(np.nan), min_size=1),
)
def test_any_place_time_and_step(name, latitude, longitude, altitude, start, step, label, rows):
    stamps = pd.Timestamp(start, unit="s", tz="UTC") + pd.Index(list(rows)) * pd.Timedelta(step)
    site = sk.Site(latitude, longitude, altitude=altitude, climate="C")
    assert_sound(pd.Series(list(rows.values()), stamps), name, site, label, step=step)
