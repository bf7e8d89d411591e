"""The gross faults that `diagnose` names: planted in synthetic weather, and at real stations."""

import functools
import pickle

import faults
import measured
import numpy as np
import pandas as pd
import pytest

import skysplit as sk


@functools.cache
def sound(step="1h", days=90):
    station = sk.datasets.synthetic(step=step, start="2021-04-01", days=days)
    return faults.only(station, "ghi", "dhi", "dni")


def the_finding(station, kind):
    (finding,) = [found for found in sk.diagnose(station).findings if found.kind == kind]
    return finding


def lies_within(finding, station, rows):
    """Whether the finding's sunlit rows are all among `rows`."""
    return rows[finding.rows][station.frame["ghi"].to_numpy()[finding.rows] > 5].all()


@pytest.mark.parametrize("seed", range(4))
def test_a_synthetic_year_has_no_findings(seed):
    assert (
        sk.diagnose(faults.only(sk.datasets.synthetic(seed=seed), "ghi", "dhi", "dni")).findings
        == []
    )


def test_a_typical_year_has_no_findings():
    assert sk.diagnose(sk.datasets.greensboro()).findings == []


@pytest.mark.parametrize("column", ["ghi", "dhi", "dni"])
def test_noise_is_flagged_whole_though_some_of_it_is_possible(column):
    station = sound("10min", 20)
    rows = faults.days(station, 8, 3)
    (finding,) = sk.diagnose(faults.nonsense(station, rows, [column], highest=2000)).findings
    assert (finding.kind, finding.columns) == ("impossible", (column,))
    assert rows[finding.rows].all()
    assert len(finding.rows) > 0.97 * rows.sum()
    assert "to 2021-04-11" in finding.statement


def test_codes_at_night_do_not_spoil_the_days_between():
    ghi = sound().frame["ghi"]
    night = (ghi == 0) & faults.days(sound(), 10, 5)
    finding = the_finding(faults.changed(sound(), ghi=ghi.mask(night, 9999)), "impossible")
    assert finding.rows.tolist() == np.flatnonzero(night).tolist()
    assert finding.evidence["extreme"] == 9999


@pytest.mark.parametrize(("column", "factor"), [("ghi", 0.85), ("dhi", 0.7), ("dni", 0.75)])
def test_a_failure_of_closure_is_laid_on_the_right_sensor(column, factor):
    rows = faults.days(sound(), 30, 30)
    findings = sk.diagnose(faults.scaled(sound(), column, rows, factor)).findings
    assert {finding.kind for finding in findings} == {"closure"}
    finding = max(findings, key=lambda finding: len(finding.days))
    assert f"{column} reads low" in finding
    assert len(finding.days) > 15
    assert lies_within(finding, sound(), rows)
    assert not finding.daily[finding.days].between(*finding.sound_range).all()


@pytest.mark.parametrize("leak", [0.5, 1])
def test_an_unshaded_sensor_is_no_stalled_tracker(leak):
    rows = faults.days(sound(), 30, 20)
    diagnosis = sk.diagnose(faults.unshaded(sound(), rows, leak))
    assert [finding.kind for finding in diagnosis.findings] == ["unshaded_diffuse"]
    beam = sound().frame["ghi"] - sound().frame["dhi"]
    assert beam[~diagnosis.passed].sum() == pytest.approx(beam[rows].sum(), rel=0.05)


@pytest.mark.parametrize("column", ["ghi", "dni"])
def test_soiling_is_measured(column):
    finding = the_finding(
        faults.soiled(sound(), column, faults.days(sound(), 20, 60), 0.1), "drift"
    )
    assert finding.columns == (column,)
    assert finding.evidence["change"] == pytest.approx(-0.1, abs=0.025)


@pytest.mark.parametrize(("tilt", "azimuth"), [(2, 90), (2, 270), (3, 210)])
def test_a_tilt_is_measured(tilt, azimuth):
    winter = faults.only(sk.datasets.synthetic(step="10min", days=60), "ghi", "dhi", "dni")
    evidence = the_finding(faults.leaning(winter, tilt, azimuth), "out_of_level").evidence
    assert evidence["tilt"] == pytest.approx(tilt, rel=0.2)
    assert abs((evidence["azimuth"] - azimuth + 180) % 360 - 180) < 15


