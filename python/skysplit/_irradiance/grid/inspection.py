"""The gate, on a grid: a few cells are examined as stations are, so the cost is none per cell."""

from __future__ import annotations

import collections
import threading
import uuid
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skysplit import _core
from skysplit._base.arrays import Floats
from skysplit._base.units import Unit
from skysplit._errors import DataWarning, warn
from skysplit._site.site import Site
from skysplit._station import gate
from skysplit._station.codes import is_code
from skysplit._station.conversion import factor_to_watts
from skysplit._station.gate.verdict import PLACE_KINDS, SCALE_KINDS, Verdict
from skysplit._station.record import Record
from skysplit._time.clock import Clock

_CAUSES = SCALE_KINDS | PLACE_KINDS
_OF_PARTS = ("units", "horizontal_beam")
_FIRST_CELLS, _MOST_CELLS = 3, 9
_CANDIDATES, _PROBED_ROWS = 128, 48
_MOST_CHUNKS = 16
_GOLDEN = (5**0.5 - 1) / 2
_DIMMEST_MAP = 2.0  # W/m²


@dataclass
class _Findings:
    """What one call has seen so far in this process. Thousands of chunks would all say the same."""

    chunks: int = 0
    kinds: set[str] = field(default_factory=set)
    told: set[str] = field(default_factory=set)


_LOCK = threading.Lock()
_by_call: collections.OrderedDict[str, _Findings] = collections.OrderedDict()
_CALLS_KEPT = 256


@dataclass(frozen=True, eq=False)
class Inspector:
    clock: Clock
    """Without ticks, since each chunk has its own."""
    zone: Any
    unit: Unit | None
    is_attribute: bool
    """Whether `unit` is the grid's attribute, and not the user's argument."""
    site: Site | None
    call: str = field(default_factory=lambda: uuid.uuid4().hex)

    @classmethod
    def of(
        cls, record: Record, unit: Unit | None, site: Site | None, *, is_attribute: bool
    ) -> Inspector:
        clock = replace(record.clock, ticks=np.empty(0, np.int64), sources=None, places=None)
        return cls(clock, record.index.tz, unit, is_attribute, site)

    def examine(self, series: NDArray[Any], ticks: NDArray[np.int64], places: Floats) -> str:
        """Warns of what most sampled cells agree on, and says which limits the core may trust.

        `series` has time along its first axis and the cells of `places` along its second.
        """
        kinds = self._kinds({"ghi": series}, ticks, places, lambda found: found.kind in _CAUSES)
        if kinds & SCALE_KINDS:
            return "nothing"
        return "anywhere" if kinds else "sun"

    def admit_parts(
        self, columns: Mapping[str, NDArray[Any]], ticks: NDArray[np.int64], places: Floats
    ) -> dict[str, NDArray[Any]]:
        """Tests DHI and DNI beside a GHI that has passed, and gives them without the impossible."""
        self._kinds(columns, ticks, places, lambda v: v.column != "ghi" and v.kind in _OF_PARTS)
        parts = {name: values for name, values in columns.items() if name != "ghi"}
        for name, values in parts.items():
            highest = _core.highest_reading(name)
            is_impossible = (values < _core.LOWEST_READING) | (values > highest)
            if count := int(is_impossible.sum()):
                parts[name] = np.where(is_impossible, np.nan, values)
                self._tell(f"impossible {name}", _impossible(count, name))
        return parts

    def _kinds(
        self,
        columns: Mapping[str, NDArray[Any]],
        ticks: NDArray[np.int64],
        places: Floats,
        matters: Callable[[Verdict], bool],
    ) -> set[str]:
        """The faults that this call has found so far, each of which is warned of once."""
        findings = self._findings()
        if not findings.kinds and findings.chunks < _MOST_CHUNKS:
            cells = _sample(columns["ghi"], places)
            findings.chunks += bool(len(cells))
            clock, found = replace(self.clock, ticks=ticks), []
            for cell in cells:
                series = {name: values[:, cell] for name, values in columns.items()}
                record = self._record(series, clock, places[:, cell])
                verdicts = gate.examine(record, list(columns)).verdicts
                found.append((record.site, list(filter(matters, verdicts))))
                if len(found) == _FIRST_CELLS and not any(verdicts for _, verdicts in found):
                    break
            for verdict, message in self._agreed(found):
                findings.kinds.add(verdict.kind)
                self._tell(verdict.kind, message)
        return findings.kinds

    def report(self, tally: _core.Tally, maps: Mapping[str, NDArray[Any]], falls: int) -> None:
        """Warns of the single values that were set aside, and of a map too short to `examine`."""
        if falls:
            self._tell(
                "falls",
                f"The running GHI falls in {falls:,} values between its restarts. They count as "
                "missing. Check accumulated= and restart=, such as restart='6h'.",
            )
        if tally["impossible"]:
            self._tell("impossible", _impossible(tally["impossible"], "GHI"))
        if tally["infinite"]:
            text = f"{tally['infinite']:,} GHI values are infinite, and count as missing."
            self._tell("infinite", text)
        if len(maps["ghi"]) < _PROBED_ROWS and not self._findings().kinds:
            cells = _spread(maps["ghi"].shape[1], _CANDIDATES)
            ghi, clearness = (maps[name][:, cells] for name in ("ghi", "clearness_index"))
            lit = ghi[(ghi > 100 * clearness) & (clearness > 0)]  # over 100 W/m² above the air
            if len(lit) >= 3 and lit.max() < _DIMMEST_MAP:
                self._tell(
                    "units",
                    f"GHI never passes {lit.max():.3g} W/m² in daylight, so its unit looks wrong. "
                    f"It may be kW/m². Pass units= with the true one.{self._stale()}",
                )

    def _record(self, series: Mapping[str, NDArray[Any]], clock: Clock, place: Floats) -> Record:
        given = {name: values.astype(np.float64) for name, values in series.items()}
        factor = 1.0 if self.unit is None else factor_to_watts(self.unit, clock)
        watts = {name: np.where(is_code(v), np.nan, v * factor) for name, v in given.items()}
        resolution = {1: "s", 10**3: "ms", 10**6: "us", 10**9: "ns"}[clock.ticks_per_second]
        stamps = clock.ticks.astype(f"datetime64[{resolution}]")
        index = pd.DatetimeIndex(stamps, tz="UTC").tz_convert(self.zone)
        site = self.site or Site(place[0], place[1], altitude=place[2])
        return Record(pd.DataFrame(watts, index), index, site, clock, unit=self.unit)

    def _agreed(self, found: list[tuple[Site, list[Verdict]]]) -> list[tuple[Verdict, str]]:
        """The verdicts on a typical cell, with their words, if at least half the cells have any."""
        faulty = [(site, verdicts) for site, verdicts in found if verdicts]
        if not faulty or 2 * len(faulty) < len(found):
            return []
        counts = collections.Counter(verdicts[0].kind for _, verdicts in faulty)
        site, verdicts = max(faulty, key=lambda cell: (counts[cell[1][0].kind], cell[1][0].firm))
        where = ""
        if len(found) > 1:
            where = (
                f" This is the cell at latitude {site.latitude:g} and longitude {site.longitude:g}"
                f"; {len(faulty)} of {len(found)} sampled cells disagree with the sun."
            )
        return [(verdict, self._worded(verdict) + where) for verdict in verdicts]

    def _worded(self, verdict: Verdict) -> str:
        if verdict.kind == "tilt":
            return (
                "GHI does not follow the sun as it would on the horizontal. Check the coordinates "
                "and their units, the time zone (tz=) and the label."
            )
        return verdict.message + (self._stale() if verdict.kind == "units" else "")

    def _stale(self) -> str:
        if self.unit is None or not self.is_attribute:
            return ""
        return (
            f" The attribute units={self.unit.name!r} may be stale: arithmetic does not update it."
        )

    def _findings(self) -> _Findings:
        with _LOCK:
            findings = _by_call.setdefault(self.call, _Findings())
            _by_call.move_to_end(self.call)
            while len(_by_call) > _CALLS_KEPT:
                _by_call.popitem(last=False)
        return findings

    def _tell(self, kind: str, message: str) -> None:
        findings = self._findings()
        with _LOCK:
            is_new = kind not in findings.told
            findings.told.add(kind)
        if is_new:
            warn(message, DataWarning)


