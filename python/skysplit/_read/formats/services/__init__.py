"""The formats of national weather services."""
