"""`totals` against pandas's sums, and the behaviour of its interval."""

import functools

import measured
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from write import weather

import skysplit as sk
from skysplit._cli import main

SITE, WALL = weather.SITE, sk.Plane(90, 90)
PARTS = ["ghi", "dhi", "dni"]


@functools.cache
def synthetic_year():
    return sk.datasets.synthetic(SITE, step="1h", days=365)


def ghi_alone(station):
    return sk.Station(station.frame["ghi"], station.site, label=station.label)


def width(table, name="dhi"):
    return table[f"{name}_high"] - table[f"{name}_low"]


def test_months_are_the_sums_of_their_rows():
    station = weather.station()
    rows = sk.separate(station)[PARTS].assign(poa=sk.transpose(station, WALL)["poa_global"])
    expected = rows.shift(freq="-1h").resample("MS").sum() / 1000
    table = sk.totals(station, WALL, by="month")
    assert (table.index == expected.index).all()
    np.testing.assert_allclose(table[expected.columns], expected)
    assert (table["coverage"] == 1).all()
    for name in ("dhi", "dni", "poa"):
        assert (table[f"{name}_low"] < table[name]).all() and (
            table[name] < table[f"{name}_high"]
        ).all()
    assert (width(table, "ghi") == 0).all()


def test_a_year_is_surer_than_its_months_but_keeps_the_sites_bias():
    year, months = (sk.totals(weather.station(), by=by) for by in ("year", "month"))
    assert len(year) == 1
    assert np.hypot.reduce(width(months)) < width(year).iloc[0] < width(months).sum()
    assert width(sk.totals(weather.station(), interval=0.95)).iloc[0] > 1.5 * width(year).iloc[0]


def test_only_what_was_split_has_an_interval():
    frame = synthetic_year().frame[PARTS].copy()
    frame.loc[frame.index.month == 6, ["dhi", "dni"]] = np.nan
    table = sk.totals(sk.Station(frame, SITE, label="start"), WALL, by="month")
    for name in ("dhi", "dni", "poa"):
        assert table.index[width(table, name) > 0].month.tolist() == [6]


def test_a_level_plane_is_as_sure_as_ghi():
    total = sk.totals(weather.station(), sk.Plane(0, 180))
    assert width(total, "poa").iloc[0] < 0.01 * width(total).iloc[0]


@pytest.mark.filterwarnings("ignore::skysplit.DataWarning")
@pytest.mark.parametrize("plane", [sk.Plane(30, 180), WALL], ids=repr)
def test_the_interval_on_a_plane_holds_most_measured_months(plane):
    held = []
    for code in ("FRA", "GIE", "GOH", "HEG", "MHM", "POT", "SNL"):
        station = measured.station(code)
        frame = station.frame[["ghi", "dhi"]].dropna()
        truth = sk.Station(frame, station.site, label=station.label)
        ours, true = (sk.totals(one, plane, by="month") for one in (ghi_alone(truth), truth))
        held.extend(true["poa"].between(ours["poa_low"], ours["poa_high"])[true["coverage"] > 0.7])
    assert len(held) > 90
    assert 0.65 < np.mean(held) < 0.95


def test_a_fit_narrows_the_interval_at_its_own_site_alone():
    station = ghi_alone(synthetic_year())
    fitted = sk.fit(synthetic_year(), "multiscale").model
    usual = width(sk.totals(station)).iloc[0]
    assert width(sk.totals(station, model=fitted)).iloc[0] < 0.7 * usual
    elsewhere = sk.Station(station.frame, sk.Site(40.5, -105.18, altitude=1829), label="start")
    assert width(sk.totals(elsewhere, model=fitted)).iloc[0] > 0.95 * usual


def test_another_models_interval_holds_its_own_sum_and_the_default_models():
    ours, erbs = (sk.totals(weather.station(), model=model).iloc[0] for model in ("auto", "erbs"))
    assert erbs["dhi"] == pytest.approx(
        sk.separate(weather.station(), model="erbs")["dhi"].sum() / 1000
    )
    assert erbs["dhi_low"] == min(erbs["dhi"], ours["dhi_low"])
    assert erbs["dhi_high"] == max(erbs["dhi"], ours["dhi_high"])


