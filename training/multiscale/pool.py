"""All the training rows, from which a network is trained with or without some groups.

Several wide networks, the teachers, learn from the measurements. One small network then learns
their mean answer, which it gives at a fraction of their cost.
"""

from __future__ import annotations

import zlib
from collections import Counter
from collections.abc import Collection

import jax.numpy as jnp
import numpy as np
from numpy.typing import NDArray

from .descent import BATCH, descend, imitation_loss, measurement_loss
from .network import LEVELS, Array, Layers, Network, logistic, outputs
from .samples import training_samples
from .stations import Record

TEACHERS = 5
TEACHER_LAYERS = (64, 32)
TEACHER_DECAY = 0.08
STUDENT_LAYERS = (32, 16)
STUDENT_DECAY = 0.005
STUDENT_STEPS_PER_STEP = 4
# Each teacher weighs the groups at random, by a gamma distribution of this shape. The teachers then
# disagree where their answer rests on few groups, and the spreads grow by so many times that.
GROUP_WEIGHT_SHAPE = 4.0
DISAGREEMENT_FACTOR = 2.0
# The share of rows at each end of an input that is too thin to count as trained on.
TAIL = 2e-4
FREE_NOVELTY = 1.0
# Statistics of the inputs come from one row in so many.
STRIDE = 16
ROWS_AT_ONCE = 8192
# Noise, in standard deviations, on the inputs that change slowly: a network could learn to
# recognise a day or a station by them.
NOISE = {"10h": 0.15, "36h": 0.12, "aerosol": 0.12, "min_": 0.05}


class Pool:
    def __init__(self, records: list[Record], realtime: bool, seed: int) -> None:
        self._seed = [seed, realtime]
        in_group = Counter(record.group for record in records)
        samples = []
        for record in records:
            random = np.random.default_rng([*self._seed, zlib.crc32(record.code.encode())])
            samples += training_samples(record, in_group[record.group] ** -0.5, realtime, random)
        self._names = samples[0].names
        self._groups = np.array([sample.group for sample in samples])
        self._sizes = np.array([len(sample.ghi) for sample in samples])
        self._weights = np.array([sample.weight for sample in samples])
        self._inputs = np.concatenate([sample.inputs for sample in samples])
        self._targets = np.concatenate(
            [np.column_stack([s.fraction, s.ghi / np.mean(s.ghi * s.fraction)]) for s in samples]
        )

    def train(self, without: Collection[str], steps: int, base_spread: float) -> Network:
        """A network that owes nothing to the groups `without`. Its widths are yet to be set."""
        random = np.random.default_rng(self._seed)
        used = ~np.isin(self._groups, list(without))
        excerpt = self._inputs[np.flatnonzero(np.repeat(used, self._sizes))[::STRIDE]]
        mean, deviation = excerpt.mean(axis=0, dtype=float), excerpt.std(axis=0, dtype=float)
        limits = np.quantile(excerpt, [TAIL, 1 - TAIL], axis=0)
        statistics = np.array([mean, np.maximum(deviation, 1e-3), *limits], np.float32)
        standard = np.clip(self._inputs, *statistics[2:])
        standard -= statistics[0]
        standard /= statistics[1]
        inputs = jnp.asarray(standard)
        noise = np.array(
            [next((size for key, size in NOISE.items() if key in name), 0) for name in self._names]
        )

        teachers = []
        groups, group_of = np.unique(self._groups, return_inverse=True)
        for _ in range(TEACHERS):
            luck = random.gamma(GROUP_WEIGHT_SHAPE, size=len(groups))[group_of]
            batches = self._batches(used * luck, steps, random)
            arguments = inputs, self._targets, batches, noise, TEACHER_DECAY, random
            teachers.append(descend(measurement_loss, TEACHER_LAYERS, *arguments))

        parts = np.split(standard, range(ROWS_AT_ONCE, len(standard), ROWS_AT_ONCE))
        lessons = np.concatenate([_joint_answer(teachers, part) for part in parts])
        targets = np.insert(lessons, 1, self._targets[:, 1], axis=1)
        batches = self._batches(used, steps * STUDENT_STEPS_PER_STEP, random)
        arguments = inputs, targets, batches, 0 * noise, STUDENT_DECAY, random
        student = descend(imitation_loss, STUDENT_LAYERS, *arguments)
        widths = np.ones(len(LEVELS))
        return Network(self._names, statistics, [student], base_spread, widths, FREE_NOVELTY)

    def _batches(
        self, factors: Array, steps: int, random: np.random.Generator
    ) -> NDArray[np.int32]:
        """The rows of each step, drawn by the samples' weights times `factors`."""
        chances = self._weights * factors
        counts = random.multinomial(steps * BATCH, chances / chances.sum())
        starts = np.cumsum(self._sizes) - self._sizes
        rows = [
            random.integers(start, start + size, count, np.int32)
            for start, size, count in zip(starts, self._sizes, counts, strict=True)
        ]
        return random.permutation(np.concatenate(rows)).reshape(steps, BATCH)


def _joint_answer(teachers: list[Layers], inputs: Array) -> Array:
    """For each row: the teachers' mean fraction, and the logarithms of its two spreads."""
    answers = np.array([outputs(layers, inputs) for layers in teachers])
    fractions = logistic(answers[..., 0])
    spreads = np.exp(answers[..., 1:].mean(axis=0))
    spreads += DISAGREEMENT_FACTOR * fractions.std(axis=0)[:, None]
    return np.column_stack([fractions.mean(axis=0), np.log(np.maximum(spreads, 0.02))])
