"""The block types, one to a file, and the run that joins them."""
