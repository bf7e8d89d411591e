"""A surface that light falls on: fixed, or turning on one axis."""

from __future__ import annotations

from dataclasses import dataclass

from skysplit._base.arrays import as_number
from skysplit._errors import InputError

_COMPASS = "degrees clockwise from north: 90 is east and 180 is south"


@dataclass(frozen=True, init=False, repr=False)
class Plane:
    """A panel, a wall or a tilted sensor. It cannot be changed once made.

    The angles are pvlib's. PVGIS and PVsyst count the azimuth from the south, so add 180 to theirs
    north of the equator. `Plane.tracker` makes a plane that follows the sun.

    Parameters
    ----------
    tilt : float
        Degrees from the horizontal: 0 faces up, 90 is a wall and 180 faces down.
    azimuth : float
        The way that the plane faces, in degrees clockwise from north: 90 is east and 180 is south.
    albedo : float, default 0.2
        The share of the light that the ground reflects, from 0 to 1. A station's `albedo` column
        takes its place in the rows where it has a value.

    Attributes
    ----------
    tilt, azimuth : float
        As given. For a tracker, they are the tilt and the azimuth of its axis.
    albedo : float
        As given.
    max_angle : float or None
        How far a tracker turns either way, in degrees. It is None for a fixed plane.
    gcr : float or None
        A tracker's ground coverage ratio. It is None without backtracking.

    See Also
    --------
    transpose : The light on a plane, from horizontal measurements.
    separate : With `plane=`, the horizontal components from a tilted sensor.

    Examples
    --------
    >>> import skysplit as sk
    >>> sk.Plane(30, 180)
    Plane(30, 180)
    >>> sk.Plane(90, 270, albedo=0.6)
    Plane(90, 270, albedo=0.6)
    """

    tilt: float
    azimuth: float
    albedo: float
    max_angle: float | None
    gcr: float | None

    def __init__(self, tilt: float, azimuth: float, *, albedo: float = 0.2) -> None:
        self._set(
            tilt=as_number("tilt", tilt, 0, 180, "degrees from the horizontal"),
            azimuth=as_number("azimuth", azimuth, 0, 360, _COMPASS) % 360,
            albedo=as_number("albedo", albedo, 0, 1, "a fraction, not a percentage"),
            max_angle=None,
            gcr=None,
        )

    @classmethod
    def tracker(
        cls,
        *,
        axis_azimuth: float = 180,
        max_angle: float = 60,
        gcr: float | None = None,
        axis_tilt: float = 0,
        albedo: float = 0.2,
    ) -> Plane:
        """Make a single-axis tracker on level ground. It lies flat while the sun is down.

        Parameters
        ----------
        axis_azimuth : float, default 180
            The direction of the axis, in degrees clockwise from north. A tilted axis slopes down
            towards it.
        max_angle : float, default 60
            How far the plane can turn either way, in degrees.
        gcr : float, optional
            The ground coverage ratio: the width of a row over the distance between two axes.
            Giving it turns backtracking on, so that no row shades the next.
        axis_tilt : float, default 0
            The slope of the axis, in degrees from the horizontal.
        albedo : float, default 0.2
            The share of the light that the ground reflects, from 0 to 1.

        Returns
        -------
        Plane
            A plane that turns as `pvlib.tracking.singleaxis` has it.

        References
        ----------
        Anderson, K. and Mikofski, M. (2020). Slope-aware backtracking for single-axis trackers.
        Technical report NREL/TP-5K00-76626. doi:10.2172/1660126

        Examples
        --------
        >>> import skysplit as sk
        >>> sk.Plane.tracker(max_angle=50, gcr=0.35)
        Plane.tracker(axis_azimuth=180, max_angle=50, gcr=0.35)
        """
        plane = cls(
            as_number("axis_tilt", axis_tilt, 0, 90, "degrees from the horizontal"),
            as_number("axis_azimuth", axis_azimuth, 0, 360, _COMPASS),
            albedo=albedo,
        )
        plane._set(max_angle=as_number("max_angle", max_angle, 0, 180, "degrees either way"))
        if gcr is not None:
            plane._set(gcr=as_number("gcr", gcr, 0.001, 1, "a row's width over the rows' pitch"))
        return plane

    def _set(self, **values: float | None) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        albedo = "" if self.albedo == 0.2 else f", albedo={self.albedo:g}"
        if self.max_angle is None:
            return f"Plane({self.tilt:g}, {self.azimuth:g}{albedo})"
        gcr = "" if self.gcr is None else f", gcr={self.gcr:g}"
        slope = "" if self.tilt == 0 else f", axis_tilt={self.tilt:g}"
        return (
            f"Plane.tracker(axis_azimuth={self.azimuth:g}, max_angle={self.max_angle:g}"
            f"{gcr}{slope}{albedo})"
        )


def as_plane(plane: object) -> Plane:
    if not isinstance(plane, Plane):
        raise InputError(
            f"plane must be a skysplit.Plane, not {type(plane).__name__}. Make one with "
            "sk.Plane(tilt, azimuth) or sk.Plane.tracker()."
        )
    return plane
