"""Changing a model's time unit, so that it still describes the same system."""
