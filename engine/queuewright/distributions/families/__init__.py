"""One file for each family: its `Family`, any other spellings, and any `Fitted` classes."""
