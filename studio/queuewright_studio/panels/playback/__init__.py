"""The controls of a run: speed, timeline and breakpoints."""
