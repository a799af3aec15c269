"""The workspace in which experiments are set up, run and read."""
