"""Measured stations from SKYSPLIT_DATA, for tests and benches."""

import functools

import pytest

import skysplit as sk


def folder():
    """The folder of measured data; the test is skipped without one."""
    return sk.datasets.folder() or pytest.skip("needs measured data: set SKYSPLIT_DATA")


def listing():
    folder()
    return sk.datasets.listing()


@functools.cache
def station(code, **options):
    folder()
    return sk.datasets.measured(code, **options)
