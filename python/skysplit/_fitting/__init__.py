"""Scoring models against a station, and fitting them to it."""

from .cross_validate import CrossValidation, cross_validate
from .evaluate import estimates, evaluate
from .fit import Fit, fit
from .pool import pool
from .score import score

__all__ = [
    "CrossValidation",
    "Fit",
    "cross_validate",
    "estimates",
    "evaluate",
    "fit",
    "pool",
    "score",
]
