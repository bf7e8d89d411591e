"""`skysplit models`."""

from __future__ import annotations

import argparse

from skysplit._model.catalogue import models

from .shared import options


def register(commands: options.Commands) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(
        "models",
        help="list the models and their coefficient sets",
        description="List each model and set, with its kind, its time step, whether it runs in "
        "real time, and its source.",
    )
    return parser


def run(_: argparse.Namespace) -> None:
    catalogue = models()
    width = max(map(len, catalogue.index))
    print(f"{'name':<{width}}  {'kind':<10}  {'step':<5}  real time  reference")
    for name, row in catalogue.iterrows():
        real_time = "yes" if row["real_time"] else "no"
        source = ("UNCONFIRMED: " if row["unconfirmed"] else "") + row["reference"]
        print(f"{name:<{width}}  {row['kind']:<10}  {row['step']:<5}  {real_time:<9}  {source}")
