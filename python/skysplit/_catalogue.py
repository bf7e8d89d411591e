"""Pickles of the first release name `model` here."""

from ._model.catalogue import model

__all__ = ["model"]
