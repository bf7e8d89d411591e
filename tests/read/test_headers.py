"""What the header of an unknown format states, in words or in fields, is taken."""

import json

import pandas as pd
import pytest
from read.tables import CLEAN, SITE, assert_same, read, read_format, says, text
from read.test_sources import SHEET, workbook, zipped

import skysplit as sk

PLAIN = text()
BODY = text(head=None)


@pytest.mark.parametrize(
    ("titles", "place"),
    [
        ("Latitude: 46.5 N\nLongitude = 11.3\nElevation (m),265", (46.5, 11.3, 265)),
        ("# Lat 46°30' Lon 11°18'", (46.5, 11.3, 0)),
        ("Lat: 46 30 N, Lon: 11 18 E, Alt: 1000 ft", (46.5, 11.3, 304.8)),
        ("Latitud: 34°54'36'' S\nLongitud: 56°09'00'' W", (-34.91, -56.15, 0)),
        ("Latitude: S 15.6\nLongitude: W 47.7\nAltitude: -999", (-15.6, -47.7, 0)),
        ("Lat (deg N):,39.73\nLong (deg W):,105.18", (39.73, -105.18, 0)),
        ('Location:,"Lat, Lon: 39.73, -105.18"', (39.73, -105.18, 0)),
        ("Coordinates: 33.93 S, 18.87 E", (-33.93, 18.87, 0)),
        ("Geogr. Breite: 52.38°\nGeogr. Länge: 13.06°\nStationshöhe: 81 m", (52.38, 13.06, 81)),
        ("Breite: 52.4° N\nLänge: 13.1° O", (52.4, 13.1, 0)),
        ("Latitud: 34.9° S\nLongitud: 56.2° O", (-34.9, -56.2, 0)),
        ("Some Place (46.5 N 11.3 E, 265 m a.s.l.)", (46.5, 11.3, 265)),
        ("#,lat,lon\n1,46.5,11.3\n", (46.5, 11.3, 0)),
        ("Location (lon, lat): 11.3, 46.5\nSun elevation: 5", (46.5, 11.3, 0)),
        ("geometry = POINT(11.3 46.5)", (46.5, 11.3, 0)),
        ("latitude_deg,46.5\nlongitude_deg,11.3\nelevation_ft,1000", (46.5, 11.3, 304.8)),
        ("name,lat,lon,elevation\nSome Place,46.5,11.3,265\n", (46.5, 11.3, 265)),
    ],
)
def test_the_site(titles, place):
    site = read(f"{titles}\n{text(CLEAN[:3])}", site=None).site
    assert (site.latitude, site.longitude, site.altitude) == pytest.approx(place)


@pytest.mark.parametrize(
    "titles",
    [
        "Latitude: 46,5\nLongitude: 11,3",  # split at its decimal commas
        "Lat: 46 30, Lon: 11 18",
        "Lat: 19.4 N, Lon: 99.1 O",  # east in German, and west in Spanish
        "latitude = 42.03\nlongitude = 0",
        "name,lat,lon\nOne,46.5,11.3\nOther,47.5,12.3\n",
        "Latitude: 4650000\nLongitude: 1130000",
    ],
)
def test_a_site_in_doubt_is_asked_for(titles):
    with pytest.raises(sk.InputError, match="site="):
        read(f"{titles}\n{PLAIN}", site=None)


def test_the_site_from_columns():
    frame = CLEAN.assign(latitude=46.5, longitude=11.3)
    station = read(text(frame, "time,ghi,dhi,Latitude,Longitude"), site=None)
    assert_same(station)
    assert station.site == sk.Site(46.5, 11.3)


