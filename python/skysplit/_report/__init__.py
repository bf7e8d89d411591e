"""One self-contained HTML page on a station's health."""

from __future__ import annotations

import html
import os
from collections.abc import Callable
from pathlib import Path

from skysplit._base.files import PathLike, replacing
from skysplit._base.progress import progress_bar
from skysplit._errors import InputError, import_extra
from skysplit._quality.diagnose.finding import Finding
from skysplit._station.station import Station, as_station

from .analysis import Analysis
from .verdict import Verdict

SUFFIXES = (".html", ".htm")
_STEPS = 8


class Report:
    """What `report` gives. It is not made directly.

    Attributes
    ----------
    html : str
        The whole page.
    verdict : str
        The page's opening sentences.
    findings : list of str
        As `diagnose` gives them.
    """

    def __init__(self, page: str, verdict: str, findings: list[Finding]) -> None:
        self.html, self.verdict, self.findings = page, verdict, findings

    def save(self, path: PathLike) -> None:
        """Write the page to a file. A failure leaves an older file whole.

        Parameters
        ----------
        path : str or path
            A file whose name ends in ``.html``.

        Examples
        --------
        >>> import pathlib, tempfile, skysplit as sk
        >>> page = sk.report(sk.datasets.synthetic(start="2021-06-01", days=3))
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     page.save(pathlib.Path(folder, "station.html"))
        """
        _check_path(path)
        with replacing(path) as file:
            file.write(self.html)

    def __repr__(self) -> str:
        return f"Station report\n  {self.verdict}"

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and the notebook's apart. Without a base of its own, a
        # link to a finding would load the notebook's address.
        page = self.html.replace("<head>", '<head><base href="about:srcdoc">', 1)
        return (
            f'<iframe title="Station report" sandbox srcdoc="{html.escape(page)}" '
            'style="width:100%;height:48rem;border:1px solid #ccc"></iframe>'
        )


def report(station: Station, path: PathLike | None = None) -> Report:
    """Describe a station's health on one HTML page, which needs no network and can be mailed.

    The page opens with a verdict in plain words. Each finding of `diagnose` follows, with its
    dates, its cure and a picture of the evidence. Then come maps of each component by day and hour,
    the availability by month, the readings against their limits, the table of the BSRN tests,
    monthly totals after `mend`, the separation models ranked here, and what was assumed.

    The call needs the `plot` extra. It raises no warnings about the data, since the page has them.

    Parameters
    ----------
    station : Station
        With `ghi` in W/m², and any of `dhi`, `dni` and `dhi_band`. Give the record as it was
        logged, with its nights. The `name` of its site is the page's title.
    path : str or path, optional
        A file named `.html` to write. Without it, nothing is written.

    Returns
    -------
    Report
        A notebook shows it as the page. It has `html`, `verdict`, `findings` and `save(path)`.

    See Also
    --------
    diagnose : The findings alone.
    mend : The record from which the totals come.

    References
    ----------
    Long and Dutton (2002). BSRN Global Network recommended QC tests, V2.0.

    Examples
    --------
    >>> import skysplit as sk
    >>> page = sk.report(sk.datasets.synthetic(start="2021-06-01", days=30))
    >>> page.verdict.split(".")[0], page.findings
    ('No fault was found', [])
    """
    if path is not None:
        _check_path(path)
    _, result = analysed(as_station(station))
    if path is not None:
        result.save(path)
    return result


def analysed(
    station: Station, title: str | None = None, reword: Callable[[str], str] = str
) -> tuple[Analysis, Report]:
    """`title` stands in for the site's name, and `reword` puts the advice in other terms."""
    for package in ("jinja2", "matplotlib"):
        import_extra(package, "plot")
    from .page import render

    with progress_bar(_STEPS, " steps", "report") as progress:
        done = iter(range(1, _STEPS + 1))

        def advance() -> None:
            progress(next(done, _STEPS))

        analysis = Analysis.of(station, advance)
        verdict = Verdict.of(analysis)
        page = render(analysis, verdict, title, reword, advance)
    return analysis, Report(page, str(verdict), analysis.diagnosis.findings)


def _check_path(path: PathLike) -> None:
    if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() not in SUFFIXES:
        raise InputError(f"A report is an HTML page. Name a file that ends in .html, not {path}.")
