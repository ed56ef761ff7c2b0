"""Results gathered from the journal: their measures, tests and tables."""
