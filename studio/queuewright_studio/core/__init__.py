"""The open model and its run: what every view follows. It has no widgets."""
