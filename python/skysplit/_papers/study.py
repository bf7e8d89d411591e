"""What the protocols share: checked stations, repeated fits, and the shapes of their tables."""

from __future__ import annotations

import importlib.resources
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, ClassVar

import pandas as pd

from skysplit._errors import InputError
from skysplit._fitting.cross_validate import CrossValidation, cross_validate
from skysplit._fitting.evaluate import estimates
from skysplit._fitting.score import score
from skysplit._fitting.stations import Stations
from skysplit._irradiance.predictors import predictors
from skysplit._model.catalogue import ModelLike, model
from skysplit._quality.check import QualityReport, check
from skysplit._station import gate
from skysplit._station.made import measured_only
from skysplit._station.station import Station, record_of, station_of
from skysplit._time.steps import HOUR, step_text

from .notes import Notes

Table = pd.DataFrame
FRACTION = "diffuse_fraction"


class Study:
    """One paper's protocol on some stations. A step is computed when a table first needs it."""

    PAPER: ClassVar[str]
    """Also the name of its quality protocol."""
    CITATION: ClassVar[str]
    SECONDS: ClassVar[int] = HOUR
    """The paper's time step."""
    LONGEST_SECONDS: ClassVar[int] = HOUR
    """The longest step on which its protocol still means something."""
    COLUMNS: ClassVar[tuple[str, ...]] = ("ghi", "dhi", "dni")
    REPEATS: ClassVar[int] = 1
    KEY: ClassVar[Mapping[str, str]]
    """The paper's code for each model, and its name here."""
    FIGURES: ClassVar[Mapping[str, str]]
    """Each figure, and the table whose work it shows."""

    def __init__(
        self,
        stations: Mapping[str, Station],
        *,
        repeats: int,
        example: str,
        uncertainties: Mapping[str, float] | None,
    ) -> None:
        self.repeats, self.example, self.uncertainties = repeats, example, uncertainties
        self.notes = Notes()
        self.left_out: dict[str, str] = {}
        self._validations: dict[tuple[str, str], CrossValidation] = {}
        self.stations: dict[str, Station] = {}
        self.reports: dict[str, QualityReport] = {}
        self.clean: dict[str, Station] = {}
        for name, station in stations.items():
            with self.notes.about(name):
                self.stations[name] = self.prepared(name, self._measured(name, station))
                self.reports[name] = check(self.stations[name], self.PAPER)
                # Through the gate once, and not anew in each of the protocol's many calls.
                passed = record_of(self.reports[name].clean)
                self.clean[name] = station_of(gate.admit(passed, self.COLUMNS))
                if not rows_to_score(self.clean[name]):
                    raise InputError(
                        "No row passes the paper's quality tests. sk.diagnose may find the cause."
                    )

    def tables(self) -> Mapping[str, Callable[[], Table]]:
        """How to make each table. One that the data does not allow raises an InputError."""
        raise NotImplementedError

    @classmethod
    def printed(cls) -> dict[str, Table]:
        """The paper's own tables, in the shapes of ours."""
        raise NotImplementedError

    @classmethod
    def read_printed(cls, number: int, levels: int = 1) -> Table:
        folder = importlib.resources.files(__package__) / "printed"
        with (folder / f"{cls.PAPER}_table_{number}.csv").open("rb") as file:
            return pd.read_csv(file, index_col=list(range(levels)))

    def _measured(self, name: str, station: Station) -> Station:
        """The station's measured values, with the GHI and DHI that every paper's tests need."""
        record = measured_only(record_of(station))
        unused = ["flag", *(column for column in gate.MEASURED if column not in self.COLUMNS)]
        frame = record.frame.drop(columns=unused, errors="ignore")
        measured = frame.dropna(axis=1, how="all")
        if "ghi" not in measured:
            raise InputError("There is no GHI. Give the station a 'ghi' column with values.")
        if "dhi" not in measured:
            if "dni" not in measured:
                raise InputError(
                    "The paper compares models with measured diffuse light, and this station has "
                    "none. Give it a 'dhi' or a 'dni' column; with GHI alone, use sk.separate."
                )
            self.notes.add("DHI is not measured, and was taken from GHI and DNI.", name)
            cos_zenith = predictors(station, "cos_zenith")["cos_zenith"].to_numpy()
            frame = frame.assign(dhi=frame["ghi"] - frame["dni"] * cos_zenith)
        return station_of(replace(record, frame=frame))

    def prepared(self, name: str, station: Station) -> Station:
        """The station at the paper's time step, or as near to it as its own allows."""
        seconds, wanted = record_of(station).clock.seconds, step_text(self.SECONDS)
        if seconds > self.LONGEST_SECONDS:
            raise InputError(
                f"The paper works on steps of {wanted}, and these are of {step_text(seconds)}. "
                f"Give data with a step of {step_text(self.LONGEST_SECONDS)} or less."
            )
        if seconds == self.SECONDS:
            return station
        if seconds < self.SECONDS:
            self.notes.add(f"The rows were averaged to the paper's step of {wanted}.", name)
            return station.resample(wanted)
        self.notes.add(f"The step is {step_text(seconds)}, where the paper's is {wanted}.", name)
        return station

    def validated(
        self, code: str, stations: Stations, start: ModelLike, at: str = "", **options: Any
    ) -> CrossValidation:
        """The model's cross-validation, which is made once. `at` names a lone station."""
        if (code, at) not in self._validations:
            with self.notes.about(at, code):
                self._validations[code, at] = cross_validate(
                    stations, start, repeats=self.repeats, progress=False, **options
                )
        return self._validations[code, at]

    def sites(self) -> Table:
        """Each station's place, and the period and number of the hours that pass the first test."""
        rows = {}
        for name, station in self.stations.items():
            report = self.reports[name]
            stamps = report.passed.index[report.flags["F0"] == "pass"]
            rows[name] = {
                "name": station.site.name,
                "latitude": station.site.latitude,
                "longitude": station.site.longitude,
                "altitude": station.site.altitude,
                "start": f"{stamps.min():%Y-%m}",
                "end": f"{stamps.max():%Y-%m}",
                "hours": report.summary.loc["F0", "output"],
            }
        return Table.from_dict(rows, orient="index").rename_axis("station")

    def filters(self) -> Table:
        """The rows that pass each filter in turn, and the percentage that it discards."""
        hours = Table({name: report.summary["output"] for name, report in self.reports.items()})
        hours["All"] = hours.sum(axis=1)
        return pd.concat({"output": hours, "discarded_percent": discarded(hours)}, axis=1)


