"""The parts of launch.py. They use the standard library only."""
