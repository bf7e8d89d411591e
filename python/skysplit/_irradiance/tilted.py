"""From a tilted sensor to the horizontal."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from skysplit import _core
from skysplit._base.arrays import Floats
from skysplit._errors import DataWarning, InputError, warn
from skysplit._model.inputs import rows_for
from skysplit._model.model import Model, core_set
from skysplit._site.plane import as_plane
from skysplit._station.columns import tilted_readings
from skysplit._station.record import Record

_HORIZONTAL = ("ghi", "dhi", "dni", "dhi_band")


def is_tilted(record: Record) -> bool:
    """Whether a tilted sensor has to stand in for GHI."""
    return "poa_global" in record.frame.columns and "ghi" not in record.frame.columns


def in_plane(record: Record, plane: object) -> Record:
    """The record with the tilted sensor alone, as `plane=` declares it."""
    frame, plane = record.frame, as_plane(plane)
    horizontal = [name for name in _HORIZONTAL if name in frame.columns]
    if "poa_global" not in frame.columns and horizontal == ["ghi"]:
        warn(
            "There is no 'poa_global' column, so 'ghi' is taken as the readings of the tilted "
            "sensor. Rename it if that is right. For the light on a plane from GHI, use "
            "sk.transpose.",
            DataWarning,
        )
        frame, horizontal = frame.rename(columns={"ghi": "poa_global"}), []
    return replace(record, frame=tilted_readings(frame).drop(columns=horizontal), plane=plane)


def inverted(
    record: Record, model: Model, *, sky_view: bool = False, interval: float | None = None
) -> tuple[Floats, NDArray[np.uint16]]:
    """A line for each of `_core.COMPONENTS`, and the flags, in time order."""
    if record.plane is None:
        raise InputError(
            "There is no 'ghi' column, and the plane of 'poa_global' is not known. Give the "
            "sensor's own plane= to sk.separate, which finds the light on the horizontal."
        )
    if interval is not None:
        raise InputError(
            "interval= is calibrated for measured GHI, and would be too narrow for a tilted "
            "sensor. Leave it out: Flag.UNSETTLED marks the doubtful rows."
        )
    rows = rows_for(record, [model], sky_view=sky_view)
    inputs = dict(rows.inputs) | dict(albedo_of(record))
    rows = rows._replace(inputs=list(inputs.items()))
    return _core.separate_tilted(rows, record.plane, core_set(model))


def albedo_of(record: Record) -> list[tuple[str, Floats]]:
    """The albedo column as an input of the core, which ignores values outside 0 to 1."""
    if "albedo" not in record.frame.columns:
        return []
    albedo = record.column("albedo")
    too_high = albedo > 1
    # An albedometer gives wild ratios at low sun, but not for half of the time.
    if too_high.sum() <= 0.5 * (albedo > 0).sum():
        return [("albedo", albedo)]
    warn(
        f"Most values of albedo are above 1, such as {albedo[too_high][0]:g}, so the plane's own "
        "albedo is used. The column must be a fraction: divide a percentage by 100.",
        DataWarning,
    )
    return []
