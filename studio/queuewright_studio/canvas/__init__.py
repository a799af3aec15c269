"""The diagram: its palette, its editing gestures and the animation of a run."""
