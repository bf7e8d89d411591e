"""From a station's files to a `Station`.

A file's bytes become a table of `cells`, by way of their `containers`. A known format (`formats`)
says where things are in it and what they mean (`descriptions`). Whatever it leaves open is worked
out from the cells (`detection`). The rows are then read (`parsing`) and joined into one station
(`assembly`).
"""

from .api import read

__all__ = ["read"]
