"""Help for a newcomer: the guided first model, the reference, and the search."""
