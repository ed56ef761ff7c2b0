"""`method=discover`: learning a rule as a weighted sum of terms, by policy gradients.

A pass is chaotic: a tiny change of rule moves its cost by several percent, so picking the best of a
generation mostly picks luck. Here every pass tells about every weight, and about thousands of terms
that are not in the rule yet.

`terms` defines the rule. `learner` schedules a run, whose `steps` change its `state`. In each
round, `breeding` makes new factors, `screening` picks new terms, and `fitting` moves the weights
and prunes. Their data come from `passes`, whose decisions the `explorer` takes. Begin with `terms`,
and then `learner`.
"""
