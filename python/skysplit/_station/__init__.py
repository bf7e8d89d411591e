"""Measurements with their context, and the rows that the core takes from them."""
