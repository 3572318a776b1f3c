"""Plots. Each takes `ax` and `show` as scanpy's do."""
