"""The tables of the manual. Every figure is from networks that never saw the site."""

from __future__ import annotations

import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

import skysplit as sk

from .network import Array, Network, logistic
from .stations import Record
from .trial import Exam, Trial

GROUPS = {"1 minute": (1,), "10 or 15 minutes": (10, 15), "1 hour": (60,)}
SHOWN_LEVELS = (0.5, 0.8, 0.9, 0.95, 0.99)
LARGE_BIAS = 8
SNOWY = ("ABS", "FPE", "SXF")

HARDSHIPS: dict[str, Callable[[Record], Record]] = {
    "As measured": lambda record: record,
    "Pyranometers read 3% low": lambda record: record.scaled(0.97),
    "Pyranometers read 3% high": lambda record: record.scaled(1.03),
    "No altitude given": Record.at_sea_level,
    "30% of rows missing at random": lambda record: record.only(
        np.random.default_rng(0).random(len(record.frame)) > 0.3
    ),
}


def tables(records: list[Record], left_out: dict[bool, dict[str, Network]]) -> str:
    def sit(record: Record, realtime: bool = False) -> Trial:
        return Exam(record, realtime).sit(left_out[realtime][record.place])

    trials = {record.code: sit(record) for record in records}
    live = {record.code: sit(record, realtime=True) for record in records}
    network, live_network = (next(iter(left_out[key].values())) for key in (False, True))
    published = pd.DataFrame({code: _published_errors(trial) for code, trial in trials.items()}).T
    sets = published.filter(like=":")
    stations = pd.DataFrame(
        {
            "Step (min)": [trial.record.minutes for trial in trials.values()],
            "Rows": [len(trial.rows) for trial in trials.values()],
            "v1": [trial.error() for trial in trials.values()],
            "Bias": [trial.bias() for trial in trials.values()],
            "v1_realtime": [trial.error() for trial in live.values()],
            "Best published set": sets.idxmin(axis=1),
            "Its error": sets.min(axis=1),
            "80% holds": [_coverage(trial, network, 0.8) for trial in trials.values()],
            "DHI above GHI": [100 * np.mean(trial.measured > 1) for trial in trials.values()],
        },
        index=pd.Index(trials, name="Station"),
    )
    coverage = pd.DataFrame(
        {
            f"{level:.0%}": {
                "v1": np.mean([_coverage(trial, network, level) for trial in trials.values()]),
                "v1_realtime": np.mean([_coverage(t, live_network, level) for t in live.values()]),
            }
            for level in SHOWN_LEVELS
        }
    )
    parts = {
        "Mean error": _means(stations, published),
        "Stations": stations,
        "Coverage": coverage.rename_axis("Set"),
        "Local data": _adaptation(list(trials.values())),
        "Local data where the bias is large": _first_halves(list(trials.values())),
        "Imperfect input": _hardships(records, sit),
        "Snow": _winters([trials[code] for code in SNOWY]),
    }
    return "\n".join(f"## {title}\n\n{_markdown(table)}\n" for title, table in parts.items())


def _coverage(trial: Trial, network: Network, level: float) -> float:
    return float(100 * np.mean(trial.needed_width <= network.width(level)))


def _published_errors(trial: Trial) -> dict[str, float]:
    """Of each published set for steps under a day, and of the names that choose among sets."""
    catalogue = sk.models().query("kind == 'separation' and step not in ('1D', '1MS')")
    names = [name for name in catalogue.index if not name.startswith("multiscale")]
    station = trial.record.station()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sk.SkysplitWarning)
        return {
            name: trial.error(
                sk.separate(station, model=name)["diffuse_fraction"].array[trial.rows]
            )
            for name in [*names, "abreu", "barni", "engerer2", "starke2021"]
        }