def _impossible(count: int, name: str) -> str:
    return (
        f"{count:,} {name} values are below −{-_core.LOWEST_READING:g} W/m² or above what the sun "
        "can give (BSRN's limit). They are impossible, and count as missing. Replace codes for "
        "missing data with NaN; if there are none, check the units, the time and the coordinates."
    )


def _sample(series: NDArray[Any], places: Floats) -> NDArray[np.intp]:
    """Cells from all over the map that are on Earth and have light, unlike a masked sea."""
    rows, count = _spread(len(series), _PROBED_ROWS), series.shape[1]

    def with_light(cells: NDArray[np.intp]) -> NDArray[np.intp]:
        probed = series[np.ix_(rows, cells)]
        has_light = ((probed > 0) & (probed < 1e15)).any(axis=0)
        return cells[has_light & np.isfinite(places[:2, cells]).all(axis=0)]

    found = with_light(_spread(count, _CANDIDATES))
    if len(found) < _FIRST_CELLS and count > _CANDIDATES:
        found = with_light(np.arange(count))
        found = found[_spread(len(found), _MOST_CELLS)]
    return found[:_MOST_CELLS]


def _spread(length: int, most: int) -> NDArray[np.intp]:
    """Positions whose first few cover the length, in step with no day and no row of a map."""
    spread = ((0.5 + _GOLDEN * np.arange(most)) % 1 * length).astype(np.intp)
    rest = np.arange(length if length <= most else 0)
    return np.asarray(pd.unique(np.r_[spread, rest]) if length else rest)
