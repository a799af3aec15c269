"""Exact values and approximations from queueing and inventory theory."""
