"""The main window: its pages, commands and files."""
