"""One editor class for each kind of key. `table.py` says which."""