@settings(max_examples=6, deadline=None, derandomize=True)
@given(
    first=st.integers(1, 8000), hours=st.integers(1, 700), how=st.sampled_from(["nan", "absent"])
)
def test_a_gap_shows_in_the_coverage_and_is_not_scaled_up(first, hours, how):
    ghi = weather.frame()["ghi"]
    is_gap = (np.arange(len(ghi)) >= first) & (np.arange(len(ghi)) < first + hours)
    extra = sk.predictors(weather.station(), "ghi_extra")["ghi_extra"]
    rows = ghi.mask(is_gap) if how == "nan" else ghi[~is_gap]
    total = sk.totals(weather.station(rows), model="erbs", interval=None).iloc[0]
    assert total["ghi"] == pytest.approx(ghi[~is_gap].sum() / 1000)
    assert total["coverage"] == pytest.approx(extra[~is_gap].sum() / extra.sum(), abs=1e-4)


def test_a_month_without_rows_has_no_sum_and_nights_are_no_gap():
    ghi = weather.frame()["ghi"]
    table = sk.totals(weather.station(ghi[(ghi > 0) & (ghi.index.month != 3)]), by="month")
    assert table["ghi"].isna().tolist() == [month == 3 for month in range(1, 13)]
    np.testing.assert_allclose(table["coverage"], np.arange(1, 13) != 3, atol=1e-3)


def test_the_zone_and_the_order_of_the_rows_make_no_difference():
    moved = weather.station(weather.frame().tz_convert("Asia/Tokyo")[::-1])
    pd.testing.assert_frame_equal(
        sk.totals(moved, by="month"), sk.totals(weather.station(), by="month")
    )


def test_a_typical_year_is_one_year():
    station = sk.datasets.greensboro()
    table = sk.totals(station)
    assert table[["coverage", "ghi"]].to_numpy().tolist() == [
        [1, pytest.approx(station.frame["ghi"].sum() / 1000)]
    ]
    assert sk.totals(station, by="month").index.month.tolist() == list(range(1, 13))


def test_twelve_normals_give_a_year():
    normals = weather.station().resample("1MS").frame["ghi"].set_axis(range(1, 13))
    total = sk.totals(sk.Station(normals, SITE), WALL).iloc[0]
    assert (total["ghi"], total["coverage"]) == (
        pytest.approx(weather.frame()["ghi"].sum() / 1000),
        1,
    )


def test_measured_days_give_a_dni_near_the_measured_one():
    days = measured.station("DTU").resample("1D")
    truth = days.frame[PARTS].dropna()
    total = sk.totals(sk.Station(truth["ghi"], days.site, step="1D"), by="all").iloc[0]
    assert total["dni"] == pytest.approx(truth["dni"].sum() * 24 / 1000, rel=0.1)


def test_the_command_gives_the_same_table(tmp_path):
    weather.frame().rename_axis("time").to_csv(tmp_path / "in.csv")
    place = [
        "--latitude",
        "39.74",
        "--longitude",
        "-105.18",
        "--altitude",
        "1829",
        "--label",
        "end",
    ]
    files = [str(tmp_path / "in.csv"), "-o", str(tmp_path / "out.csv")]
    assert main(["totals", *files, *place, "--tilt", "90", "--azimuth", "90"]) == 0
    found = pd.read_csv(tmp_path / "out.csv", index_col="start")
    np.testing.assert_allclose(found, sk.totals(weather.station(), WALL), atol=1e-4)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"by": "week"}, "period"), ({"interval": 80}, "between 0 and 1"), ({"plane": 30}, "Plane")],
)
def test_mistakes_are_named(options, message):
    with pytest.raises(sk.InputError, match=message):
        sk.totals(weather.station(), **options)
