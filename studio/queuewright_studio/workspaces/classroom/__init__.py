"""The one frame in which every lab of the Classroom menu is drawn."""
