"""The report's opening: whether the record can be used, in plain words."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from skysplit._quality.diagnose.finding import Finding
from skysplit._station.gate.clock import duration
from skysplit._station.gate.verdict import CLOCK_KINDS, SCALE_KINDS

from .analysis import NAMES, Analysis

_LEAST_SOUND_SHARE = 0.95
_MANY_ROWS = 10
_LEAST_AVAILABILITY = 0.9
_NOTABLE_CHANGE = 0.01
_FEWEST_DAYS = 14
_WRONG_STAMPS = (
    "With wrong stamps, each reading is paired with the wrong position of the sun. That spoils its "
    "split into parts, and the light on any tilted plane."
)
_TITLES = {
    "label": "stamps that mark another part of the interval",
    "clock_offset": "a wrong clock",
    "clock_jump": "a clock that jumps",
    "summer_time": "a clock on summer time",
    "day_stamps": "doubtful dates",
    "units": "a wrong unit",
    "running": "accumulated values",
    "daylight_mean": "means over daylight alone",
    "latitude": "a wrong latitude",
    "tilt": "a tilted sensor",
    "night_light": "light at night",
    "horizontal_beam": "a beam given on the horizontal",
    "infinite": "infinite values",
    "impossible": "impossible values",
    "stuck_sensor": "a stuck sensor",
    "interpolated": "gaps filled by interpolation",
    "stalled_tracker": "a stalled tracker",
    "slipped_band": "a slipped shadow band",
    "unshaded_diffuse": "an unshaded diffuse sensor",
    "closure": "components that do not add up",
    "closure_spells": "hours in which the components do not add up",
    "night_offset": "an offset at night",
    "out_of_level": "a sensor out of level",
    "drift": "drift or soiling",
}


@dataclass(frozen=True)
class Verdict:
    grade: str
    """`sound`, `doubtful` or `faulty`."""
    headline: str
    faults: list[str]
    """A few words for each finding, with its extent."""
    sentences: list[str]

    @classmethod
    def of(cls, analysis: Analysis) -> Verdict:
        findings, share = analysis.diagnosis.findings, analysis.sound_share
        lasting = [finding for finding in findings if not analysis.is_mended(finding)]
        if analysis.unsettled:
            grade, headline = "faulty", "Do not use this record yet."
        elif len(lasting) < len(findings):
            grade, headline = "faulty", "Mend this record before you use it."
        elif findings:
            grade, headline = "doubtful", "Use this record with care."
        elif math.isnan(share):
            grade, headline = "doubtful", "This record has no daylight to judge."
        elif share < _LEAST_SOUND_SHARE and (1 - share) * analysis.is_judged.sum() >= _MANY_ROWS:
            grade, headline = "doubtful", "Many rows fail their tests, for no cause that was found."
        else:
            grade, headline = "sound", "No fault was found."

        kinds, sentences = {finding.kind for finding in findings}, list(_costs(analysis))
        if kinds & CLOCK_KINDS:
            sentences.insert(0, _WRONG_STAMPS)
        if lasting:
            sentences.append(f"Mending does not put right {_listed(lasting)}.")
        # Under a wrong clock or unit, the tests say nothing of the sensors.
        is_fairly_tested = analysis.has_tests and not kinds & (SCALE_KINDS | CLOCK_KINDS)
        if is_fairly_tested and not math.isnan(share):
            sentences.append(
                f"Of the daylight rows, {percent(share)} pass the standard tests of the BSRN"
                + (" and have no fault in any sensor." if findings else ".")
            )
        if not analysis.has_tests:
            sentences.append(
                "Means over days or months hide most faults. Check finer data, if any."
            )
        elif len(analysis.diagnosis.days) < _FEWEST_DAYS:
            sentences.append("The record is so short that only a gross fault would show.")
        # The first and the last month are seldom whole, and that is no fault.
        if thin := int((analysis.availability["ghi"].iloc[1:-1] < _LEAST_AVAILABILITY).sum()):
            months = "one month" if thin == 1 else f"{thin} months"
            sentences.append(f"Gaps take more than a tenth of the sunlight in {months}.")
        if not {"dhi", "dni"} <= set(analysis.readings):
            sentences.append(
                "The station does not measure all three components, so they cannot be held "
                "against each other. An error of several percent in a sensor may go unseen."
            )
        if analysis.diagnosis.notes:
            sentences.append("Some checks could not be made; the last section says which.")
        return cls(grade, headline, [_with_extent(finding) for finding in findings], sentences)

    def __str__(self) -> str:
        faults = [f"{fault}." for fault in self.faults]
        return " ".join([self.headline, *faults, *self.sentences])


def _with_extent(finding: Finding) -> str:
    days = finding.days
    if finding.kind == "clock_offset":
        offset = finding.evidence["offset"]
        way = "behind" if offset > 0 else "ahead of"
        return f"{title(finding)}, about {duration(offset)} {way} the sun"
    if finding.kind == "units" and "factor" in finding.evidence:
        return f"{title(finding)}: the values need a factor of {finding.evidence['factor']:.4g}"
    if not len(days):
        return title(finding)
    if len(days) == 1:
        return f"{title(finding)}, on {days[0]:%Y-%m-%d}"
    first, last = f"{days[0]:%Y-%m-%d}", f"{days[-1]:%Y-%m-%d}"
    return f"{title(finding)}, on {len(days):,} days between {first} and {last}"


def _costs(analysis: Analysis) -> Iterator[str]:
    """How much of each column the faults take, and what mending does to its sum."""
    shares = {NAMES[name]: analysis.spoilt_share(name) for name in analysis.readings.columns}
    if spoilt := [f"{_roughly(share)} of {name}" for name, share in shares.items() if share]:
        yield f"In daylight, the faults spoil {_joined(spoilt)}."
    reasons = set(analysis.mended.changes["reason"])
    is_mended = any(map(analysis.is_mended, analysis.diagnosis.findings))
    if is_mended and not analysis.unsettled and "units" not in reasons:
        measured = analysis.readings.columns.intersection(["ghi", "dhi", "dni"])
        changes = {NAMES[name]: analysis.change_of_sum(name) for name in measured}
        if large := [f"{n} by {c:+.0%}" for n, c in changes.items() if abs(c) >= _NOTABLE_CHANGE]:
            yield f"Mending changes the sum of {_joined(large)}.".replace("-", "−")
        elif spoilt:
            yield "Mending changes no sum by as much as 1%."


def _roughly(share: float) -> str:
    return f"{share:.0%}" if share >= 0.01 else "under 1%"


def title(finding: Finding) -> str:
    words = _words(finding)
    columns = ", ".join(NAMES.get(name, name) for name in finding.columns)
    return words[0].upper() + words[1:] + (f" ({columns})" if columns else "")


def percent(share: float) -> str:
    """Rounded down, so that 100% means all."""
    return f"{math.floor(share * 1000 + 1e-9) / 10:g}%"


def _words(finding: Finding) -> str:
    return _TITLES.get(finding.kind, finding.kind.replace("_", " "))


def _listed(findings: Iterable[Finding]) -> str:
    return _joined(dict.fromkeys(map(_words, findings)))


def _joined(words: Iterable[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last
