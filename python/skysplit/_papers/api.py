"""`replicate`."""

from __future__ import annotations

import importlib
import math
import numbers
from collections.abc import Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from skysplit._base.progress import progress_bar
from skysplit._errors import InputError, choose, import_extra
from skysplit._fitting.stations import Stations, by_name

from .abal import Abal
from .abal_poster import AbalPoster
from .barni import Barni
from .laiti import Laiti
from .notes import Notes
from .result import Numbered, Replication, title
from .rodriguez_munoz import RodriguezMunoz
from .study import Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PAPERS: dict[str, type[Study]] = {
    study.PAPER: study for study in (Abal, AbalPoster, Barni, RodriguezMunoz, Laiti)
}


def replicate(
    paper: str,
    stations: Stations,
    *,
    tables: Iterable[int | str] | None = None,
    repeats: int | None = None,
    example: str | None = None,
    uncertainties: Mapping[str, float] | None = None,
    progress: bool = True,
) -> Replication:
    """Run one paper's protocol on your stations: its quality tests, its fits and its scores.

    One station and one year will do. What the data does not allow is listed in the result's
    `left_out`, and the warnings of the checks and fits are gathered in its `notes`.

    Parameters
    ----------
    paper : {"abal", "abal_poster", "barni", "rodriguez_munoz", "laiti"}
        `barni` works on minutes, `rodriguez_munoz` on five minutes, and the others on hours. Finer
        data is averaged to that step. Coarser data is taken with a note: up to 15 minutes for
        `barni`, and up to an hour for `rodriguez_munoz`.
    stations : Station, or a list or mapping of them
        Uncleaned, with measured `ghi` and `dhi`. If only `dni` is measured, `dhi` is taken from it.
        `rodriguez_munoz` also needs `dhi_band` and the station's `band`. `laiti` uses the site's
        horizon, and estimates one if there is none.
    tables : list of int or str, optional
        Make only these tables, and the figures that go with them. By default, all.
    repeats : int, optional
        The number of random splits in each cross-validation. By default it is the paper's: 1000 for
        `abal`, 10 for `abal_poster`, 100 for `rodriguez_munoz` and 1 for `barni`.
    example : str, optional
        The station for the figures of `barni` and `laiti` that show only one. By default the first.
    uncertainties : mapping from station to float, optional
        For `abal`: the uncertainty of each station's diffuse fraction, in %, which weighs its
        coefficients in the global sets. By default all stations weigh the same.
    progress : bool, default True
        Show a bar on standard error if the work takes over two seconds.

    Returns
    -------
    Replication
        Its `tables` and `figures` are keyed by the paper's own numbers.

    Raises
    ------
    InputError
        If a station lacks what the paper measures, if its step is too long, or if none of its rows
        passes the paper's quality tests.

    References
    ----------
    Abal, Aicardi, Alonso Suárez and Laguarda (2017), Solar Energy 141, 166–181, and the poster of
    the first three. Barni et al., Worldwide climate modeling of diffuse solar fraction from
    one-minute irradiance. Rodríguez-Muñoz et al., Correction methods for shadow-band diffuse
    irradiance measurements. Laiti et al. (2018), Atmosphere 9(4), 117.

    Examples
    --------
    >>> import skysplit as sk
    >>> result = sk.replicate("abal_poster", sk.datasets.synthetic(days=60))
    >>> list(result.tables)
    [1, 2, 3, 4, 5]
    >>> result.key["M2"]
    'erbs'
    """
    kind = PAPERS[choose("paper", paper, PAPERS)]
    named = by_name(stations)
    if "All" in named:
        raise InputError("'All' names the stations taken together. Give that station another name.")
    if example is not None and kind not in (Barni, Laiti):
        raise InputError("Only 'barni' and 'laiti' draw a single station. Leave example= out.")
    if repeats is not None and kind is Laiti:
        raise InputError("Laiti et al. do not cross-validate. Leave repeats= out.")
    if repeats is not None and not (isinstance(repeats, numbers.Integral) and repeats >= 1):
        raise InputError(f"repeats= must be a whole number from 1, not {repeats!r}.")
    if uncertainties is not None:
        _check_uncertainties(uncertainties, kind, list(named))
    study = kind(
        named,
        repeats=repeats or kind.REPEATS,
        example=next(iter(named)) if example is None else choose("station", example, named),
        uncertainties=uncertainties,
    )
    made = _make_tables(study, tables, progress)
    for figure, table in kind.FIGURES.items():
        if reason := study.left_out.get(title("Table", table)):
            study.left_out[title("Figure", figure)] = reason
    drawings = {
        figure: partial(_draw, study, figure)
        for figure, table in kind.FIGURES.items()
        if table in made and title("Figure", figure) not in study.left_out
    }
    printed = {number: table.copy for number, table in kind.printed().items()}
    return Replication(
        paper=kind.CITATION,
        stations=tuple(named),
        tables=Numbered("Table", {n: table.copy for n, table in made.items()}, study.left_out),
        figures=Numbered("Figure", drawings, study.left_out),
        printed=Numbered("Printed table", printed, {}),
        key=pd.Series(dict(kind.KEY), name="model").rename_axis("code"),
        left_out=study.left_out,
        notes=study.notes.lines(),
    )


def _check_uncertainties(given: object, kind: type[Study], names: list[str]) -> None:
    if kind is not Abal:
        raise InputError("Only 'abal' weighs its stations. Leave uncertainties= out.")
    if not (
        isinstance(given, Mapping)
        and set(given) == set(names)
        and all(isinstance(u, numbers.Real) and 0 < float(u) < math.inf for u in given.values())
    ):
        raise InputError(
            f"uncertainties= must map each station ({', '.join(names)}) to a positive number."
        )


def _make_tables(
    study: Study, wanted: Iterable[int | str] | None, progress: bool
) -> dict[str, pd.DataFrame]:
    makers = study.tables()
    if wanted is None:
        wanted = makers
    elif isinstance(wanted, str) or not isinstance(wanted, Iterable):
        wanted = [wanted]
    chosen = [choose("table", str(number), makers) for number in wanted]
    made = {}
    with progress_bar(len(chosen), "table", study.PAPER, show=progress) as report:
        for done, number in enumerate(chosen):
            report(done)
            try:
                with study.notes.about():
                    made[number] = makers[number]()
            except InputError as error:
                study.left_out[title("Table", number)] = str(error)
    return made


def _draw(study: Study, number: str) -> Figure:
    import_extra("matplotlib", "plot")
    drawings = importlib.import_module(f"{__package__}.figures.{study.PAPER}").DRAWINGS
    # A figure meets the same rows and models as its table, whose warnings are already noted.
    with Notes().about():
        figure: Figure = drawings[number](study)
    return figure
