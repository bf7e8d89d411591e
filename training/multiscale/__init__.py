"""Trains the `multiscale` networks: `python -m training.multiscale --help`."""
