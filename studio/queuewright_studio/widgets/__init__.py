"""The theme, small widgets and painting aids. Nothing here knows of the open model."""
