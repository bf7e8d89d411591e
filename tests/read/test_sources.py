"""Paths, patterns, open files, archives, workbooks and Parquet."""

import bz2
import datetime as dt
import gzip
import io
import lzma
import tarfile
import zipfile

import openpyxl
import pandas as pd
import pytest
from read.tables import CLEAN, CONTEXT, assert_same, clean, read, says, text

import skysplit as sk

PLAIN = text().encode()


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def tarred(content):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        member = tarfile.TarInfo("data/a.csv")
        member.size = len(content)
        archive.addfile(member, io.BytesIO(content))
    return packed.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


ROWS = [[t.to_pydatetime(), *values] for t, *values in CLEAN.tz_localize(None).itertuples()]
SHEET = [["time", "ghi", "dhi"], *ROWS]


@pytest.mark.parametrize(
    "pack", [bytes, gzip.compress, bz2.compress, lzma.compress, tarred, lambda c: zipped({"a": c})]
)
def test_the_content_tells_the_packing_not_the_name(tmp_path, pack):
    path = tmp_path / "station [2024].xlsx"
    path.write_bytes(pack(PLAIN))
    assert_same(sk.read(path, **CONTEXT))
    assert_same(sk.read(str(path), **CONTEXT))


def test_open_files_stay_open(tmp_path):
    (path := tmp_path / "a.csv").write_bytes(PLAIN)
    for mode in ("r", "rb"):
        with path.open(mode) as file:
            assert_same(sk.read(file, **CONTEXT))
            assert not file.closed


def test_overlapping_files_are_joined_in_order_of_time(tmp_path):
    (tmp_path / "b.csv").write_text(text(CLEAN[:30]))
    (tmp_path / "a.csv").write_text(text(CLEAN[30:] * 3.6, head="time,ghi kJ/m2,dhi kJ/m2"))
    (tmp_path / "c.csv").write_text(text(CLEAN[10:15]))
    assert_same(sk.read(tmp_path / "*.csv", **CONTEXT))
    assert_same(sk.read(sorted(tmp_path.iterdir()), **CONTEXT))


def test_one_file_settles_the_order_of_day_and_month_for_the_others():
    files = [io.StringIO(text(part, stamp="%d/%m/%Y %H:%M")) for part in (CLEAN[:23], CLEAN[23:])]
    assert_same(sk.read(files, **CONTEXT))


def test_files_that_do_not_belong_together():
    finer = clean("2024-07-01", freq="10min")
    with pytest.raises(sk.InputError, match="step"):
        sk.read([io.StringIO(text()), io.StringIO(text(finer))], **CONTEXT)
    places = [io.StringIO(f"Latitude: {n}, Longitude: 11\n{text()}") for n in (46, 47)]
    with pytest.raises(sk.InputError, match="different stations"):
        sk.read(places, tz="UTC+1", label="end")


def test_an_archive_with_notes_beside_the_data():
    members = {"1.csv": text(CLEAN[:24]), "2.csv": text(CLEAN[24:]), "README": "Hello.\n"}
    station = read(zipped({**members, "__MACOSX/._1.csv": b"\0\5\26\7"}))
    assert_same(station)
    assert says(station, "README")
    with pytest.raises(sk.InputError, match=r"2\.csv: Line 26"):
        read(zipped({**members, "2.csv": members["2.csv"] + "2024-06-15 12:00,x,1\n"}))


def test_paths_that_are_not_files(tmp_path):
    with pytest.raises(FileNotFoundError, match="No file matches") as error:
        sk.read(tmp_path / "*.csv")
    assert isinstance(error.value, sk.InputError)
    for path, words in (tmp_path, "folder"), ([], "empty"), (3, "int"), (CLEAN, "Station"):
        with pytest.raises(sk.InputError, match=words):
            sk.read(path)


def test_workbooks():
    assert_same(read(workbook(data=SHEET)))
    titled = [["Bolzano"], [], [None, "Time", "GHI\n(W/m²)", "DHI"], *([None, *r] for r in ROWS)]
    assert_same(read(workbook(notes=[["Synthetic"]], data=titled)))
    apart = [["Date", "Time", "ghi", "dhi"], *([t.date(), t.time(), *v] for t, *v in ROWS)]
    assert_same(read(workbook(data=apart)))
    drifting = [SHEET[0], *([t - dt.timedelta(milliseconds=4), *v] for t, *v in ROWS)]
    assert_same(read(workbook(data=drifting)))
    assert_same(read(workbook(data=[[line] for line in text().splitlines()])))


def test_a_workbook_names_its_sheets_and_rows():
    two = workbook(june=SHEET, july=[*SHEET[:5], [ROWS[5][0], "oops", 1]])
    with pytest.raises(sk.InputError, match="sheet='june'"):
        read(two)
    assert_same(read(two, sheet="june"))
    with pytest.raises(sk.InputError, match="sheet 'july': Row 6"):
        read(two, sheet=1)


def test_a_cell_in_the_far_corner_is_refused_before_the_sheet_is_loaded():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["ZZ1000000"] = 1
    book.save(saved := io.BytesIO())
    with pytest.raises(sk.InputError, match="limit"):
        read(saved.getvalue())


def test_parquet():
    assert_same(read(CLEAN.to_parquet(), tz=None))
    assert_same(read(CLEAN.tz_localize(None).reset_index(names="Timestamp").to_parquet()))
    as_text = pd.read_csv(io.BytesIO(PLAIN), dtype=str)
    assert_same(read(as_text.to_parquet()))
    naive = CLEAN.tz_localize(None)
    apart = naive.assign(date=naive.index.normalize(), hour=naive.index.hour)
    assert_same(read(apart.to_parquet(index=False)))


def test_band_and_clear_sky_reach_the_station():
    with pytest.raises(sk.InputError, match="ineichen"):
        read(PLAIN, clear_sky="inneichen")
