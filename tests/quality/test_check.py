"""`sk.check` against a numpy twin, the sources' check values and measured stations."""

import functools
import pickle

import measured
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from quality_twin import Twin

import skysplit as sk
from skysplit._cli import main

pytestmark = pytest.mark.filterwarnings("ignore:Only .* minutes pass")

PROTOCOLS = ["bsrn", "abal", "abal_poster", "barni", "laiti", "rodriguez_munoz"]
VALLEY = pd.Series([4.0, 18.0, 9.0, 14.0], [0.0, 90.0, 180.0, 270.0])
SITE = sk.Site(46.0, 0.0, altitude=400, climate="C", horizon=VALLEY)


@functools.cache
def synthetic():
    """Two months of plausible instants, with faults of every kind strewn among them."""
    stamps = pd.date_range("2021-03-01", "2021-04-30 23:50", freq="10min", tz="UTC")
    empty = sk.Station(pd.Series(0.0, stamps), SITE, label="instant")
    extra, cos = sk.predictors(empty, ["ghi_extra", "cos_zenith"]).to_numpy().T
    random, rows = np.random.default_rng(0), len(stamps)
    kt = random.uniform(0.02, 0.8, rows)
    kt[stamps.day == 5], kt[stamps.day == 6] = 0.01, 0.5
    ghi = kt * extra
    dhi = ghi * np.clip(1.1 - 1.6 * kt**2 + random.normal(0, 0.06, rows), 0.06, 1)
    dni = (ghi - dhi) / np.maximum(cos, 0.01)
    frame = pd.DataFrame({"ghi": ghi, "dhi": dhi, "dni": dni, "dhi_band": dhi / 1.12}, stamps)
    for name in frame:
        fault = random.integers(0, 60, rows)
        fault[np.isin(stamps.day, [5, 6])] = -1
        values = frame[name].to_numpy()
        frame[name] = np.select(
            [fault < 0, fault < 8, fault == 8, fault == 9, fault == 10, fault == 11],
            [
                values,
                values * random.uniform(0, 3, rows),
                np.nan,
                0,
                random.uniform(-8, 1, rows),
                np.inf,
            ],
            values * random.normal(1, 0.01, rows),
        )
    return frame


def station_of(frame, **options):
    return sk.Station(frame, SITE, label="instant", band="cm121", **options)


def faulty(columns=("ghi", "dhi", "dni", "dhi_band")):
    return station_of(synthetic()[list(columns)].replace(np.inf, np.nan))


def codes(report):
    return report.flags.apply(lambda column: column.cat.codes)


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_flags_are_those_of_the_twin(protocol):
    station = station_of(synthetic())
    with pytest.warns(sk.DataWarning, match="infinite"):
        report = sk.check(station, protocol)
    twin = Twin(station)
    expected = pd.DataFrame(getattr(twin, protocol)(), station.frame.index)
    pd.testing.assert_frame_equal(codes(report), expected, check_dtype=False)
    assert (report.flags == "fail").any().all(), "every test must be seen to fail"
    assert (report.flags == "pass").any().all()
    assert (report.passed == ((expected != 1).all(axis=1) & twin.day & np.isfinite(twin.g))).all()


@pytest.mark.parametrize("protocol", PROTOCOLS)
@pytest.mark.parametrize("columns", [["ghi"], ["ghi", "dhi"], ["ghi", "dni"]])
def test_missing_columns_leave_tests_untested(protocol, columns):
    station = faulty(columns)
    report = sk.check(station, protocol)
    expected = pd.DataFrame(getattr(Twin(station), protocol)(), station.frame.index)
    pd.testing.assert_frame_equal(codes(report), expected, check_dtype=False)
    assert report.passed.sum() > 1000
    with_empty_columns = station_of(station.frame.reindex(columns=synthetic().columns))
    pd.testing.assert_frame_equal(sk.check(with_empty_columns, protocol).flags, report.flags)


def at_elevation(degrees, **columns):
    """Instants at noon on a day when the sun is one astronomical unit away, to 0.003%."""
    stamps = pd.DatetimeIndex(["2021-04-04 12:03"], tz="UTC")
    frame = pd.DataFrame(columns, stamps)
    declination = sk.predictors(sk.Station(frame, sk.Site(0, 0)), ["declination"]).iloc[0, 0]
    return sk.Station(frame, sk.Site(declination + 90 - degrees, 0))


