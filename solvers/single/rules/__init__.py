"""Hand-made dispatching rules for one machine.

Begin with `static`, whose rules rank the jobs once. Those in `dispatch` depend on the current time,
and `mdd` and `wmdd` are fast forms of two of them. `lookahead` fits any rule for rollouts.
"""
