"""From cells to stamps and numbers."""
