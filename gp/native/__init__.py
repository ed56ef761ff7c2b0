"""Vector lanes and sorts, for kernels.

Begin with `lanes`.
"""
