"""Accounts for everything in a file: each part is used, plainly harmless, or named in a warning.

`guesses` is about the columns that are used, and `sheets` about whole tables that are not.
`columns` warns of unused columns, which `verdicts` judges.
"""
