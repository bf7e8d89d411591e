"""A place and what stands on it: its climate, its horizon and a shadow band."""
