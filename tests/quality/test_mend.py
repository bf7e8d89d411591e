"""`mend` and `skysplit mend`, on synthetic weather with planted faults and on stations."""

import functools
import pickle

import faults
import measured
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

import skysplit as sk
from skysplit import Flag
from skysplit._cli import main

PARTS = ["ghi", "dhi", "dni"]


@functools.cache
def sound(step="1h", days=60, start="2021-05-01"):
    return faults.only(sk.datasets.synthetic(step=step, start=start, days=days), *PARTS)


def has(station, flag):
    return ((station.frame["flag"] & flag) != 0).to_numpy()


def done(mended):
    return list(mended.changes[["action", "column", "reason"]].itertuples(index=False, name=None))


def at(station, first, last):
    index = station.frame.index.tz_localize(None)
    return np.asarray((index >= first) & (index <= last))


@pytest.mark.parametrize("step", ["1min", "1h", "1D"])
def test_a_sound_station_comes_back_as_it_was(step):
    station = sound(step, 20)
    frame = station.frame.assign(temp_air=15.0, remark="fine").sample(frac=1, random_state=0)
    hidden = faults.remade(station, frame, band="cm121").where(frame["ghi"] < 500)
    mended = sk.mend(hidden)
    assert_frame_equal(mended.frame, frame.assign(flag=np.uint32(0)))
    assert mended.changes.empty
    assert (mended.band, mended.site, mended.label) == (hidden.band, hidden.site, hidden.label)
    assert mended.visible.equals(hidden.visible)
    assert "flag" not in hidden.frame


def test_three_faults_together_leave_the_diffuse_total_within_two_percent():
    truth = sound("1h", 365, "2021-01-01")
    stalled = faults.stalled(truth, faults.days(truth, 150, 30))
    spoilt = faults.late(faults.nonsense(stalled, faults.days(truth, 250, 3)), 120)
    mended = sk.mend(spoilt)
    assert mended.frame.index.equals(truth.frame.index)
    errors = mended.frame[PARTS].sum() / truth.frame.sum() - 1
    assert (errors.abs() < [0.02, 0.02, 0.03]).all()
    assert has(mended, Flag.MOVED).all()
    assert mended.changes.iloc[0][["action", "detail"]].tolist() == ["moved", "+2 h"]
    altered = (mended.frame[PARTS] != truth.frame).any(axis=1).to_numpy()
    assert has(mended, Flag.REMOVED)[altered].all()
    assert sk.diagnose(mended).findings == []
    again = sk.mend(pickle.loads(pickle.dumps(mended)))
    assert again.changes.empty
    assert_frame_equal(again.frame, mended.frame)


def test_no_score_takes_a_made_value_for_a_measurement():
    rows = faults.days(sound(), 20, 20)
    stalled = faults.stalled(sound(), rows)
    mended = sk.mend(stalled)
    by_hand = stalled.where(~has(mended, Flag.MADE_DHI))
    assert has(mended, Flag.SPLIT)[rows].mean() > 0.8
    assert_frame_equal(sk.evaluate(mended, ["erbs"]), sk.evaluate(by_hand, ["erbs"]))


def test_a_reading_that_was_moved_or_rescaled_is_still_scored():
    truth = sk.evaluate(sound(), ["erbs"])
    for spoilt in (faults.late(sound(), 180), faults.remade(sound(), sound().frame[PARTS] * 3.6)):
        mended = sk.mend(spoilt)
        assert has(mended, Flag.MOVED | Flag.RESCALED).all()
        assert_frame_equal(sk.evaluate(mended, ["erbs"])[["n", "rmse"]], truth[["n", "rmse"]])


