"""The command line takes what `read` takes, and its messages name flags."""

import io
import sys

import pytest
from read.tables import CLEAN, clean, read_format, text
from read.test_formats import CAMS

import skysplit as sk
from skysplit._cli import main

PLACE = ["--latitude", "46.5", "--longitude", "11.3"]
CONTEXT = [*PLACE, "--tz", "UTC+1", "--label", "end"]


@pytest.fixture
def run(monkeypatch, capsys):
    def run(content, *flags):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content.encode("utf-16"))))
        return main(["separate", "-", "--model", "erbs", *flags]), *capsys.readouterr()

    return run


def test_the_output_reads_back(run):
    status, output, _ = run(text(), *CONTEXT)
    assert status == 0
    frame = read_format(output, site=sk.Site(46.5, 11.3), label="end").frame
    assert list(frame) == ["ghi", "dhi", "dni", "flag"]
    assert (frame.index == CLEAN.index).all()
    assert frame["ghi"].tolist() == CLEAN["ghi"].tolist()


def test_flags_reach_the_reader(run):
    frame = clean("2024-06-05 01:00")
    odd = text(frame * 3.6, "when;a, b;c", "%d/%m/%Y %H:%M", "{:.2f}".format, ";") + "?;1;1\n"
    flags = ["--columns", "ghi=a, b,dhi=2", "--units", "kJ/m2", "--dayfirst", "--bad-rows", "skip"]
    status, output, messages = run(odd, *CONTEXT, *flags)
    assert status == 0
    assert "Line 50" in messages
    read_back = read_format(output, site=sk.Site(46.5, 11.3), label="end").frame
    assert (read_back.index == frame.index).all()
    assert read_back["ghi"].tolist() == pytest.approx(frame["ghi"].tolist())


def test_flags_for_a_year_and_for_running_values(run):
    frame = clean("2023-06-12 01:00", 24, tz="UTC")[["ghi"]]
    content = text(frame.cumsum(), "month,day,hour,ghi [Wh/m2]", "%m,%d,%H")
    flags = [
        "--tz",
        "UTC",
        "--input-year",
        "2023",
        "--accumulated",
        "sum",
        "--restart",
        "2023-06-12T00:00Z",
    ]
    status, output, _ = run(content, *PLACE, *flags, "--keep", "all")
    assert status == 0
    read_back = read_format(output, site=sk.Site(46.5, 11.3), label="end").frame
    assert (read_back.index == frame.index).all()
    assert read_back["ghi"].tolist() == pytest.approx(frame["ghi"].tolist())


def test_a_known_format_needs_no_flags(run):
    status, output, messages = run(CAMS, "--verbose")
    assert status == 0
    assert "CAMS" in messages
    assert output == run(CAMS, "--latitude", "50", "--longitude", "8", "--altitude", "100")[1]


@pytest.mark.parametrize(
    ("content", "flags", "words"),
    [
        (text(), [], ["--latitude with --longitude", "--tz", "--label"]),
        (text(), PLACE[:2], ["--longitude"]),
        (text(CLEAN[:9], stamp="%d/%m/%Y %H:%M"), CONTEXT, ["--dayfirst or --no-dayfirst"]),
        (text(head=None), CONTEXT, ["--columns time=0,ghi=2,dhi=4"]),
        (text(head="time,GHI 1,GHI 2"), CONTEXT, ["--columns ghi='GHI 1'"]),
        (text(head="time,ghi [kW/m2],dhi [kW/m2]"), CONTEXT, ["--units ghi='W/m2'"]),
        (text() + "2024-07-01 12:00,x,1\n", CONTEXT, ["Line 50", "--missing", "--bad-rows 'skip'"]),
        (text(head="month,day,hour,ghi,dhi", stamp="%m,%d,%H"), CONTEXT, ["--input-year"]),
        (text(), [*CONTEXT, "--columns", "Pyr1"], ["takes pairs"]),
    ],
    ids=range(9),
)
def test_errors_name_flags(run, content, flags, words):
    status, output, message = run(content, *flags)
    assert (status, output, message.count("\n")) == (1, "", 1)
    assert all(word in message for word in words), message
