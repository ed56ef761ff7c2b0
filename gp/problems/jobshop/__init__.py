"""Rules for the job shop, plain or flexible, static or dynamic.

Begin with `plain` and `terminals`; `flexible` and `flexible_terminals` add a choice of machines.
`priority` makes a program a rule for the simulation in `solvers.jobshop.dispatching`, and
`simulators` scores populations with it.
"""