@pytest.mark.parametrize(
    ("protocol", "test", "column", "elevation", "limit"),
    [
        ("bsrn", "ghi_possible", "ghi", 30, 992.53),
        ("bsrn", "dhi_possible", "dhi", 30, 615.27),
        ("bsrn", "dni_possible", "dni", 30, 1367),
        ("bsrn", "ghi_rare", "ghi", 30, 764.03),
        ("bsrn", "dhi_rare", "dhi", 30, 476.27),
        ("bsrn", "dni_rare", "dni", 30, 1140.54),
        ("abal", "F4", "dhi", 30, 314.16),
        ("abal", "F2", "ghi", 60, 1001.14),
    ],
)
@pytest.mark.filterwarnings("ignore:GHI is often far above")
def test_upper_limits_have_their_published_values(protocol, test, column, elevation, limit):
    for factor, outcome in [(0.9993, "pass"), (1.0007, "fail")]:
        station = at_elevation(elevation, **{"ghi": 500, column: limit * factor})
        assert sk.check(station, protocol).flags[test].item() == outcome


@pytest.mark.parametrize(("elevation", "limit"), [(30, 44.38), (90, 53.69)])
def test_the_rayleigh_limit_has_its_published_values(elevation, limit):
    for shift, outcome in [(0.02, "pass"), (-0.02, "fail")]:
        station = at_elevation(elevation, ghi=500, dhi=limit - 1 + shift)
        assert sk.check(station, "barni").flags["rayleigh"].item() == outcome


@pytest.mark.parametrize(
    ("protocol", "test", "ghi", "dhi", "outcome"),
    [
        ("abal", "F3", 40, 10, "untested"),
        ("abal", "F3", 400, 10, "fail"),
        ("abal", "F5", 400, 100, "untested"),
        ("abal", "F5", 40, 20, "fail"),
        ("rodriguez_munoz", "F7", 400, 100, "untested"),
        ("rodriguez_munoz", "F7", 100, 50, "fail"),
    ],
)
def test_conditions_printed_with_and_are_implications(protocol, test, ghi, dhi, outcome):
    assert sk.check(at_elevation(30, ghi=ghi, dhi=dhi), protocol).flags[test].item() == outcome


def test_closure_catches_a_dead_sensor_on_either_side():
    for ghi, dhi, dni in [(0, 100, 800), (500, 0, 0), (500, 45, 0)]:
        flags = sk.check(at_elevation(30, ghi=ghi, dhi=dhi, dni=dni)).flags
        assert flags["closure_high_sun"].item() == "fail"


def test_a_sequential_summary_hands_each_test_what_is_left():
    station = faulty()
    report, twin = sk.check(station, "abal"), Twin(station)
    left = pd.Series(twin.day & np.isfinite(twin.g), station.frame.index)
    for test, flags in report.flags.items():
        before, untested = left.sum(), (flags[left] == "untested").sum()
        left &= flags != "fail"
        line = report.summary.loc[test]
        assert line[["input", "output", "untested"]].tolist() == [before, left.sum(), untested]
        assert line["discarded_percent"] == pytest.approx(100 - 100 * left.sum() / before)
    total = report.summary.loc["all", ["input", "output"]].tolist()
    assert total == [report.summary.loc["F0", "output"], report.passed.sum()]


def test_an_independent_summary_counts_the_rows_that_have_the_inputs():
    station = faulty()
    report, twin = sk.check(station, "rodriguez_munoz"), Twin(station)
    rows = twin.day & np.isfinite(twin.g)
    summary = report.summary
    assert summary.loc[["F1", "F4", "all"], "input"].tolist() == [rows.sum()] * 3
    assert summary.loc["F3", "input"] == (rows & np.isfinite(twin.b)).sum()
    assert summary.loc[["F6", "F7"], "input"].tolist() == [np.isfinite(twin.fd).sum()] * 2
    failures = (report.flags[rows] == "fail").sum()
    assert (summary["input"] - summary["output"]).drop("all").tolist() == failures.tolist()


