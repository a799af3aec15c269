"""The panel that explains a run."""
