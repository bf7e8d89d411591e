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


def outputs(layers: Layers, inputs: Array) -> Array:
    """For each row: the logit of the diffuse fraction, and the logarithms of its two spreads."""
    for weights, biases in layers[:-1]:
        inputs = np.maximum(inputs @ weights + biases, 0)
    weights, biases = layers[-1]
    return inputs @ weights + biases


def width(widths: Array, level: float) -> float:
    """The factor on the spreads for an interval that holds this share of measurements."""
    return float(np.interp(-np.log1p(-level) / WIDTH_STEP, np.arange(len(widths)), widths))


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
    free_novelty: float = 0.0  # up to which the network answers alone

    def answer(self, inputs: Array, base: Array) -> Answer:
        mean, deviation, least, greatest = self.statistics
        held = np.clip(inputs, least, greatest)
        novelty = np.square((inputs - held) / deviation).sum(axis=1)
        trust = 1 / (1 + np.square(np.maximum(novelty - self.free_novelty, 0) / EVEN_NOVELTY))
        standard = (held - mean) / deviation
        logit, below, above = np.mean([outputs(one, standard) for one in self.members], axis=0).T
        return Answer(
            trust * logistic(logit) + (1 - trust) * base,
            trust * np.maximum(np.exp(below), LEAST_SPREAD) + (1 - trust) * self.base_spread,
            trust * np.maximum(np.exp(above), LEAST_SPREAD) + (1 - trust) * self.base_spread,
            trust,
        )

    def to_toml(self, heading: str) -> str:
        lines = [f"# {line}" for line in heading.splitlines()]
        lines += [
            f"widths = {toml_list(self.widths)}",
            f"base_spread = {self.base_spread:.4g}",
            f"free_novelty = {self.free_novelty}",
            "input = [",
        ]
        for name, values in zip(self.names, self.statistics.T, strict=True):
            fields = (f"{key} = {x:.7g}" for key, x in zip(STATISTICS, values, strict=True))
            lines.append(f'  {{ name = "{name}", {", ".join(fields)} }},')
        lines.append("]")
        for layers in self.members:
            lines += ["", "[[member]]"]
            for weights, biases in layers:
                units = (f"{toml_list(unit)}," for unit in np.column_stack([biases, weights.T]))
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
            table.get("free_novelty", 0.0),
        )


def toml_list(values: Array) -> str:
    return "[" + ",".join(f"{round(float(value), 4):g}" for value in values) + "]"
