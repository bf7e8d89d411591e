"""From a station's files to a `Station`.

A file's bytes (`sources`) become a `Table` of cells (`delimited`, `workbook`, `parquet`). A known
format (`formats`) says where things are in it and what they mean, as a `Layout`; whatever it leaves
open is worked out from the cells (`header`, `columns`). The rows are then read (`rows`, `stamps`,
`numbers`), put in their context (`context`) and joined into one station (`join`).
"""

from .api import read

__all__ = ["read"]
