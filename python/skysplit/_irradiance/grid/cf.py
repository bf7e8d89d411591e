"""The attributes of a result, after the CF conventions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from skysplit._base.flag import Flag
from skysplit._core import BOUNDS, __version__
from skysplit._model.model import Model, facts_of
from skysplit._time.clock import Clock
from skysplit._time.steps import step_text

_IRRADIANCES = {
    "ghi": ("global horizontal irradiance", "surface_downwelling_shortwave_flux_in_air"),
    "dhi": ("diffuse horizontal irradiance", "surface_diffuse_downwelling_shortwave_flux_in_air"),
    "dni": ("direct normal irradiance", "surface_direct_along_beam_shortwave_flux_in_air"),
}


def attributes(name: str, clock: Clock, interval: float | None) -> dict[str, Any]:
    if name == "flag":
        flags = {name: bit for name, bit in Flag.__members__.items() if bit < 1 << 16}
        return {
            "long_name": "what was done beyond applying the model",
            "flag_masks": np.array(list(flags.values()), np.uint16),
            "flag_meanings": " ".join(flags).lower(),
        }
    if name in BOUNDS and interval is not None:
        part, end = name.split("_")
        long_name = f"{end} end of the {100 * interval:g}% interval of {_IRRADIANCES[part][0]}"
        return {"long_name": long_name, "units": "W m-2"}
    if name not in _IRRADIANCES:
        return {"long_name": name.replace("_", " "), "units": "1"}
    long_name, standard_name = _IRRADIANCES[name]
    return {
        "long_name": long_name,
        "standard_name": standard_name,
        "units": "W m-2",
        "cell_methods": "time: point" if clock.label == "instant" else "time: mean",
        "ancillary_variables": "flag",
    }


def about(models: Sequence[Model], clock: Clock) -> dict[str, str]:
    """Sets that are chosen by each cell's climate go by their model's bare name."""
    families = dict.fromkeys(facts_of(model)["model"] for model in models)
    return {
        "model": models[0].name if len(models) == 1 else ", ".join(families),
        "label": clock.label,
        "step": step_text(clock.step),
        "source": f"skysplit {__version__}",
        "Conventions": "CF-1.11",
    }
