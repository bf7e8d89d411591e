"""Working out what a description leaves open, from the cells themselves."""
