"""Models and their coefficient sets: the catalogue, and the choice among them."""

from .model import from_toml as _from_toml

__all__ = ["_from_toml"]  # pickles of the first release name it here
