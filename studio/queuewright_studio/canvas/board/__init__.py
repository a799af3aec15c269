"""Text, pictures, numbers, charts and sliders on the canvas."""