def rows_to_score(station: Station) -> int:
    """How many rows `evaluate` would score. It refuses a station that has none."""
    try:
        return len(estimates(station))
    except InputError:
        return 0


def by_filter(table: Table) -> Table:
    """A printed table of filters in the shape of `Study.filters`."""
    return pd.concat({name: wide(table[name], "station") for name in table.columns}, axis=1)


def discarded(hours: Table) -> Table:
    before = hours.shift()
    before.loc["all"] = hours.loc["F0"]
    return 100 * (1 - hours / before)


def coefficients(sets: Mapping[str, ModelLike]) -> Table:
    """A column for each set."""
    return Table({label: model(one).coefficients for label, one in sets.items()})


def scores_together(stations: Stations, models: Mapping[str, ModelLike]) -> Table:
    """Scores of the diffuse fraction, with all stations' rows taken as one sample."""
    rows = estimates(stations, models, target=FRACTION)
    return Table({code: score(rows["measured"], rows[code], target=FRACTION) for code in models}).T


def section(table: Table, label: str, level: str) -> Table:
    return Table(table.xs(label, level=level))


def wide(table: Any, level: str) -> Table:
    """A Series or a table with one level of its index as columns, all in their first order."""
    rows = table.index.droplevel(level).unique()
    parts = {name: table.xs(name, level=level) for name in table.index.unique(level)}
    return Table(pd.concat(parts, axis=1, names=[level]).reindex(rows))


def scores_across(table: Table, level: str) -> Table:
    """A row for each score, and a column for each label of `level`."""
    long = pd.concat(dict(table.items()), names=["score"])
    others = [str(name) for name in table.index.names if name != level]
    turned = wide(long, level).reorder_levels([*others, "score"])
    groups = turned.groupby(level=others, sort=False).ngroup()
    return turned.iloc[groups.to_numpy().argsort(kind="stable")]
