"""People's own layouts, turned into the plain form: a row for each operation, or each option.

Begin with `layouts`, which tries `wide` and then `lookup`. Both build a grid with `plain_form`.
"""
