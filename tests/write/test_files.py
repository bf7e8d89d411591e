"""The calendar, the gaps and the text of the files that `write` makes."""

import os

import measured
import numpy as np
import pandas as pd
import pvlib
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from write import weather

import skysplit as sk


def epw(folder, station, **options):
    sk.write(station, folder / "site.epw", model="erbs", **options)
    return pvlib.iotools.read_epw(folder / "site.epw")


def typical_year(zone="Etc/GMT+7"):
    """February from a leap year without its leap day, and the other months from two years."""
    months = []
    for month in range(1, 13):
        rows = weather.frame(2020 if month in (2, 7) else 2021, zone)
        starts = rows.index - pd.Timedelta("1h")
        months.append(rows[(starts.month == month) & ((month != 2) | (starts.day < 29))])
    return pd.concat(months)


@pytest.mark.parametrize("zone", ["Etc/GMT+7", "UTC"])
def test_a_typical_year_goes_into_one_year(tmp_path, zone):
    source = typical_year(zone)
    rows, _ = epw(tmp_path, weather.station(source), year=2023)
    assert rows.index.equals(pd.date_range("2023", periods=8760, freq="h", tz=rows.index.tz))
    assert rows["ghi"].sum() == pytest.approx(source["ghi"].sum(), rel=1e-4)


def test_a_typical_year_keeps_its_years_unless_told(tmp_path):
    rows, _ = epw(tmp_path, weather.station(typical_year()))
    assert rows.groupby("month")["year"].first().tolist() == [
        2021,
        2020,
        *[2021] * 4,
        2020,
        *[2021] * 5,
    ]
    np.testing.assert_allclose(rows["ghi"], typical_year()["ghi"], atol=0.51)
    sk.write(weather.station(typical_year()), tmp_path / "site.csv", format="pvsyst", model="erbs")
    lines = (tmp_path / "site.csv").read_text().splitlines()
    assert (lines[0], lines[-1][:13], len(lines)) == ("#TMY hourly data", "1990,12,31,23", 8771)


@pytest.mark.parametrize("zone", ["America/Denver", "UTC", "Asia/Tokyo"])
def test_the_file_is_in_local_standard_time_whatever_the_stamps(tmp_path, zone):
    rows, place = epw(tmp_path, weather.station(weather.frame().tz_convert(zone)))
    assert place["TZ"] == -7
    np.testing.assert_allclose(rows["ghi"], weather.frame()["ghi"], atol=0.51)


def test_a_leap_day_is_kept_where_the_format_has_one(tmp_path):
    leap = weather.station(weather.frame(2020))
    assert len(epw(tmp_path, leap)[0]) == 8784
    assert "DAYLIGHT SAVINGS,Yes" in (tmp_path / "site.epw").read_text()
    with pytest.warns(sk.DataWarning, match="29 February is left out"):
        sk.write(leap, tmp_path / "site.csv", format="sam", model="erbs")
    rows = pd.read_csv(tmp_path / "site.csv", skiprows=2)
    assert len(rows) == 8760
    assert rows["Pres"].eq(812).all()
    np.testing.assert_allclose(rows["GHI"][-24:], leap.frame["ghi"][-24:], atol=0.051)


def test_one_of_several_years_must_be_named(tmp_path):
    both = weather.station(pd.concat([weather.frame(2020), weather.frame(2021)]))
    with pytest.raises(sk.InputError, match="year="):
        epw(tmp_path, both)
    rows, _ = epw(tmp_path, both, year=2021)
    np.testing.assert_allclose(rows["ghi"], weather.frame()["ghi"], atol=0.51)


