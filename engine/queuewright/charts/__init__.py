"""Charts: their description as plain data, their layout, and their SVG. Nothing here needs Qt."""
