"""Training one network: AdamW on DHI error, and on the two deciles around the estimate."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from .network import Array, Layers, activations, logistic

HIDDEN = (32, 16)
BATCH = 512
LEARNING_RATE = 0.006
WARM_UP_STEPS = 100
WEIGHT_DECAY = 0.1
# Errors beyond this share of the station's mean DHI count linearly: most are faults in the data.
HUBER_EDGE = 0.4
DECILE = 0.9
# Small, so that the spreads take little of the hidden layers from the estimate.
SPREAD_WEIGHT = 0.03
LEAST_LOG_SPREAD = -6.0
NOISE_ROWS = 8192


def loss_gradient(outputs: Array, fraction: Array, scale: Array) -> Array:
    """By each output. `scale` is GHI over the station's mean DHI, which makes the loss its rRMSE.

    The spreads take the pinball loss on their logarithm, and do not pull on the estimate.
    """
    estimate = logistic(outputs[:, 0])
    error = estimate - np.minimum(fraction, 1)
    gradient = np.empty_like(outputs)
    gradient[:, 0] = np.clip(error * scale, -HUBER_EDGE, HUBER_EDGE) * scale
    gradient[:, 0] *= estimate * (1 - estimate)
    for column, miss in ((1, estimate - fraction), (2, fraction - estimate)):
        log_spread = outputs[:, column]
        too_wide = (miss < np.exp(log_spread)) & (log_spread > LEAST_LOG_SPREAD)
        gradient[:, column] = SPREAD_WEIGHT * (too_wide - DECILE)
    return gradient / len(outputs)


def backpropagate(layers: Layers, values: list[Array], gradient: Array, into: Layers) -> None:
    ones = np.ones(len(gradient), gradient.dtype)
    for depth in reversed(range(len(layers))):
        np.matmul(values[depth].T, gradient, out=into[depth][0])
        np.matmul(ones, gradient, out=into[depth][1])
        if depth:
            gradient = gradient @ layers[depth][0].T
            gradient *= values[depth] > 0


def descend(
    inputs: Array,
    fraction: Array,
    scale: Array,
    batches: NDArray[np.integer],
    noise: Array,
    random: np.random.Generator,
) -> Layers:
    """One step for each row of `batches`. `noise` is the size of each input's jitter."""
    sizes = (inputs.shape[1], *HIDDEN, 3)
    parameters, layers = _allocate(sizes)
    gradient, layer_gradients = _allocate(sizes)
    for weights, _ in layers:
        weights[:] = random.normal(0, 0.7 / np.sqrt(len(weights)), weights.shape)
    layers[-1][1][1:] = np.log(0.1)
    momentum, power = np.zeros_like(parameters), np.zeros_like(parameters)
    jitter = (noise * random.normal(size=(NOISE_ROWS + BATCH, len(noise)))).astype(np.float32)

    for step, rows in enumerate(batches, start=1):
        batch = inputs.take(rows, axis=0)
        batch += jitter[random.integers(NOISE_ROWS) :][:BATCH]
        values = activations(layers, batch)
        by_output = loss_gradient(values[-1], fraction[rows], scale[rows])
        backpropagate(layers, values, by_output, layer_gradients)
        momentum += 0.1 * (gradient - momentum)
        power += 0.01 * (gradient * gradient - power)
        rate = LEARNING_RATE * min(step / WARM_UP_STEPS, 1) * (1 - step / len(batches))
        parameters *= 1 - rate * WEIGHT_DECAY
        parameters -= rate * momentum / (np.sqrt(power / (1 - 0.99**step)) + 1e-8)
    return layers


def _allocate(sizes: tuple[int, ...]) -> tuple[Array, Layers]:
    """One flat array, and each layer as views of it."""
    lengths = [(inputs + 1) * units for inputs, units in pairwise(sizes)]
    flat = np.zeros(sum(lengths), np.float32)
    parts = np.split(flat, np.cumsum(lengths)[:-1])
    tables = [part.reshape(-1, units) for part, units in zip(parts, sizes[1:], strict=True)]
    return flat, [(table[:-1], table[-1]) for table in tables]
