"""From an analysis to the page. Every value passes through the template's escaping."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

import jinja2
import pandas as pd
from markupsafe import Markup, escape
from matplotlib import style

from skysplit._core import __version__
from skysplit._quality.diagnose.finding import Finding
from skysplit._station.record import Record
from skysplit._time.steps import step_text

from . import maps, tables
from .analysis import NAMES, Analysis
from .drawing import Timeline
from .evidence import evidence
from .limits import Limits
from .plain import plain, statement
from .verdict import Verdict, title

_MOST_PICTURED_FINDINGS = 30
"""With so many, the page still stays under 5 MB."""
_MOST_SPANS = 200
_KEPT_TOGETHER = re.compile(r"\d{4}-\d\d-\d\d|\b[A-Z][a-z]{2} \d{4}\b|\([\d,]+–[\d,]+\)")
_MARKS = {
    "start": "the start of its interval",
    "center": "the middle of its interval",
    "end": "the end of its interval",
    "instant": "an instant",
}


def render(
    analysis: Analysis,
    verdict: Verdict,
    name: str | None,
    reword: Callable[[str], str],
    advance: Callable[[], None],
) -> str:
    record, timeline = analysis.record, Timeline.of(analysis.record)
    # The user's own style must not change a page that others will read.
    with style.context("default"):
        findings = [
            {
                "title": title(finding),
                "statement": reword(statement(finding)),
                "cure": reword(plain(finding.cure)),
                "dates": _dates(finding),
                "picture": place < _MOST_PICTURED_FINDINGS
                and evidence(analysis, timeline, finding),
            }
            for place, finding in enumerate(analysis.diagnosis.findings)
        ]
        advance()
        overviews = [maps.overview(analysis, timeline, name) for name in analysis.readings.columns]
        advance()
        limits = list(Limits(analysis).pictures()) if analysis.has_tests else []
        advance()

    thresholds = analysis.quality.thresholds
    notes = [*record.assumptions, *analysis.diagnosis.notes, *analysis.cautions]
    context: dict[str, Any] = {
        "name": name or record.site.name or _place(record),
        "facts": _facts(analysis, timeline),
        "verdict": verdict,
        "findings": findings,
        "overviews": overviews,
        "has_maps": maps.is_mapped(analysis, timeline),
        "availability": tables.availability(analysis),
        "limits": limits,
        "protocol": tables.protocol(analysis),
        "unconfirmed": thresholds["note"][thresholds["unconfirmed"]].unique().tolist(),
        "is_mendable": any(map(analysis.is_mended, analysis.diagnosis.findings)),
        "changes": tables.changes(analysis),
        "declared": _declared(record),
        "notes": [reword(plain(note)) for note in notes],
        "version": __version__,
    }
    sums, scores = analysis.totals, analysis.ranking
    context["totals"] = reword(sums) if isinstance(sums, str) else tables.totals(sums)
    context["ranking"] = reword(scores) if isinstance(scores, str) else tables.ranking(scores)
    if isinstance(scores, pd.DataFrame):
        context["scored"] = {"sets": len(scores), "rows": f"{scores['n'].iloc[0]:,}"} | scores.attrs
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("skysplit._report", "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["unbroken"] = _unbroken
    page = environment.get_template("page.html").render(context)
    # A file's name may hold bytes that are not text.
    return page.encode("utf-8", "replace").decode("utf-8")


def _unbroken(text: str) -> Markup:
    """Escaped, and with no break of the line inside a date or a range."""
    return Markup(_KEPT_TOGETHER.sub(r'<span class="unbroken">\g<0></span>', str(escape(text))))


def _dates(finding: Finding) -> str:
    """All the spans, if they are more than the statement names."""
    spans = [
        " to ".join(dict.fromkeys(f"{end:%Y-%m-%d}" for end in span)) for span in finding.spans
    ]
    if all(span in finding for span in spans):
        return ""
    more = f" and {len(spans) - _MOST_SPANS:,} more spans" if len(spans) > _MOST_SPANS else ""
    return ", ".join(spans[:_MOST_SPANS]) + more


def _place(record: Record) -> str:
    latitude, longitude = record.site.latitude, record.site.longitude
    north, east = "N" if latitude >= 0 else "S", "E" if longitude >= 0 else "W"
    return f"{abs(latitude):.3f}° {north}, {abs(longitude):.3f}° {east}"


def _facts(analysis: Analysis, timeline: Timeline) -> list[str]:
    record = analysis.record
    period = f"{record.index.min():%Y-%m-%d} to {record.index.max():%Y-%m-%d}"
    return [
        _place(record),
        "a typical year" if timeline.is_typical else period,
        f"{len(record.index):,} rows of {step_text(record.clock.step)}",
        ", ".join(NAMES[name] for name in analysis.readings.columns),
    ]


def _declared(record: Record) -> list[str]:
    site = record.site
    sentences = [
        f"The station is at {_place(record)}, {site.altitude:,.0f} m above sea level, in "
        f"Köppen's climate zone {site.climate}.",
        f"Each stamp is in the zone {record.index.tz}, and marks {_MARKS[record.clock.label]}.",
        "The readings are in W/m².",
    ]
    if record.modelled:
        sentences.append("GHI comes from a satellite or a reanalysis, and not from a sensor.")
    if record.visible is not None and not record.visible.all():
        sentences.append("Rows that were hidden count everywhere but in the ranking of the models.")
    return sentences
