"""The files of real networks, against the check values that come with them."""

import json
import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from measured import folder

import skysplit as sk


class Case(NamedTuple):
    place: tuple[float, float, float]
    tz: str
    label: str
    stamp: str
    ghi: float
    others: str
    lacks: str = ""


# ruff: noqa: E501
# fmt: off
CASES = {
    "bsrn_abs0123.dat.gz": Case((44.018, 144.280, 38), "UTC", "start", "2023-01-15 03:00", 157, "dhi dni"),
    "pangaea_ASP_radiation_2020-02.tab": Case((-23.798, 133.888, 547), "UTC", "start", "2020-02-02 03:00", 193, "dhi dni"),
    "surfrad_slv16001.dat": Case((37.70, -105.92, 2317), "UTC", "end", "2016-01-01 19:00", 579.1, "dhi dni"),
    "solrad_abq19056.dat": Case((35.03796, -106.62211, 1617), "UTC", "end", "2019-02-25 00:00", 104.5, "dhi dni"),
    "midc_nwtc_20181014.txt": Case((39.91, -105.23, 1855), "UTC-7", "end", "2018-10-14 19:00", 490.183, "", "site"),
    "midc_raw_tucson_20181018.txt": Case((32.22969, -110.95534, 786), "UTC-7", "end", "2018-10-18 19:00", 810.057, "dhi dni", "site"),
    "srml_EUPO1801.txt": Case((44.047, -123.074, 150), "UTC-8", "end", "2018-01-01 20:00", 89, "dni", "site"),
    "sonda_BRB1511ED.csv": Case((-15.601, -47.713, 1023), "UTC", "start", "2015-11-01 14:59", 1272, "dhi dni", "site"),
    "toa5_temixco_1min.dat": Case((18.8397, -99.2364, 1253), "UTC-6", "end", "2023-01-25 18:00", 814, "dhi dni", "site tz"),
    "esmap_bumbuna_1min.csv": Case((9.03529, -11.76454, 140), "UTC", "end", "2021-10-31 12:00", 915, "dhi dni", "site tz label"),
    "spreadsheet_temixco_10min.xlsx": Case((18.8397, -99.2364, 1253), "UTC-6", "end", "2023-01-21 18:00", 744.5, "dhi dni", "site tz"),
    "epw_amsterdam_iwec.epw": Case((52.30, 4.77, -2), "UTC+1", "end", "1995-01-15 12:00", 59, "dhi dni"),
    "tmy3_greensboro_723170TYA.csv": Case((36.1, -79.95, 273), "UTC-5", "end", "1988-01-15 18:00", 578, "dhi dni"),
    "nsrdb_psm4_2023.csv": Case((40.53, -108.54, 2168), "UTC-7", "instant", "2023-01-04 19:00", 506, "dhi dni"),
    "pvgis_tmy_45N_8E.csv": Case((45, 8, 250), "UTC", "instant", "2018-01-01 11:00", 140, "dhi dni"),
    "cams_lyngby_1min.csv": Case((55.7906, 12.5251, 39), "UTC", "start", "2020-06-01 12:00", 815.4, "dhi dni"),
    "dwd_hourly_potsdam_2023.txt": Case((52.3812, 13.0622, 81), "UTC", "end", "2023-06-21 11:09", 550.0, "dhi sunshine_fraction", "site"),
    "dwd_10min_wuerzburg_2020.txt": Case((49.7704, 9.9576, 268), "UTC", "end", "2020-01-21 11:30", 331.7, "dhi sunshine_fraction", "site"),
    "ogd-smn_zer_h_recent.csv": Case((46.0293, 7.7524, 1638), "UTC", "end", "2025-06-21 12:00", 971, "dhi sunshine_fraction", "site"),
    "sauran_graaff-reinet_hourly_2014.txt": Case((-32.48547, 24.58582, 660), "UTC+2", "end", "2014-01-15 10:00", 1038.5, "dhi dni"),
    "sauran_stellenbosch_hourly_2023.csv": Case((-33.9281, 18.8654, 119), "UTC+2", "end", "2023-01-15 11:00", 1132.3, "dhi dni dhi_band"),
    "spreadsheet_stellenbosch_2015.csv": Case((-33.9281, 18.8654, 119), "UTC+2", "end", "2015-01-15 11:00", 1118.3, "dhi dni dhi_band", "site tz label columns"),
    "knmi_hourly_de-bilt_2021.txt": Case((52.1, 5.18, 2), "UTC", "end", "2021-06-14 12:00", 891.7, "sunshine_fraction", "site"),
    "inmet_brasilia_hourly_2025.csv": Case((-15.7894, -47.9258, 1161), "UTC", "end", "2025-03-10 15:00", 900.3, ""),
}
# fmt: on
MEASURED = {"ghi", "dhi", "dni", "dhi_band", "sunshine_fraction"}
_stations = {}
# The notes on both files from Stellenbosch name their faulty readings.
pytestmark = pytest.mark.filterwarnings("ignore:.* values are above what the sun can give")


