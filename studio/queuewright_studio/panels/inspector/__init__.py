"""The form of whatever is selected."""