def _means(stations: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    rows = {}
    for title, steps in GROUPS.items():
        among = stations["Step (min)"].isin(steps)
        ours, theirs = stations.loc[among, ["v1", "v1_realtime"]].mean(), published[among].mean()
        rows[title] = {
            "Stations": among.sum(),
            **ours,
            "Best published": theirs.idxmin(),
            "Its error": theirs.min(),
            "Gain of v1 (%)": 100 * (1 - ours["v1"] / theirs.min()),
            **theirs[["barni", "dirint:original", "erbs:original"]].rename(
                lambda n: n.split(":")[0]
            ),
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("Step")


def _adapted(trial: Trial, among: np.ndarray) -> Array:
    """The fraction after least squares on the three coefficients, as `sk.fit` does it."""
    estimated = np.clip(trial.estimated.astype(float), 1e-9, 1 - 1e-9)
    terms = [np.ones(len(estimated)), np.log(1 / estimated - 1), np.minimum(trial.clearness, 1.2)]
    design = np.column_stack(terms)
    seen, ghi, measured = design[among], trial.ghi[among], trial.measured[among]
    found = least_squares(lambda c: ghi * (logistic(-seen @ c) - measured), [0, 1, 0], method="lm")
    return logistic(-design @ found.x)


def _adaptation(trials: list[Trial]) -> pd.DataFrame:
    """Where there are two years: fit on the first, or on a month of it; test on the second."""
    rows = {}
    for trial in trials:
        days = trial.record.solar_days()[trial.rows]
        if days[-1] < 720 or len(np.unique(days // 1)) < 600:
            continue
        later, month = days >= 365, days // (365 / 12)
        months = [month == number for number in range(12) if np.any(month == number)]
        rows[trial.record.code] = {
            "No local data": trial.error(among=later),
            "A month": np.mean([trial.error(_adapted(trial, each), later) for each in months]),
            "A year": trial.error(_adapted(trial, ~later), later),
        }
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("Station")
    table.loc["Mean"] = table.mean()
    return table


def _first_halves(trials: list[Trial]) -> pd.DataFrame:
    """Fit on the first half of a biased station's rows, and test on the second."""
    rows = {}
    for trial in trials:
        if abs(trial.bias()) > LARGE_BIAS:
            later = np.arange(len(trial.rows)) > len(trial.rows) / 2
            days = trial.record.solar_days()[trial.rows] // 1
            rows[trial.record.code] = {
                "Days fitted on": len(np.unique(days[~later])),
                "No local data": trial.error(among=later),
                "Fitted": trial.error(_adapted(trial, ~later), later),
            }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("Station")


def _hardships(records: list[Record], sit: Callable[[Record], Trial]) -> pd.DataFrame:
    def lone_days(record: Record) -> float:
        days = record.solar_days() // 1 % 3
        parts = [sit(record.only(days == turn)) for turn in range(3)]
        errors = np.concatenate([part.ghi * (part.estimated - part.measured) for part in parts])
        dhi = np.concatenate([part.ghi * part.measured for part in parts])
        return float(100 * np.sqrt(np.mean(np.square(errors))) / dhi.mean())

    columns = {}
    for title, steps in GROUPS.items():
        group = [record for record in records if record.minutes in steps]
        columns[title] = {
            **{
                name: np.mean([sit(alter(record)).error() for record in group])
                for name, alter in HARDSHIPS.items()
            },
            "Each day on its own": np.mean([lone_days(record) for record in group]),
        }
    return pd.DataFrame(columns).rename_axis("Input")


def _winters(trials: list[Trial]) -> pd.DataFrame:
    rows = {}
    for trial in trials:
        winter = pd.DatetimeIndex(trial.record.frame.index).month[trial.rows].isin([1, 2, 3])
        rows[trial.record.code] = {
            "January to March": trial.error(among=winter),
            "Other months": trial.error(among=~winter),
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("Station")


def _markdown(table: pd.DataFrame) -> str:
    def line(cells: object) -> str:
        shown = (f"{cell:.1f}" if isinstance(cell, float) else str(cell) for cell in cells)
        return "| " + " | ".join(shown) + " |"

    head = [table.index.name, *table.columns]
    return "\n".join([line(head), "|---" * len(head) + "|", *map(line, table.itertuples())])
