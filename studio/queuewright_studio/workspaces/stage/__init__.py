"""In front of a class: presenting, two runs side by side, and pictures to take away."""
