"""The output folder and its journal.

Begin with `journal`, from which all results are derived.
"""
