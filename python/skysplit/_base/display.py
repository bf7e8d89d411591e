"""One layout for results, as text in a terminal and as HTML in a notebook."""

from __future__ import annotations

import html
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Card:
    """A title, facts (those that are None or empty are left out), tables and notes."""

    title: str
    facts: Mapping[str, object]
    tables: Sequence[pd.DataFrame] = ()
    notes: Sequence[str] = ()

    def _shown(self) -> dict[str, str]:
        return {key: str(value) for key, value in self.facts.items() if value not in (None, "")}

    def text(self) -> str:
        facts = self._shown()
        width = max(map(len, facts), default=0)
        lines = [f"{key:<{width}}  {value}" for key, value in facts.items()]
        lines += [table.to_string(float_format=_number, max_rows=48) for table in self.tables]
        lines += [f"- {note}" for note in self.notes]
        return self.title + "\n" + textwrap.indent("\n".join(lines), "  ")

    def html(self) -> str:
        left = ' style="text-align:left"'
        rows = "".join(
            f"<tr><th{left}>{html.escape(key)}</th><td{left}>{html.escape(value)}</td></tr>"
            for key, value in self._shown().items()
        )
        tables = "".join(
            table.to_html(float_format=_number, max_rows=48, border=0) for table in self.tables
        )
        notes = "".join(f"<li>{html.escape(note)}</li>" for note in self.notes)
        return (
            f"<div><strong>{html.escape(self.title)}</strong><table>{rows}</table>{tables}"
            + (f"<ul>{notes}</ul>" if notes else "")
            + "</div>"
        )


class Shown:
    """Prints as its card."""

    def _card(self) -> Card:
        raise NotImplementedError

    def __repr__(self) -> str:
        return self._card().text()

    def _repr_html_(self) -> str:
        return self._card().html()


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 10_000 else f"{value:.5g}"
