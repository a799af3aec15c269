"""The Trace and Gantt tabs."""
