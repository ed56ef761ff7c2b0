"""Rules for one machine: formulas, dynamic rules and policies.

Begin with `problem`, and then `terminals`. The kernels that score the three kinds are in `formula`,
`dynamic` and `policy`, and they read the jobs as `packing` lays them out.
"""
