"""One editor class for each kind of key. `registry.py` says which."""
