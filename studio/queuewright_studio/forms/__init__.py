"""Fields and editors, from which every form is made."""
