"""Training one network, with the gradients of JAX and the AdamW of Optax."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import pairwise

import jax
import jax.numpy as jnp
import numpy as np
import optax
from numpy.typing import NDArray

from .network import Array, Layers

BATCH = 512
LEARNING_RATE = 0.006
WARM_UP_STEPS = 100
# Errors beyond this share of the station's mean DHI count linearly: most are faults in the data.
HUBER_EDGE = 0.6
DECILE = 0.9
# Small, so that the spreads take little of the hidden layers from the estimate.
SPREAD_WEIGHT = 0.03
IMITATED_SPREAD_WEIGHT = 0.002
LEAST_SPREAD = 0.0025
NOISE_ROWS = 8192

# From a batch's outputs and its targets.
Loss = Callable[[jax.Array, jax.Array], jax.Array]


def measurement_loss(outputs: jax.Array, targets: jax.Array) -> jax.Array:
    """The targets are the measured fraction, and GHI over the station's mean DHI.

    That scale makes the loss the station's rRMSE. The spreads take the pinball loss on their
    logarithm, and do not pull on the estimate.
    """
    fraction, scale = targets.T
    estimate = jax.nn.sigmoid(outputs[:, 0])
    errors = optax.huber_loss((estimate - jnp.minimum(fraction, 1)) * scale, delta=HUBER_EDGE)
    too_high = jax.lax.stop_gradient(estimate) - fraction
    misses = jnp.log(jnp.maximum(jnp.stack([too_high, -too_high], axis=1), LEAST_SPREAD))
    beyond = misses - outputs[:, 1:]
    pinball = jnp.maximum(DECILE * beyond, (DECILE - 1) * beyond).sum(axis=1)
    return jnp.mean(errors + SPREAD_WEIGHT * pinball)


def imitation_loss(outputs: jax.Array, targets: jax.Array) -> jax.Array:
    """The targets are the teachers' fraction, the same scale, and the teachers' log spreads."""
    errors = optax.l2_loss((jax.nn.sigmoid(outputs[:, 0]) - targets[:, 0]) * targets[:, 1])
    spreads = optax.l2_loss(outputs[:, 1:], targets[:, 2:]).sum(axis=1)
    return jnp.mean(errors + IMITATED_SPREAD_WEIGHT * spreads)


def descend(
    loss: Loss,
    hidden: tuple[int, ...],
    inputs: jax.Array,
    targets: Array,
    batches: NDArray[np.int32],
    noise: Array,
    weight_decay: float,
    random: np.random.Generator,
) -> Layers:
    """One step for each row of `batches`. `noise` is the size of each input's jitter."""
    layers = [
        (random.normal(0, 0.7 / np.sqrt(before), (before, units)), np.zeros(units))
        for before, units in pairwise((inputs.shape[1], *hidden, 3))
    ]
    layers[-1][1][1:] = np.log(0.1)
    # Slices of one table cost far less than new random numbers at every step.
    jitter = noise * random.normal(size=(NOISE_ROWS + BATCH, len(noise)))
    steps = batches, random.integers(NOISE_ROWS, size=len(batches))
    layers = _take_steps(loss, layers, inputs, targets, jitter, steps, weight_decay)
    return jax.tree.map(np.asarray, layers)


@partial(jax.jit, static_argnums=0)
def _take_steps(
    loss: Loss,
    layers: Layers,
    inputs: jax.Array,
    targets: jax.Array,
    jitter: jax.Array,
    steps: tuple[jax.Array, jax.Array],
    weight_decay: float,
) -> Layers:
    def rate(step: jax.Array) -> jax.Array:
        warmth = jnp.minimum((step + 1) / WARM_UP_STEPS, 1)
        return LEARNING_RATE * warmth * (1 - step / len(steps[0]))

    optimiser = optax.adamw(rate, b2=0.99, weight_decay=weight_decay)

    def batch_loss(layers: Layers, rows: jax.Array, jitter_row: jax.Array) -> jax.Array:
        values = inputs[rows] + jax.lax.dynamic_slice_in_dim(jitter, jitter_row, BATCH)
        for weights, biases in layers[:-1]:
            values = jax.nn.relu(values @ weights + biases)
        weights, biases = layers[-1]
        return loss(values @ weights + biases, targets[rows])

    def take_step(carried: tuple, step: tuple) -> tuple[tuple, None]:
        layers, state = carried
        updates, state = optimiser.update(jax.grad(batch_loss)(layers, *step), state, layers)
        return (optax.apply_updates(layers, updates), state), None

    (layers, _), _ = jax.lax.scan(take_step, (layers, optimiser.init(layers)), steps)
    return layers
