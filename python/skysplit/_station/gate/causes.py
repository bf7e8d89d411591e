"""The order of questions: is anything wrong, what explains it best, and is anything left?

Only a contradiction opens an inquiry, so a sound station is never accused because another account
happens to fit it a little better. Each cure is then tried on the rows, and they are examined
again. So one cause gives one verdict, however many symptoms it has.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from skysplit._time.steps import MINUTE

from . import calendar, clock, parts, running
from .levels import (
    HALF_LIT,
    has_light_at_night,
    highest_clearness,
    is_too_bright,
    is_too_dim,
    of_unit,
)
from .subject import Subject
from .verdict import CLOCK_KINDS, Verdict
from .weighing import Weighing, scaled

if TYPE_CHECKING:
    from skysplit._core import Evidence

Cause = tuple[Verdict, Subject | None]
"""A verdict, and the rows as its cure leaves them, if it can be applied."""

_MOST_CAUSES = 4
_FEWEST_SAMPLED_DAYS = 4
_LEAST_MIRROR_GAIN = 30.0
_LEAST_CLOCK_GAIN = 10.0
_POOR_CLOSURE = 0.06


def deserves_second_look(evidence: Evidence, subject: Subject) -> bool:
    """Whether a few sampled days hint at anything, so that all the rows must be looked at."""
    levels, found = evidence["levels"], evidence["parts"]
    offsets = [abs(period["offset"]) for period in evidence["clock"]["periods"]]
    return (
        levels["days"] < _FEWEST_SAMPLED_DAYS
        or any(offset > 0.8 * clock.negligible(subject) for offset in offsets)
        or evidence["clock"]["stray_days"] >= 2
        or has_light_at_night(levels)
        or levels["brightest"] < (HALF_LIT if subject.is_global else 0.01)
        or is_too_bright(levels, subject)
        or (subject.is_global and levels["clearness"][0] > highest_clearness(subject))
        or (subject.is_global and evidence["mirror_gain"] > _LEAST_MIRROR_GAIN / 4)
        or evidence["misfit"] > _POOR_CLOSURE
        or found["beam_gap"] < 0.15
        or found["low_sun_ratios"][0] < 1.1
        or bool(parts.out_of_proportion(found, subject))
    )


def find(
    subject: Subject, evidence: Evidence, spikes: NDArray[np.intp], *, doubts: bool
) -> list[Verdict]:
    """`spikes` are the few rows past the sun's limit. They may not sway the other evidence."""
    verdicts: list[Verdict] = []
    if beam := parts.beam_by_closure(evidence["parts"]):
        verdicts.append(beam)
        subject = subject.without_column("dni")
        evidence = subject.evidence()
    known = running.judge(subject) if len(spikes) >= 3 else None
    if len(spikes) and not known and not _has_wrong_clock(subject, evidence):
        subject = subject.without_rows("ghi", spikes)
        evidence = subject.evidence()

    for _ in range(_MOST_CAUSES):
        cause, known = known or _first_cause(subject, evidence, doubts=doubts), None
        if cause is None:
            verdicts += parts.out_of_proportion(evidence["parts"], subject)
            beam = parts.beam_by_low_sun(evidence["parts"])
            return verdicts if beam is None else [*verdicts, beam]
        verdict, cured = cause
        family = CLOCK_KINDS if verdict.kind in CLOCK_KINDS else {verdict.kind}
        if any(earlier.kind in family for earlier in verdicts):
            break  # what is left of a cause whose cure was only roughly right
        verdicts.append(_with_night(verdict, evidence))
        if cured is None:
            break
        subject, evidence = cured, cured.evidence()
    return verdicts


def _first_cause(subject: Subject, evidence: Evidence, *, doubts: bool) -> Cause | None:
    levels, periods = evidence["levels"], evidence["clock"]["periods"]
    timing = _confirmed_offset(subject, evidence) or clock.judge(periods, subject, doubts=doubts)
    at_night, too_bright = has_light_at_night(levels), is_too_bright(levels, subject)
    too_dim = is_too_dim(levels, subject)
    if (timing or at_night or too_bright or too_dim) and (accumulated := running.judge(subject)):
        return accumulated
    if timing and not _is_rather_tilted(subject, evidence):
        return timing, _on_time(subject, evidence)
    if monthly := calendar.of_months(subject):
        return monthly, None
    if subject.is_global:
        is_contradicted = bool(timing) or at_night or too_bright or too_dim
        cause = _weighed(subject, evidence) if is_contradicted else _hinted(subject, evidence)
        if cause:
            return cause
    if too_bright or too_dim:
        verdict = of_unit(levels, subject)
        cured = scaled(subject, verdict, evidence)
        if not at_night or (cured and not has_light_at_night(cured.evidence()["levels"])):
            return verdict, cured
    if at_night:
        text = (
            "No shift of the clock accounts for it. Check the time zone (tz=), the label, the sign "
            "of the longitude (west is negative), and the sensor's offset."
        )
        return Verdict("night_light", text, column=subject.column), None
    return None


