"""The components that follow from a file's others: DNI from the horizontal beam, and GHI."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from skysplit import _core
from skysplit._base.arrays import Floats
from skysplit._base.flag import Flag
from skysplit._errors import DataWarning, InputError, warn
from skysplit._read.parsing.rows import Reading
from skysplit._station.record import Record

_EXTRATERRESTRIAL = 1415.0  # W/m², at perihelion
_MARGIN = 20.0  # W/m²
_SHARE_ABOVE_THE_SKY = 0.02
_LOWEST_COSINE = 0.0175  # 1°: below it, a horizontal beam says nothing of the normal one


def as_a_station_takes_it(frame: pd.DataFrame) -> pd.DataFrame:
    """With a horizontal beam standing in for `dni`, and room for a GHI that is still to be made."""
    if "bhi" in frame.columns:
        if "dni" in frame.columns:
            raise InputError(
                "There is a beam both on the horizontal and normal to the sun. Leave one out with "
                "columns={'bhi': None}, or read the files apart."
            )
        frame = frame.rename(columns={"bhi": "dni"})
    if "ghi" not in frame.columns and {"dhi", "dni"} <= {*frame.columns}:
        frame.insert(0, "ghi", np.nan)
    if "flag" in frame.columns:
        frame["flag"] = frame["flag"].fillna(0).astype(np.uint32)
    return frame


def with_components(record: Record, reading: Reading, is_horizontal: bool) -> Record:
    """`is_horizontal` says that the record's `dni` holds the beam on the horizontal."""
    frame = record.frame
    lacks_global = {"ghi", "dhi", "dni"} <= {*frame.columns} and _has_only_parts(frame)
    if not (is_horizontal or lacks_global):
        return record
    frame, cosine = frame.copy(deep=False), _cos_zenith(record)
    beam, notes = frame["dni"].to_numpy(), reading.notes
    quantity = reading.quantities.get("bhi") or reading.quantities.get("dni")
    title = "The beam" if quantity is None else quantity.title
    if is_horizontal and _passes_the_sky(beam, cosine):
        warn(
            f"{title} should be the beam on the horizontal, but often passes what the sun can give "
            "there. Check tz= and label=; if it is DNI, name it so in columns=.",
            DataWarning,
        )
    is_in_doubt = not is_horizontal and quantity is not None and quantity.may_be_horizontal
    if is_in_doubt and not _passes_the_sky(beam, cosine):
        raise InputError(
            f"{reading.name}: There is no global irradiance, and {title} may be normal to the sun "
            "or on the horizontal. Name it in columns= as 'dni' or as 'bhi'."
        )

    if lacks_global:
        on_the_horizontal = beam if is_horizontal else np.maximum(beam, 0) * cosine
        frame["ghi"] = frame["dhi"].to_numpy() + np.where(cosine > 0, on_the_horizontal, 0.0)
        made = np.where(frame["ghi"].isna(), 0, int(Flag.MADE_GHI | Flag.CLOSURE))
        frame["flag"] = (made | frame.get("flag", 0)).astype(np.uint32)
        notes.append("The file has no ghi. It is the sum of the diffuse and the horizontal beam.")
    if is_horizontal:
        frame["dni"] = _normal_beam(beam, cosine)
        notes.append("dni is bhi, the beam on the horizontal, over the cosine of the sun's zenith.")
    return replace(record, frame=frame)


def _has_only_parts(frame: pd.DataFrame) -> bool:
    """Some programs fill the column of GHI with zeros, or with their code for "missing"."""
    ghi, dhi, dni = (frame[name].to_numpy() for name in ("ghi", "dhi", "dni"))
    if (ghi > 0).any() or np.isnan(dni).all():
        return False
    return bool(np.isnan(ghi).all() or (dhi > _MARGIN).any())


def _cos_zenith(record: Record) -> Floats:
    """The mean over each row, in the frame's order; 0 at night."""
    rows = record.rows(clear_sky=False)
    rows = rows._replace(inputs=[("ghi", np.zeros(len(record.clock.ticks)))])
    cosine = record.clock.unsort(_core.predictors(rows, ["cos_zenith"], None)[0])
    return np.where(cosine > 0, cosine, 0.0)


def _passes_the_sky(beam: Floats, cosine: Floats) -> bool:
    """With a low sun, a normal beam is soon more than any horizontal one can be."""
    too_high = np.count_nonzero(beam > _EXTRATERRESTRIAL * cosine + _MARGIN)
    return bool(too_high > _SHARE_ABOVE_THE_SKY * np.count_nonzero(beam > _MARGIN))


def _normal_beam(horizontal: Floats, cosine: Floats) -> Floats:
    normal = horizontal / np.maximum(cosine, _LOWEST_COSINE)
    unknown = (normal > _EXTRATERRESTRIAL) | ((cosine < _LOWEST_COSINE) & (horizontal > 0))
    return np.where(unknown, np.nan, np.maximum(normal, 0.0))
