"""The report's opening: whether the record can be used, in plain words."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

from skysplit._quality.diagnose.finding import Finding

from .analysis import NAMES, Analysis

_LEAST_SOUND_SHARE = 0.95
_LEAST_AVAILABILITY = 0.9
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
    "night_offset": "an offset at night",
    "out_of_level": "a sensor out of level",
    "drift": "drift or soiling",
}


@dataclass(frozen=True)
class Verdict:
    grade: str
    """`sound`, `doubtful` or `faulty`."""
    headline: str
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
        elif share < _LEAST_SOUND_SHARE:
            grade, headline = "doubtful", "Many rows fail their tests, for no cause that was found."
        else:
            grade, headline = "sound", "No fault was found."

        sentences = [f"It shows signs of {_listed(findings)}."] if findings else []
        if lasting:
            sentences.append(f"Mending does not put right {_listed(lasting)}.")
        if not math.isnan(share):
            sentences.append(
                f"Of the daylight rows that have a reading, {percent(share)} pass the BSRN tests"
                + (" and are not spoilt by a sensor's fault." if findings else ".")
            )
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
        return cls(grade, headline, sentences)

    def __str__(self) -> str:
        return " ".join([self.headline, *self.sentences])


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
    *others, last = dict.fromkeys(map(_words, findings))
    return f"{', '.join(others)} and {last}" if others else last
