"""What `tardy explain` reads, works out and prints.

`rules` reads, `simplifying` works out, and `printing` prints, in that order.
"""
