"""Operation lists: the columns of their routes, and the sheets of their orders.

Begin with `routing`.
"""
