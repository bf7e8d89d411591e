"""`replicate` on synthetic stations: what it gives, what it leaves out, and what it refuses."""

import functools
import pickle

import measured
import numpy as np
import pandas as pd
import pytest
from scipy.optimize import curve_fit

import skysplit as sk
from skysplit._cli import main

RIDGE = pd.Series([12.0, 24, 10, 20], index=[0, 90, 180, 270])
PLACE = ["--latitude", "45", "--longitude", "10", "--label", "start"]
TABLES = {
    "abal": [*range(1, 11), *range(12, 18)],
    "abal_poster": [1, 2, 3, 4, 5],
    "barni": [1, 2, "figure 4", "figure 5"],
    "rodriguez_munoz": [1, 2, 3, 4, 5, "A.6", "A.7", "A.8"],
    "laiti": [1, 2, 3, "3 by station", 4, "4 by station", 5]
    + [f"section {number}" for number in (2, 3.2, 3.4)],
}
every_paper = pytest.mark.parametrize("paper", TABLES)


@functools.cache
def hours(seed=0, days=120):
    return sk.datasets.synthetic(seed=seed, days=days, start="2021-03-01")


def changed(station, frame, **options):
    return sk.Station(frame, station.site, label=station.label, **options)


@functools.cache
def one_station(paper):
    if paper == "laiti":
        valley = sk.Site(46.5, 11.3, climate="C", horizon=RIDGE, name="synthetic")
        return sk.replicate(paper, sk.datasets.synthetic(valley, days=150))
    steps = {"barni": ("1min", 12), "rodriguez_munoz": ("5min", 8)}
    step, days = steps.get(paper, ("1h", 365))
    station = sk.datasets.synthetic(step=step, days=days, start="2021-04-01")
    return sk.replicate(paper, station, repeats=2)


@every_paper
def test_one_station_gives_the_tables_by_the_papers_numbers(paper):
    result = one_station(paper)
    assert list(result.tables) == TABLES[paper]
    for number, table in result.tables.items():
        assert table.notna().any(axis=None)
        if number in result.printed:
            both = result.compare(number)
            assert both.count().sum() == table.count().sum() + result.printed[number].count().sum()


@every_paper
def test_every_figure_has_something_drawn(paper):
    figures = one_station(paper).figures
    assert len(figures) >= 4
    for figure in figures.values():
        assert all(ax.has_data() for ax in figure.axes)


def test_one_station_and_one_year_say_what_they_leave_out():
    result = one_station("abal")
    assert list(result.left_out) == [
        "Table 11",
        "Table 16, adjusted CPR-m",
        "Table 17, adjusted CPR-m",
    ]
    assert ("original", "CPR-m") in result.tables[17].index
    assert ("adjusted", "EKD-m") in result.tables[17].index
    assert "Left out: Table 11" in repr(result)
    with pytest.raises(KeyError, match="two or more"):
        result.tables[11]
    assert any("on the hours that it was fitted to" in note for note in result.notes)


def test_a_week_has_no_months():
    result = sk.replicate("abal", hours(days=7), repeats=2, tables=[2, 15, 16])
    assert result.tables[15].loc["All", "months"] == 0
    assert "Table 16" in result.left_out
    assert list(result.figures) == [2, 3]


def test_months_of_polar_night_are_not_counted():
    pole = sk.datasets.synthetic(sk.Site(-89, 0, climate="E"), start="2021-02-20", days=100)
    assert sk.replicate("abal", pole, tables=[15]).tables[15].loc["All", "months"] <= 1


def test_notes_give_no_advice_on_options_that_replicate_lacks():
    notes = one_station("rodriguez_munoz").notes
    assert any("kept at the starting value" in note for note in notes)
    assert not any("fixed=" in note for note in notes)


def test_abals_model_sizes_are_the_printed_ones():
    result = one_station("abal")
    assert result.tables[3].equals(result.printed[3][["parameters", "predictors"]])


