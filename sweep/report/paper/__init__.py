"""The tables and conclusions of Dimopoulos and Zalzala (1998), beside our results.

Begin with `sections`. The three studies are in `heuristics`, `policies` and `formulas`.
"""
