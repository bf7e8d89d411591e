"""What the page says, for all kinds of station."""

import os
import re
import sys
from html.parser import HTMLParser
from pathlib import Path

import faults
import matplotlib.pyplot as plt
import measured
import numpy as np
import pandas as pd
import pvlib
import pytest

import skysplit as sk
from skysplit._base import progress
from skysplit._cli import main
from skysplit._report import analysis, maps

PLACE = ["--latitude=45", "--longitude=10", "--altitude=200", "--label=start"]


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.sections, self.rows, self.section = [], {"": ""}, [], ""
        self.feed(html)
        self.text = " ".join("".join(self.sections.values()).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        if tag == "section":
            self.section = dict(attributes)["id"]
            self.sections[self.section] = ""
        elif tag == "tr":
            self.rows.append([self.section])
        elif tag in ("td", "th"):
            self.rows[-1].append("")

    def handle_data(self, data):
        self.sections[self.section] += data
        if self.tags and self.tags[-1][0] in ("td", "span") and self.rows and "\n" not in data:
            self.rows[-1][-1] += data

    def table(self, section):
        return {row[1]: row[2:] for row in self.rows if row[0] == section}


def test_the_sections_come_in_order(page):
    assert list(Parsed(page.html).sections)[1:] == [
        *("verdict", "findings", "maps", "availability", "limits"),
        *("protocol", "totals", "models", "assumed"),
    ]


def test_the_verdict_names_each_fault_and_its_cost(page, sound, spoilt):
    assert page.findings == sk.diagnose(spoilt).findings
    assert re.match(
        r"Mend this record before you use it. A wrong clock, about [23] h", page.verdict
    )
    for words in ("stalled tracker (DHI, DNI)", "Impossible values (GHI)", "not add up (DNI)"):
        assert words in page.verdict
    change = re.search(r"DHI by −(\d+)%", page.verdict)[1]
    truth = 1 - sound.frame["dhi"].sum() / spoilt.frame["dhi"].sum()
    assert int(change) == pytest.approx(100 * truth, abs=3)


def test_each_finding_has_a_cure_and_a_picture_and_no_python(page):
    articles = re.findall(r"(?s)<article.*?</article>", page.html)
    assert len(articles) == len(page.findings) >= 4
    assert all("What to do." in each and "<img" in each for each in articles)
    assert all(re.search(r"2021-0[56]-\d\d", each) for each in articles[1:])
    assert not re.search(r"sk\.|diagnosis\.|station\.where", Parsed(page.html).text)


def test_the_totals_are_near_the_truth(page, sound):
    table = Parsed(page.html).table("totals")
    truth = {"May 2021": sound.frame.loc["2021-05"], "All": sound.frame}
    for name, rows in truth.items():
        shown = [float(cell.split()[0].replace(",", "")) for cell in table[name][:3]]
        assert shown == pytest.approx((rows.sum() / 1000).tolist(), rel=0.05)


def test_the_page_stands_alone_and_names_stay_text(page, hostile):
    parsed = Parsed(page.html)
    assert len(page.html.encode()) < 5e6 and "url(" not in page.html
    assert not {"script", "iframe", "object"} & {tag for tag, _ in parsed.tags}
    targets = [v for _, own in parsed.tags for k, v in own.items() if k in ("src", "href")]
    assert len(targets) > 10 and all(t.startswith(("data:", "#")) for t in targets)
    assert hostile in parsed.text
    assert [tag for tag, _ in Parsed(page._repr_html_()).tags] == ["iframe"]


def test_a_sound_station_with_gaps_and_ghi_alone(sound):
    ghi = sound.frame["ghi"].mask(faults.days(sound, 31, 15))
    figures = plt.get_fignums()
    page = sk.report(faults.remade(sound, ghi))
    parsed = Parsed(page.html)
    assert page.verdict.startswith("No fault was found.") and plt.get_fignums() == figures
    assert float(parsed.table("availability")["Jun 2021"][0][:-1]) == pytest.approx(50, abs=1)
    assert re.fullmatch(r"[\d.]+ \(\d+–\d+\)", parsed.table("totals")["May 2021"][1])
    assert "It needs a measured DHI or DNI" in parsed.sections["models"]


ODD = {
    "days": lambda s: s.resample("1D"),
    "months": lambda s: faults.only(s, "ghi").resample("1MS"),
    "two rows": lambda s: faults.remade(s, s.frame.iloc[10:12]),
    "one night": lambda s: faults.remade(s, s.frame.iloc[:2]),
    "zeros": lambda s: faults.remade(s, s.frame.iloc[:100] * 0),
    "infinite": lambda s: faults.changed(s, dhi=np.inf, dni=np.nan),
    "a band": lambda s: faults.remade(s, s.frame.set_axis(["ghi", "dhi_band", 3], axis=1)[::-1]),
    "a typical year": lambda _: faults.only(sk.datasets.greensboro(), "ghi"),
}


@pytest.mark.parametrize("case", ODD)
def test_an_odd_station_gets_a_whole_page(sound, case):
    parsed = Parsed(sk.report(ODD[case](sound)).html)
    assert {"verdict", "maps", "availability", "totals", "assumed"} <= set(parsed.sections)
    assert not re.search(r"\b(nan|NaN|None|inf|NaT)\b", parsed.text)


@pytest.mark.parametrize(
    ("case", "words"), [("days", "hide most faults"), ("two rows", "so short")]
)
def test_the_verdict_says_when_little_could_be_seen(sound, case, words):
    assert words in sk.report(faults.only(ODD[case](sound), "ghi")).verdict


def test_a_unit_in_doubt_gives_no_totals(sound):
    page = sk.report(faults.remade(sound, sound.frame["ghi"] * 17))
    assert page.verdict.startswith("Do not use this record yet.")
    assert not Parsed(page.html).table("totals")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda s: s.frame, "A Station is needed"),
        (lambda s: faults.changed(s, ghi=np.nan), "'ghi' column"),
        (lambda s: faults.remade(s, s.frame[:1], step="1h"), "more than one row"),
    ],
)
def test_what_cannot_be_reported_on(sound, change, words):
    with pytest.raises(sk.InputError, match=words):
        sk.report(change(sound))


