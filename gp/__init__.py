"""Learning dispatching rules. This package is internal: the public names are in `sweep.api`.

`trees` defines what a program is made of, and `vm` compiles and runs it. `engine` is genetic
programming, and `discovery` is the learner of weighted sums. `problems` connects both to each shop,
`programs` reads, stores and learns whole programs, and `explain` simplifies and exports them.

Begin with `programs/program.py`, and then read the loop in `engine/evolution.py`.
"""
