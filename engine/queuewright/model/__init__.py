"""The model as data: reading, writing, editing, checking, and building a run from it."""
