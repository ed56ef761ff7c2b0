"""The methods, which schedule an instance or train a rule, as data that a worker can run.

Begin with `method`, which defines the interface. `catalogue` lists each shop's methods by name.
`genetic`, `discover` and `fit` hold the learners, `rule` applies a given rule, and `custom` calls a
user's own code. `plugins` loads a user's terminals, and `warmup` compiles kernels before a run.
"""