def test_only_html_is_written_and_a_failure_leaves_the_old_file(page, sound, tmp_path, monkeypatch):
    with pytest.raises(sk.InputError, match=r"ends in \.html"):
        sk.report(sound, tmp_path / "page.pdf")
    path = tmp_path / "page.html"
    page.save(path)
    assert path.read_text(encoding="utf-8") == page.html

    def full(_):
        raise OSError(28, "No space left on device")

    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        page.save(path)
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("package", ["matplotlib", "jinja2"])
def test_a_missing_package_names_its_extra(sound, monkeypatch, package):
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(ImportError, match=rf"{package}.*skysplit\[plot\]"):
        sk.report(sound)


@pytest.mark.parametrize("place", [(45, 10), (-33, -70), (70, 170)])
def test_sunrise_and_sunset_are_where_pvlib_has_the_horizon(place):
    days = np.arange(18628.0, 18993, 9)
    for hours in maps.sunrise_and_sunset(days, sk.Site(*place)):
        known = ~np.isnan(hours)
        seconds = (days + hours / 24 - place[1] / 360)[known] * 86400
        sun = pvlib.solarposition.spa_python(pd.to_datetime(seconds, unit="s", utc=True), *place)
        assert sun["elevation"].abs().max() < 0.3 and known.all() == (place[0] < 66)


def test_a_sample_of_days_is_scored_as_it_is_within_the_whole(sound, monkeypatch):
    monkeypatch.setattr(analysis, "_MOST_RANKED_ROWS", 800)
    sample = analysis._sample(analysis.record_of(sound))
    assert len(sample.frame) < 0.6 * len(sound.frame)
    same = sound.where(sample.visible.reindex(sound.frame.index, fill_value=False))
    scores = [sk.evaluate(one, ["multiscale", "brl"])[["n", "rmse"]] for one in (sample, same)]
    pd.testing.assert_frame_equal(*scores)


def test_the_command_shows_progress_and_gives_its_advice_in_flags(
    sound, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(progress, "_PATIENCE_SECONDS", -1)
    faults.late(sound, 180).frame["ghi"].to_csv("<b>roof.csv", index_label="time")
    assert main(["report", "<b>roof.csv", "-o", "out.html", *PLACE]) == 0
    output, messages = capsys.readouterr()
    assert output.startswith("Mend this record") and "report:" in messages
    text = Parsed(Path("out.html").read_text(encoding="utf-8")).text
    assert "<b>roof: station report" in text and "(--tz)" in text and "tz=" not in text
    assert main(["report", "<b>roof.csv", "-o", "out.csv", *PLACE]) == 1
    assert "ends in .html" in capsys.readouterr().err


def test_fort_hare():
    verdict = sk.report(measured.station("FRH")).verdict
    assert re.search(r"stalled tracker .* between 2017-04-21 and 2017-06-2[45]", verdict)
