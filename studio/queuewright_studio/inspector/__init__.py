"""The property forms, the list of problems and the view of one entity."""
