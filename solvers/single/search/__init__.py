"""Local searches on one machine.

Begin with `dynasearch`, which `auto` uses, and which starts from `construction`. `interchange`,
`annealing` and `nbr` are the paper's. All of them work on the profile that `moves` defines.
"""
