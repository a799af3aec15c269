"""The Trace and Gantt tabs, and the journey of an entity."""
