"""A file as a table of cells, and what a single cell looks like."""
