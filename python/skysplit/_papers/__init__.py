"""The protocols of the five papers, to run on any stations."""

from .api import PAPERS, replicate
from .result import Replication

__all__ = ["PAPERS", "Replication", "replicate"]
