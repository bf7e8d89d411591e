"""The interval for GHI from a satellite or a reanalysis, set on the ground's readings."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from .network import LEVELS, Array, toml_list
from .stations import MODELLED_COLUMNS, Record
from .trial import Trial, ValidationSet, calibrated_widths, pooled_quantiles

# What "auto" takes for modelled GHI.
MODEL = "brl"
KNOTS = np.linspace(0, 1, 11)
LEAST_SPREAD = 0.05
LOWEST_ELEVATION = 3


@dataclass(frozen=True)
class Spreads:
    """The distances down and up to the outer deciles, at each of `KNOTS` of the estimate."""

    below: Array
    above: Array
    widths: Array

    @classmethod
    def of(cls, trials: list[Trial]) -> Spreads:
        """Wide enough for DHI and for DNI, from either source."""
        by_source = [
            [trial for trial in trials if trial.data.source == source]
            for source in sorted({trial.data.source for trial in trials})
        ]
        deciles = [_deciles(some, of) for some in by_source for of in ("dhi", "dni")]
        below, above = np.maximum(np.mean(deciles, axis=0), LEAST_SPREAD)
        spreads = cls(below, above, np.ones(len(LEVELS)))
        applied = [[spreads.around(trial) for trial in some] for some in by_source]
        widths = [calibrated_widths(some, of) for some in applied for of in ("dhi", "dni")]
        return replace(spreads, widths=np.max(widths, axis=0))

    def around(self, trial: Trial) -> Trial:
        has_beam = trial.data.elevation >= LOWEST_ELEVATION
        below, above = (np.interp(trial.fraction, KNOTS, one) for one in (self.below, self.above))
        return replace(trial, below=below * has_beam, above=above * has_beam, widths=self.widths)

    def to_toml(self, heading: str) -> str:
        lines = [f"# {line}" for line in heading.splitlines()]
        lines += [f"{name} = {toml_list(values)}" for name, values in vars(self).items()]
        return "\n".join(lines) + "\n"


def validation_sets(records: list[Record]) -> list[ValidationSet]:
    """Each modelled column at its own step, and as hours."""
    return [
        ValidationSet(record.averaged(minutes), source)
        for record in records
        for source in MODELLED_COLUMNS.values()
        if source in record.frame
        for minutes in sorted({record.minutes, 60})
    ]


def left_out(trials: list[Trial]) -> list[Trial]:
    """Each trial with the interval that the other groups give."""
    groups = [trial.data.record.group for trial in trials]
    spreads = {
        group: Spreads.of([one for one in trials if one.data.record.group != group])
        for group in set(groups)
    }
    return [spreads[group].around(trial) for group, trial in zip(groups, trials, strict=True)]


def _deciles(trials: list[Trial], of: str) -> Array:
    """The spreads downward and upward at each knot, from the rows near it."""
    estimates = [trial.fraction[trial.data.scored] for trial in trials]
    misses = [trial.misses(of) for trial in trials]
    # No estimate comes near 0, so the lowest knots take the lowest rows.
    lowest = np.quantile(np.concatenate(estimates), 0.01)
    found = []
    for knot in np.maximum(KNOTS, lowest):
        near = [miss[np.abs(at - knot) < 0.06] for at, miss in zip(estimates, misses, strict=True)]
        found.append(pooled_quantiles([one for one in near if len(one)], np.array([0.1, 0.9])))
    return np.transpose(found) * [[-1], [1]]
