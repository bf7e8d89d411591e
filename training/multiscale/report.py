"""The tables of the manual. Version 2's figures are from networks that never saw the group."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

import skysplit as sk

from .stations import Record
from .trial import Trial, ValidationSet
from .validation import SET_ASIDE, Outcome

# The groups that version 1 was trained on.
SEEN_BY_V1 = {
    *("ABS", "ASP", "BEH", "BON", "BRB", "BUM", "CPA", "DRA", "DTU", "FPE", "FRA", "FRH", "GCR"),
    *("GOL", "GRT", "MAL", "POT", "PSU", "SPO", "SUN", "SXF", "TM1", "WUE", "ZER"),
}
MOUNTAINS, POLAR = ("BEH", "ZER"), ("SPO",)
SNOWY = ("ABS", "FPE", "SXF")
SHOWN_LEVELS = (0.5, 0.8, 0.9, 0.95, 0.99)
V1 = "multiscale:v1"
FOR_MODELLED = (V1, "erbs", "dirint", "skartveit_1998", "engerer2", "starke2018", "barni")

HARDSHIPS: dict[str, Callable[[Record], Record]] = {
    "As measured": lambda record: record,
    "Pyranometers read 3% low": lambda record: record.scaled(0.97),
    "Pyranometers read 3% high": lambda record: record.scaled(1.03),
    "No altitude given": lambda record: record.at_altitude(0),
    "30% of rows missing at random": lambda record: record.only(
        np.random.default_rng(0).random(len(record.frame)) > 0.3
    ),
    "Lone days": lambda record: record.only(record.solar_days() // 1 % 3 == 1),
}


def tables(both_ways: Outcome, realtime: Outcome, modelled: list[Trial]) -> str:
    trials = both_ways.trials
    published = pd.DataFrame([_published_errors(trial.data) for trial in trials])
    errors = published.join(_own_errors(both_ways, realtime))
    groups = pd.Series([trial.data.record.group for trial in trials])
    classes = pd.Series([_class_of(trial.data.record) for trial in trials])

    def means(among: pd.Series, own: list[str]) -> pd.DataFrame:
        return _means(errors[among], groups[among], classes[among], own, list(published))

    with_v1 = ["v2", "v2_realtime", "v1", "v1_realtime"]
    parts = {
        "All groups": means(groups.notna(), with_v1[:2]),
        "The groups set aside": means(groups.isin(SET_ASIDE), with_v1),
        "The groups that v1 has not seen": means(~groups.isin(SEEN_BY_V1), with_v1),
        "The share that an interval holds": _coverage(both_ways, realtime, classes),
        "Modelled GHI": _modelled_errors(modelled, both_ways),
        "The interval for modelled GHI": _modelled_coverage(modelled, both_ways),
        "Imperfect input": _hardships(both_ways, groups, classes),
        "Snow": _winters(trials),
        "Each station": _stations(trials, errors, published),
    }
    return "\n".join(f"## {title}\n\n{_markdown(table)}\n" for title, table in parts.items())


def _class_of(record: Record) -> str:
    if record.group in POLAR:
        return "South Pole"
    if record.minutes < 60:
        return "1 minute" if record.minutes == 1 else "5 to 15 minutes"
    return "Hours, mountains" if record.group in MOUNTAINS else "Hours, lowlands"


def _published_errors(data: ValidationSet) -> dict[str, float]:
    """Of each published set for steps under a day, and of the names that choose among sets."""
    catalogue = sk.models().query("kind == 'separation' and step not in ('1D', '1MS')")
    names = [name for name in catalogue.index if not name.startswith("multiscale")]
    names += ["abreu", "barni", "engerer2", "starke2021"]
    return {name: data.split_by_name(name).error() for name in names}


def _own_errors(both_ways: Outcome, realtime: Outcome) -> pd.DataFrame:
    errors = {
        "v2": [trial.error() for trial in both_ways.trials],
        "v2_realtime": [trial.error() for trial in realtime.trials],
    }
    for name in ("v1", "v1_realtime"):
        errors[name] = [
            data.split_by_name(f"multiscale:{name}").error()
            if data.record.group not in SEEN_BY_V1
            else np.nan
            for data in (trial.data for trial in both_ways.trials)
        ]
    return pd.DataFrame(errors)


def _by_class(values: pd.DataFrame, groups: pd.Series, classes: pd.Series) -> pd.DataFrame:
    """Means in which each group has the same say."""
    return values.groupby([classes, groups]).mean().groupby(level=0).mean().rename_axis("Data")


def _means(
    errors: pd.DataFrame, groups: pd.Series, classes: pd.Series, own: list[str], others: list[str]
) -> pd.DataFrame:
    means = _by_class(errors, groups, classes)
    table = means[own].copy()
    table.insert(0, "Groups", groups.groupby(classes).nunique())
    table["Best published"] = means[others].idxmin(axis=1)
    table["Its error"] = means[others].min(axis=1)
    table["Gain of v2 (%)"] = 100 * (1 - table["v2"] / table["Its error"])
    return table


def _stations(trials: list[Trial], errors: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    sets = published.filter(like=":")
    table = pd.DataFrame(
        {
            "Station": [trial.data.record.code for trial in trials],
            "Step (min)": [trial.data.record.minutes for trial in trials],
            "Rows": [trial.data.scored.sum() for trial in trials],
            "v2": errors["v2"],
            "Bias": [trial.bias() for trial in trials],
            "80% holds": [trial.coverage() for trial in trials],
            "v2_realtime": errors["v2_realtime"],
            "v1": errors["v1"],
            "Best published set": sets.idxmin(axis=1),
            "Its error": sets.min(axis=1),
        }
    )
    return table.sort_values(["Step (min)", "Station"]).set_index("Station")


def _coverage(both_ways: Outcome, realtime: Outcome, classes: pd.Series) -> pd.DataFrame:
    groups = pd.Series([trial.data.record.group for trial in both_ways.trials])
    shares = {
        f"{level:.0%}": [trial.coverage(level) for trial in both_ways.trials]
        for level in SHOWN_LEVELS
    }
    shares["80%, real time"] = [trial.coverage() for trial in realtime.trials]
    shares["Rows with DHI above GHI"] = [
        100 * np.mean((trial.data.dhi > trial.data.ghi)[trial.data.scored])
        for trial in both_ways.trials
    ]
    return _by_class(pd.DataFrame(shares), groups, classes)


def _left_out_split(data: ValidationSet, outcome: Outcome) -> Trial:
    return data.split_by(outcome.left_out[data.record.group], realtime=False)


def _modelled_errors(trials: list[Trial], outcome: Outcome) -> pd.DataFrame:
    rows = []
    for trial in (trial for trial in trials if trial.data.record.minutes == 60):
        data = trial.data
        splits = {"brl": trial, "multiscale:v2": _left_out_split(data, outcome)}
        for name, split in (splits | {n: data.split_by_name(n) for n in FOR_MODELLED}).items():
            scores = {
                "DNI": split.error("dni"),
                "DNI bias": abs(split.bias("dni")),
                "DHI": split.error(),
                "DHI bias": abs(split.bias()),
                f"DNI, {data.source}": split.error("dni"),
            }
            rows.append({"Model": name, **scores})
    return pd.DataFrame(rows).groupby("Model").mean().sort_values("DNI")


def _modelled_coverage(trials: list[Trial], outcome: Outcome) -> pd.DataFrame:
    rows = [
        {
            "GHI": f"{trial.data.source.capitalize()}, {trial.data.record.minutes} minutes",
            "DNI": trial.coverage(of="dni"),
            "DHI": trial.coverage(),
            "DNI, at a pyranometer's width": _left_out_split(trial.data, outcome).coverage(
                of="dni"
            ),
            "Rows with DHI above GHI": 100 * np.mean(trial.data.dhi > trial.data.ghi),
        }
        for trial in trials
    ]
    return pd.DataFrame(rows).groupby("GHI").mean()


def _hardships(outcome: Outcome, groups: pd.Series, classes: pd.Series) -> pd.DataFrame:
    errors = {
        name: [
            _left_out_split(ValidationSet(alter(trial.data.record)), outcome).error()
            for trial in outcome.trials
        ]
        for name, alter in HARDSHIPS.items()
    }
    table = _by_class(pd.DataFrame(errors), groups, classes).T
    return table.drop(columns="South Pole", errors="ignore").rename_axis("Input")


def _winters(trials: list[Trial]) -> pd.DataFrame:
    rows = []
    for trial in trials:
        record = trial.data.record
        if record.code in SNOWY and record.minutes < 60:
            winter = pd.DatetimeIndex(record.frame.index).month[trial.data.rows].isin([1, 2, 3])
            rows.append((record.code, trial.error(among=winter), trial.error(among=~winter)))
    columns = ["Station", "January to March", "Other months"]
    return pd.DataFrame(rows, columns=columns).set_index("Station")


def _markdown(table: pd.DataFrame) -> str:
    def line(cells: Iterable[object]) -> str:
        shown = (f"{cell:.1f}" if isinstance(cell, float) else str(cell) for cell in cells)
        return "| " + " | ".join("" if text == "nan" else text for text in shown) + " |"

    head = [table.index.name, *table.columns]
    return "\n".join([line(head), "|---" * len(head) + "|", *map(line, table.itertuples())])