@pytest.mark.parametrize("column", PARTS)
def test_one_bad_sensor_is_restored_from_the_other_two(column):
    rows = faults.days(sound(), 20, 4)
    mended = sk.mend(faults.changed(sound(), **{column: sound().frame[column].mask(rows, 6000)}))
    assert done(mended) == [("removed", column, "impossible"), ("restored", column, "closure")]
    others = [name for name in PARTS if name != column]
    assert_frame_equal(mended.frame[others], sound().frame[others])
    assert mended.frame[column][rows].sum() == pytest.approx(
        sound().frame[column][rows].sum(), rel=0.04
    )
    assert has(mended, Flag[f"MADE_{column.upper()}"]).tolist() == rows.tolist()


def test_a_wrong_label_and_unit_are_set_right():
    truth = sound("30min")
    mended = sk.mend(faults.remade(truth, truth.frame / 1000, label="end"))
    assert mended.label == "start"
    assert_frame_equal(mended.frame[PARTS], truth.frame, check_freq=False)
    assert has(mended, Flag.RESCALED).all()


def test_summer_time_is_undone():
    truth = sound("1h", 120, "2021-02-01")
    mended = sk.mend(faults.on_summer_time(truth, "Europe/Rome"))
    same = mended.frame["ghi"].reindex(truth.frame.index) == truth.frame["ghi"]
    assert (~same).sum() < 48
    assert (mended.frame.index.to_series().diff()[1:] == pd.Timedelta("1h")).all()


def test_a_direct_beam_on_the_horizontal_becomes_dni():
    frame = sound().frame
    mended = sk.mend(faults.changed(sound(), dni=frame["ghi"] - frame["dhi"]))
    assert mended.frame["dni"].sum() == pytest.approx(frame["dni"].sum(), rel=0.02)


def test_what_cannot_be_mended_is_warned_of_and_left():
    station = faults.remade(sound(), sound().frame * 17)
    with pytest.warns(sk.DataWarning, match="not mended"):
        assert_frame_equal(sk.mend(station).frame[PARTS], station.frame)


def test_a_night_offset_is_taken_off():
    mended = sk.mend(faults.changed(sound(), ghi=sound().frame["ghi"] - 20))
    assert done(mended) == [("rescaled", "ghi", "night_offset")]
    np.testing.assert_allclose(mended.frame["ghi"], sound().frame["ghi"], atol=1e-9)


@pytest.mark.parametrize("absent", [False, True])
def test_short_gaps_follow_the_clear_sky_and_long_ones_stay(absent):
    empty = sound("10min", 5)
    ghi = 0.8 * sk.clear_sky(empty)["ghi"]
    short = at(empty, "2021-05-02 07:00", "2021-05-02 08:50")
    night = at(empty, "2021-05-02 22:00", "2021-05-03 03:00")
    long = at(empty, "2021-05-04 09:00", "2021-05-04 11:00")
    gaps = short | night | long
    frame = ghi.to_frame().assign(temp_air=9.0)
    holed = faults.remade(empty, frame[~gaps] if absent else frame.assign(ghi=ghi.mask(gaps)))
    mended = sk.mend(holed)
    assert mended.frame.index.equals(ghi.index[~long] if absent else ghi.index)
    whole = mended.frame.reindex(ghi.index)
    np.testing.assert_allclose(whole["ghi"], ghi.mask(long), rtol=2e-3)
    assert whole[PARTS].isna().any(axis=1).tolist() == long.tolist()
    assert whole["temp_air"].isna().tolist() == (gaps & absent).tolist()
    assert mended.frame.index[has(mended, Flag.FILLED)].equals(ghi.index[short | night])
    assert sk.mend(holed, fill="3h").frame["ghi"].count() == len(ghi)
    assert sk.mend(holed, fill=None).frame["ghi"].count() == (~gaps).sum()


def test_the_protocol_removes_a_lasting_failure_but_not_a_passing_one():
    station = sound("1min", 20)
    lasting = at(station, "2021-05-05 12:00", "2021-05-05 12:29")
    passing = at(station, "2021-05-08 12:00", "2021-05-08 12:02")
    spoilt = faults.changed(station, ghi=station.frame["ghi"].mask(lasting | passing, 1600))
    assert has(sk.mend(spoilt), Flag.REMOVED).tolist() == (lasting | passing).tolist()
    spoilt = faults.scaled(station, "ghi", lasting | passing, 0.8)
    assert has(sk.mend(spoilt), Flag.REMOVED).tolist() == lasting.tolist()
    assert sk.mend(spoilt, protocol=None).changes.empty


