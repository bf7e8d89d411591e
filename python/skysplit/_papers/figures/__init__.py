"""The figures of each paper. They need matplotlib, and are imported on first use."""
