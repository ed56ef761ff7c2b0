"""What every shop shares: instances, objectives, compilation, random numbers, clocks and errors.

Begin with `model` and `objective`, and read `compiled` before you write a kernel. `lookahead` is
the rollout algorithm, and `working_time` the shift calendar. `clock` keeps time limits, while
`stopwatch` measures processor time. `settings` and `validation` check configs.
"""
