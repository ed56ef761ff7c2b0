"""What headings say, in many languages, and which row of a grid is the header.

Begin with `meaning`, which looks a heading's `words` up in the `vocabulary`. `rates` and `units`
read the rest of a heading, and `header` finds the row that holds them.
"""
