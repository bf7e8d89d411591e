"""The formats of measuring networks and of their loggers."""
