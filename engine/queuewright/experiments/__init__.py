"""Many runs of a model: replications and their intervals."""
