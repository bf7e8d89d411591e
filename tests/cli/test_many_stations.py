"""`--each` and `--stations`: many stations, one summary, and no stop at a bad one."""

import os
import re
from pathlib import Path

import faults
import pandas as pd
import pytest

import skysplit as sk
from skysplit._cli import separate
from skysplit._cli.shared import workers

SITES = {"north": sk.Site(52, 13, altitude=50), "south": sk.Site(-33.5, 19, altitude=100)}
NORTH = "--latitude 52 --longitude 13 --altitude 50 --label start"


@pytest.fixture(scope="module")
def stations():
    made = {n: sk.datasets.synthetic(s, start="2021-03-01", days=30) for n, s in SITES.items()}
    return {name: faults.only(station, "ghi", "dhi", "dni") for name, station in made.items()}


@pytest.fixture(autouse=True)
def files(folder, stations):
    (folder / "data").mkdir()
    for name, station in stations.items():
        station.frame.to_csv(f"data/{name}.csv", index_label="time")
    Path("data/bad.csv").write_text("no table here\n")


def listed(*lines, header="file,name,latitude,longitude,altitude", encoding="utf-8"):
    Path("data/list.txt").write_text("\n".join([header, *lines]), encoding=encoding)
    return "--stations data/list.txt --label start --summary summary.csv"


def summary():
    return pd.read_csv("summary.csv", index_col="station", keep_default_na=False)


@pytest.mark.parametrize("jobs", [1, 2])
def test_each_station_has_its_own_site_and_a_bad_one_stops_no_other(run, stations, jobs):
    flags = listed(
        "north.csv,,52,13,50",
        "bad.csv,,0,0,0",
        "absent.csv,,0,0,0",
        "north.csv,typo,fifty,13,50",
        "north.csv,Berlin, Germany,52,13,50",
        "south.csv,Cape,-33.5,19,100",
    )
    status, output, messages = run(f"separate {flags} -o out --model erbs --jobs {jobs}")
    assert status == 1 and "4 of 6 stations failed" in messages
    assert [line.split()[:2] for line in output.splitlines()] == [
        ["station", "status"],
        ["north", "done"],
        *([name, "failed"] for name in ("bad", "absent", "typo", "Berlin")),
        ["Cape", "done"],
    ]
    assert "error: typo: data/list.txt, line 5" in messages.replace(os.sep, "/")
    assert "absent.csv" in summary().loc["absent", "messages"]
    assert sorted(path.name for path in Path("out").iterdir()) == ["Cape.csv", "north.csv"]
    for name, file in (("north", "north"), ("south", "Cape")):
        expected = sk.separate(stations[name], model="erbs")["dhi"].tolist()
        assert pd.read_csv(f"out/{file}.csv")["dhi"].tolist() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("command", "column", "suffix"),
    [
        ("check", "findings", ".csv"),
        ("mend --changes log/{name}.csv", "removed", ".csv"),
        ("resample --to 1D", "rows_written", ".csv"),
        ("totals --tilt 30 --azimuth 180", "poa", ".csv"),
        ("transpose --tracker", "model", ".csv"),
        ("evaluate --model erbs,brl", "best_model", ".csv"),
        ("evaluate --model erbs --by sky", "rows", ".csv"),
        ("fit --model boland", "converged", ".toml"),
    ],
)
def test_a_station_among_many_gets_what_it_gets_alone(run, command, column, suffix):
    many = f"{command} --each data/n*.csv data/bad.csv {NORTH} -o out/ --jobs 1"
    assert run(many, "--summary", "summary.csv")[0] == 1
    assert summary()["status"].tolist() == ["done", "failed"] and column in summary()
    assert run(f"{command} data/north.csv {NORTH} -o alone{suffix}")[0] == 0
    assert Path(f"out/north{suffix}").read_text() == Path(f"alone{suffix}").read_text()


def test_a_list_from_a_european_spreadsheet(run):
    header = "sep=;\nOur stations, 2021\nStation;Path;Lat;Lon;Elevation;Modelled;Owner"
    flags = listed("Süd;south.csv;–33,5;19;100;no;x", ";;;;;;", header=header, encoding="cp1252")
    status, _, messages = run(f"check {flags}")
    assert status == 0 and "columns owner were not used" in messages
    assert summary().loc["Süd", ["status", "findings"]].tolist() == ["done", ""]


