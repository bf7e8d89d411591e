"""The networks in numpy: their answer, which the Rust code must equal, and their file."""

from __future__ import annotations

import sys
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

Array = NDArray[np.floating]
# The weights (inputs by units) and the biases of each layer.
Layers = list[tuple[Array, Array]]

EVEN_NOVELTY = 4.0
LEAST_SPREAD = 0.06
WIDTH_STEP = 0.25
# The levels of interval whose widths are stored: from 0 to 99.9%.
LEVELS = -np.expm1(-WIDTH_STEP * np.arange(29))
STATISTICS = ("mean", "deviation", "least", "greatest")


def activations(layers: Layers, inputs: Array) -> list[Array]:
    """The inputs, each hidden layer, and the three outputs."""
    values = [inputs]
    for weights, biases in layers:
        sums = values[-1] @ weights
        sums += biases
        values.append(np.maximum(sums, 0, out=sums) if len(values) < len(layers) else sums)
    return values


def logistic(logit: Array) -> Array:
    return 0.5 + 0.5 * np.tanh(0.5 * logit)


@dataclass(frozen=True)
class Answer:
    """For each row: the diffuse fraction, its spreads down and up, and the network's say."""

    fraction: Array
    below: Array
    above: Array
    trust: Array


@dataclass(frozen=True)
class Network:
    names: list[str]
    statistics: Array  # a row for each of STATISTICS, a column for each input
    members: list[Layers]
    base_spread: float
    widths: Array  # the factor on the spreads at each of LEVELS

    def answer(self, inputs: Array, base: Array) -> Answer:
        mean, deviation, least, greatest = self.statistics
        held = np.clip(inputs, least, greatest)
        novelty = np.square((inputs - held) / deviation).sum(axis=1)
        trust = 1 / (1 + np.square(novelty / EVEN_NOVELTY))
        standard = (held - mean) / deviation
        outputs = [activations(layers, standard)[-1] for layers in self.members]
        logit, below, above = np.mean(outputs, axis=0).T
        return Answer(
            trust * logistic(logit) + (1 - trust) * base,
            trust * np.maximum(np.exp(below), LEAST_SPREAD) + (1 - trust) * self.base_spread,
            trust * np.maximum(np.exp(above), LEAST_SPREAD) + (1 - trust) * self.base_spread,
            trust,
        )

    def width(self, level: float) -> float:
        knots = WIDTH_STEP * np.arange(len(self.widths))
        return float(np.interp(-np.log1p(-level), knots, self.widths))

    def to_toml(self, heading: str) -> str:
        lines = [f"# {line}" for line in heading.splitlines()]
        lines += [
            f"width_step = {WIDTH_STEP}",
            f"widths = {_numbers(self.widths)}",
            f"base_spread = {self.base_spread:.4g}",
            "input = [",
        ]
        for name, values in zip(self.names, self.statistics.T, strict=True):
            fields = (f"{key} = {x:.7g}" for key, x in zip(STATISTICS, values, strict=True))
            lines.append(f'  {{ name = "{name}", {", ".join(fields)} }},')
        lines.append("]")
        for layers in self.members:
            lines += ["", "[[member]]"]
            for weights, biases in layers:
                units = (f"{_numbers(unit)}," for unit in np.column_stack([biases, weights.T]))
                lines += ["[[member.layer]]", "units = [", *units, "]"]
        return "\n".join(lines) + "\n"

    @classmethod
    def from_toml(cls, text: str) -> Network:
        table = tomllib.loads(text)
        members = [
            [np.array(layer["units"]) for layer in member["layer"]] for member in table["member"]
        ]
        return cls(
            [each["name"] for each in table["input"]],
            np.array([[each[key] for each in table["input"]] for key in STATISTICS]),
            [[(units[:, 1:].T, units[:, 0]) for units in layers] for layers in members],
            table["base_spread"],
            np.array(table["widths"]),
        )


def _numbers(values: Array) -> str:
    return "[" + ",".join(f"{round(float(value), 4):g}" for value in values) + "]"