def arguments(name):
    case = CASES[name]
    given = {"site": sk.Site(*case.place[:2], altitude=case.place[2])}
    given |= {"tz": case.tz, "label": case.label}
    if "columns" in case.lacks:
        given["columns"] = ["time", None, "ghi", "dni", "dhi", "dhi_band"]
    return given


def read(name):
    """With only what the format lacks."""
    if name not in _stations:
        lacking = {key: arguments(name)[key] for key in CASES[name].lacks.split()}
        _stations[name] = sk.read(folder() / "raw" / name, **lacking)
    return _stations[name]


@pytest.mark.parametrize("name", CASES)
def test_check_value(name):
    case, station = CASES[name], read(name)
    assert station.frame["ghi"][pd.Timestamp(case.stamp, tz="UTC")] == pytest.approx(
        case.ghi, abs=0.051
    )
    assert MEASURED & {*station.frame} == {"ghi", *case.others.split()}
    assert station.label == case.label
    site = station.site
    assert (site.latitude, site.longitude) == pytest.approx(case.place[:2], abs=1e-3)
    assert site.altitude == pytest.approx(case.place[2], abs=0.5)


@pytest.mark.parametrize("name", CASES)
def test_arguments_that_agree_change_nothing(name):
    frame = sk.read(folder() / "raw" / name, **arguments(name)).frame
    pd.testing.assert_frame_equal(frame.tz_convert("UTC"), read(name).frame.tz_convert("UTC"))


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("bsrn_abs0123.dat.gz", "ABS"),
        ("pangaea_ASP_radiation_2020-02.tab", "ASP"),
        ("sonda_BRB1511ED.csv", "BRB"),
        ("esmap_bumbuna_1min.csv", "BUM"),
        ("toa5_temixco_1min.dat", "TM1"),
        ("dwd_hourly_potsdam_2023.txt", "POT"),
        ("dwd_10min_wuerzburg_2020.txt", "WUE"),
        ("ogd-smn_zer_h_recent.csv", "ZER"),
        ("sauran_graaff-reinet_hourly_2014.txt", "GRT"),
        ("sauran_stellenbosch_hourly_2023.csv", "SUN"),
    ],
)
def test_every_row_matches_the_station_prepared_from_it(name, code):
    ours = read(name).frame
    theirs = pd.read_parquet(folder() / "stations" / f"{code}.parquet").set_index("time")
    theirs = theirs.reindex(ours.index.tz_convert("UTC"))
    for column in MEASURED & {*ours}:
        np.testing.assert_allclose(ours[column], theirs[column], atol=0.051, err_msg=column)


@pytest.mark.parametrize(
    ("name", "reader", "later"),
    [
        ("surfrad_slv16001.dat", "read_surfrad", "0h"),
        ("solrad_abq19056.dat", "read_solrad", "0h"),
        ("epw_amsterdam_iwec.epw", "read_epw", "1h"),
        ("tmy3_greensboro_723170TYA.csv", "read_tmy3", "0h"),
        ("nsrdb_psm4_2023.csv", "read_nsrdb_psm4", "0h"),
        ("pvgis_tmy_45N_8E.csv", "read_pvgis_tmy", "0h"),
        ("cams_lyngby_1min.csv", "read_cams", "0h"),
    ],
)
def test_every_row_matches_pvlib(name, reader, later):
    from pvlib import iotools

    keep_years = {"coerce_year": None} if reader == "read_tmy3" else {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        theirs, _ = getattr(iotools, reader)(str(folder() / "raw" / name), **keep_years)
    ours = read(name).frame
    columns = ["ghi", "dhi", "dni"]
    np.testing.assert_allclose(ours[columns], theirs[columns], atol=1e-3)
    # pvlib moves the last hour of 28 February to 1 March in a leap year.
    assert (ours.index == theirs.index + pd.Timedelta(later))[:-1].all()


def test_users_files_read_as_their_manifest_says():
    users = folder() / "users-files"
    asked = []
    for case in pd.read_csv(users / "manifest.csv").dropna(subset="rows").itertuples():
        given = json.loads(case.arguments)
        given |= {"site": sk.Site(*given["site"])} if "site" in given else {}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", sk.DataWarning)  # some sites and labels are nominal
            try:
                station = sk.read(users / case.file, **given)
            except sk.InputError as error:
                assert "units=" in str(error)
                asked.append(case.file)
                station = sk.read(users / case.file, **given, **json.loads(case.more_arguments))
        frame, site = station.frame, station.site
        assert (len(frame), station.label) == (case.rows, case.label), case.file
        assert pd.Timestamp(case.first_utc) in (frame.index[0], frame.index.min()), case.file
        found = (frame["ghi"].mean(), site.latitude, site.longitude)
        expected = (case.mean_ghi, case.latitude, case.longitude)
        assert found == pytest.approx(expected, abs=0.01), case.file
        if not np.isnan(case.mean_dhi):
            assert frame["dhi"].mean() == pytest.approx(case.mean_dhi, abs=0.01), case.file
    assert asked == ["agrimet_daily.csv", "inta_siga.xls.xz"]  # neither states its unit


def test_a_horizon_is_sent_to_the_site():
    with pytest.raises(sk.InputError, match="horizon="):
        sk.read(folder() / "raw" / "pvgis_horizon_45N_8E.json")
