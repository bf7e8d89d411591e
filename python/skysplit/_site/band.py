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
    """A shadow band, or ring, over a pyranometer. Pass it to a `Station` as `band`.

    Every correction takes the band for a line across the sky, which holds up to a `width_ratio` of
    0.2. A wider band gives a `ModelWarning`.

    Parameters
    ----------
    width_ratio : float, default 0.185
        The band's width over its radius.
    profile : {"u", "flat"}, default "u"
        A band with rims has a U profile, and subtends the same angle all year. A plain strip is
        flat, and its angle shrinks with the squared cosine of the sun's declination.

    See Also
    --------
    correct : Correct the readings made under a band.

    Examples
    --------
    >>> import skysplit as sk
    >>> sk.Band(0.15, "flat")
    Band(width_ratio=0.15, profile='flat')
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
        """Give the Kipp & Zonen CM121 ring.

        Returns
        -------
        Band
            A U profile, with a width ratio of 0.185.

        Examples
        --------
        >>> import skysplit as sk
        >>> sk.Band.cm121()
        Band(width_ratio=0.185, profile='u')
        """
        return cls(0.185, "u")

    @classmethod
    def eppley(cls) -> Band:
        """Give the Eppley band, which is wide enough to bring a `ModelWarning`.

        Returns
        -------
        Band
            A flat profile, with a width ratio of 0.24.

        Examples
        --------
        >>> import warnings, skysplit as sk
        >>> with warnings.catch_warnings():
        ...     warnings.simplefilter("ignore", sk.ModelWarning)
        ...     sk.Band.eppley()
        Band(width_ratio=0.24, profile='flat')
        """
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
