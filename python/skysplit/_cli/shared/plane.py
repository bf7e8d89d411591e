"""The flags that describe a plane."""

from __future__ import annotations

import argparse

from skysplit._errors import InputError
from skysplit._site.plane import Plane

_OF_A_TRACKER = ("axis_azimuth", "axis_tilt", "max_angle", "gcr")


def add_flags(parser: argparse.ArgumentParser, title: str) -> None:
    group = parser.add_argument_group(title)
    group.add_argument("--tilt", type=float, help="degrees from the horizontal; 90 is a wall")
    group.add_argument(
        "--azimuth", type=float, help="degrees clockwise from north; 90 is east and 180 is south"
    )
    group.add_argument(
        "--albedo",
        type=float,
        help="the share that the ground reflects, in rows without their own (default: 0.2)",
    )
    group.add_argument(
        "--tracker", action="store_true", help="a single-axis tracker, in place of a fixed plane"
    )
    group.add_argument("--axis-azimuth", type=float, help="of the tracker's axis (default: 180)")
    group.add_argument("--axis-tilt", type=float, help="of the tracker's axis (default: 0)")
    group.add_argument("--max-angle", type=float, help="how far the tracker turns (default: 60)")
    group.add_argument(
        "--gcr", type=float, help="the tracker's ground coverage ratio, which turns backtracking on"
    )


def plane(arguments: argparse.Namespace) -> Plane | None:
    """The plane that the flags describe, or None if there is no such flag."""

    def given(*names: str) -> dict[str, float]:
        values = {name: getattr(arguments, name) for name in names}
        return {name: value for name, value in values.items() if value is not None}

    fixed, tracker, ground = given("tilt", "azimuth"), given(*_OF_A_TRACKER), given("albedo")
    if arguments.tracker:
        if fixed:
            raise InputError(
                "--tilt and --azimuth are for a fixed plane. With --tracker, give --axis-tilt and "
                "--axis-azimuth."
            )
        return Plane.tracker(**tracker, **ground)
    if tracker:
        raise InputError(f"--{next(iter(tracker)).replace('_', '-')} needs --tracker.")
    if len(fixed) == 2:
        return Plane(**fixed, **ground)
    if fixed or ground:
        raise InputError("A plane needs both --tilt and --azimuth, or --tracker.")
    return None
