"""Running the open model at a pace that can be watched."""