def _confirmed_offset(subject: Subject, evidence: Evidence) -> Verdict | None:
    """Sparse instants time the twilight loosely, so the course of the days may settle a doubt."""
    periods = evidence["clock"]["periods"]
    if len(periods) != 1 or subject.rows.label != "instant" or not subject.is_global:
        return None
    [period] = periods
    is_open = clock.is_doubtful(period) and not clock.is_wrong(period, subject)
    if not (is_open and period["by_twilight"] and abs(period["offset"]) > 20 * MINUTE):
        return None
    account = Weighing(subject).best.get("clock_offset")
    if account is None or account.gain < _LEAST_CLOCK_GAIN:
        return None
    agrees = abs(account.found["geometry"]["offset"] - period["offset"]) < period["uncertainty"]
    return clock.of_offset(period, subject, firm=False) if agrees else None


def _is_rather_tilted(subject: Subject, evidence: Evidence) -> bool:
    """A sensor that leans east or west moves the bright hours, and a little the first light."""
    periods = evidence["clock"]["periods"]
    by_twilight = all(period["by_twilight"] for period in periods)
    if not subject.is_global:
        return False
    if by_twilight:
        on_time = _on_time(subject, evidence)
        if len(periods) > 1 or not is_too_bright(on_time.evidence()["levels"], on_time):
            return False
    best = Weighing(subject).best
    return best["tilt"].gain > max(best["clock_offset"].gain, 0) + 10


def _on_time(subject: Subject, evidence: Evidence) -> Subject:
    """The longest period of the clock, set right."""
    periods = evidence["clock"]["periods"]
    longest = max(range(len(periods)), key=lambda at: periods[at]["days"])
    if len(periods) > 1:
        starts = [period["start"] for period in periods] + [math.inf]
        subject = subject.between(starts[longest], starts[longest + 1])
    return subject.shifted(periods[longest]["offset"])


def _weighed(subject: Subject, evidence: Evidence) -> Cause | None:
    """The likeliest account that leaves no light at night."""
    levels = evidence["levels"]
    is_off_scale = is_too_bright(levels, subject) or is_too_dim(levels, subject)
    weighing = Weighing(subject, of_unit(levels, subject) if is_off_scale else None)
    accounts = weighing.ranked(evidence)
    if is_too_dim(levels, subject) and not has_light_at_night(levels):
        # Any account with less sun suits a dim sensor, so it must suit better than the best scale.
        accounts = [a for a in accounts if a.kind == "units" or _beats_scale(a.gain, weighing)]
        accounts = [a for a in accounts if a.kind in ("units", "latitude")]
    for verdict, cured in weighing.verdicts(accounts, evidence):
        tried, after = (cured, cured.evidence()) if cured else (subject, evidence)
        if verdict.kind == "latitude" and is_too_dim(after["levels"], tried):
            continue
        is_shifted_too = verdict.kind == "latitude" and _has_wrong_clock(tried, after)
        if is_shifted_too or not has_light_at_night(after["levels"]):
            return verdict, cured
    return None


def _has_wrong_clock(subject: Subject, evidence: Evidence) -> bool:
    return bool(clock.judge(evidence["clock"]["periods"], subject, doubts=False))


def _beats_scale(gain: float, weighing: Weighing) -> bool:
    return gain > weighing.gain_by_scale - 5


def _hinted(subject: Subject, evidence: Evidence) -> Cause | None:
    """Where no reading is out of bounds, but another latitude or plane fits far better."""
    closes_badly = evidence["misfit"] > _POOR_CLOSURE and evidence["parts"]["closing_hours"] >= 8
    if evidence["mirror_gain"] < _LEAST_MIRROR_GAIN and not closes_badly:
        return None
    weighing = Weighing(subject)
    for account in weighing.ranked(evidence):
        if account.gain - weighing.gain_by_scale < _LEAST_MIRROR_GAIN / 2:
            break
        closes = account.found["misfit"] < min(0.4 * evidence["misfit"], 0.05)
        is_plain_tilt = account.kind == "tilt" and account.found["geometry"]["tilt"] >= 20
        if account.kind == "latitude" or (is_plain_tilt and closes_badly and closes):
            return next(weighing.verdicts([account], evidence))
    return None


def _with_night(verdict: Verdict, evidence: Evidence) -> Verdict:
    """The plainest symptom comes first, where there is one."""
    levels = evidence["levels"]
    if verdict.kind in ("units", "running") or not has_light_at_night(levels):
        return verdict
    seen = (
        f"There is light at night: {levels['bright_dark_rows']:,} of {levels['dark_rows']:,} night "
        "rows are above 30 W/m²."
    )
    return replace(verdict, message=f"{seen} {verdict.message}")
