"""Which of the accounts that the core has scored explains the readings best, and in what words."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from skysplit import _core
from skysplit._time.steps import HOUR

from . import clock
from .levels import of_unit
from .subject import Subject
from .verdict import Verdict

if TYPE_CHECKING:
    from skysplit._core import Evidence, Explanation, Period

# The log-likelihood that each kind must gain to be preferred. One that had many tries pays more.
_COSTS = {"units": 2, "daylight_mean": 4, "latitude": 3, "clock_offset": 6, "tilt": 8, "both": 12}
_COST_OF_AN_UNKNOWN_UNIT = 10
_NEAR_A_FREE_SCALE = 0.8
"""A scale is fitted freely and a plane only roughly, so this share of its gain is enough."""
_RIVALS = {
    "units": "a wrong calibration factor",
    "daylight_mean": "means over the daylight alone",
    "latitude": "a latitude of the other sign",
    "clock_offset": "a wrong clock",
    "tilt": "a tilted sensor",
}
_COMPASS = (
    "north",
    "north-east",
    "east",
    "south-east",
    "south",
    "south-west",
    "west",
    "north-west",
)


class Account(NamedTuple):
    kind: str
    gain: float
    """In log-likelihood over what was declared, less the cost of its kind."""
    found: Explanation


class Weighing:
    """The best account of each kind."""

    def __init__(self, subject: Subject, unit: Verdict | None = None) -> None:
        """`unit` is the verdict that would stand if the unit were at fault, if it may be."""
        self.subject, self.unit = subject, unit
        self.declared, *others = _core.gate_explanations(subject.rows, unit.factor if unit else 1.0)
        self.best: dict[str, Account] = {}
        for found in others:
            kind = _kind_of(found)
            account = Account(kind, found["score"] - self.declared["score"] - _COSTS[kind], found)
            if kind not in self.best or account.gain > self.best[kind].gain:
                self.best[kind] = account

    @property
    def gain_by_scale(self) -> float:
        """What is gained by merely scaling the readings, as dull weather or another unit would."""
        return self.declared["scaled_score"] - self.declared["score"]

    def ranked(self, evidence: Evidence) -> list[Account]:
        """The accounts that do better than what was declared, with the likeliest first."""
        accounts = list(self.best.values())
        periods = evidence["clock"]["periods"]
        if periods and all(p["by_twilight"] and not clock.is_doubtful(p) for p in periods):
            accounts = [one for one in accounts if one.kind not in ("clock_offset", "both")]
        if self.unit is not None:
            by_unit = self.declared["unit_score"] - self.declared["score"] - _COSTS["units"]
            by_scale, tilt = self.gain_by_scale - _COST_OF_AN_UNKNOWN_UNIT, self.best.get("tilt")
            is_bright = evidence["levels"]["brightest"] > 1 and not self.subject.is_long
            if tilt and is_bright and tilt.gain > _NEAR_A_FREE_SCALE * by_scale:
                by_scale = min(by_scale, tilt.gain - 1)
            accounts.append(Account("units", max(by_unit, by_scale), self.declared))
        return sorted((one for one in accounts if one.gain > 0), key=lambda one: -one.gain)

    def _rival(self, kind: str) -> str:
        if kind == "units" and self.unit is not None and self.unit.unit is not None:
            return f"units={self.unit.unit!r}"
        return _RIVALS[kind]

    def verdicts(
        self, accounts: list[Account], evidence: Evidence
    ) -> Iterator[tuple[Verdict, Subject | None]]:
        """Each account in words, with the rows as it would mend them if it can."""
        for account in accounts:
            verdict, cured = _worded(account, self.subject, evidence)
            margin = 6 + (0.2 if self.subject.is_long else 0.03) * account.gain
            rivals = [
                self._rival(other.kind)
                for other in accounts
                if other is not account and other.kind in _RIVALS
                if abs(other.gain - account.gain) < margin
            ]
            if rivals:
                text = f"{verdict.message} The data would also allow {' or '.join(rivals)}."
                verdict = replace(verdict, message=text, firm=False)
            yield verdict, cured


def _kind_of(found: Explanation) -> str:
    geometry = found["geometry"]
    if geometry["offset"]:
        return "both" if geometry["mirrored"] else "clock_offset"
    if geometry["mirrored"]:
        return "latitude"
    return "daylight_mean" if geometry["daylight"] else "tilt"


def _worded(
    account: Account, subject: Subject, evidence: Evidence
) -> tuple[Verdict, Subject | None]:
    geometry, latitude = account.found["geometry"], subject.rows.place.latitude
    if account.kind == "units":
        verdict = of_unit(evidence["levels"], subject)
        return verdict, scaled(subject, verdict, evidence)
    if account.kind in ("latitude", "both"):
        text = (
            f"The length of the days and the height of the sun fit a latitude of {-latitude:g}, "
            f"and not {latitude:g}. Check the sign of the latitude (south is negative)."
        )
        return Verdict("latitude", text, account.gain > 40), subject.mirrored()
    if account.kind == "clock_offset":
        period: Period = {
            "start": 0.0,
            "days": evidence["levels"]["days"],
            "offset": geometry["offset"],
            "uncertainty": max(HOUR, subject.step / 4),
            "by_twilight": False,
        }
        return clock.of_offset(period, subject, firm=False), subject.shifted(geometry["offset"])
    if account.kind == "daylight_mean":
        text = (
            "GHI is too high for a mean over the whole day, and fits a mean over the daylight "
            "alone. Multiply each value by the share of its 24 hours that the sun is up."
        )
        return Verdict("daylight_mean", text), None
    facing = _COMPASS[round(geometry["azimuth"] / 45) % 8]
    text = (
        f"GHI does not follow the sun as a level sensor's would. It fits a sensor that is tilted "
        f"by roughly {geometry['tilt']:.0f}° to the {facing}. If it is one, pass it as poa_global "
        f"with plane=sk.Plane(tilt, azimuth)."
    )
    return Verdict("tilt", text), None


def scaled(subject: Subject, verdict: Verdict, evidence: Evidence) -> Subject | None:
    """The rows in the verdict's unit. A part that is out of proportion with GHI keeps its own."""
    if not verdict.units:
        return None
    shares = dict(zip(("dhi", "dni", "dhi_band"), evidence["parts"]["shares"], strict=True))
    inputs = {}
    for name, values in subject.rows.inputs:
        share = shares.get(name, 1.0)
        fits_alone = 0.02 < share / verdict.factor < 1.6 and not 0.02 < share < 1.6
        inputs[name] = values if fits_alone else values * verdict.factor
    return subject.holding(inputs)