@pytest.mark.parametrize("protocol", sk.protocols().index.unique("protocol"))
def test_no_protocol_costs_a_sound_station_its_low_sun(protocol):
    mended = sk.mend(sound(), protocol=protocol)
    low = sk.predictors(sound(), "elevation")["elevation"].to_numpy() < 5
    assert not has(mended, Flag.REMOVED)[low].any()
    np.testing.assert_allclose(mended.frame[PARTS].sum(), sound().frame.sum(), rtol=0.02)


@settings(max_examples=10, deadline=None, derandomize=True)
@given(seed=st.integers(0, 10**6), columns=st.sampled_from([PARTS, PARTS[:2], PARTS[:1]]))
def test_every_value_is_a_reading_or_is_flagged_as_made(seed, columns):
    random, truth = np.random.default_rng(seed), sound("1h", 20).frame[columns]
    chance = random.random(truth.shape)
    frame = truth.mask(chance < 0.1).mask(chance > 0.99, -9999)[random.random(len(truth)) > 0.05]
    mended = sk.mend(faults.remade(sound(), frame))
    readings = frame.reindex(mended.frame.index, columns=PARTS)
    for name in PARTS:
        values, made = mended.frame[name], has(mended, Flag[f"MADE_{name.upper()}"])
        assert ((values == readings[name]) ^ made)[values.notna()].all()
        assert values.dropna().between(0, 1400).all()


@pytest.mark.parametrize("rows", [0, 1, 2])
@pytest.mark.filterwarnings("ignore:A lone row")
def test_hardly_any_rows(rows):
    frame = sound().frame[12 : 12 + rows]
    assert len(sk.mend(faults.remade(sound(), frame)).frame) == rows
    assert sk.mend(faults.remade(sound(), frame * np.nan)).frame["ghi"].isna().all()


def test_a_networks_own_flags_are_kept():
    assert (sk.mend(faults.changed(sound(), flag=3)).frame["flag_original"] == 3).all()


@pytest.mark.parametrize(
    ("options", "message"), [({"fill": 2}, "fill=2"), ({"protocol": "bsnr"}, "Did you mean 'bsrn'")]
)
def test_mistakes(options, message):
    with pytest.raises(sk.InputError, match=message):
        sk.mend(sound(), **options)


def test_the_command_writes_the_record_and_its_changes(tmp_path, capsys):
    spoilt = faults.late(faults.stalled(sound(), faults.days(sound(), 20, 20)), 180)
    spoilt.frame.to_csv(tmp_path / "in.csv", index_label="time")
    files = [tmp_path / "in.csv", "-o", tmp_path / "out.csv", "--changes", tmp_path / "log.csv"]
    place = ["--latitude=45", "--longitude=10", "--altitude=200", "--label=start"]
    assert main(["mend", *map(str, files), *place]) == 0
    assert "stalled_tracker" in capsys.readouterr().err
    written, expected = pd.read_csv(tmp_path / "out.csv"), sk.mend(spoilt)
    np.testing.assert_allclose(written[[*PARTS, "flag"]], expected.frame, atol=1e-6)
    assert pd.read_csv(tmp_path / "log.csv")["rows"].tolist() == expected.changes["rows"].tolist()


@pytest.mark.parametrize("code", ["CPA", "SUN"])
def test_dirty_stations_come_out_fit_to_use(code):
    mended = sk.mend(measured.station(code))
    assert mended.frame[PARTS].max().max() < 1700
    failed = (sk.check(mended).flags == "fail").any(axis=1)
    assert failed[sk.predictors(mended, "elevation")["elevation"] > 10].mean() < 0.02