@pytest.mark.filterwarnings("ignore:The file holds only", "ignore:erbs.original")
@settings(max_examples=8, deadline=None, derandomize=True)
@given(step=st.sampled_from([1, 5, 10, 20, 60]), label=st.sampled_from(["start", "center", "end"]))
def test_rows_of_any_step_give_the_hours_of_their_minutes(tmp_path_factory, step, label):
    stamps = pd.date_range("2021-05-31 22:00", periods=3120, freq="min", tz="Etc/GMT+7")
    sky = sk.clear_sky(sk.Station(pd.Series(0.0, stamps), weather.SITE, label="start"))["ghi"]
    lean = pd.Timedelta(minutes={"start": 0, "center": step // 2, "end": step}[label])
    means = sky.resample(f"{step}min", offset=-lean).mean().shift(freq=lean).to_frame("ghi")
    means = means.assign(temp_air=20.0, relative_humidity=50.0, wind_speed=1.0)
    rows, _ = epw(tmp_path_factory.mktemp("steps"), weather.station(means, label=label))
    expected = sky.resample("1h").mean()["2021-06-01":"2021-06-02"]
    np.testing.assert_allclose(rows["ghi"], expected, atol=1 + step / 6)


def test_absent_nights_are_dark_and_not_gaps(tmp_path):
    lit = weather.frame().query("ghi > 0")
    with pytest.warns(sk.DataWarning, match="temp_air is written as missing"):
        rows, _ = epw(tmp_path, weather.station(lit))
    np.testing.assert_allclose(rows["ghi"], weather.frame()["ghi"], atol=0.51)


def test_a_gap_is_a_missing_code_or_an_error_that_leaves_the_old_file(tmp_path):
    rows = weather.frame()
    rows.loc["2021-06-10 11:00":"2021-06-10 13:00", "ghi"] = np.nan
    with pytest.warns(sk.DataWarning, match="3 hours .* 2021-06-10 10:00.*mend"):
        found, _ = epw(tmp_path, weather.station(rows))
    assert found[["ghi", "dhi", "dni"]].eq(9999).sum().tolist() == [3, 3, 3]
    before = (tmp_path / "site.epw").read_bytes()
    for format in ("sam", "pvsyst"):
        with pytest.raises(sk.InputError, match=r"cannot hold a gap.*mend"):
            sk.write(weather.station(rows), tmp_path / "site.epw", format=format, model="erbs")
    assert (tmp_path / "site.epw").read_bytes() == before


@pytest.mark.parametrize("format", ["epw", "sam", "pvsyst"])
def test_no_temperature_is_invented(tmp_path, format):
    with pytest.warns(sk.DataWarning, match="no temp_air"):
        sk.write(weather.station(weather.frame()[["ghi"]]), tmp_path / "out", format=format)
    text = (tmp_path / "out").read_text()
    assert text.count(",99.9,99.9,999,") == 8760 if format == "epw" else "Tdry" not in text
    assert "Tamb" not in text


@pytest.mark.parametrize("format", ["epw", "sam", "pvsyst"])
def test_a_sites_name_stays_one_harmless_cell(tmp_path, format):
    site = sk.Site(39.74, -105.18, name='=HYPERLINK("x"),Zürich;\nDATA PERIODS')
    sk.write(weather.station(site=site), tmp_path / "out", format=format, model="erbs")
    assert ",HYPERLINK( x ) Zürich DATA PERIODS" in (tmp_path / "out").read_text(encoding="utf-8")


def test_text_in_a_table_is_not_a_formula(tmp_path):
    rows = weather.frame()[:48].assign(**{"=sum": -1.5, "remark": "@cmd"})
    sk.write(weather.station(rows), tmp_path / "site.csv")
    found = pd.read_csv(tmp_path / "site.csv")
    assert (found["'=sum"][0], found["remark"][0]) == (-1.5, "'@cmd")


@pytest.mark.parametrize("name", ["site.csv", "site.parquet", "site.nc"])
def test_a_table_comes_back_with_its_values_and_flags(tmp_path, name):
    station = weather.station(weather.frame()[:240])
    sk.write(station, tmp_path / name)
    context = {"site": weather.SITE, "label": "end"} if name.endswith("csv") else {}
    back, expected = sk.read(tmp_path / name, **context), sk.complete(station)
    assert (back.label, back.site.latitude, back.site.altitude) == ("end", 39.74, 1829)
    assert (back.frame.index == expected.index).all()
    np.testing.assert_allclose(back.frame[list(expected.columns)], expected)
    np.testing.assert_allclose(back.frame["pressure"], 81_200)


@pytest.mark.parametrize("format", ["epw", "sam", "pvsyst"])
def test_a_weather_file_reads_back_without_arguments(tmp_path, format):
    station = weather.station()
    sk.write(station, tmp_path / "site.txt", format=format, model="erbs")
    back, expected = sk.read(tmp_path / "site.txt"), sk.complete(station, "erbs")
    assert (back.site.latitude, back.site.altitude) == (39.74, 1829)
    ends = back.frame.index + pd.Timedelta(hours=1 if back.label == "start" else 0)
    assert (ends == expected.index).all()
    np.testing.assert_allclose(back.frame[["ghi", "dhi"]], expected[["ghi", "dhi"]], atol=0.51)
    np.testing.assert_allclose(back.frame["temp_air"], station.frame["temp_air"], atol=0.051)


def test_a_table_of_a_typical_year_goes_into_one_year(tmp_path):
    sk.write(weather.station(typical_year()), tmp_path / "site.parquet", year=2023, model="erbs")
    found = pd.read_parquet(tmp_path / "site.parquet")
    assert (found.index == weather.frame(2023).index).all()
    np.testing.assert_allclose(found["ghi"], typical_year()["ghi"])


@pytest.mark.parametrize("name", ["site.epw", "site.csv", "site.parquet", "site.nc"])
def test_a_full_disk_leaves_the_old_file_whole(tmp_path, monkeypatch, name):
    def fail(_):
        raise OSError(28, "No space left on device")

    (tmp_path / name).write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match="No space"):
        sk.write(weather.station(), tmp_path / name, model="erbs")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "old")]


@pytest.mark.parametrize(
    ("name", "options", "rows", "message"),
    [
        ("site.txt", {}, 48, "format="),
        ("site.csv", {"format": "tmy"}, 48, "Unknown format"),
        ("site.epw", {"year": "2021"}, 48, "whole year such as"),
        ("site.csv", {"format": "sam"}, 480, "needs a whole year"),
        ("site.epw", {}, 12, "no whole day"),
        ("nowhere/site.nc", {}, 48, "Cannot write"),
    ],
)
def test_mistakes_are_named(tmp_path, name, options, rows, message):
    with pytest.raises(sk.InputError, match=message):
        sk.write(weather.station(weather.frame()[:rows]), tmp_path / name, **options)


@pytest.mark.filterwarnings("ignore:The station has no", "ignore:.* hours of daylight have no")
def test_hours_of_true_solar_time_become_clock_hours(tmp_path):
    station = measured.station("POT")
    sk.write(station, tmp_path / "site.epw")
    wall = sk.Plane(90, 90)
    found, true = (sk.totals(one, wall) for one in (sk.read(tmp_path / "site.epw"), station))
    assert found["ghi"].sum() == pytest.approx(true["ghi"].sum(), rel=0.005)
    assert found["poa"].sum() == pytest.approx(true["poa"].sum(), rel=0.02)