@pytest.mark.parametrize(
    "titles",
    [
        "Time zone: UTC+1",
        "# timezone = GMT+01:00",
        "Time Zone (h),+1",
        "Latitude: 46.5\nLongitude: 11.3\nTZ: 1",
        "utc_offset_seconds: 3600",
        "Timezone: Africa/Lagos",
        "All times are in UTC+1.",
        "Time zone: UTC+3\nAll times are in UTC+1.",
        "Stamps in local standard time (UTC+01:00)",
        "Logger time: GMT+1",
        "Time zone: Central European Time (UTC+1), no daylight saving",
        "Hora local (GMT+1)",
        "Latitude: 46.5\nLongitude: 11.3\nUTC offset (minutes),60",
        "Exported 2024-07-01 10:00 UTC\nZeitbezug: MEZ",
    ],
)
def test_the_zone(titles):
    assert_same(read(f"{titles}\n{PLAIN}", tz=None))


@pytest.mark.parametrize(
    "titles",
    [
        "Exported 2024-07-01 10:00 UTC",
        "Time zone: CET",
        "Time zone: PST/PDT",
        "Time zone: (UTC+01:00) Amsterdam",
        "Time zone: UTC+1\nDaylight saving: yes",
        "Time zone: 5",
        "Time zone: CST",
        "Time zone: CET/CEST (UTC+1/UTC+2)",
        "Time zone: UTC+1 in winter, UTC+2 in summer",
        "Latitude: 46.5\nLongitude: 11.3\nUTC offset (minutes),-600",
        'utc_offset_seconds,"19,800"',
        "Latitude: 46.5\nLongitude: 11.3\nTime zone: 7",
    ],
)
def test_a_zone_in_doubt_is_asked_for(titles):
    with pytest.raises(sk.InputError, match="tz="):
        read(f"{titles}\n{PLAIN}", tz=None)


@pytest.mark.parametrize(
    ("titles", "label"),
    [
        ("Averaging Method: End of Period", "end"),
        ("# Values are means of the preceding hour", "end"),
        ("Stamps mark the beginning of each averaging interval.", "start"),
        ("Time is the middle of the interval", "center"),
        ("The values are instantaneous", "instant"),
        ("Start of period: 2024-06-12\nEnd of period: 2024-06-14", None),
        ("End of period: 2024-06-14", None),
        ("Note: the rain is that of the previous hour", None),
        ("Stamps are not at the start of the interval", None),
        ("Each value is the mean of the hour before the time stamp", "end"),
        ("Timestamp label: left", "start"),
        ("Zeitstempel: Ende des Intervalls", "end"),
        ("rain: sum of the preceding hour", None),
    ],
)
def test_the_label(titles, label):
    content = f"{titles}\n{text(CLEAN[:3].assign(rain=0), 'time,ghi,dhi,rain')}"
    if label is None:
        with pytest.raises(sk.InputError, match="label="):
            read(content, label=None)
    else:
        assert read(content, label=None).label == label


@pytest.mark.parametrize(
    "head",
    [
        ",Global,Diffuse\ntime,Radiation,Radiation",
        ",Global,Diffuse\nDate and time of the row,Horizontal,Horizontal",
        "time,Global,Diffuse\n,Radiation,Radiation\n,W/m2,W/m2",
        "# P1: global radiation (W/m2)\n# P2: diffuse radiation (W/m2)\ntime,P1,P2",
        "17-21 QQ : global radiation in W/m2\n23-27 DD : diffuse radiation in W/m2\ntime,QQ,DD",
        "時刻,全天日射量(W/㎡),散乱日射量(W/㎡)",
        "Дата,Суммарная радиация,Рассеянная радиация",
    ],
)
def test_headings_and_legends(head):
    assert_same(read(f"{head}\n{BODY}"))


def test_titles_that_speak_of_utc_do_not_speak_of_local_time():
    titles = "# Units: time in UTC, local_time in Europe/Rome\n"
    assert str(read(titles + PLAIN, tz=None).frame.index.tz) == "UTC"
    with pytest.raises(sk.InputError, match="tz="):
        read(titles + text(head="local_time,ghi,dhi"), tz=None)


