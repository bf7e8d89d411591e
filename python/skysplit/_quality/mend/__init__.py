"""From a dirty record to one that is fit to use."""

from __future__ import annotations

import pandas as pd

from skysplit._base.display import Card
from skysplit._errors import DataWarning, InputError, choose, warn
from skysplit._model.catalogue import ModelLike
from skysplit._quality.diagnose.corrections import Corrections
from skysplit._quality.diagnose.survey import READING_KINDS, Survey
from skysplit._quality.protocols import published
from skysplit._station.record import Record
from skysplit._station.station import Station, record_of
from skysplit._time.steps import StepLike, as_step, step_seconds

from . import faults, gaps
from .draft import Draft


class MendedStation(Station):
    """A `Station` that `mend` has made, with the list of what it did."""

    def __init__(self, record: Record, changes: pd.DataFrame) -> None:
        self._record, self._changes = record, changes

    @property
    def changes(self) -> pd.DataFrame:
        """A line for each thing done, in the order of doing; empty if nothing was.

        `action` is `moved`, `relabelled`, `dropped`, `rescaled`, `removed`, `restored`, `filled` or
        `added`. It was done to so many `rows` of a `column`, between the stamps `start` and `end`.
        `reason` is the kind of the finding, the protocol that the readings failed, or the source of
        the new values. `detail` gives the size of a correction, or the model.
        """
        return self._changes

    def _card(self) -> Card:
        card = super()._card()
        missing = int(self.frame[["ghi", "dhi", "dni"]].isna().any(axis=1).sum())
        facts = {
            **card.facts,
            "changes": len(self._changes) or "none",
            "still missing": f"{missing:,} rows" if missing else None,
        }
        table = self._changes.set_index("action").rename_axis(None)
        table = table.assign(
            **{end: table[end].dt.strftime("%Y-%m-%d") for end in ("start", "end")}
        )
        return Card("Mended station", facts, [table] if len(table) else [], card.notes)


def mend(
    station: Station,
    *,
    protocol: str | None = "bsrn",
    fill: StepLike | None = "2h",
    model: ModelLike = "auto",
) -> MendedStation:
    """Give a station whose GHI, DHI and DNI are fit to use, and a list of what was done to it.

    The call acts on what `diagnose` finds, in four steps:

    1. It sets the clock, the label and the unit right, where the evidence is firm.
    2. It removes impossible and faulty readings, one component at a time, and takes off a large
       night offset.
    3. It fills short gaps in GHI along the clear sky's course. Longer gaps stay gaps.
    4. It restores a lost component from the other two, or else splits GHI with `model`.

    Every other reading comes back exactly as it was. Values that were made are flagged, so that no
    fit or score takes them for measurements.

    Parameters
    ----------
    station : Station
        With `ghi`, and any of `dhi` and `dni`. It is not changed. Its other columns, its site and
        its band are kept, and its hidden rows stay hidden.
    protocol : str or None, default "bsrn"
        A protocol of `check`. Readings that fail its limits or its comparisons for ten minutes or
        more are removed too. None removes only what `diagnose` finds.
    fill : str, pandas.Timedelta or None, default "2h"
        The longest gap to fill, whether its rows are NaN or absent. In a gap shorter than a day,
        only the daylight counts. None fills nothing.
    model : str or Model, default "auto"
        The separation model for the rows that are left with GHI alone.

    Returns
    -------
    Station
        Its frame has `ghi`, `dhi` and `dni` in W/m², and a `flag` for each row (see `Flag`). Its
        `changes` attribute is a DataFrame with a line for each thing that was done.

    Warns
    -----
    DataWarning
        For a fault that the call cannot put right by itself, such as a unit that is in doubt.

    See Also
    --------
    diagnose : Name the faults, and change nothing.
    complete : Restore the missing components, and take the readings as they are.

    Examples
    --------
    >>> import skysplit as sk
    >>> sound = sk.datasets.synthetic(start="2021-06-01", days=30)
    >>> frame = sound.frame.copy()
    >>> frame.loc["2021-06-10":"2021-06-12", "ghi"] = 5000.0
    >>> mended = sk.mend(sk.Station(frame, sound.site, label="start"))
    >>> mended.changes[["action", "column", "reason", "rows"]]
         action column      reason  rows
    0   removed    ghi  impossible    72
    1  restored    ghi     closure    72
    """
    record = record_of(station)
    if "ghi" not in record.frame.columns:
        raise InputError(
            "There is no 'ghi' column to mend. Rename the right one. For a tilted sensor, "
            "sk.complete gives the components on the horizontal."
        )
    if protocol is not None:
        choose("protocol", protocol, published())
    longest = _seconds(fill)

    survey, draft = Survey.of(record), Draft(record)
    for verdict in survey.verdicts:
        if not Corrections.cures(verdict) and verdict.kind not in READING_KINDS:
            warn(f"This was not mended. {verdict.message}", DataWarning)
    faults.set_right(draft, survey)
    faults.remove_faults(draft, survey, protocol)
    gaps.restore_global(draft)
    gaps.fill_global(draft, longest)
    gaps.restore_parts(draft, model)
    return MendedStation(draft.finished(), draft.changes())


def _seconds(fill: StepLike | None) -> float:
    if fill is None or fill in (0, "0", "0h", "0min", "0s", pd.Timedelta(0)):
        return 0.0
    try:
        return step_seconds(as_step(fill))
    except InputError:
        raise InputError(
            f"fill={fill!r} is not a length of time. Give one such as '30min' or '2h', or 0."
        ) from None
