"""Drawing charts with Qt."""
