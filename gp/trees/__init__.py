"""What trees are made of, and their forms: nested, flat and numbered.

Begin with `expression`. Kernels hold a tree as a `genome`.
"""
