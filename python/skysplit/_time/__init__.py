"""Time stamps: their zone, their step and what they mark."""

from .clock import Clock

__all__ = ["Clock"]  # pickles of the first release name it here
