"""The window and frame that show the labs of the Classroom menu."""