def test_abals_sets_and_scores_are_those_of_scipy_and_numpy():
    stations = {"a": hours(0), "b": hours(1, days=60)}
    result = sk.replicate(
        "abal", stations, repeats=30, tables=[1, 9, 11, 13], uncertainties={"b": 10, "a": 5}
    )
    assert result.tables[1]["uncertainty"].tolist() == [5, 10]
    assert result.tables[11]["weight"].tolist() == pytest.approx([0.8, 0.2])
    sets, scores = result.tables[9].loc["BSL"], result.tables[13]["adjusted"].loc["BSL"]
    assert sets["Global"].to_numpy() == pytest.approx(0.8 * sets["a"] + 0.2 * sets["b"])

    def boland(kt, intercept, slope):
        return 1 / (1 + np.exp(intercept + slope * kt))

    errors, counts = [], []
    for name, station in stations.items():
        passed = sk.check(station, "abal").passed
        kt = sk.predictors(station, "clearness_index")["clearness_index"][passed]
        fraction = (station.frame["dhi"] / station.frame["ghi"])[passed]
        expected, _ = curve_fit(boland, kt, fraction, [-5, 8])
        assert sets[name].to_numpy() == pytest.approx(expected, rel=0.01)
        residuals = boland(kt, *sets["Global"]) - fraction
        errors.append(100 * np.sqrt((residuals**2).mean()) / fraction.mean())
        counts.append(passed.sum())
    expected = [*errors, np.average(errors, weights=counts)]
    assert scores.loc["rrmse"].tolist() == pytest.approx(expected, rel=0.005)


def test_laitis_errors_are_in_the_papers_units():
    station = hours(days=60)
    station = sk.Station(station.frame, station.site.with_horizon(RIDGE), label="start")
    row = sk.replicate("laiti", station, tables=[3]).tables[3].loc["ERBS"]
    passed = sk.check(station, "laiti").passed
    residuals = (sk.separate(station, model="erbs")["dhi"] - station.frame["dhi"])[passed]
    assert row["mbe"] == pytest.approx(residuals.mean() * 3600 / 1e6, rel=1e-3)


def test_laitis_local_fits_are_unbiased():
    table = one_station("laiti").tables[3]
    assert table.filter(like="-loc.", axis=0)["rmbe"].abs().max() < 0.05
    assert one_station("laiti").tables["section 2"]["shaded_hours"].item() > 50


@pytest.mark.filterwarnings("ignore::skysplit.FitWarning")
def test_adapted_corrections_are_scored_on_rows_that_they_have_not_seen():
    station = hours(days=30)
    noise = np.random.default_rng(1).lognormal(0, 0.03, len(station.frame))
    station = changed(station, station.frame.assign(dhi=station.frame["dhi"] * noise), band="cm121")
    table = sk.replicate("rodriguez_munoz", station, repeats=8, tables=[5]).tables[5]
    clean = sk.check(station, "rodriguez_munoz").clean
    unseen = sk.cross_validate(clean, "rodriguez_munoz:salto", train=0.6, repeats=100)
    seen = sk.fit(clean, "rodriguez_munoz:salto").scores["rrmse"]
    found = table.loc[("all", "rrmse"), "NP"]
    assert abs(found - unseen.scores["rrmse"].mean()) < abs(found - seen)


def test_stations_may_be_one_a_list_or_a_mapping():
    def scores(stations):
        result = sk.replicate("abal_poster", stations, repeats=2, tables=5)
        return result.stations, result.tables["5"]

    (_, alone), (names, listed) = scores(hours()), scores([hours()])
    assert names == ("synthetic",)
    assert alone.equals(listed)
    names, mapped = scores({"x": hours(), "y": hours(1)})
    assert names == ("x", "y")
    assert mapped.equals(scores((hours(), hours(1)))[1])


def test_finer_rows_are_averaged_to_the_papers_step():
    fine = sk.datasets.synthetic(step="10min", days=120, start="2021-03-01")
    result, hourly = (sk.replicate("abal_poster", one, tables=[5]) for one in (fine, hours()))
    pd.testing.assert_frame_equal(result.tables[5], hourly.tables[5], atol=1e-4)
    assert "averaged to the paper's step of 1h" in result.notes[0]


def test_diffuse_is_taken_from_the_direct_if_it_is_not_measured():
    without = changed(hours(), hours().frame.assign(dhi=np.nan))
    result, whole = (sk.replicate("abal", one, tables=[2]) for one in (without, hours()))
    assert "taken from GHI and DNI" in result.notes[0]
    passed = [one.tables[2].loc["F7", ("output", "All")] for one in (result, whole)]
    assert passed[0] == pytest.approx(passed[1], rel=0.1)


def unfit(kind):
    station, frame = hours(days=30), hours(days=30).frame
    return {
        "daily": lambda: station.resample("1D"),
        "hourly": lambda: station,
        "ghi alone": lambda: changed(station, frame[["ghi"]]),
        "modelled parts": lambda: changed(station, sk.complete(changed(station, frame[["ghi"]]))),
        "no ghi": lambda: changed(station, frame.assign(ghi=np.nan)),
        "no readings of a band": lambda: changed(station, frame[["ghi", "dhi"]], band="cm121"),
        "no band": lambda: changed(station, frame),
        "hidden": lambda: station.where(np.zeros(len(frame), bool)),
        "frame": lambda: frame,
        "none": list,
        "named All": lambda: {"All": station},
    }[kind]()


