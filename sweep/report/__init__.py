"""report.html and its tables, for any sweep.

Begin with `writing`. A page is made of `blocks`, which the `topics` supply.
"""
