"""What a run draws over the diagram."""
