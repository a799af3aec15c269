"""Random streams, and distributions drawn by inversion."""
