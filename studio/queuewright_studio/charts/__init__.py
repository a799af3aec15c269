"""The live panels: charts and the table of statistics."""
