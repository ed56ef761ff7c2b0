"""Scheduling problems, and every method but genetic programming. Internal: see `sweep.api`.

`core` holds what all shops share, `single`, `parallel` and `jobshop` a shop each, and `files` the
readers. Begin with `core/model.py`.
"""
