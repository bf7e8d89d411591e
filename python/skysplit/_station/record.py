"""What a `Station` holds, as the rest of the package works with it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from skysplit._base.arrays import Floats, as_floats
from skysplit._base.units import Unit
from skysplit._errors import InputError, choose
from skysplit._site import aerosol, turbidity
from skysplit._site.band import Band
from skysplit._site.plane import Plane
from skysplit._site.site import Site, as_site, profile_of, require_horizon
from skysplit._time.accumulation import Restart
from skysplit._time.calendar import nominal_months
from skysplit._time.clock import Clock, aware
from skysplit._time.steps import StepLike
from skysplit._time.zones import TimeZone

from .columns import CLEAR_SKIES, COLUMNS, aligned, checked_columns, with_clear_sky
from .conversion import Units, in_watts, unit_of_ghi
from .rows import Place, Rows

if TYPE_CHECKING:
    from .columns import ClearSkyLike


@dataclass(frozen=True, eq=False)
class Record:
    """Measurements with their site and clock, checked once.

    The frame is in the user's order, and the core works in time order. `rows`, `column`, `per_row`
    and `visible_rows` lead to the core's order, and `table` leads back.
    """

    frame: pd.DataFrame
    index: pd.DatetimeIndex
    """The frame's index when the clock was settled; users can change the frame's own."""
    site: Site
    clock: Clock
    band: Band | None = None
    clear_sky: str | None = None
    visible: NDArray[np.bool_] | None = None
    """In the frame's order; None if no row is hidden."""
    assumptions: tuple[str, ...] = ()
    modelled: bool | None = None
    """Whether GHI comes from a satellite or a reanalysis; None if nobody has said."""
    plane: Plane | None = None
    """Where `poa_global` was measured."""
    converted: bool = False
    """Whether `units=` or `accumulated=` has changed the values."""
    unit: Unit | None = None
    """The unit that was declared for GHI, before it was converted; None if none was."""

    @classmethod
    def of(
        cls,
        data: object,
        site: object,
        *,
        label: str | None = None,
        tz: TimeZone | None = None,
        step: StepLike | None = None,
        clear_sky: ClearSkyLike | None = None,
        modelled: bool | None = None,
        units: Units | None = None,
        accumulated: str | None = None,
        restart: Restart | None = None,
    ) -> Record:
        """From a user's Series or DataFrame, whose arrays it shares."""
        frame, place = checked_columns(data), as_site(site)
        notes: tuple[str, ...] = ()
        if (months := nominal_months(frame.index, label, place.longitude, tz)) is not None:
            frame.index, label, step = months, "start", step or "1MS"
            notes = (f"The rows are the twelve months, taken as those of {months[0].year}.",)
        frame.index = index = aware(frame.index, tz)
        clock = Clock.of(index, "end" if label is None and accumulated else label, step)
        record = cls(frame, index, place, clock, assumptions=notes + clock.assumptions)
        _refuse_conflicts(record)
        record = record.in_watts(units, accumulated, restart)
        return record.redeclared(clear_sky=clear_sky, modelled=modelled)

    def in_watts(
        self, units: Units | None, accumulated: str | None = None, restart: Restart | None = None
    ) -> Record:
        """The same rows, whose irradiances were declared like this, as means in W/m²."""
        frame, notes = in_watts(self.frame, self.clock, units, accumulated, restart)
        unit = unit_of_ghi(units)
        if not notes:
            return self if unit is None or self.converted else replace(self, unit=unit)
        if self.converted:
            raise InputError(
                "This Station was already converted to mean W/m² when it was made. Leave units= "
                "and accumulated= out, or make a new Station from the original values."
            )
        assumptions = (*self.assumptions, *notes)
        return replace(self, frame=frame, assumptions=assumptions, converted=True, unit=unit)

    def redeclared(
        self,
        site: object = None,
        *,
        label: str | None = None,
        step: StepLike | None = None,
        clear_sky: ClearSkyLike | None = None,
        modelled: bool | None = None,
    ) -> Record:
        """The same rows, with whatever is given in place of their own."""
        record = self
        if site is not None:
            record = replace(record, site=as_site(site))
        if label is not None or step is not None:
            step = self.clock.step if step is None else step
            clock = Clock.of(self.index, label or self.clock.label, step)
            record = replace(record, clock=clock.lagging(self.clock.lag))
        if isinstance(clear_sky, pd.DataFrame | pd.Series):
            record = replace(record, frame=with_clear_sky(self.frame, clear_sky))
        elif clear_sky is not None:
            record = replace(record, clear_sky=choose("clear sky", clear_sky, CLEAR_SKIES))
        if modelled is not None:
            if not isinstance(modelled, bool | np.bool_):
                raise InputError(
                    "modelled must be True, for GHI from a satellite or a reanalysis, or False, "
                    f"for a pyranometer's; not {modelled!r}."
                )
            record = replace(record, modelled=bool(modelled))
        return record

    def assuming(self, sentences: Iterable[str]) -> Record:
        return replace(self, assumptions=(*sentences, *self.assumptions))

    def subset(self, kept: NDArray[np.bool_]) -> Record:
        """Only these rows, which are marked in the frame's order, with the same label and step."""
        index, own = self.index[kept], self.clock
        clock = Clock.of(index, own.label, own.step).lagging(own.lag)
        visible = None if self.visible is None else self.visible[kept]
        return replace(self, frame=self.frame[kept], index=index, clock=clock, visible=visible)

    def rows(self, *, clear_sky: bool = True, sky_view: bool = False) -> Rows:
        """What the core takes. Without `clear_sky`, no climatology is looked up."""
        if not self.frame.index.is_(self.index) and not self.frame.index.equals(self.index):
            raise InputError("The rows of station.frame were changed. Make a new Station from it.")
        site, clock = self.site, self.clock
        if sky_view:
            require_horizon(site, "sky_view")
        place = Place(
            site.latitude,
            site.longitude,
            site.altitude,
            turbidity.monthly(site.latitude, site.longitude) if clear_sky else None,
            horizon=profile_of(site),
            sky_view=bool(sky_view),
            band=self.band,
            aerosol=aerosol.monthly(site.latitude, site.longitude, site.altitude)
            if clear_sky
            else None,
            modelled=bool(self.modelled),
        )
        inputs = [(name, self.column(name)) for name in COLUMNS if name in self.frame.columns]
        return Rows(
            clock.ticks,
            clock.ticks_per_second,
            clock.label,
            clock.core_step,
            inputs,
            place,
            self.clear_sky,
        )

    def column(self, name: str) -> Floats:
        """A column of the frame, in time order."""
        return self.clock.sort(as_floats(self.frame[name], name))

    def per_row(self, values: pd.Series[Any] | ArrayLike, name: str) -> Floats:
        """The user's number, Series or array as a value for each row, in time order."""
        if isinstance(values, pd.Series):
            values = aligned(values, self.index, name)
        floats = as_floats(values, name)
        if floats.shape not in ((), (len(self.index),)):
            raise InputError(
                f"{name} must be a number or have a value for each of the station's "
                f"{len(self.index)} rows, not {floats.size}."
            )
        return self.clock.sort(np.full(len(self.index), floats))

    def visible_rows(self) -> NDArray[np.bool_] | None:
        """Which rows fits and scores may use, in time order; None for all."""
        return None if self.visible is None else self.clock.sort(self.visible)

    def stamps_in_order(self) -> pd.DatetimeIndex:
        return self.index[self.clock.sort(np.arange(len(self.index)))]

    def solar_middles(self) -> pd.DatetimeIndex:
        """The middle of each of the frame's rows, in mean solar time."""
        shift = pd.Timedelta(seconds=self.clock.to_middle + self.site.longitude * 240)
        return self.index.tz_convert(None) + shift

    def table(
        self, cells: Floats, names: Iterable[str], more: Mapping[str, NDArray[Any]] | None = None
    ) -> pd.DataFrame:
        """The core's output, a row per name and in time order, on the frame's index."""
        unsort = self.clock.unsort
        table = pd.DataFrame(unsort(cells).T, index=self.index, columns=list(names), copy=False)
        for name, values in (more or {}).items():
            table[name] = unsort(values)
        return table


def _refuse_conflicts(record: Record) -> None:
    if len(record.clock.ticks) == len(record.frame):
        return
    for name in record.frame.columns.intersection(list(COLUMNS)):
        values = record.frame[name].to_numpy()
        first = record.clock.unsort(record.clock.sort(values))
        differs = np.flatnonzero((values != first) & ~(np.isnan(values) & np.isnan(first)))
        if len(differs):
            row = differs[0]
            raise InputError(
                f"The stamp {record.index[row]} is a duplicate, with conflicting {name} "
                f"({first[row]:g} and {values[row]:g}). Keep one of its rows; or, if the clock "
                "went back then, pass the local stamps with tz= set to the zone's name."
            )
