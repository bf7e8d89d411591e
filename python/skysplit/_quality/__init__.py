"""Finding what is wrong with a station's data."""
