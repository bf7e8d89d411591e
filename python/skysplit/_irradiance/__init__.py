"""The calls that compute irradiance from a station or a grid."""
