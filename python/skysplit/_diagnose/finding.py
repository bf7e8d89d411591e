"""Pickles of the first release name `Finding` here."""

from skysplit._quality.diagnose.finding import Finding

__all__ = ["Finding"]
