"""From cells to exact values: `numerals`, `durations` and `dates`.

Begin with `numerals`. `scaling` turns the values into whole numbers.
"""