def test_a_warning_names_its_station(run):
    status, _, messages = run(f"check {listed('north.csv,east,52,103,50')}")
    assert status == 0 and messages.startswith("skysplit: warning: east: ")
    assert summary().loc["east", ["status", "findings"]].tolist() == ["warned", "clock_offset"]


def test_a_name_is_neither_a_path_nor_a_formula(run, folder):
    flags = listed("north.csv,../../up,52,13,50", "north.csv,=1+1,52,13,50")
    assert run(f"separate {flags} -o out/deep --jobs 1")[0] == 0
    assert sorted(path.name for path in Path("out").rglob("*.csv")) == ["1_1.csv", "up.csv"]
    assert not Path("up.csv").exists() and list(summary().index) == ["../../up", "'=1+1"]


def test_files_of_one_name_are_told_apart_by_their_folders(run):
    Path("other").mkdir()
    Path("other/north.csv").write_bytes(Path("data/north.csv").read_bytes())
    assert run(f"totals --each data/north.csv other/north.csv {NORTH} -o out --jobs 1")[0] == 0
    assert len(list(Path("out").iterdir())) == 2


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--each data/*.csv", "Name a folder"),
        ("--each data/*.csv -o all.csv", "cannot share all.csv"),
        ("--each data/*.csv -o data", "both the input"),
        ("--each data/*.csv -o out/{name}.xlsx", "Cannot write .xlsx"),
        ("--each data/*.csv -o out --summary data/north.csv", "both the input"),
        ("--each data/*.csv -o out --summary all.html", "Cannot write .html"),
        ("--each data/*.csv -o out --jobs 0", "--jobs must be"),
        ("--each - -o out", "Standard input"),
        ("data/north.csv --jobs 2", "goes with --each"),
        ("--stations data/north.csv -o out", "not a list of stations"),
        ("--stations absent.csv -o out", "Cannot read the list"),
        ("--stations data/list.txt -o out", "both the output of a and the output of A"),
    ],
)
def test_a_mistake_that_concerns_all_stops_before_any_work(run, folder, flags, words):
    listed("north.csv,a,52,13,50", "south.csv,A,-33.5,19,100")
    before = {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}
    status, output, messages = run(f"separate {flags} {NORTH}")
    assert (status, output) == (1, "") and words in messages
    assert before == {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_a_fault_of_the_program_stops_no_other_station(run, monkeypatch):
    def split(station, **options):
        return sk.separate(station, **options) if station.site.latitude < 0 else 1 / 0

    monkeypatch.setattr(separate, "separate", split)
    flags = listed("north.csv,,52,13,50", "south.csv,,-33.5,19,100")
    status, _, messages = run(f"separate {flags} -o out --jobs 1")
    assert status == 1 and "north: ZeroDivisionError" in messages
    assert summary()["status"].tolist() == ["failed", "done"]


def test_a_process_that_dies_takes_only_its_own_task():
    tasks = ["__import__('os')._exit(9)", "1 + 1", "2 + 2"]
    assert dict(workers.in_parallel(eval, tasks, 1)) == {0: None, 1: 2, 2: 4}


def test_the_manuals_list_and_its_commands(run):
    page = Path(__file__).parents[2] / "docs" / "reference" / "command-line.md"
    listing, commands = re.findall(r"(?s)```text\n(.*?)```", page.read_text(encoding="utf-8"))
    Path("stations.csv").write_text(listing)
    Path("ridge").mkdir()
    ghi = sk.datasets.synthetic(sk.Site(46.5, 11.3), days=4).frame["ghi"].rename_axis("time")
    for name, rows in (("valley", ghi), ("ridge/1", ghi[:48]), ("ridge/2", ghi[48:])):
        rows.to_csv(f"{name}.csv")
    pytest.importorskip("pyarrow")
    for command in commands.splitlines():
        assert run(command.replace('"', "").removeprefix("skysplit"), "--jobs=1")[0] == 0
    assert summary()["rows"].to_dict() == {"Valley floor": 96, "Ridge": 96}
    assert "<h1>Valley floor</h1>" in Path("reports/Valley_floor.html").read_text(encoding="utf-8")
    assert len(pd.read_parquet("mended/Ridge.parquet")) == 96
