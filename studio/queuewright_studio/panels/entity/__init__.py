"""The panel that follows one entity through a run."""
