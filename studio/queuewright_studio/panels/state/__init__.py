"""The state of a run at one moment, and changing it by hand."""
