"""From programs to vector code.

Begin with `compiler`, whose code the `interpreter` runs for many jobs at once.
"""
