"""Presenting, two runs side by side, and exported diagrams and films."""
