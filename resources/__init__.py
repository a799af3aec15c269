"""Icons, example models and sample data, installed as `queuewright_resources`."""
