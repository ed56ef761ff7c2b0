"""Local searches on parallel machines.

Begin with `iterated`, the iterated local search. It runs `descent` over the `moves`, which `gains`
costs, on a schedule held as `lines`: one sequence for each machine. `balance` redeals two machines'
jobs, and `pool` restarts the search from crosses of its best schedules.

`deadlines` adapts that search to objectives that are maxima, and `annealing` takes the rest.
"""
