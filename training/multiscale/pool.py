"""All the training rows, from which networks are trained with or without a site."""

from __future__ import annotations

import numpy as np

from .descent import BATCH, descend
from .network import LEVELS, Network
from .samples import training_samples
from .stations import Record

MEMBERS = 3
# The share of rows at each end of an input that is too thin to count as trained on.
TAIL = 2e-4
# Statistics of the inputs come from one row in so many.
STRIDE = 16
# Noise, in standard deviations, on the inputs that change slowly: a network could learn to
# recognise a day or a station by them.
NOISE = {"10h": 0.15, "36h": 0.15, "row_log_linke": 0.15, "min_": 0.05}


class Pool:
    def __init__(self, records: list[Record], realtime: bool, random: np.random.Generator) -> None:
        weighted = [pair for each in records for pair in training_samples(each, realtime, random)]
        samples = [sample for sample, _ in weighted]
        self._names = samples[0].names
        self._places = np.array([sample.record.place for sample in samples])
        self._sizes = np.array([len(sample.rows) for sample in samples])
        self._weights = np.array([weight for _, weight in weighted])
        self._fraction = np.concatenate([sample.fraction for sample in samples])
        self._scale = np.concatenate([s.ghi / np.mean(s.ghi * s.fraction) for s in samples])
        self._inputs = np.concatenate([sample.inputs for sample in samples])
        self._excerpt = self._inputs[::STRIDE].copy()
        self._mean = self._excerpt.mean(axis=0, dtype=float)
        self._deviation = self._excerpt.std(axis=0, dtype=float)
        self._inputs -= self._mean.astype(np.float32)
        self._inputs /= self._deviation.astype(np.float32)

    def train(
        self, without: str | None, steps: int, base_spread: float, random: np.random.Generator
    ) -> Network:
        """A network that has seen no row of the site `without`. Its widths are yet to be set."""
        used = self._places != without
        chances = self._weights * used / (self._weights @ used)
        starts = np.cumsum(self._sizes) - self._sizes
        noise = np.array(
            [next((size for key, size in NOISE.items() if key in name), 0) for name in self._names]
        )
        members = []
        for _ in range(MEMBERS):
            drawn = random.choice(len(chances), (steps, BATCH), p=chances)
            batches = starts[drawn] + random.integers(self._sizes[drawn])
            members.append(
                descend(self._inputs, self._fraction, self._scale, batches, noise, random)
            )
        seen = self._excerpt[np.repeat(used, self._sizes)[::STRIDE]]
        limits = np.quantile(seen, [TAIL, 1 - TAIL], axis=0)
        statistics = np.array([self._mean, self._deviation, *limits], np.float32)
        return Network(self._names, statistics, members, base_spread, np.ones(len(LEVELS)))
