"""The table of every statistic of the run."""
