"""Whatever way a table is written, it is read back, or refused with an argument that settles it."""

import contextlib
import re
import warnings

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st
from read.tables import CLEAN, SITE, assert_same, read, text

import skysplit as sk
from skysplit._read.cells import decimals

STAMPS = {
    "%Y-%m-%d %H:%M:%S": None,
    "%Y%m%d%H%M": None,
    "%d %b %Y %H:%M": None,
    "%d.%m.%Y %H:%M": True,
    "%d/%m/%Y|%H:%M": True,
    "%m/%d/%Y %I:%M %p": False,
    "%m-%d-%Y|%H%M": False,
}
UNITS = {"W/m²": (1, False), "kW/m2": (1e3, False), "Wh/m2": (3600, True), "J/cm²": (1e4, True)}


@st.composite
def frames(draw):
    step = pd.Timedelta(minutes=draw(st.sampled_from([1, 10, 60])))
    start = pd.Timestamp("1990-01-01", tz="UTC") + draw(st.integers(0, 350_000)) * pd.Timedelta(
        "1h"
    )
    value = st.none() | st.integers(-90, 14_000).map(lambda tenths: tenths / 10)
    rows = draw(st.lists(st.tuples(value, value), min_size=3, max_size=30))
    index = pd.date_range(start, periods=len(rows), freq=step)
    return pd.DataFrame(rows, index, ["ghi", "dhi"], dtype=float), step


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    table=frames(),
    stamp=st.sampled_from([*STAMPS]),
    unit=st.sampled_from([*UNITS]),
    dialect=st.sampled_from([",.", ";,", ";.", "\t,", "\t.", "|."]),
    missing=st.sampled_from(["", "NAN", "-9999", "#N/A", "n/a"]),
    titles=st.sampled_from(["", "Station 7\n\n", "# Global radiation; raw, 2 sensors\n"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    zone=st.sampled_from(["UTC", "Etc/GMT+7", "Etc/GMT-10"]),
)
def test_round_trip(table, stamp, unit, dialect, missing, titles, line_end, encoding, zone):
    frame, step = table
    separator, mark = dialect
    factor, summed = UNITS[unit]
    written = frame.tz_convert(zone) * (step.total_seconds() if summed else 1) / factor
    times = "date|time" if "|" in stamp else "time"
    content = titles + text(
        written,
        head=f"{times}|GHI [{unit}]|DHI [{unit}]".replace("|", separator),
        stamp=stamp.replace("|", separator),
        number=lambda value: missing if np.isnan(value) else repr(value).replace(".", mark),
        sep=separator,
    )
    content = content.replace("\n", line_end).encode(encoding)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sk.DataWarning)  # random values are light at night
        try:
            station = read(content, site=SITE, tz=zone)
        except sk.InputError as error:
            assert "dayfirst=" in str(error) or "decimal=" in str(error)
            station = read(content, tz=zone, dayfirst=STAMPS[stamp], decimal=mark)
    assert_same(station, frame)


DAMAGED = [
    text(),
    text(head="Datum;Zeit;Global;Diffus", stamp="%d.%m.%Y;%H:%M", sep=";").replace(".0;", ";"),
    text(head="date time ghi dhi", stamp="%m/%d/%Y %I:%M %p", sep=" "),
    text(head="date,hour,ghi,dhi", stamp="%Y%m%d,%H"),
]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(
    content=st.sampled_from(DAMAGED),
    line=st.sampled_from([1, 2, 12, 30, 48]),
    at=st.integers(0, 30),
    removed=st.integers(0, 4),
    added=st.text('0123456789,.;:-/ "\t#xe\0', max_size=3),
)
def test_damage_to_one_row_never_changes_the_others(content, line, at, removed, added):
    lines = content.split("\n")
    lines[line] = lines[line][:at] + added + lines[line][at + removed :]
    others = CLEAN.drop(CLEAN.index[line - 1])
    with warnings.catch_warnings(), contextlib.suppress(sk.InputError):
        warnings.simplefilter("ignore", sk.DataWarning)
        frame = read("\n".join(lines)).frame
        np.testing.assert_allclose(frame.reindex(others.index), others)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.text("0123456789 .-", max_size=decimals.WIDEST), min_size=1, max_size=5))
def test_plain_decimals_are_pythons_floats(texts):
    cells = np.array([text.encode() for text in texts])
    values, is_plain = decimals.plain_decimals(cells.view(np.uint8).reshape(len(texts), -1), ".")
    for written, value, was_read in zip(texts, values, is_plain, strict=True):
        assert was_read == bool(re.fullmatch(r" *-?(\d+\.?\d*|\.\d+)", written))
        assert value == float(written) if was_read else np.isnan(value)


def test_a_long_table_is_read_as_pandas_reads_it():
    random = np.random.default_rng(0)
    index = pd.date_range("2024-01-01", periods=110_000, freq="min", name="time")
    frame = pd.DataFrame({"ghi": random.uniform(-5, 1000, len(index)).round(2)}, index)
    frame["dhi"] = (frame["ghi"] / 3).round(1).mask(random.random(len(index)) < 0.01)
    frame["dni"] = frame["ghi"].mask(index == index[-1], 1e-7)  # an exponent in the last block
    station = read(frame.to_csv(na_rep="NAN") + "End of the data,thank you\n")
    np.testing.assert_array_equal(station.frame, frame)
