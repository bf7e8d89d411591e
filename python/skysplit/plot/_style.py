"""The colours and words that all plots share."""

from __future__ import annotations

from typing import Any

from matplotlib.axes import Axes

from skysplit._errors import InputError

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, GREY = "#CC79A7", "#56B4E9", "#BBBBBB"
_COLOURS = (VERMILION, BLUE, GREEN, ORANGE, PURPLE, SKY, "#000000")
_DASHES = ("-", "--", ":", "-.")

_QUANTITIES = {
    "ghi": ("GHI", "W/m²"),
    "dhi": ("DHI", "W/m²"),
    "dni": ("DNI", "W/m²"),
    "dhi_band": ("DHI under the band", "W/m²"),
    "ghi_clear": ("clear-sky GHI", "W/m²"),
    "ghi_extra": ("extraterrestrial irradiance", "W/m²"),
    "clear_sky_index": ("clear-sky index", ""),
    "elevation": ("solar elevation", "°"),
    "azimuth": ("azimuth from north", "°"),
    "declination": ("declination", "°"),
    "solar_time": ("solar time", "h"),
    "airmass": ("air mass", ""),
}


def axes(ax: Axes | None, size: tuple[float, float] = (6, 4.2)) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        return pyplot.subplots(figsize=size, layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise InputError(f"ax must be one matplotlib Axes, not {type(ax).__name__}.")
    return ax


def colour(place: int) -> str:
    return _COLOURS[place % len(_COLOURS)]


def line(place: int) -> dict[str, Any]:
    """Dashes tell lines apart once the colours are used up."""
    return {"color": colour(place), "linestyle": _DASHES[place // len(_COLOURS) % len(_DASHES)]}


def unit(quantity: str) -> str:
    return _QUANTITIES.get(quantity, ("", ""))[1]


def title(quantity: object, pattern: str = "{}") -> str:
    """An axis title with its unit, such as "Measured DHI (W/m²)"."""
    name = "" if quantity is None else str(quantity)
    words, symbol = _QUANTITIES.get(name, (name.replace("_", " "), ""))
    text = pattern.format(words)
    return text[:1].upper() + text[1:] + (f" ({symbol})" if symbol else "")
