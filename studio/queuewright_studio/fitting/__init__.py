"""The dialog that fits a distribution to a column of the user's data."""