@pytest.mark.parametrize("offset", [-15, 12])
def test_a_night_offset_hides_no_row(offset):
    shifted = sound().frame["ghi"] + offset * faults.days(sound(), 10, 20)
    diagnosis = sk.diagnose(faults.changed(sound(), ghi=shifted))
    (finding,) = diagnosis.findings
    assert (finding.kind, finding.evidence["offset"]) == ("night_offset", offset)
    assert finding.spans == [(pd.Timestamp("2021-04-11"), pd.Timestamp("2021-04-30"))]
    assert diagnosis.passed.all()


@pytest.mark.parametrize(("step", "digits"), [("1min", None), ("10min", 0), ("1h", None)])
def test_an_interpolated_gap(step, digits):
    station = faults.only(sound(step, 10), "ghi")
    station = station if digits is None else faults.remade(station, station.frame.round(digits))
    rows = faults.days(station, 4 + 7 / 24, 4 / 24)
    finding = the_finding(faults.interpolated(station, rows, digits), "interpolated")
    assert len(np.setxor1d(finding.rows, np.flatnonzero(rows))) <= (0 if digits is None else 4)


def test_a_finding_keeps_its_parts_through_a_pickle_and_in_any_order_of_rows():
    faulty = faults.stalled(sound(), faults.days(sound(), 30, 20))
    backwards = faults.remade(faulty, faulty.frame[::-1])
    first, second = (the_finding(one, "stalled_tracker") for one in (faulty, backwards))
    second = pickle.loads(pickle.dumps(second))
    assert second == f"{first.statement} {first.cure}"
    assert backwards.frame.index[second.rows].equals(faulty.frame.index[first.rows])


@pytest.mark.parametrize(
    ("code", "kind", "column", "first", "last"),
    [
        ("SUN", "impossible", "ghi", "2023-12-01", "2023-12-15"),
        ("CPA", "impossible", "ghi", "2017-02-24", "2017-02-27"),
        ("CPA", "unshaded_diffuse", "dhi", "2017-05-24", "2017-06-04"),
        ("TMX", "closure", "dhi", "2015-06-27", "2015-07-06"),
    ],
)
@pytest.mark.filterwarnings("ignore::skysplit.DataWarning")
def test_the_known_faults_of_measured_stations(code, kind, column, first, last):
    station = measured.station(code)
    diagnosis = sk.diagnose(station)
    (finding,) = [f for f in diagnosis.findings if (f.kind, f.columns) == (kind, (column,))]
    assert pd.date_range(first, last).isin(finding.days).all()
    failed = (sk.check(station).flags == "fail").any(axis=1) & (station.frame["ghi"] > 50)
    assert diagnosis.passed[failed].mean() < 0.25


def with_a_shadow(count):
    """A shadow halves DNI from 7:00 to 8:00 UTC, on so many days in a row."""
    made = sk.datasets.synthetic(sk.Site(25, 10), start="2021-05-01", days=30, step="10min")
    station = faults.only(made, "ghi", "dhi", "dni")
    rows = faults.days(station, 5, count) & (station.frame.index.tz_convert("UTC").hour == 7)
    return faults.scaled(station, "dni", rows, 0.5), rows


def test_a_shadow_at_the_same_hour_of_each_day():
    station, rows = with_a_shadow(20)
    finding = the_finding(station, "closure_spells")
    assert finding.columns == ("dni",) and "between 7 and 9 h" in finding
    assert rows[finding.rows].all() and len(finding.rows) > 0.5 * rows.sum()
    assert sk.diagnose(station).flags["closure_spells"].sum() == len(finding.rows)


def test_a_few_odd_hours_are_no_finding():
    assert sk.diagnose(with_a_shadow(3)[0]).findings == []