def test_chosen_tests_keep_their_order_and_verdicts():
    whole = sk.check(faulty(), "abal")
    part = sk.check(faulty(), "abal", tests=["F6", "F0", "F2", "F1"])
    pd.testing.assert_frame_equal(part.flags, whole.flags[["F0", "F1", "F2", "F6"]])
    assert part.passed.sum() > whole.passed.sum()
    assert part.clean.visible.tolist() == part.passed.tolist()
    assert sk.check(faulty(), "abal", tests="F1").flags.columns.tolist() == ["F1"]


def test_thresholds_can_be_changed_added_lifted_and_seen():
    station = faulty()
    twin, before = Twin(station), sk.protocols()
    changes = {"F6": {"clearness_index_max": None, "diffuse_fraction_max": 0.9, "where_ghi_min": 9}}
    report = sk.check(station, "abal", thresholds=changes)
    fails = ((twin.fd < 0.05) | (twin.fd > 0.9)) & (twin.g >= 9)
    assert ((report.flags["F6"] == "fail") == fails).all()
    assert report.summary.loc["F6", "condition"] == "0.05 ≤ fd ≤ 0.9 where ghi ≥ 9"
    assert report.thresholds.loc[("F6", "diffuse_fraction_max"), "value"] == 0.9
    pd.testing.assert_frame_equal(sk.protocols(), before)
    assert before.loc[("abal", "F6", "diffuse_fraction_max"), "value"] == 1.03


def test_unconfirmed_thresholds_are_labelled_until_the_user_sets_them():
    doubted = sk.protocols()["unconfirmed"].groupby("protocol").any()
    assert doubted.index[~doubted].tolist() == ["abal"]
    report = sk.check(faulty(), "barni", thresholds={"closure": {"closure_error_below": 0.08}})
    assert report.summary.loc[["rayleigh", "closure"], "unconfirmed"].tolist() == [True, False]
    assert "Unconfirmed thresholds in rayleigh, overcast" in repr(report)
    assert "Unconfirmed" in report._repr_html_()
    assert "&lt; 0.08" in report._repr_html_()


def test_the_spn1_factor_is_applied_once_and_to_a_copy():
    station = faulty()
    report = sk.check(station, "abal", spn1=True)
    by_hand = station_of(station.frame.assign(dhi=station.frame["dhi"] * 1.05))
    pd.testing.assert_frame_equal(report.flags, sk.check(by_hand, "abal").flags)
    pd.testing.assert_frame_equal(sk.check(report.clean, spn1=True).clean.frame, by_hand.frame)
    pd.testing.assert_frame_equal(station.frame, faulty().frame)


def test_hidden_rows_are_checked_but_do_not_shape_the_outlier_fit():
    frame = faulty().frame
    april = frame.index.month == 4
    frame.loc[april, "dhi"] = frame.loc[april, "ghi"]
    flags = sk.check(station_of(frame).where(~april), "abal").flags["F7"]
    pd.testing.assert_series_equal(
        flags[~april], sk.check(station_of(frame[~april]), "abal").flags["F7"], check_freq=False
    )
    unhidden = sk.check(station_of(frame), "abal").flags["F7"]
    assert (flags[april] == "fail").sum() > 10 + (unhidden[april] == "fail").sum()


@settings(max_examples=12, deadline=None, derandomize=True)
@given(st.sampled_from(PROTOCOLS), st.integers(0, 99), st.sampled_from(["s", "ms", "ns"]))
def test_order_zone_and_the_form_of_a_gap_change_nothing(protocol, seed, unit):
    frame = faulty().frame.iloc[:1500]
    gaps = np.random.default_rng(seed).random(len(frame)) < 0.05
    frame.loc[gaps] = np.nan
    other = frame[~gaps].sample(frac=1, random_state=seed).tz_convert("Asia/Kolkata")
    other.index = other.index.as_unit(unit)
    first, second = (sk.check(station_of(rows), protocol) for rows in (frame, other))
    assert second.flags.index.equals(other.index)
    assert (codes(second).sort_index().to_numpy() == codes(first)[~gaps].to_numpy()).all()
    assert not first.passed[gaps].any()
    pd.testing.assert_frame_equal(first.summary, second.summary)


