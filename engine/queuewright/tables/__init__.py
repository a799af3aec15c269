"""From a file to a column of numbers: bytes to text, text to rows, rows to a table, a sample."""
