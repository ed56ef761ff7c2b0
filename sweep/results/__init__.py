"""Results gathered from the journal: their measures, tests and tables.

Begin with `cells`. `findings` puts the outcome into words, and `tables` into CSV files.
"""
