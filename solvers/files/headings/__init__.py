"""What headings say, in many languages, and which row of a grid is the header.

Begin with `meaning`, which looks a heading up in the `vocabulary`.
"""
