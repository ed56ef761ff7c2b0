"""Genetic programming: one evolution loop and its representations. Internal: see `sweep.api`.

`trees` are what programs are made of, `engine` and `discovery` learn them, `vm` runs them, and
`problems` ties them to a shop. Begin with `programs/program.py`.
"""
