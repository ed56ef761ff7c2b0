"""Reading and running the modules that users write, with errors that show their own lines.

Begin with `code`.
"""
