"""The diagram's items, and the scene that keeps them in step with the document."""