@pytest.mark.parametrize(
    ("paper", "kind", "words"),
    [
        *[(paper, "daily", "synthetic: The paper works on steps of") for paper in TABLES],
        *[(paper, "ghi alone", "measured diffuse light") for paper in TABLES],
        ("barni", "hourly", "15min or less"),
        ("abal", "modelled parts", "measured diffuse light"),
        ("abal", "no ghi", "no GHI"),
        ("rodriguez_munoz", "no readings of a band", "'dhi_band' column"),
        ("rodriguez_munoz", "no band", "Pass band="),
        ("abal", "hidden", "No row passes"),
        ("abal", "frame", "A Station is needed"),
        ("abal", "none", "No station"),
        ("abal", "named All", "another name"),
        ("abel", "hourly", "Did you mean 'abal'"),
    ],
)
def test_unfit_stations_are_refused(paper, kind, words):
    with pytest.raises(sk.InputError, match=words):
        sk.replicate(paper, unfit(kind))


@pytest.mark.parametrize(
    ("paper", "options", "words"),
    [
        ("abal", {"repeats": 0}, "whole number"),
        ("abal", {"tables": [99]}, "Unknown table '99'"),
        ("abal", {"uncertainties": {"other": 5}}, "map each station"),
        ("abal", {"example": "synthetic"}, "Leave example="),
        ("laiti", {"repeats": 5}, "Leave repeats="),
        ("laiti", {"example": "other"}, "Unknown station"),
        ("laiti", {"uncertainties": {"synthetic": 5}}, "Leave uncertainties="),
    ],
)
def test_no_option_is_ignored(paper, options, words):
    with pytest.raises(sk.InputError, match=words):
        sk.replicate(paper, hours(days=30), **options)


def test_a_result_survives_a_pickle():
    result = sk.replicate("abal_poster", hours(), repeats=2)
    copy = pickle.loads(pickle.dumps(result))
    assert copy.tables[5].equals(result.tables[5])
    assert copy.figures["curves"].axes[0].has_data()


def test_a_saved_name_is_no_formula(tmp_path):
    sk.replicate("abal_poster", {"=1+1": hours()}, tables=[1, 2]).save(tmp_path, figures=False)
    for number in (1, 2):
        text = (tmp_path / f"table_{number}.csv").read_text(encoding="utf-8")
        assert text.count("=1+1") == text.count("'=1+1") > 0


def test_the_command_prints_tables_or_fills_a_folder(tmp_path, capsys):
    path, folder = tmp_path / "in.csv", tmp_path / "out"
    hours(days=40).frame.to_csv(path)
    command = ["replicate", "abal_poster", str(path), *PLACE]
    assert main([*command, "--tables", "4,5", "--repeats", "2"]) == 0
    printed = capsys.readouterr().out
    assert "Table 5" in printed
    assert "Table 2" not in printed
    assert main([*command, "--table", "2", "-o", str(folder)]) == 0
    names = ["figure_filters.png", "printed_table_2.csv", "summary.txt", "table_2.csv"]
    assert sorted(file.name for file in folder.iterdir()) == names
    assert (folder / names[0]).read_bytes().startswith(b"\x89PNG")
    assert main([*command, "-o", str(path)]) == 1
    assert "Cannot make the folder" in capsys.readouterr().err
    assert main(["replicate", "rodriguez_munoz", str(path), *PLACE]) == 1
    assert "Pass --band" in capsys.readouterr().err


def test_the_command_takes_a_list_of_stations(tmp_path, capsys):
    for seed in (0, 1):
        hours(seed, days=40).frame.to_csv(tmp_path / f"{seed}.csv")
    listing = tmp_path / "list.csv"
    command = ["replicate", "abal", str(listing), "--stations", "--table", "11", *PLACE]
    listing.write_text("file,name\n0.csv,north\n1.csv,south\n")
    assert main(command) == 0
    assert "stations  north, south" in capsys.readouterr().out
    listing.write_text("file,name\n0.csv,north\n1.csv,north\n")
    assert main(command) == 1
    assert "Two stations are named north" in capsys.readouterr().err


def test_a_measured_year_of_ten_minutes_ranks_brl_first():
    result = sk.replicate("abal", measured.station("WUE"), repeats=2)
    assert list(result.tables) == TABLES["abal"]
    assert result.tables[1].loc["WUE", ["start", "end"]].tolist() == ["2020-01", "2020-12"]
    assert result.tables[14].index[0] == result.printed[14].index[0] == "RBL"
