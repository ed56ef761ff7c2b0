"""The tables and conclusions of the paper, Dimopoulos and Zalzala (1998), beside our results.

Begin with `sections`. Study 1 is in `terminal_sets` and `heuristics`, study 2 in `policies`, and
study 3 in `formulas`. `published` reads the paper's own figures.
"""