@pytest.mark.parametrize("protocol", PROTOCOLS)
@pytest.mark.parametrize("rows", [slice(0, 0), slice(0, 3), slice(72, 73), slice(70, 75)])
def test_tiny_stations_are_checked(protocol, rows):
    frame = faulty().frame.iloc[rows]
    report = pickle.loads(pickle.dumps(sk.check(station_of(frame), protocol)))
    assert report.passed.dtype == bool
    assert len(report.flags) == len(frame)
    assert f"{report.passed.sum()} of" in repr(report)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"protocol": "bsnr"}, "Did you mean 'bsrn'"),
        ({"tests": ["F1"]}, "Unknown test of bsrn"),
        ({"tests": []}, "names no test"),
        ({"thresholds": {"ghi_rare": 3}}, "must map each test"),
        ({"thresholds": {"ghi_rare": {"ofset": 3}}}, "Did you mean 'offset'"),
        ({"thresholds": {"ghi_rare": {"offset": None}}}, "finite number"),
        ({"thresholds": {"ghi_rare": {"ghi_min": np.nan}}}, "None lifts"),
        ({"protocol": "abal", "thresholds": {"F2": {"linke_turbidity": 0}}}, "from 1 to 15"),
        ({"spn1": True}, "has none"),
    ],
)
def test_mistakes_are_named(arguments, message):
    with pytest.raises(sk.InputError, match=message):
        sk.check(faulty(["ghi"]), **arguments)


def test_doubts_are_warnings():
    with pytest.warns(sk.DataWarning, match="262,800"):
        sk.check(faulty(), "barni")
    with pytest.warns(sk.DataWarning, match="Pass band="):
        sk.check(sk.Station(faulty().frame, SITE, label="instant"), "rodriguez_munoz")
    with pytest.warns(sk.DataWarning, match="impossible"):
        days = faulty().resample("1D")
    with pytest.warns(sk.DataWarning, match="daily or monthly"):
        sk.check(days)
    with pytest.warns(sk.DataWarning, match="light at night"):
        sk.check(station_of(faulty().frame.shift(freq="6h")))


def test_the_command_prints_the_table_and_writes_the_flags(tmp_path, capsys):
    frame = faulty(["ghi", "dhi"]).frame.iloc[:1000]
    frame.rename_axis("time").to_csv(tmp_path / "in.csv")
    command = ["check", str(tmp_path / "in.csv"), "-o", str(tmp_path / "flags.csv")]
    flags = "--latitude 46 --longitude 0 --altitude 400 --label instant --protocol abal --spn1"
    changes = "--tests F1,F6 --threshold F1.elevation_min=12"
    assert main([*command, *flags.split(), *changes.split()]) == 0
    assert "h ≥ 12" in capsys.readouterr().out
    thresholds = {"F1": {"elevation_min": 12}}
    report = sk.check(
        station_of(frame), "abal", tests=["F1", "F6"], thresholds=thresholds, spn1=True
    )
    written = pd.read_csv(tmp_path / "flags.csv")
    assert written["F6"].tolist() == report.flags["F6"].tolist()
    assert written["passed"].tolist() == report.passed.tolist()


@pytest.mark.parametrize("protocol", ["bsrn", "barni"])
def test_good_bsrn_data_passes_and_planted_faults_fail(protocol):
    station = measured.station("ASP")
    assert sk.check(station, protocol).summary.loc["all", "discarded_percent"] < 10
    frame = station.frame
    sunny = (frame["dni"] > 300) & (frame["ghi"] > 200)
    for fault in [{"dhi": frame["ghi"]}, {"ghi": 3 * frame["ghi"]}, {"dni": 0.0}]:
        planted = frame.mask(sunny & (frame.index.day == 15), frame.assign(**fault), axis=0)
        passed = sk.check(sk.Station(planted, station.site, label="start"), protocol).passed
        assert passed[sunny & (frame.index.day == 15)].to_list().count(False) > 100
        assert not passed[sunny & (frame.index.day == 15)].any()


@pytest.mark.filterwarnings("ignore:There is light at night")
def test_f9_finds_the_slipped_band_at_stellenbosch():
    summary = sk.check(measured.station("SUN", band="cm121"), "rodriguez_munoz").summary
    assert 33 < summary.loc["F9", "discarded_percent"] < 60
