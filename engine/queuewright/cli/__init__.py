"""The `queuewright` command."""
