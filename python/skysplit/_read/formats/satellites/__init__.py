"""The formats of those who model irradiance from satellites or from weather models."""
