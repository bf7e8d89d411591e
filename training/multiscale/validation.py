"""Cross-validation by group, which also sets the width of the intervals."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from tqdm import tqdm

from .network import Network
from .pool import Pool
from .stations import Record
from .trial import Trial, ValidationSet, calibrated_widths, pooled_quantiles

# Chosen before any design was tried, among the groups that version 1 had not seen.
SET_ASIDE = ("ABQ", "CGN", "CGR", "FLH", "HEG", "MSN", "PAY")
FOLDS = 6


@dataclass(frozen=True)
class Outcome:
    released: Network
    """Trained on every group."""
    left_out: dict[str, Network]
    """For each group, the network that has not seen it."""
    trials: list[Trial]


def validation_sets(records: list[Record]) -> list[ValidationSet]:
    """Each station at its own step, and as hours."""
    finer = [one for one in records if one.minutes < 60 and one.label != "instant"]
    return [ValidationSet(one) for one in records + [one.averaged(60) for one in finer]]


def folds(records: list[Record], count: int) -> list[list[str]]:
    """The groups set aside are one fold. The others are dealt out in turn, minutes first."""
    groups = list(dict.fromkeys(record.group for record in records))
    others = [group for group in groups if group not in SET_ASIDE]
    dealt = [others[start::count] for start in range(count)]
    return [fold for fold in [*dealt, [group for group in groups if group in SET_ASIDE]] if fold]


def train(
    records: list[Record],
    sets: list[ValidationSet],
    realtime: bool,
    steps: int,
    seed: int,
    fold_count: int = FOLDS,
) -> Outcome:
    pool = Pool(records, realtime, seed)

    def trained(without: list[str]) -> Network:
        seen = [data for data in sets if data.record.group not in without]
        misses = [np.abs(data.base - data.dhi / data.ghi)[data.scored] for data in seen]
        return pool.train(without, steps, float(pooled_quantiles(misses, 0.8)))

    dealt = folds(records, fold_count)
    left_out = {}
    for fold in tqdm(dealt, "Leaving out groups"):
        left_out.update(dict.fromkeys(fold, trained(fold)))
    trials = [data.split_by(left_out[data.record.group], realtime) for data in sets]
    # A fold's widths come from the other folds, so that its coverage is not right by construction.
    for fold in dealt:
        widths = calibrated_widths([one for one in trials if one.data.record.group not in fold])
        left_out.update(dict.fromkeys(fold, replace(left_out[fold[0]], widths=widths)))
    trials = [replace(one, widths=left_out[one.data.record.group].widths) for one in trials]
    return Outcome(replace(trained([]), widths=calibrated_widths(trials)), left_out, trials)
