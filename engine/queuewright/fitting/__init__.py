"""Reads users' tables, fits distributions to a column, and judges the fits."""
