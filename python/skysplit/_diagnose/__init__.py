"""Kept for pickles of the first release. The diagnosis is in `_quality/diagnose`."""
