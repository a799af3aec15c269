"""Editing timetables: a week of shifts, a grid of rates, and the work that they must meet."""
