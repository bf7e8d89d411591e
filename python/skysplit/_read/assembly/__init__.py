"""From the readings of one or more files to one station."""
