"""Pages and windows for one task, put together from the canvas, forms and panels."""