def test_cst_is_american_only_in_america():
    content = "Latitude: 46.5\nLongitude: {}\nTime zone: CST\n" + PLAIN
    assert str(read(content.format(-97), site=None, tz=None).frame.index.tz) == "UTC-06:00"
    with pytest.raises(sk.InputError, match="tz="):
        read(content.format(115), site=None, tz=None)


@pytest.mark.parametrize("titles", ["Units: kJ/m2", "Hourly radiation in kJ/m²"])
def test_a_unit_for_all_columns(titles):
    assert_same(read(f"{titles}\n{text(CLEAN * 3.6)}"))


def test_the_upper_line_tells_namesakes_apart():
    frame = CLEAN.assign(peak=CLEAN.ghi * 1.2)[["peak", "ghi"]]
    content = text(frame, ",Max,Mean\ntime,Solar,Solar")
    assert_same(read(content), CLEAN[["ghi"]])
    assert_same(read(content, columns={"ghi": "Mean Solar"}), CLEAN[["ghi"]])


def test_a_code_for_missing_values():
    content = (
        "# no data value: -9\ntime,ghi,temp_air\n2024-06-12 11:00,-9,-9\n2024-06-12 12:00,800,-8\n"
    )
    frame = read(content).frame
    assert frame["ghi"].isna().tolist() == [True, False]
    assert frame["temp_air"].tolist() == [-9, -8]


@pytest.mark.parametrize(
    ("head", "encoding"),
    [
        ("時刻,全天日射量(W/㎡),散乱日射量(W/㎡)", "cp932"),
        ("時刻,全天日射量(W/m2),散乱日射量(W/m2)", "euc_jp"),
        ("时间,总辐射(W/㎡),散射辐射(W/㎡)", "gbk"),
        ("일시,일사량(W/m2),dhi", "cp949"),
        ("время,суммарная радиация,рассеянная радиация", "cp1251"),
        ("Año y hora,Radiación global (W/m²),Radiación difusa (W/m²)", "cp1252"),
    ],
)
def test_code_pages(head, encoding):
    assert_same(read(text(head=head).encode(encoding)))


def test_a_code_page_is_found_by_its_letters_or_by_a_name_that_the_user_gives():
    titled = "ある観測所で測定された値です。これは合成データです。\n" + PLAIN
    assert says(read(titled.encode("cp932")), "Shift-JIS")
    polish = text(head="czas,natężenie,dhi").encode("cp1250")
    assert_same(read(polish, columns={"ghi": "natężenie"}))


def test_notes_beside_the_data_in_an_archive():
    geography = (
        "Stations_id;Stationshoehe;Geogr.Breite;Geogr.Laenge;von_datum;bis_datum\n"
        "1;250.00;46.4900;11.3100;19900101;20091231\n1;265.00;46.5000;11.3000;20100101;\n"
    )
    notes = "Times are in UTC+1, at the end of each hour.\nghi: global (kJ/m2)\ndhi: (kJ/m2)\n"
    members = {
        "data.csv": text(CLEAN * 3.6),
        "Metadaten_Geographie.txt": geography,
        "README": notes,
    }
    station = read_format(zipped(members))
    assert_same(station)
    assert (station.site, station.label) == (SITE, "end")
    assert says(station, "Taken from README")


def test_notes_on_another_sheet():
    about = [["Latitude", 46.5], ["Longitude", 11.3], ["Altitude", 265], ["Time zone", "UTC+1"]]
    station = read_format(workbook(about=about, data=SHEET), label="end")
    assert_same(station)
    assert station.site == SITE


@pytest.mark.parametrize("orient", ["records", "list"])
def test_json(orient):
    table = CLEAN.reset_index(drop=True).assign(time=CLEAN.index.map(pd.Timestamp.isoformat))
    place = {"lat": 46.5, "lon": 11.3, "elevation": 265}
    station = read_format(
        json.dumps({"station": place, "data": table.to_dict(orient)}), label="end"
    )
    assert_same(station)
    assert station.site == SITE
