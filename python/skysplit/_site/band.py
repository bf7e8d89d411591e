"""A shadow band's geometry."""

from __future__ import annotations

from dataclasses import dataclass

from skysplit._base.arrays import as_number
from skysplit._errors import InputError, ModelWarning, choose, warn

NO_BAND = (
    "The station's shadow band is not known. Give band= as 'cm121' or 'eppley', or with its width "
    "ratio and profile (a sk.Band)."
)
_WIDEST_LINE = 0.2


@dataclass(frozen=True, init=False)
class Band:
    """A shadow band (or ring) over a pyranometer, for `Station(band=...)`.

    Every correction takes the band for a line across the sky, which holds up to a `width_ratio` of
    0.2. A wider band gives a `ModelWarning`.

    Args:
        width_ratio: The band's width over its radius.
        profile: `"u"` for a band with rims, which subtends the same angle all year; `"flat"` for a
            plain strip, whose angle shrinks with the squared cosine of the sun's declination.

    Examples:
        >>> import skysplit as sk
        >>> sk.Band.cm121()
        Band(width_ratio=0.185, profile='u')
    """

    width_ratio: float
    profile: str

    def __init__(self, width_ratio: float = 0.185, profile: str = "u") -> None:
        ratio = as_number("width_ratio", width_ratio, 0.001, 1, "the band's width over its radius")
        shape = profile.lower() if isinstance(profile, str) else profile
        object.__setattr__(self, "width_ratio", ratio)
        object.__setattr__(self, "profile", choose("profile", shape, ("u", "flat")))
        if ratio > _WIDEST_LINE:
            warn(
                f"A band with a width ratio of {ratio:g} is too wide for the line-integral "
                f"approximation behind every correction, which holds up to {_WIDEST_LINE}. Expect "
                "larger errors, or fit a model against a tracker with sk.fit.",
                ModelWarning,
            )

    @classmethod
    def cm121(cls) -> Band:
        """The Kipp & Zonen CM121: a U profile with a width ratio of 0.185."""
        return cls(0.185, "u")

    @classmethod
    def eppley(cls) -> Band:
        """The Eppley band: flat, with a width ratio of 0.24, which is wide enough for a warning."""
        return cls(0.24, "flat")


_PRESETS = {"cm121": Band.cm121, "eppley": Band.eppley}


def as_band(band: object) -> Band | None:
    """A `Band` from one, or from the name of a preset."""
    if band is None or isinstance(band, Band):
        return band
    if isinstance(band, str):
        return _PRESETS[choose("band", band.lower(), _PRESETS)]()
    raise InputError(
        f"band must be a skysplit.Band, 'cm121' or 'eppley', not {type(band).__name__}. "
        "Pass band=sk.Band(width_ratio=..., profile='u' or 'flat')."
    )
