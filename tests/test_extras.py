import sys

import pytest

import skysplit as sk


@pytest.fixture
def parquet(tmp_path):
    path = tmp_path / "in.parquet"
    path.write_bytes(b"PAR1" + bytes(20) + b"PAR1")
    return path


def test_a_missing_package_names_its_extra(parquet, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(ImportError, match=r"skysplit\[files\]"):
        sk.read(parquet, site=sk.Site(0, 0))


def test_a_broken_package_is_not_called_missing(parquet, monkeypatch, tmp_path):
    (tmp_path / "pyarrow.py").write_text("raise ImportError('built for another numpy')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "pyarrow", raising=False)
    with pytest.raises(ImportError, match=r"^built for another numpy"):
        sk.read(parquet, site=sk.Site(0, 0))
