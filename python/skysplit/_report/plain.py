"""The package's messages, reworded for a reader who may know no Python."""

from __future__ import annotations

import re

from skysplit._quality.diagnose.finding import Finding

from .analysis import NAMES

_ADVICE_ON_HIDING = re.compile(
    r" diagnosis\.clean hides[^.]*\.| Others may be wrong too: hide them with \S+"
)
_MEND_STARTS_A_SENTENCE = re.compile(r"(?:^|(?<=\. ))sk\.mend\b")
# Not within an argument or a flag, where the name must stay as it is typed.
_COLUMN = re.compile(r"(?<![\w'])(dhi_band|ghi|dhi|dni)(?![\w'=]| = )")
_HEADING = re.compile(r"^[^:.]+: (.)")


def plain(message: str) -> str:
    message = _ADVICE_ON_HIDING.sub("", message)
    message = _MEND_STARTS_A_SENTENCE.sub("Mending", message)
    return message.replace("sk.mend ", "mending ")


def statement(finding: Finding) -> str:
    """A sensor's finding loses its first words, which the heading above it repeats."""
    text = _COLUMN.sub(lambda found: NAMES[found[1]], finding.statement)
    return _HEADING.sub(lambda found: found[1].upper(), text) if len(finding.rows) else text
