"""The figures of Rodríguez-Muñoz et al."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from skysplit import plot
from skysplit._fitting.evaluate import estimates
from skysplit._irradiance.correct import correct
from skysplit._irradiance.radiance import sky_radiance
from skysplit._model.catalogue import ModelLike
from skysplit._papers.rodriguez_munoz import ANALYTICAL, NAMES, ORIGINAL, RodriguezMunoz
from skysplit._site.band import Band
from skysplit._site.site import Site
from skysplit._station.station import Station

from .layout import clearness_of, panels

# Clearness index and diffuse fraction, from clear to overcast. The paper does not give its own.
_SKIES = [(0.75, 0.15), (0.55, 0.45), (0.35, 0.85), (0.15, 0.95)]


def _isotropic_factor(_: RodriguezMunoz) -> Figure:
    year = pd.DataFrame({"dhi_band": 100.0}, pd.date_range("2019", periods=365, freq="D", tz="UTC"))
    bands = {"U profile": Band(0.185, "u"), "flat": Band(0.185, "flat")}
    figure, (ax,) = panels()
    for (label, band), style in zip(bands.items(), ["-", "--"], strict=True):
        salto = Station(year, Site(-31.28, -57.88), band=band)
        ax.plot(range(1, 366), correct(salto, "drummond")["factor"], style, label=label)
    ax.set(title="Salto", xlabel="Day of the year", ylabel="Isotropic factor")
    ax.legend()
    return figure


def _radiance(_: RodriguezMunoz) -> Figure:
    zenith = np.linspace(-88, 88, 353)
    figure, axes = panels(4, 2, (4.5, 3))
    for ax, (kt, fd) in zip(axes, _SKIES, strict=True):
        for code, style in zip(ANALYTICAL, [":", "-.", "--", "-"], strict=True):
            radiance = sky_radiance(
                NAMES[code], zenith, solar_zenith=48.2, clearness_index=kt, diffuse_fraction=fd
            )
            ax.plot(zenith, np.pi * radiance, style, label=code)
        ax.set(title=f"Clearness index {kt}, diffuse fraction {fd}", ylim=(0, None))
    figure.supxlabel("Angle from the zenith, towards the sun (°)")
    figure.supylabel("Radiance over that of a uniform sky")
    axes[0].legend()
    return figure


def _filters(study: RodriguezMunoz) -> Figure:
    figure, (left, right) = panels(2)
    plot.diffuse_fraction(study.clean, hidden=True, ax=left)
    clearness = clearness_of(study.stations)
    every, passed = (
        estimates(rows, target="beam_transmittance")["measured"].rename("beam_transmittance")
        for rows in (study.stations, study.clean)
    )
    right.plot(clearness.reindex(every.index), every, ".", color="0.6", ms=5, mew=0, zorder=-1)
    plot.density(clearness.reindex(passed.index), passed, xlim=(0, 1), ylim=(0, 1), ax=right)
    return figure


def _scatter(study: RodriguezMunoz, models: Mapping[str, ModelLike]) -> Figure:
    figure, axes = panels(len(models), 3, (3.5, 3.2))
    dhi = estimates(study.clean, models)
    clearness = clearness_of(study.clean).reindex(dhi.index)
    for ax, code in zip(axes, models, strict=True):
        ax.sharey(axes[0])
        dots = ax.scatter(dhi["measured"], dhi[code], s=5, c=clearness, lw=0)
        ax.axline((0, 0), slope=1, color="black", ls="--", lw=0.8)
        ax.set_title(code)
    figure.colorbar(dots, ax=axes, label="Clearness index", shrink=0.6)
    figure.supxlabel("Tracker's DHI (W/m²)")
    figure.supylabel("Corrected DHI (W/m²)")
    return figure


DRAWINGS: dict[str, Callable[[RodriguezMunoz], Figure]] = {
    "1": _isotropic_factor,
    "2": _radiance,
    "3": _filters,
    "4": lambda study: _scatter(study, ORIGINAL),
    "5": lambda study: _scatter(study, {code: study.local(code) for code in ("NP", "DR")}),
    "6": lambda study: _scatter(study, {code: study.local(code) for code in ("BA", "BB")}),
}
