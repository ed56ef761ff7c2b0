"""Running batches on Ray, and running its nodes. No other package knows Ray.

Begin with `pool`, which talks to Ray only through the `relay` process.
"""
