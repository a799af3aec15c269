"""The parts of windows.py, which builds for Windows on Debian and tries the result under Wine."""
