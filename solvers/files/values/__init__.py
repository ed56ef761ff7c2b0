"""From cells to exact values: numbers, lengths of time and dates.

Begin with `numerals`. `scaling` turns the values into whole numbers.
"""
