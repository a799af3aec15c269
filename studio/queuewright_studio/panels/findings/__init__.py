"""Shows findings: the sentences, tables and charts that an experiment or a lab gives."""
