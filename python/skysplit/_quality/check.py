"""Quality control: a station and a protocol in, a verdict for each row and test out."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skysplit import _core
from skysplit._base.arrays import Floats
from skysplit._base.display import Card, Shown
from skysplit._errors import DataWarning, InputError, warn
from skysplit._station import gate
from skysplit._station.record import Record
from skysplit._station.station import Station, record_of, station_of
from skysplit._time.steps import DAY, MINUTE

from .protocols import Thresholds, tailored, threshold_table

_SPN1_FACTOR = 1.05
_SPN1_NOTE = f"dhi was multiplied by {_SPN1_FACTOR} for an SPN1 (Abal et al. 2017)."
_OUTCOME = pd.CategoricalDtype(_core.OUTCOMES)


class QualityReport(Shown):
    """What `check` found. It is not made directly."""

    def __init__(
        self,
        station: Station,
        protocol: _core.Protocol,
        codes: NDArray[np.uint8],
        passed: NDArray[np.bool_],
        counts: _core.Summary,
    ) -> None:
        self._station, self._protocol, self._counts = station, protocol, counts
        self._passes = int(np.count_nonzero(passed))
        record = record_of(station)
        unsort, index = record.clock.unsort, record.index
        self._passed = pd.Series(unsort(passed), index=index, name="passed")
        columns = {
            test["name"]: pd.Categorical.from_codes(line, dtype=_OUTCOME)
            for test, line in zip(protocol["tests"], unsort(codes).view(np.int8), strict=True)
        }
        self._flags = pd.DataFrame(columns, index=index, copy=False)

    @property
    def flags(self) -> pd.DataFrame:
        """A column per test, on the station's index: `"pass"`, `"fail"` or `"untested"`.

        Each test judges every row that it can, whatever the other tests found. Only an outlier
        test is confined to the rows that the tests before it left.
        """
        return self._flags

    @property
    def passed(self) -> pd.Series[bool]:
        """True for the rows that have GHI and sun, and fail no test."""
        return self._passed

    @property
    def clean(self) -> Station:
        """The station as it was checked (with any SPN1 factor), hiding rows that did not pass."""
        return self._station.where(self._passed)

    @cached_property
    def thresholds(self) -> pd.DataFrame:
        """The thresholds that were used, by test, laid out as in `protocols`."""
        return threshold_table(self._protocol)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """The filter table: a line per test and one for `all`, counting sunlit rows with GHI.

        `input` is what the tests before left if the protocol runs in sequence, and otherwise the
        rows that have the test's inputs. `output` is `input` less the rows that fail, which are
        `discarded_percent` of it. `untested` counts the rows that the test could not judge, and
        `unconfirmed` is true where no source confirms one of its thresholds.
        """
        tests, tallies = self._protocol["tests"], self._counts["tallies"]
        lines = {
            test["name"]: (
                condition,
                tally["input"],
                tally["input"] - tally["failed"],
                tally["untested"],
                bool(test["unconfirmed"]),
            )
            for test, condition, tally in zip(
                tests, _core.conditions(self._protocol), tallies, strict=True
            )
        }
        baseline = lines.get(self._protocol.get("baseline", ""))
        start = baseline[2] if baseline else self._counts["candidates"]
        lines["all"] = ("", start, self._passes, 0, any(test["unconfirmed"] for test in tests))
        table = pd.DataFrame(
            list(lines.values()),
            index=pd.Index(list(lines), name="test"),
            columns=["condition", "input", "output", "untested", "unconfirmed"],
        )
        table.insert(3, "discarded_percent", 100 * (1 - table["output"] / table["input"]))
        return table

    def _card(self) -> Card:
        protocol, candidates = self._protocol, self._counts["candidates"]
        share = f" ({self._passes / candidates:.1%})" if candidates else ""
        facts = {
            "protocol": f"{protocol['name']}: {protocol['reference']}",
            "tests": "in sequence" if protocol["sequential"] else "applied independently",
            "passed": f"{self._passes:,} of {candidates:,} sunlit rows with GHI{share}",
        }
        doubts: dict[str, list[str]] = {}
        for test in protocol["tests"]:
            if test["unconfirmed"]:
                doubts.setdefault(test["note"], []).append(test["name"])
        notes = [f"Unconfirmed thresholds in {', '.join(doubts[note])}. {note}" for note in doubts]
        if _SPN1_NOTE in self._station.assumptions:
            notes.append(_SPN1_NOTE)
        table = self.summary.drop(columns="unconfirmed").round(2).rename_axis(None)
        return Card("Quality report", facts, [table], notes)


def check(
    station: Station,
    protocol: str = "bsrn",
    *,
    tests: Iterable[str] | None = None,
    thresholds: Thresholds | None = None,
    spn1: bool = False,
) -> QualityReport:
    """Put a station's rows through the tests of a quality protocol.

    A test passes, fails, or is untested because an input is missing or the row is out of the
    test's range. Untested is not a failure, so a station with GHI alone can be checked. A row with
    no GHI or no sun does not pass. Hidden rows are checked like the others, but no outlier test is
    fitted to them.

    Parameters
    ----------
    station : Station
        The measurements, in W/m².
    protocol : str, default "bsrn"
        One of ``"bsrn"``, ``"abal"``, ``"abal_poster"``, ``"barni"``, ``"laiti"`` and
        ``"rodriguez_munoz"``.
    tests : iterable of str, optional
        The names of the tests to run, if not all of them. They keep the protocol's order.
    thresholds : dict, optional
        New values by test, such as ``{"F2": {"linke_turbidity": 2.5}}``. `protocols` lists the
        names. None in place of a value lifts a bound.
    spn1 : bool, default False
        Multiply `dhi` by 1.05 first, as Abal et al. (2017) do for a Delta-T SPN1. The report's
        `clean` station has the corrected values; the caller's is not changed.

    Returns
    -------
    QualityReport
        With `flags`, `passed`, `summary`, `thresholds` and `clean`.

    See Also
    --------
    diagnose : Name the faults behind the failures.
    mend : Remove the faulty readings, and replace them.

    References
    ----------
    Long and Dutton (2002). BSRN Global Network recommended QC tests, V2.0. Each report names the
    source of its own protocol.

    Examples
    --------
    >>> import pandas as pd, skysplit as sk
    >>> hours = pd.date_range("2024-06-21 11:00", periods=3, freq="h", tz="Europe/Rome")
    >>> frame = pd.DataFrame({"ghi": [640, 810, 420], "dhi": [250, 190, 600]}, hours)
    >>> sk.check(sk.Station(frame, sk.Site(46.458, 11.329), label="end")).passed.tolist()
    [True, True, False]
    """
    record = record_of(station)
    chosen = tailored(protocol, tests, thresholds)
    if "ghi" not in record.frame.columns:
        raise InputError("There is no 'ghi' column to check. Rename the right one.")
    if spn1:
        record = _with_spn1_factor(record)

    rows = record.rows(clear_sky=False)
    measured = [(name, values) for name, values in rows.inputs if _has_values(values)]
    codes, passed, counts = _core.check(
        rows._replace(inputs=measured), chosen, record.visible_rows()
    )
    report = QualityReport(station_of(record), chosen, codes, passed, counts)

    clock = record.clock
    # Impossible readings fail the tests here, and need no warning besides.
    found = gate.examine(record)
    gate.warn_of(found, set(found.kinds) - {"impossible"})
    if clock.time_scale >= DAY:
        warn(
            "The tests were made for steps of an hour or less, and say little of daily or monthly "
            "means. Check the data before resampling it.",
            DataWarning,
        )
    if protocol == "rodriguez_munoz" and "dhi_band" in dict(measured) and record.band is None:
        warn(
            "The station has dhi_band but no band, so F2B, F6B, F7B and the upper limit of F9 "
            "cannot be tested. Pass band= to the Station.",
            DataWarning,
        )
    minutes, least = (
        np.count_nonzero(passed) * clock.seconds / MINUTE,
        chosen.get("least_minutes", 0),
    )
    if minutes < least:
        warn(
            f"Only {minutes:,.0f} minutes pass. The {protocol} protocol leaves out stations with "
            f"fewer than {least:,.0f}, about one year of daylight; a fit may miss some seasons.",
            DataWarning,
        )
    return report


def _has_values(column: Floats) -> bool:
    """An empty column means the same as none. Its first value nearly always settles this."""
    return not (np.isnan(column[:1]).all() and np.isnan(column).all())


def _with_spn1_factor(record: Record) -> Record:
    if "dhi" not in record.frame.columns:
        raise InputError("spn1=True corrects the 'dhi' column, but the station has none.")
    if _SPN1_NOTE in record.assumptions:
        return record
    frame = record.frame.assign(dhi=record.frame["dhi"] * _SPN1_FACTOR)
    return replace(record, frame=frame).assuming([_SPN1_NOTE])
